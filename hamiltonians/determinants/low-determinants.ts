// Low determinants of one total label, found without listing the space.
import type { Determinant } from "./determinant.ts";
import type { Orbitals } from "./label-group.ts";

interface LowString {
  occupied: number[];
  energy: number;
}

/** The `count` strings of least summed orbital energy, best first. Each has two successors, so none comes twice. */
function lowStrings(energies: Float64Array, electrons: number, count: number): LowString[] {
  const sorted = [...energies.keys()].sort((a, b) => energies[a] - energies[b]);
  const found: LowString[] = [];
  // Ranks in `sorted`. Only the electron `active` and those below it may still move.
  const frontier = [
    { ranks: Array.from({ length: electrons }, (_, i) => i), active: electrons - 1, energy: 0 },
  ];
  for (let next = frontier.pop(); next && found.length < count; next = frontier.pop()) {
    const { ranks, active, energy } = next;
    found.push({ occupied: ranks.map((rank) => sorted[rank]).sort((a, b) => a - b), energy });
    for (const i of [active, active - 1]) {
      if (i < 0 || ranks[i] + 1 === (ranks[i + 1] ?? sorted.length)) continue;
      const raised = energy + energies[sorted[ranks[i] + 1]] - energies[sorted[ranks[i]]];
      const place = frontier.findLastIndex((other) => other.energy > raised) + 1;
      frontier.splice(place, 0, { ranks: ranks.with(i, ranks[i] + 1), active: i, energy: raised });
    }
  }
  return found;
}

const knownStrings = new WeakMap<Float64Array, Map<string, LowString[]>>();

function lowStringsOnce(energies: Float64Array, electrons: number, count: number): LowString[] {
  const known = knownStrings.getOrInsert(energies, new Map());
  return known.getOrInsertComputed(`${electrons} ${count}`, () => lowStrings(energies, electrons, count));
}

export interface OrderedFilling {
  orbitals: Orbitals;
  up: number;
  down: number;
  orbitalEnergies: { up: Float64Array; down: Float64Array };
}

/** At most `count`, by rising sum of orbital energies, from among `count` low strings of each spin. */
export function lowDeterminants(
  { orbitals: { group, labels }, up, down, orbitalEnergies }: OrderedFilling,
  total: number,
  count: number,
): Determinant[] {
  const labelOf = ({ occupied }: LowString): number => group.total(occupied.map((p) => labels[p]));
  const downsByLabel = Array.from({ length: group.size }, (): LowString[] => []);
  for (const string of lowStringsOnce(orbitalEnergies.down, down, count))
    downsByLabel[labelOf(string)].push(string);
  const pairs = lowStringsOnce(orbitalEnergies.up, up, count).flatMap((upString, rank) =>
    // A pair lies above all those whose two strings both come earlier.
    downsByLabel[group.subtract(total, labelOf(upString))]
      .slice(0, Math.ceil(count / (1 + rank / group.size)))
      .map((downString) => ({
        up: upString.occupied,
        down: downString.occupied,
        energy: upString.energy + downString.energy,
      })),
  );
  return pairs
    .sort((a, b) => a.energy - b.energy)
    .slice(0, count)
    .map((pair) => ({ up: pair.up, down: pair.down }));
}
