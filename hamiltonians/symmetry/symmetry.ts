import { convolve, type OrbitalCycle, weighChoices } from "../determinants/census.ts";
import type { Determinant, Filling } from "../determinants/determinant.ts";
import type { Orbitals } from "../determinants/label-group.ts";
import { permute } from "../determinants/strings.ts";

/** The states with g ψ = χ(g) ψ, where g takes c†(p) to c†(permutation[p]) for both spins. */
export interface Symmetry {
  /** A group, with the identity first. */
  permutations: Int32Array[];
  characters: number[];
  /** ψ(down, up) = spinFlip · ψ(up, down), which is +1 for even total spin; 0 if it is not used. */
  spinFlip: number;
}

export const noSymmetry = ({ labels }: Orbitals): Symmetry => ({
  permutations: [Int32Array.from({ length: labels.length }, (_, p) => p)],
  characters: [1],
  spinFlip: 0,
});

export const orderOf = ({ permutations, spinFlip }: Symmetry): number =>
  permutations.length * (spinFlip ? 2 : 1);

/** On a side of two sites, different operations move the orbitals alike. This keeps the first of each such set. */
export function withoutRepeats({ permutations, characters, spinFlip }: Symmetry): Symmetry {
  const names = permutations.map((permutation) => permutation.join());
  const isFirst = (_: unknown, g: number): boolean => names.indexOf(names[g]) === g;
  return { permutations: permutations.filter(isFirst), characters: characters.filter(isFirst), spinFlip };
}

/** Whether an operation keeps the determinant with the wrong sign, so that no state of the sector holds it. */
export function forbids(
  { permutations, characters, spinFlip }: Symmetry,
  { up, down }: Determinant,
): boolean {
  return permutations.some((permutation, g) => {
    const [upImage, downImage] = [new Int32Array(up.length), new Int32Array(down.length)];
    const swaps =
      permute(Int32Array.from(up), permutation, upImage) +
      permute(Int32Array.from(down), permutation, downImage);
    const sign = characters[g] * (-1) ** swaps;
    const image = `${upImage} ${downImage}`;
    return (sign < 0 && image === `${up} ${down}`) || (sign * spinFlip < 0 && image === `${down} ${up}`);
  });
}

/** The strings that a permutation keeps are unions of its cycles, and a cycle of even length costs a sign. */
function cyclesOf(
  { group }: Orbitals,
  next: (p: number) => number,
  labelOf: (p: number) => number,
  orbitals: number,
): OrbitalCycle[] {
  const seen = new Set<number>();
  const cycles: OrbitalCycle[] = [];
  for (let first = 0; first < orbitals; first++) {
    const labels: number[] = [];
    for (let p = first; seen.size < seen.add(p).size; p = next(p)) labels.push(labelOf(p));
    if (labels.length > 0)
      cycles.push({
        electrons: labels.length,
        label: group.total(labels),
        weight: labels.length % 2 ? 1 : -1,
      });
  }
  return cycles;
}

/** By label: of an operation on the strings of each spin, and of it with the flip on determinants. */
interface Traces {
  up: Float64Array;
  down: Float64Array;
  flipped: Float64Array | null;
}

function tracesOf(orbitals: Orbitals, filling: Filling, permutation: Int32Array): Traces {
  const { group, labels } = orbitals;
  const cycles = cyclesOf(
    orbitals,
    (p) => permutation[p],
    (p) => labels[p],
    labels.length,
  );
  const up = weighChoices(group, cycles, filling.up);
  if (filling.up !== filling.down)
    return { up, down: weighChoices(group, cycles, filling.down), flipped: null };
  // With the flip, the determinants kept are (u, g u) where g² keeps u.
  const doubled = cyclesOf(
    orbitals,
    (p) => permutation[permutation[p]],
    (p) => group.add(labels[p], labels[permutation[p]]),
    labels.length,
  );
  return { up, down: up, flipped: weighChoices(group, doubled, filling.up) };
}

/** Dimensions of sectors, from the traces of their operations, with no list of determinants. */
export class SectorCounter {
  private readonly traces = new Map<Int32Array, Map<string, Traces>>();

  constructor(private readonly orbitals: Orbitals) {}

  dimension(filling: Filling, total: number, symmetry: Symmetry): number {
    const { permutations, characters, spinFlip } = symmetry;
    const sum = permutations.reduce((partial, permutation, g) => {
      const { up, down, flipped } = this.knownTraces(filling, permutation);
      return (
        partial +
        characters[g] * (convolve(this.orbitals.group, up, down, total) + spinFlip * (flipped?.[total] ?? 0))
      );
    }, 0);
    return Math.round(sum / orderOf(symmetry));
  }

  private knownTraces(filling: Filling, permutation: Int32Array): Traces {
    return this.traces
      .getOrInsert(permutation, new Map())
      .getOrInsertComputed(`${filling.up} ${filling.down}`, () =>
        tracesOf(this.orbitals, filling, permutation),
      );
  }
}
