// What every kind of basis gives to the algorithms. It assumes nothing of what a configuration is: see `StringBasis`
// for what the bases of electrons share besides.
import type { NamedState, VectorReader } from "../../solvers/matrices/named-state.ts";
import { sharedArray } from "../../solvers/runtime/shared.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import type { NormalTerm } from "../operators/normal-order.ts";
import type { Monomial } from "../operators/operator-sum.ts";
import type { OrbitalSpace } from "../symmetry/orbital-space.ts";
import type { SectorChoice, SectorPlan } from "../symmetry/sectors.ts";

/** The numbers of a state. Over ranks they are this rank's part. */
export interface Vectors {
  /** One real number for each coordinate. A complex sector has two coordinates for each amplitude. */
  readonly vector: Float64Array;
  /** The imaginary part of a complex state in a real sector. */
  readonly imaginary?: Float64Array;
}

/** A basis and a vector on it, of any length. */
export interface State<Own extends Basis = Basis> extends Vectors {
  readonly basis: Own;
}

/** The orthonormal coordinates of one symmetry sector, each a symmetric sum of configurations. It knows no Hamiltonian. */
export interface Basis<Configuration = unknown> {
  readonly space: OrbitalSpace;
  readonly sector: SectorPlan;
  /** The real numbers in a vector. */
  readonly dimension: number;
  /** A sparse basis holds only some of its sector's coordinates. */
  readonly storage: "dense" | "sparse";
  /** Whether `add` projects on the sector. If not, all that it adds must lie in the sector already. */
  readonly projects: boolean;
  /** One of the configurations that a coordinate sums. */
  configurationAt(j: number): Configuration;
  /** The first coordinate that holds a configuration, or -1. */
  coordinateOf(configuration: Configuration): number;
  /** Vectors as a checkpoint keeps them: by configuration, so that other sectors and storages can read them. */
  name(vectors: VectorReader[]): NamedState;
  /** Writes one level of a saved state into the zeroed `out`, as far as this basis holds it. */
  fill(state: NamedState, level: number, out: Float64Array): void;
  /**
   * Adds O|source⟩ to vectors of this basis, which are on shared memory. The source is in the same kind of basis. Over
   * the team's ranks the call is collective.
   */
  add(terms: readonly Monomial[], source: State<this>, to: Vectors, team: Team): Promise<void>;
  /** A state of zeros that can hold O|state⟩, for a state of this basis, or the part of it that `choice` names. */
  roomAfter(terms: NormalTerm[], state: Vectors, choice: SectorChoice): Promise<State<this>>;
}

export const zeroState = <Own extends Basis>(basis: Own, hasImaginary = false): State<Own> => ({
  basis,
  vector: sharedArray(Float64Array, basis.dimension),
  imaginary: hasImaginary ? sharedArray(Float64Array, basis.dimension) : undefined,
});
