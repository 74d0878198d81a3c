// How a search for the ground level hands its sectors to the run's checkpoint.

import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import type { Problem } from "../../problems/problem.ts";
import type { SavedWork } from "../saved-work.ts";
import { type SectorToSave, toStored } from "./saved-sector.ts";

/** Over ranks, each pause and `finish` are collective. */
export interface Checkpointer {
  /** From now on, saves at intervals what `sectors` gives, whose energies may hold a penalty on higher spins. */
  follow(sectors: () => SectorToSave[], spinPenalty?: number): void;
  finish(stopReason: StopReason): void;
}

/** Sectors that a theorem rules out are saved as not yet begun, so that a search can go on from the checkpoint too. */
function allToSave({ proof }: Problem, solved: SectorToSave[]): SectorToSave[] {
  if (!proof || solved.length === 0) return solved;
  const unbegun = { dropped: false, record: null, history: null, open: () => null };
  return proof.sectors
    .map(({ labels }): SectorToSave => ({ labels, ...unbegun }))
    .with(proof.index, solved[0]);
}

export function checkpointerFor(problem: Problem, saved: SavedWork): Checkpointer {
  const { space, fingerprint, usesSpaceGroup } = problem;
  saved.leaveToSearch();
  return {
    follow: (sectors, spinPenalty = 0) =>
      saved.follow({
        header: { space, fingerprint, usesSpaceGroup, ...(spinPenalty > 0 && { spinPenalty }) },
        sectors: () => allToSave(problem, sectors()).map(toStored),
      }),
    finish: (stopReason) => saved.endSearch(stopReason),
  };
}
