// Runs a list of sectors: the small ones side by side, then the large ones on all threads and ranks.
import { randomUUID } from "node:crypto";
import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import { whilePolling } from "../../../solvers/runtime/polling.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { TaskRun } from "../../run/pieces/task.ts";
import type { Ensemble } from "./ensemble.ts";
import type { ThermalResources } from "./resources.ts";
import { type FinishedSector, finish, job } from "./sector-job.ts";
import { type SectorOrder, SectorWorker } from "./sector-work.ts";
import { SharedLimits } from "./shared-limits.ts";

export interface Workshop {
  run: TaskRun<"thermal">;
  ensemble: Ensemble;
  resources: ThermalResources;
  team: Team;
  /** Rising, and each once. */
  temperatures: number[];
}

export interface Listener {
  onFinished(finished: FinishedSector): void;
  /** Called often, to show the progress. */
  onPause(): void;
}

/** Gives the limit that left some undone, or null. */
export async function runSectors(
  { run, ensemble, resources, team, temperatures }: Workshop,
  orders: SectorOrder[],
  { onFinished, onPause }: Listener,
): Promise<StopReason | null> {
  const { input, monitor } = run;
  const { columnAccesses, iterations, columnsLeft } = monitor;
  const [limits, channel] = [new SharedLimits(columnsLeft), new BroadcastChannel(randomUUID())];
  const settings = { temperatures, seed: input.solver.seed };
  let [left, hasFailed] = [orders.length, false];
  const windDown = (): void => {
    hasFailed = true;
    limits.stop();
  };
  const take = (finished: FinishedSector): void => {
    left--;
    onFinished(finished);
  };
  // What arrives between two looks waits for the next, where an error can reach the caller.
  const arrived: FinishedSector[] = [];
  channel.onmessage = ({ data }) => arrived.push(data);
  const receive = (): FinishedSector | undefined =>
    arrived.shift() ?? receiveMessageOnPort(channel as unknown as MessagePort)?.message;
  const watch = (): boolean => {
    monitor.columnAccesses = columnAccesses + limits.columns;
    monitor.iterations = iterations + limits.products;
    for (let finished = receive(); finished; finished = receive()) take(finished);
    if (!hasFailed) onPause();
    monitor.onPause?.();
    if (monitor.limitReached()) limits.stop();
    return limits.isStopped;
  };
  const sideBySide = async (small: SectorOrder[]): Promise<void> => {
    const loadedJob = team.load(job, {
      given: ensemble.given,
      electrons: ensemble.electrons,
      settings: { ...settings, ...resources.small },
      limits: { maxColumns: limits.maxColumns, counters: limits.counters },
      channel: channel.name,
    });
    await loadedJob.run(small, small.length, watch);
    loadedJob.release();
  };
  const inTurn = async (large: SectorOrder[]): Promise<void> => {
    const worker = new SectorWorker(ensemble, { ...settings, ...resources.large }, team, limits);
    for (const order of large) {
      await monitor.yield();
      const finished = watch() ? null : await finish(worker, order);
      if (finished) take(finished);
    }
    worker.release();
  };
  const runAll = async (): Promise<void> => {
    for (const isSmall of [true, false]) {
      const own = orders.filter(({ index }) => resources.isSmall[index] === isSmall);
      if (own.length === 0) continue;
      await (isSmall ? sideBySide : inTurn)(own);
      // The next stage may use all the memory again.
      if (process.memoryUsage.rss() > input.solver.memory / 16) await team.collect();
    }
  };
  if (team.ranks.size > 1) limits.onLook = watch;
  try {
    await (limits.onLook ? runAll() : whilePolling(watch, windDown, runAll));
    watch();
  } finally {
    channel.close();
  }
  return left === 0 ? null : (monitor.limitReached() ?? "max-columns");
}
