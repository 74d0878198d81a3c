// What a result says of a state in the momentum basis, from a vector of the site basis.
import type { Team } from "../../../solvers/runtime/team.ts";
import { bitstringOf, excite, occupiedOrbitals } from "../../determinants/bitstring.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import type { StringSet } from "../../determinants/string-set.ts";
import { orbitalsOf } from "../../determinants/strings.ts";
import { isTie } from "../../determinants/ties.ts";
import type { Complex } from "../../operators/operator-sum.ts";
import type { Symmetry } from "../../symmetry/symmetry.ts";
import { type Found, heaviest, orbitIn, type Quest } from "./heaviest.ts";
import { realWeight } from "./real-weight.ts";
import { type SiteVector, WaveColumns } from "./wave-columns.ts";

export interface WaveRequest {
  /** The symmetry of the same sector in the momentum basis, and its lowest determinant. */
  symmetry: Symmetry;
  lowest: Determinant;
  /** How many leading determinants are wanted. */
  count: number;
  abandon(): boolean;
  /** How many down strings may be kept at a time. Tests lower it. */
  room?: number;
}

/** The state is real, has unit length, and is positive at the reference, or else at its largest amplitude. */
export interface WaveFigures {
  /** Among the determinants that are as low as `lowest`, the heaviest. */
  reference: Determinant;
  referenceAmplitude: number;
  /** The amplitude of the symmetric sum over the reference's orbit. */
  referenceCoordinate: number;
  /** ⟨ref|H|ψ⟩ / ⟨ref|ψ⟩, or null where the state has no such amplitude. */
  projectedEnergy: number | null;
  leading: (Determinant & { amplitude: number })[];
  /** If the search was abandoned, a determinant of up to this weight may be missing. Otherwise it is 0. */
  unseenWeight: number;
}

/** Every string that one moved electron makes of this one, with the sign. */
function singlesOf(strings: StringSet, string: number): { string: number; sign: number }[] {
  const [occupied, { orbitals }] = [orbitalsOf(strings, string), strings.ranking];
  return occupied.flatMap((from) =>
    Array.from({ length: orbitals }, (_, to) => to).flatMap((to) => {
      const bits = bitstringOf(occupied, orbitals);
      const sign = to === from ? 0 : excite(bits, from, to);
      return sign === 0 ? [] : { string: strings.indexOf(occupiedOrbitals(bits)), sign };
    }),
  );
}

/** Σ ±ψ over the determinants that the interaction leads to: those with one electron of each spin moved, at the same momentum. */
async function sumOverColumn(columns: WaveColumns, { up, down }: Found): Promise<Complex> {
  const ups = singlesOf(columns.upStrings, up);
  const signs = new Map(singlesOf(columns.downStrings, down).map(({ string, sign }) => [string, sign]));
  const sum: Complex = [0, 0];
  for await (const { down: moved, first, amplitudes } of columns.of([...signs.keys()])) {
    for (const { string, sign } of ups) {
      const at = 2 * (string - first);
      if (at < 0 || at >= amplitudes.length) continue;
      for (const part of [0, 1]) sum[part] += sign * (signs.get(moved) as number) * amplitudes[at + part];
    }
  }
  return sum;
}

/** Which determinants are as low as the lowest, and the down strings that are likely to matter, the likeliest first. */
function lowStrings(
  { source: { hamiltonian, total }, upStrings, downStrings, orbits }: WaveColumns,
  lowest: Determinant,
): { ties: Pick<Quest, "accepts" | "acceptsDown">; likely: number[] } {
  const { band, hartree, orbitals } = hamiltonian;
  const upEnergies = upStrings.sums(band);
  const downEnergies = upStrings === downStrings ? upEnergies : downStrings.sums(band);
  const leastOf = new Float64Array(band.length).fill(Infinity);
  for (const [up, label] of upStrings.labelOf.entries())
    leastOf[label] = Math.min(leastOf[label], upEnergies[up]);
  const least = downEnergies.map(
    (energy, down) => energy + leastOf[orbitals.group.subtract(total, downStrings.labelOf[down])],
  );
  const floor = hamiltonian.energyOf(lowest);
  const acceptsDown = (down: number): boolean => isTie(least[down] + hartree, floor);
  const rising = orbits
    .map(([down]) => down)
    .filter((down) => least[down] < Infinity)
    .sort((a, b) => least[a] - least[b]);
  // The projected energy needs the neighbours of the reference, some of which lie high.
  const references = rising.slice(0, band.length).filter(acceptsDown);
  const neighbours = references.flatMap((down) => singlesOf(downStrings, down).map(({ string }) => string));
  return {
    ties: { acceptsDown, accepts: (up, down) => isTie(upEnergies[up] + downEnergies[down] + hartree, floor) },
    likely: [...references, ...neighbours, ...rising],
  };
}

async function figuresOf(columns: WaveColumns, request: WaveRequest): Promise<WaveFigures> {
  const [{ symmetry, lowest, count, abandon }, { hamiltonian }] = [request, columns.source];
  const determinantOf = ({ up, down }: Found): Determinant => ({
    up: orbitalsOf(columns.upStrings, up),
    down: orbitalsOf(columns.downStrings, down),
  });
  const { ties, likely } = lowStrings(columns, lowest);
  await columns.weigh(likely);
  const largest: Quest = { count: 1, sizeOf: (amplitude) => Math.hypot(...amplitude), scale: 1, abandon };
  const [reference] = (await heaviest(columns, symmetry, { ...largest, ...ties })).found;
  const anchor = reference ?? (await heaviest(columns, symmetry, largest)).found[0];
  const phase: Complex = [anchor.amplitude[0] / anchor.size, -anchor.amplitude[1] / anchor.size];
  const scale = 1 / Math.sqrt(realWeight(columns, lowest, phase));
  const realOf = ([re, im]: Complex): number => scale * (phase[0] * re - phase[1] * im);
  const amplitude = reference ? realOf(reference.amplitude) : 0;
  const coupled = reference && hamiltonian.coupling * realOf(await sumOverColumn(columns, reference));
  const sizeOf = (own: Complex): number => Math.abs(realOf(own));
  const { found, unseen } = await heaviest(columns, symmetry, { count, sizeOf, scale, abandon });
  const orbitLength = reference ? orbitIn(symmetry, columns, [reference.up, reference.down]).length : 0;
  return {
    reference: reference ? determinantOf(reference) : lowest,
    referenceAmplitude: amplitude,
    referenceCoordinate: amplitude * Math.sqrt(orbitLength),
    projectedEnergy: reference ? hamiltonian.energyOf(lowest) + coupled / amplitude : null,
    leading: found.map((item) => ({ ...determinantOf(item), amplitude: realOf(item.amplitude) })),
    unseenWeight: unseen ** 2,
  };
}

export async function inPlaneWaves(
  source: SiteVector,
  request: WaveRequest,
  team: Team,
): Promise<WaveFigures> {
  const columns = new WaveColumns(source, team, request.room);
  try {
    return await figuresOf(columns, request);
  } finally {
    columns.release();
  }
}
