// Small sectors, one to a thread. Each thread has tables and vectors of its own, and posts what it finds.

import { BroadcastChannel } from "node:worker_threads";
import { Abandoned } from "../../../solvers/krylov/traces/random-krylov.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { Team } from "../../../solvers/runtime/team.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { Ensemble } from "./ensemble.ts";
import type { SectorSums } from "./sector-sums.ts";
import { type SectorOrder, SectorWorker, type WorkSettings } from "./sector-work.ts";
import { SharedLimits } from "./shared-limits.ts";

export interface SectorSetup {
  given: GivenModel;
  electrons: number | null;
  settings: WorkSettings;
  limits: Pick<SharedLimits, "maxColumns" | "counters">;
  /** The name of the channel that gets each `FinishedSector`. */
  channel: string;
}

export interface FinishedSector {
  index: number;
  sums: SectorSums;
}

/** Null if a limit cut it short. */
export async function finish(worker: SectorWorker, order: SectorOrder): Promise<FinishedSector | null> {
  try {
    return { index: order.index, sums: await worker.run(order) };
  } catch (error) {
    if (error instanceof Abandoned) return null;
    throw error;
  }
}

/** A task for each order. */
export const job: Job<SectorSetup, SectorOrder[]> = {
  url: builtFile("src/tasks/thermal/sector-job.js"),
  prepare({ given, electrons, settings, limits: { maxColumns, counters }, channel }) {
    const limits = new SharedLimits(maxColumns, counters);
    let worker: SectorWorker | null = null;
    return async (orders, task) => {
      if (limits.isStopped) return;
      worker ??= new SectorWorker(await Ensemble.of(given, electrons), settings, new Team(1), limits);
      const finished = await finish(worker, orders[task]);
      if (!finished) return;
      const port = new BroadcastChannel(channel);
      port.postMessage(finished);
      port.close();
    };
  },
};
