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
import { type Complex, SPINS } from "../operators/operator-sum.ts";
import type { OrbitalSpace } from "../symmetry/orbital-space.ts";
import type { Basis, State, Vectors } from "./basis.ts";

/** The strings of both spins. Spin flip needs them to be one table. */
export interface StringPair {
  readonly upStrings: Strings;
  readonly downStrings: Strings;
}

export interface StringBasis extends Basis<Determinant>, StringPair {
  readonly filling: Filling;
  /** Plain data, from which a worker rebuilds the coordinates. */
  readonly layout: unknown;
  /** The determinant of two strings. */
  determinantOf(up: number, down: number): Determinant;
  /** Visits each coordinate with the strings of one of its determinants. */
  forEach(visit: (j: number, up: number, down: number) => void): void;
  /** A state of this basis, as amplitudes of determinants. */
  read(state: Vectors): Wavefunction;
  /** The way back, for a state that lies in the sector. `amplitudeAt` gives a real and an imaginary part. */
  write(amplitudeAt: (up: number, down: number) => ArrayLike<number>, out: Float64Array): void;
  /** Adds each coordinate's weight to the strings of one of its determinants, and gives Σ ⟨n(i, ↑) n(i, ↓)⟩. */
  weighStrings(state: Vectors, upWeights: Float64Array, downWeights: Float64Array): number;
}

export type StringIndices = [up: number, down: number];

/** No amplitude in the orbit of this determinant exceeds `size`. `weight` is the orbit's share of the stored vector. */
export type OrbitVisitor = (up: number, down: number, size: number, weight: number) => void;

/** Reads the amplitudes ⟨determinant|ψ⟩ of a state. */
export interface Wavefunction {
  readonly basis: StringBasis;
  readonly isComplex: boolean;
  amplitude(up: number, down: number): Complex;
  /** Writes the down strings and amplitudes of one up string, and gives their number. `imaginary` only if it is complex. */
  readRow(up: number, downs: Int32Array, real: Float64Array, imaginary: Float64Array): number;
  /** It may pass over orbits whose size is not above `least`, which is asked anew as the visits go on. */
  forEachOrbit(visit: OrbitVisitor, least?: () => number): void;
  /** The images of a determinant under the sector's operations that keep the spins. One may come several times. */
  imagesOf(up: number, down: number): StringIndices[];
  /** The state that has exactly these amplitudes. */
  state(team: Team): Promise<State<StringBasis>>;
}

/** Every determinant that has an amplitude. */
export function* everyAmplitude(
  wavefunction: Wavefunction,
): Generator<[up: number, down: number, real: number, imaginary: number]> {
  const { upStrings, downStrings } = wavefunction.basis;
  const downs = new Int32Array(downStrings.size);
  const [real, imaginary] = [new Float64Array(downs.length), new Float64Array(downs.length)];
  for (let up = 0; up < upStrings.size; up++)
    for (let e = 0, count = wavefunction.readRow(up, downs, real, imaginary); e < count; e++)
      if (real[e] !== 0 || imaginary[e] !== 0) yield [up, downs[e], real[e], imaginary[e]];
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
