import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Monitor, StopReason } from "../../../solvers/runtime/monitor.ts";
import { onAnyRank, type Ranks } from "../../../solvers/runtime/ranks.ts";
import type { Config } from "../../config/config.ts";
import { CHECKPOINT_MAGIC } from "../../files/checkpoint-magic.ts";
import type { CheckpointHeader } from "../../files/checkpoint-schema.ts";
import { causeOf } from "../../files/file-error.ts";
import { checkWritable } from "../../files/output.ts";
import { checkShared } from "../../files/shared-files.ts";
import { headOf } from "../../files/text.ts";
import type { Problem } from "../../problems/problem.ts";
import { VERSION } from "../../results/version.ts";
import { type SectorToSave, toStored } from "./saved-sector.ts";

const DEFAULT_INTERVAL = 300;

/** Writes a run's checkpoints. A failure costs only that checkpoint. Over ranks, each pause and `finish` are collective. */
export interface Checkpointer {
  /** From now on, saves at intervals what `sectors` gives, whose energies may hold a penalty on higher spins. */
  follow(sectors: () => SectorToSave[], spinPenalty?: number): void;
  finish(stopReason: StopReason): void;
  warnings(): string[];
}

export const checkpointFailure = (path: string, error: unknown): string =>
  `The checkpoint ${path} could not be written (${causeOf(error)}). Any earlier one is kept.`;

export function checkCheckpointPath(path: string): void {
  checkWritable("output.checkpoint", path);
  const head = headOf(path, CHECKPOINT_MAGIC.length);
  if (head && !CHECKPOINT_MAGIC.subarray(0, head.length).equals(head))
    throw new InputError(
      `output.checkpoint = "${path}": that file is not a checkpoint, and would be lost; give another path.`,
    );
}

/**
 * Collective: checks that the ranks can write there together, and tells whether there is no checkpoint yet.
 * One is then written at once, so that even a run that is killed at its start can be resumed.
 */
export function needsFirstCheckpoint(path: string, ranks: Ranks): boolean {
  checkShared(ranks, "output.checkpoint", path);
  return onAnyRank(ranks, ranks.rank === 0 && !headOf(path, 1)?.length);
}

/** Sectors that a theorem rules out are saved as not yet begun, so that a search can go on from the checkpoint too. */
function allToSave({ proof }: Problem, solved: SectorToSave[]): SectorToSave[] {
  if (!proof || solved.length === 0) return solved;
  const unbegun = { dropped: false, record: null, history: null, open: () => null };
  return proof.sectors
    .map(({ labels }): SectorToSave => ({ labels, ...unbegun }))
    .with(proof.index, solved[0]);
}

export async function checkpointerFor(
  problem: Problem,
  config: Config,
  monitor: Monitor,
  task?: CheckpointHeader["task"],
): Promise<Checkpointer> {
  const { input, space, fingerprint, usesSpaceGroup } = problem;
  const { checkpoint: path, checkpointInterval = DEFAULT_INTERVAL } = input.output;
  if (path === undefined) return { follow() {}, finish() {}, warnings: () => [] };
  const { writeCheckpoint } = await import("../../files/checkpoint-writer.ts");
  const { ranks } = monitor;
  let [sectors, savedAt, failure] = [(): SectorToSave[] => [], monitor.seconds, null as string | null];
  let spinPenalty = 0;
  const save = (stopReason: StopReason | null): void => {
    const { columnAccesses, iterations } = monitor;
    try {
      writeCheckpoint(
        path,
        {
          program: VERSION,
          config,
          space,
          fingerprint,
          usesSpaceGroup,
          ...(spinPenalty > 0 && { spinPenalty }),
          ...(task && { task }),
          columnAccesses,
          iterations,
          stopReason,
        },
        allToSave(problem, sectors()).map(toStored),
        ranks,
      );
      failure = null;
    } catch (error) {
      failure = checkpointFailure(path, error);
    }
    savedAt = monitor.seconds;
  };
  if (needsFirstCheckpoint(path, ranks)) save(null);
  return {
    follow(source, penalty = 0) {
      [sectors, spinPenalty] = [source, penalty];
      monitor.onPause = () => onAnyRank(ranks, monitor.seconds - savedAt >= checkpointInterval) && save(null);
    },
    finish(stopReason) {
      monitor.onPause = null;
      save(stopReason);
    },
    warnings: () => (failure ? [failure] : []),
  };
}
