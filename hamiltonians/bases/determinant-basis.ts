// The bases whose configurations are determinants. Each knows a determinant by two numbers, its indices, so that no
// loop needs lists of orbitals. What they mean is the basis's own affair: see `StringBasis` and `PackedBasis`.
import type { Ranks } from "../../solvers/runtime/ranks.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import type { Determinant, Filling } from "../determinants/determinant.ts";
import type { Complex } from "../operators/operator-sum.ts";
import type { Basis, State, Vectors } from "./basis.ts";

export type DeterminantIndices = [number, number];

export interface DeterminantBasis extends Basis<Determinant> {
  /** Where H does not conserve it, it stands for all that H joins to it. */
  readonly filling: Filling;
  /** Where its states do not put the up string first: the sign by which they differ from those that do. */
  signOf?(determinant: Determinant): number;
  /** Null, or negative indices, where the basis has no such determinant. */
  indicesOf(determinant: Determinant): DeterminantIndices | null;
  determinantOf(first: number, second: number): Determinant;
  /** Visits each coordinate with the indices of one of its determinants. */
  forEach(visit: (j: number, first: number, second: number) => void): void;
  /** A state of this basis, as amplitudes of determinants. */
  read(state: Vectors): Amplitudes;
}

/** No amplitude in the orbit of this determinant exceeds `size`. `weight` is the orbit's share of the stored vector. */
export type OrbitVisitor = (first: number, second: number, size: number, weight: number) => void;

/** Reads the amplitudes ⟨determinant|ψ⟩ of a state. */
export interface Amplitudes {
  readonly basis: DeterminantBasis;
  readonly isComplex: boolean;
  amplitude(first: number, second: number): Complex;
  /** It may pass over orbits whose size is not above `least`, which is asked anew as the visits go on. */
  forEachOrbit(visit: OrbitVisitor, least?: () => number): void;
  /** The images of a determinant under all the sector's operations, spin flip included. One may come several times. */
  orbitOf(first: number, second: number): DeterminantIndices[];
  listing(): Listing;
  /** The state that has exactly these amplitudes. */
  state(team: Team): Promise<State<DeterminantBasis>>;
  /** Only in a basis that has complex sectors: the same state, with the phase that makes this amplitude real and positive. */
  rephased?(amplitude: Complex): Amplitudes & { realPart(ranks?: Ranks): Amplitudes };
}

export type Entry = [first: number, second: number, real: number, imaginary: number];

/** A state with its symmetry undone. */
export interface Listing {
  /** A string takes so many words of 32 bits. */
  readonly words: number;
  /** Every determinant that has an amplitude, once. */
  entries(): Iterable<Entry>;
  writeStrings(first: number, second: number, out: Uint32Array, upAt: number, downAt: number): void;
}

/** A part that is this much smaller than the other is the rounding of a phase. */
const ROUNDING = 1e-13;

export const withoutRounding = (part: number, other: number): number =>
  Math.abs(part) > ROUNDING * Math.abs(other) ? part : 0;
