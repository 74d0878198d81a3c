// The contract of sparse storage: H on the coordinates that matter, and the PT2 correction from those around them.
import type { NamedState } from "../matrices/named-state.ts";
import type { Operator } from "../matrices/operator.ts";
import type { Monitor } from "../runtime/monitor.ts";
import type { Team } from "../runtime/team.ts";
import type { CandidateStore } from "./candidates.ts";

export interface Resources {
  team: Team;
  monitor: Monitor;
}

export interface SelectionPassRequest {
  /** A unit vector on the stored coordinates, and its Rayleigh quotient. */
  vector: Float64Array;
  energy: number;
  /** Products H_ij x_j up to this size may be left out. */
  screening: number;
  /** Takes the coordinates outside, by their PT2 contribution. */
  candidates: CandidateStore;
  /** Bytes for the pass's own buffers. */
  memory: number;
}

/** Sums over the coordinates outside, of r = Hx. */
export interface Pt2Correction {
  /** Epstein and Nesbet's -Σ r_j² / (H_jj - E). */
  secondOrder: number;
  squaredResidual: number;
}

/** Equal contributions could not be told apart by any threshold, so each gets a slight factor of its own, from a hash. */
export const withTieBreak = (contribution: number, hash: number): number =>
  contribution * (1 + hash * 2 ** -38);

export interface FloorRequest {
  states: number;
  tol: number;
  seed: number;
  /** Bytes for the vectors. */
  memory: number;
}

/** A selection, and vectors on it. */
export interface SelectedVectors {
  selection: Selection;
  vectors: Float64Array[];
}

/** A fixed set of coordinates. */
export interface Selection {
  /** Its columns and products work only while the selection is open. */
  readonly operator: Operator;
  /** What it takes without vectors, closed and open. */
  readonly bytes: number;
  readonly openBytes: number;
  /** The 32-bit words that name a candidate. */
  readonly candidateWords: number;
  /** For a stored matrix: a lower bound on all its levels, and better ones on the lowest few. */
  readonly lowerBound?: number;
  provenFloors?(request: FloorRequest, resources: Resources): Promise<number[]>;
  /** Gives false if it `mayAbandon` and a limit cut it short. */
  open(resources: Resources, mayAbandon: boolean): Promise<boolean>;
  close(): void;
  /** Null if a limit cut it short. */
  selectionPass(request: SelectionPassRequest, resources: Resources): Promise<Pt2Correction | null>;
  /** With the candidates, and perhaps others up to `room` in all, on which the vectors are zero. Null if a limit cut it short. */
  extend(
    candidates: CandidateStore,
    vectors: Float64Array[],
    resources: Resources,
    room?: number,
  ): Promise<SelectedVectors | null>;
}

/** What a sector's first selection holds beside its start: so many low coordinates, and the `most` largest of `saved`. */
export interface FirstSelection {
  low: number;
  saved: NamedState | null;
  most: number;
}
