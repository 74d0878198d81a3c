// With --mpi, a command is one rank of a job. This is how it begins, and how it ends without leaving the others waiting.
import { bindingNote } from "../../solvers/runtime/machine.ts";
import { launchOf } from "../../solvers/runtime/mpi/launch.ts";
import type { MpiRanks } from "../../solvers/runtime/mpi/mpi-ranks.ts";
import { gatherData, type Ranks } from "../../solvers/runtime/ranks.ts";
import { reportFailure } from "./failure.ts";
import type { Flags } from "./flags.ts";

/** Bad input stops all ranks at about the same time. A rank that has failed waits so long for the others. */
const PATIENCE_SECONDS = 3;
/** For the launcher to pass on a message, since it drops what is under way when the job is aborted. */
const LAST_WORDS_MILLISECONDS = 200;

/** A process is one rank for all its life. */
let joined: MpiRanks | undefined;

export const isSpeaker = (): boolean => !joined?.rank;

function abort(ranks: MpiRanks, error: unknown): never {
  const status = reportFailure(error, `rank ${ranks.rank}: `);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LAST_WORDS_MILLISECONDS);
  return ranks.abort(status);
}

/** Collective: the first rank that has failed says why. Gives the status of the job. */
function conclude(ranks: Ranks, failure: { error: unknown } | null): number {
  const causes = gatherData(ranks, failure && String(failure.error));
  const first = causes.findIndex((cause) => cause !== null);
  const who = causes.every((cause) => cause === causes[0]) ? "" : `rank ${first}: `;
  const own =
    failure && ranks.rank === first ? reportFailure(failure.error, who) : Number(process.exitCode ?? 0);
  const statuses = ranks.gather([own]).flat();
  // A signal may have reached only one rank, and its status is above all others.
  return first >= 0 ? statuses[first] : Math.max(...statuses);
}

const drained = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((done) => stream.write("", done));

/** Runs `command` as a rank, and sets the exit status. A rank that fails alone ends the job, or the others would wait for ever. */
export async function joinRanks(command: () => Promise<void>): Promise<void> {
  const ranks = await (await import("../../solvers/runtime/mpi/mpi-ranks.ts")).MpiRanks.join();
  joined = ranks;
  const onCrash = (error: unknown): never => abort(ranks, error);
  process.on("uncaughtException", onCrash);
  const failure = await command().then(
    () => null,
    (error: unknown) => ({ error }),
  );
  if (!(await ranks.haveAllEnded(failure ? PATIENCE_SECONDS : Infinity))) abort(ranks, failure?.error);
  const status = conclude(ranks, failure);
  await Promise.all([process.stdout, process.stderr].map(drained));
  process.off("uncaughtException", onCrash);
  ranks.finish();
  // Launchers combine the ranks' statuses each in its own way, and some end the job at the first, so only one has it.
  process.exitCode = ranks.rank === 0 ? status : 0;
}

/** `work` gets no ranks without --mpi. */
export function withRanks(flags: Flags, work: (ranks?: Ranks) => Promise<void>): Promise<void> {
  const { rank, size } = launchOf(process.env);
  const binding = rank === 0 && bindingNote(Number(flags.threads) || undefined);
  if (binding) console.error(`Note: ${binding}`);
  if (flags.mpi) return work(joined);
  if (size > 1 && rank === 0)
    console.error(
      `Note: a launcher has started ${size} processes. Without --mpi each does the whole run, and writes the same files.`,
    );
  return work();
}
