// With --mpi, a command is one rank of a job.
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Ranks } from "../../solvers/runtime/ranks.ts";
import { reportFailure } from "./failure.ts";
import type { Flags } from "./flags.ts";

/** Bad input stops all ranks at about the same time, and then they end in good order. */
const PATIENCE_SECONDS = 3;

/** `work` gets no ranks without --mpi. A rank that fails alone says why and ends the job, or the others would wait for it for ever. */
export async function withRanks(flags: Flags, work: (ranks?: Ranks) => Promise<void>): Promise<void> {
  if (!flags.mpi) return work();
  const ranks = await (await import("../../solvers/runtime/mpi/mpi-ranks.ts")).MpiRanks.join();
  const abort = (error: unknown): never => ranks.abort(reportFailure(error, `rank ${ranks.rank}: `));
  process.on("uncaughtException", abort);
  try {
    await work(ranks);
  } catch (error) {
    if (!(error instanceof InputError && (await ranks.haveAllFailed(PATIENCE_SECONDS)))) abort(error);
    process.exitCode = ranks.rank === 0 ? reportFailure(error) : 0;
  }
  // A launcher ends the job when one rank exits with a status, so that is left to rank 0, which has printed by now.
  if (ranks.rank > 0) process.exitCode = 0;
  ranks.finish();
}
