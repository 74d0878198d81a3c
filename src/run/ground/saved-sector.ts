// Between the solvers' own records and the checkpoint's schema. Each field is copied by name, so that a change
// in a solver cannot change the format unnoticed.

import type { SectorLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import type { SectorRecord } from "../../../solvers/krylov/eigensolver.ts";
import type { NamedState } from "../../../solvers/matrices/named-state.ts";
import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import type { SectorHistory } from "../../../solvers/selected-ci/history.ts";
import type { Checkpoint, SectorToWrite, StoredCourse, StoredRecord } from "../../files/checkpoint-schema.ts";
import { storedLabels } from "../../files/checkpoint-schema.ts";

/** What a run takes over of one sector. */
export interface SavedSector {
  dropped: boolean;
  /** Dense storage has a record, and sparse storage a history. */
  record: SectorRecord | null;
  history: SectorHistory | null;
  state: NamedState | null;
}

export interface SectorToSave extends Omit<SavedSector, "state"> {
  labels: SectorLabels;
  open(): NamedState | null;
}

/** How a search hands its sectors to the checkpoint. Over ranks, each pause and `finish` are collective. */
export interface Checkpointer {
  /** From now on, saves at intervals what `sectors` gives, whose energies may hold a penalty on higher spins. */
  follow(sectors: () => SectorToSave[], spinPenalty?: number): void;
  finish(stopReason: StopReason): void;
}

/** It serves both ways, for as long as the two types have the same fields. */
function copyRecord(record: SectorRecord | StoredRecord): SectorRecord & StoredRecord {
  const { levels, ritzValues, couplingScale, projectedEnergy } = record;
  return {
    levels: levels.map(({ energy, residualNorm, errorEstimate, converged, copies }) => ({
      energy,
      residualNorm,
      errorEstimate,
      converged,
      copies,
    })),
    ritzValues: [...ritzValues],
    couplingScale,
    projectedEnergy,
  };
}

const copyPoints = (points: StoredCourse["points"]): StoredCourse["points"] =>
  points.map((level) =>
    level.map(({ stored, energy, correction, residualNorm }) => ({
      stored,
      energy,
      correction,
      residualNorm,
    })),
  );

/** Like `copyRecord`, it serves both ways. */
function copyHistory(history: SectorHistory | StoredCourse): SectorHistory & StoredCourse {
  const { references, provenFloors } = history;
  return {
    points: copyPoints(history.points),
    settled: history.settled && copyRecord(history.settled),
    isSolved: history.isSolved,
    isAtRest: history.isAtRest,
    followed: history.followed,
    screening: history.screening,
    price: history.price,
    isExhausted: history.isExhausted,
    end: history.end,
    // Plain MessagePack has no `undefined`.
    ...(references && { references: { count: references.count, weight: references.weight } }),
    ...(provenFloors && { provenFloors: [...provenFloors] }),
  };
}

export function toStored({ labels, dropped, record, history, open }: SectorToSave): SectorToWrite {
  return {
    labels: storedLabels(labels),
    dropped,
    record: record && copyRecord(record),
    course: history && copyHistory(history),
    open,
  };
}

export const fromStored = ({
  dropped,
  record,
  course,
  state,
}: Checkpoint["sectors"][number]): SavedSector => ({
  dropped,
  record: record && copyRecord(record),
  history: course && copyHistory(course),
  state,
});
