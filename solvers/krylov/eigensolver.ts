// What finds the eigenpairs of one sector on its whole vector: Davidson's method, or a direct one.
import type { VectorReader } from "../matrices/named-state.ts";
import type { Operator } from "../matrices/operator.ts";
import type { StopReason } from "../runtime/monitor.ts";

/** An approximate eigenpair of one sector. */
export interface RitzLevel {
  /** The k-th level is an upper bound on the sector's k-th eigenvalue. */
  energy: number;
  /** It is infinite for a level that has only bounds and no vector. `errorEstimate` then reaches down to its floor. */
  residualNorm: number;
  errorEstimate: number;
  /** Whether it meets the tolerance. */
  converged: boolean;
  /** How many states it stands for in its sector. */
  copies: number;
}

/** What an iteration has learnt, beside its vectors. */
export interface SectorRecord {
  levels: RitzLevel[];
  /** The lowest Ritz values seen, which suggest the gap. */
  ritzValues: number[];
  couplingScale: number;
  projectedEnergy: number | null;
}

/** Vectors to start from. */
export interface WarmStart {
  levels: number;
  /** Writes a level's vector, of any length, into the zeroed `out`. */
  fill(level: number, operator: Operator, out: Float64Array): void;
  /** Without a record the vectors are of another problem, whose lowest state may have another symmetry. */
  record?: SectorRecord;
  /** Whether the record's levels are exact for these vectors. */
  isExact?: boolean;
}

export interface Refinement {
  /** The lowest so many levels are worked on, until each has converged or is `enough`. */
  levels: number;
  /** A level `looksConverged` if the gap between the Ritz values would let it pass. */
  enough(level: RitzLevel, index: number, looksConverged: boolean): boolean;
  /** A lower bound on all eigenvalues but those of the levels below it, or -∞. */
  gapEdge?(): number;
  /** Allows single precision, in which no level converges. */
  singlePrecision?: boolean;
  onChange?(): void;
}

export interface Eigensolver {
  /** Rising; empty before the first work. */
  readonly levels: readonly RitzLevel[];
  /** No further level exists. */
  readonly isComplete: boolean;
  /** No further level lies below this energy, if `converge` has shown that. */
  readonly restFloor?: number;
  /** The norm of the off-diagonal part of H near the start: the scale of the first residuals. */
  readonly couplingScale: number;
  /** Gives null, or why it stopped short. */
  refine(request: Refinement): Promise<StopReason | null>;
  /** If it cannot hold a second level: ends the work on the lowest, and shows a gap above that in its own way. */
  converge?(onChange: () => void): Promise<StopReason | null>;
  /** The projected energy of the lowest level. */
  projectedEnergy(): number | null;
  /** The unit vector of a level's given copy. It may be a view that the next work in any sector overwrites. */
  vector(level: number, copy: number): Promise<Float64Array>;
  /** Holds on to the vectors, while other sectors find theirs again. */
  keep?(): void;
  /** Makes the lowest level exact for its vector, after single precision. */
  certify?(): Promise<void>;
  /** Changes nothing. The readers hold until the iteration goes on. */
  snapshot?(): { record: SectorRecord; vectors: VectorReader[] };
  /** Frees the vectors, and keeps the levels. */
  discard(): void;
}
