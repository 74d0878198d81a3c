// The one pool for work that comes in independent pieces, such as sectors or trials. Small pieces run side by side, one
// to a thread. The large ones follow in turn, each on all threads and ranks. Limits and progress are polled only here.
import type { Job } from "../../../solvers/runtime/job.ts";
import type { Monitor } from "../../../solvers/runtime/monitor.ts";
import { Abandoned, SharedLimits } from "../../../solvers/runtime/shared-limits.ts";
import { type LoadedJob, Team } from "../../../solvers/runtime/team.ts";
import { mostOf, sumOf } from "../memory/plan.ts";

const POLL_MILLISECONDS = 50;

/** Does one piece after another. `run` throws `Abandoned` where a limit cuts a piece short. */
export interface PieceWorker<Piece, Outcome> {
  run(piece: Piece): Promise<Outcome>;
  release?(): void;
}

interface ThreadSetup<Setup> {
  setup: Setup;
  limits: Pick<SharedLimits, "maxColumns" | "counters">;
}

export type PieceJob<Setup, Piece> = Job<ThreadSetup<Setup>, Piece[]>;

export interface Pieces<Setup, Piece, Outcome> {
  /** The setup, the pieces and their outcomes are cloned between threads, so they are plain data. */
  small?: { job: PieceJob<Setup, Piece>; setup: Setup; pieces: Piece[] };
  large?: { worker(limits: SharedLimits): PieceWorker<Piece, Outcome>; pieces: Piece[] };
  onFinished?(piece: Piece, outcome: Outcome): void;
  /** It is called often, to show the progress, and on all ranks at the same steps. It gives true to end the work. */
  onLook?(): boolean;
  /** Whether the garbage of a stage must be collected, because the next may use all the memory again. */
  isShortOfMemory?(): boolean;
}

/** Null if a limit cut the piece short. */
async function finish<Piece, Outcome>(
  worker: PieceWorker<Piece, Outcome>,
  piece: Piece,
): Promise<[Outcome] | null> {
  try {
    return [await worker.run(piece)];
  } catch (error) {
    if (error instanceof Abandoned) return null;
    throw error;
  }
}

/** The module at `url` exports this as `job`. A thread makes its worker only when it gets its first piece. */
export const pieceJob = <Setup, Piece, Outcome>(
  url: URL,
  workerFor: (setup: Setup, team: Team, limits: SharedLimits) => Promise<PieceWorker<Piece, Outcome>>,
): PieceJob<Setup, Piece> => ({
  url,
  prepare({ setup, limits: { maxColumns, counters } }, _, send) {
    const limits = new SharedLimits(maxColumns, counters);
    let worker: PieceWorker<Piece, Outcome> | null = null;
    return async (pieces, place) => {
      if (limits.isStopped) return;
      worker ??= await workerFor(setup, new Team(1), limits);
      const finished = await finish(worker, pieces[place]);
      if (finished) send?.([place, ...finished]);
    };
  },
});

/**
 * The pieces to run side by side, as far as a worker for them on every thread `fits` the memory. One that would keep its
 * thread long after the others have finished is left out, and so are all where ranks work on each piece together.
 */
export function smallPieces<Piece>(
  pieces: Piece[],
  lengthOf: (piece: Piece) => number,
  { threads, ranks }: { threads: number; ranks: { size: number } },
  fits: (small: Piece[]) => boolean,
  isShort = (piece: Piece, share: number): boolean => lengthOf(piece) <= share,
): Piece[] {
  const share = sumOf(pieces.map(lengthOf)) / threads;
  let small = threads > 1 && ranks.size === 1 ? pieces.filter((piece) => isShort(piece, share)) : [];
  while (small.length > 0 && !fits(small)) {
    const longest = mostOf(small.map(lengthOf));
    small = small.filter((piece) => lengthOf(piece) < longest);
  }
  return small;
}

/** What runs of the pool share, so that the threads keep their workers from one to the next. All need the same job and setup. */
export class KeptWorkers<Piece> {
  readonly limits: SharedLimits;
  loaded: LoadedJob<Piece[]> | null = null;

  constructor(monitor: Monitor) {
    this.limits = new SharedLimits(monitor.columnsLeft);
  }

  release(): void {
    this.loaded?.release();
    this.loaded = null;
  }
}

/** Gives whether all pieces were finished. What the workers `spend` of their limits is counted in the monitor. */
export async function runPieces<Setup, Piece, Outcome>(
  { team, monitor }: { team: Team; monitor: Monitor },
  { small, large, onFinished, onLook, isShortOfMemory }: Pieces<Setup, Piece, Outcome>,
  kept?: KeptWorkers<Piece>,
): Promise<boolean> {
  const workers = kept ?? new KeptWorkers<Piece>(monitor);
  const { limits } = workers;
  const [columnAccesses, iterations] = [
    monitor.columnAccesses - limits.columns,
    monitor.iterations - limits.products,
  ];
  limits.goOn();
  let left = (small?.pieces.length ?? 0) + (large?.pieces.length ?? 0);
  const failures: unknown[] = [];
  const take = (piece: Piece, outcome: Outcome): void => {
    left--;
    onFinished?.(piece, outcome);
  };
  const takeArrived = (): void => {
    for (const [place, outcome] of (workers.loaded?.receive() ?? []) as [number, Outcome][])
      if (small) take(small.pieces[place], outcome);
  };
  const look = (): boolean => {
    monitor.columnAccesses = columnAccesses + limits.columns;
    monitor.iterations = iterations + limits.products;
    takeArrived();
    if (failures.length > 0 || onLook?.()) limits.stop();
    monitor.onPause?.();
    if (monitor.limitReached()) limits.stop();
    return limits.isStopped;
  };
  const runStages = async (): Promise<void> => {
    if (small?.pieces.length) {
      const { maxColumns, counters } = limits;
      workers.loaded ??= team.load(small.job, {
        setup: small.setup,
        limits: { maxColumns, counters },
      });
      await workers.loaded.run(small.pieces, small.pieces.length, look);
      takeArrived();
      if (!kept) workers.release();
      if (isShortOfMemory?.()) await team.collect();
    }
    if (!large?.pieces.length) return;
    const worker = large.worker(limits);
    for (const piece of large.pieces) {
      await monitor.yield();
      if (look()) break;
      const finished = await finish(worker, piece);
      if (finished) take(piece, ...finished);
    }
    worker.release?.();
  };
  // An error in a timer would end the process, so it winds the work down, and is thrown once that has ended.
  const fail = (error: unknown): void => {
    failures.push(error);
    clearInterval(timer);
    limits.stop();
  };
  const poll = (): void => {
    try {
      look();
    } catch (error) {
      fail(error);
    }
  };
  // Ranks must look at the limits together, so no timer may.
  if (team.ranks.size > 1) limits.onLook = look;
  const timer = limits.onLook ? undefined : setInterval(poll, POLL_MILLISECONDS);
  await runStages().catch(fail);
  clearInterval(timer);
  if (failures.length === 0) poll();
  if (failures.length > 0) throw failures[0];
  if (large?.pieces.length && isShortOfMemory?.()) await team.collect();
  return left === 0;
}
