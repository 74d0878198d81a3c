// What a checkpoint of format 2 holds. These names are in users' files, so they stay whatever the solvers call theirs.
// docs/checkpoints.md explains each field.
import type { NamedState } from "../../solvers/matrices/named-state.ts";

export interface CheckpointHeader {
  program: string;
  /** A config, without the defaults that depend on the machine. Whoever reads it must check it. */
  config: unknown;
  /** These tell which vectors fit, and one Hamiltonian on them from another. */
  space: string;
  fingerprint: string;
  /** Whether the sectors are those of a space group in the site basis. Format 1 has no such field, and no such sectors. */
  usesSpaceGroup?: boolean;
  /** In a run for one total spin S, this is the λ of H + λ (S² - S(S + 1)), whose energies the sectors hold. Absent for 0. */
  spinPenalty?: number;
  /** A task that works in pieces saves the fingerprint of its model as given, and its finished pieces by name. */
  task?: { name: string; fingerprint: string; pieces: Record<string, unknown> };
  /** How many wrote it, if several did. The `threads` and the `memory` of its config were for each of them. */
  ranks?: number;
  columnAccesses: number;
  iterations: number;
  /** Null while the run goes on. */
  stopReason:
    | "tolerance"
    | "max-columns"
    | "max-time"
    | "memory"
    | "stalled"
    | "diverged"
    | "interrupted"
    | null;
}

export interface StoredLabels {
  /** Only where several fillings are searched. */
  up?: number;
  down?: number;
  conserved?: string;
  momentum: number[] | null;
  irrep: string | number | null;
  spinFlip: number | null;
  dimension: number;
}

/** Only the labels that the format has. Plain MessagePack has no `undefined`. */
export function storedLabels(labels: StoredLabels): StoredLabels {
  const { up, down, conserved, momentum, irrep, spinFlip, dimension } = labels;
  return {
    ...(up !== undefined && { up, down }),
    ...(conserved && { conserved }),
    momentum,
    irrep,
    spinFlip,
    dimension,
  };
}

/** What an eigensolver knew of its vectors. */
export interface StoredRecord {
  levels: {
    energy: number;
    residualNorm: number;
    errorEstimate: number;
    converged: boolean;
    copies: number;
  }[];
  ritzValues: number[];
  couplingScale: number;
  projectedEnergy: number | null;
}

/** The history of selected CI in one sector. */
export interface StoredCourse {
  /** For each level, a point for each selection. */
  points: { stored: number; energy: number; correction: number; residualNorm: number }[][];
  /** What the last variational step found. */
  settled: StoredRecord | null;
  isSolved: boolean;
  isAtRest: boolean;
  followed: number;
  screening: number;
  price: number | null;
  isExhausted: boolean;
  end: "tolerance" | "memory" | "stalled" | "dropped" | null;
  references?: { count: number; weight: number };
  provenFloors?: number[];
}

export interface StoredSector {
  labels: StoredLabels;
  dropped: boolean;
  /** Dense storage has a record, and sparse storage a course. */
  record: StoredRecord | null;
  course: StoredCourse | null;
  /** The name under which a task holds these vectors. Absent for a sector of the search. */
  piece?: string;
}

export type Frame =
  | ({ kind: "header" } & CheckpointHeader)
  | ({
      kind: "sector";
      count: number;
      levels: number;
      rowNames: Uint8Array;
      columnNames: Uint8Array;
    } & StoredSector)
  | { kind: "chunk"; rows: Uint8Array; columns: Uint8Array; amplitudes: Uint8Array[] }
  | { kind: "end" };

/** Its vectors are asked for only when its frames are written, so that one sector at a time is open. */
export interface SectorToWrite extends StoredSector {
  open(): NamedState | null;
}

/** An open file. */
export interface Checkpoint {
  path: string;
  header: CheckpointHeader;
  sectors: (StoredSector & { state: NamedState | null })[];
  close(): void;
}
