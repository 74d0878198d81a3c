// The bases of electrons at one filling. A configuration is a determinant: a pair of indices into the strings of up
// and of down electrons.
import { MAX_DIMENSION } from "../../solvers/matrices/operator.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import { formatBytes, usableMemory } from "../../solvers/runtime/machine.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import type { Determinant, Filling } from "../determinants/determinant.ts";
import { binomial } from "../determinants/ranking.ts";
import type { Strings } from "../determinants/strings.ts";
import { changeBy, refuseTerm } from "../operators/checks.ts";
import type { NormalTerm } from "../operators/normal-order.ts";
import { SPINS } from "../operators/operator-sum.ts";
import type { OrbitalSpace } from "../symmetry/orbital-space.ts";
import type { Basis, State, Vectors } from "./basis.ts";
import type {
  Amplitudes,
  DeterminantBasis,
  DeterminantIndices,
  Entry,
  Listing,
} from "./determinant-basis.ts";

/** The strings of both spins. Spin flip needs them to be one table. */
export interface StringPair {
  readonly upStrings: Strings;
  readonly downStrings: Strings;
}

export interface StringBasis extends DeterminantBasis, StringPair {
  /** Plain data, from which a worker rebuilds the coordinates. */
  readonly layout: unknown;
  read(state: Vectors): Wavefunction;
  /** The way back, for a state that lies in the sector. `amplitudeAt` gives a real and an imaginary part. */
  write(amplitudeAt: (up: number, down: number) => ArrayLike<number>, out: Float64Array): void;
  /** Adds each coordinate's weight to the strings of one of its determinants, and gives Σ ⟨n(i, ↑) n(i, ↓)⟩. */
  weighStrings(state: Vectors, upWeights: Float64Array, downWeights: Float64Array): number;
}

export const hasStrings = (basis: Basis): basis is StringBasis => "upStrings" in basis;

/** For what is built only on up and down strings. `what` names it in the refusal. */
export function withStrings(basis: Basis, what: string): StringBasis {
  if (hasStrings(basis)) return basis;
  throw new InputError(
    `${what}: this is not built for spins, for t-J or Kondo models, or where the terms change N or Sz.`,
  );
}

export const indicesOfStrings = (
  { upStrings, downStrings }: StringPair,
  { up, down }: Determinant,
): DeterminantIndices => [upStrings.indexOf(up), downStrings.indexOf(down)];

/** Images under the operations that keep the spins, and with spin flip the same with the strings exchanged. */
export const withFlips = ({ sector }: Basis, images: DeterminantIndices[]): DeterminantIndices[] =>
  sector.symmetry.spinFlip
    ? [...images, ...images.map(([up, down]): DeterminantIndices => [down, up])]
    : images;

/** A determinant's indices are those of its up and its down string. */
export interface Wavefunction extends Amplitudes {
  readonly basis: StringBasis;
  /** Writes the down strings and amplitudes of one up string, and gives their number. `imaginary` only if it is complex. */
  readRow(up: number, downs: Int32Array, real: Float64Array, imaginary: Float64Array): number;
  state(team: Team): Promise<State<StringBasis>>;
}

/** Every determinant that has an amplitude. */
export function* everyAmplitude(wavefunction: Wavefunction): Generator<Entry> {
  const { upStrings, downStrings } = wavefunction.basis;
  const downs = new Int32Array(downStrings.size);
  const [real, imaginary] = [new Float64Array(downs.length), new Float64Array(downs.length)];
  for (let up = 0; up < upStrings.size; up++)
    for (let e = 0, count = wavefunction.readRow(up, downs, real, imaginary); e < count; e++)
      if (real[e] !== 0 || imaginary[e] !== 0) yield [up, downs[e], real[e], imaginary[e]];
}

export function listingOfRows(wavefunction: Wavefunction): Listing {
  const { upStrings, downStrings } = wavefunction.basis;
  const { words } = upStrings;
  return {
    words,
    entries: () => everyAmplitude(wavefunction),
    writeStrings(up, down, out, upAt, downAt) {
      for (let word = 0; word < words; word++) {
        out[upAt + word] = upStrings.bits[up * words + word];
        out[downAt + word] = downStrings.bits[down * words + word];
      }
    },
  };
}

/** About what the tables of all strings of a filling take. */
export const stringBytes = ({ names }: OrbitalSpace, { up, down }: Filling): number =>
  64 * (binomial(names.length, up) + binomial(names.length, down));

export function requireRoom(entries: number, bytes: number): void {
  if (entries > MAX_DIMENSION || bytes > usableMemory())
    throw new InputError(
      `operator: it leads to ${entries.toPrecision(3)} determinants, which need ${formatBytes(bytes)}; apply fewer terms, or name a sector.`,
    );
}

/** Refuses terms that lead to several fillings, or to none. */
export function fillingAfter(terms: NormalTerm[], { space, filling }: StringBasis): Filling {
  if (terms.length === 0) return filling;
  const [first, ...others] = terms.map((term) => changeBy(term, space));
  const stray = others.findIndex(({ up, down }) => up !== first.up || down !== first.down);
  if (stray >= 0)
    refuseTerm(
      terms[stray + 1].source,
      "leads to another filling than the first does; apply them one at a time",
    );
  const after = { up: filling.up + first.up, down: filling.down + first.down };
  for (const spin of SPINS)
    if (after[spin] < 0 || after[spin] > space.names.length)
      refuseTerm(
        terms[0].source,
        `would leave ${after[spin]} electrons of spin ${spin} in ${space.names.length} orbitals`,
      );
  return after;
}
