// The one writer of checkpoints. A file holds either the sectors of a search for the ground level, or a task's
// finished pieces and the vectors that it needs to go on. A failure to write costs only that checkpoint. Over ranks,
// whatever may write is collective: every rank keeps the same pieces, and holds its part of the same vectors.

import { resolve } from "node:path";
import type { NamedState } from "../../solvers/matrices/named-state.ts";
import type { Monitor, StopReason } from "../../solvers/runtime/monitor.ts";
import { onAnyRank } from "../../solvers/runtime/ranks.ts";
import type { Config, Input, OutputConfig } from "../config/config.ts";
import { mapPaths } from "../config/paths.ts";
import type {
  Checkpoint,
  CheckpointHeader,
  SectorToWrite,
  StoredLabels,
} from "../files/checkpoint-schema.ts";
import { storedLabels } from "../files/checkpoint-schema.ts";
import type { writeCheckpoint } from "../files/checkpoint-writer.ts";
import { causeOf } from "../files/file-error.ts";
import { checkShared } from "../files/shared-files.ts";
import { headOf } from "../files/text.ts";
import { VERSION } from "../results/version.ts";

/** Pieces that take less than so many writes of the file wait for the next one. */
const WORK_PER_WRITE = 10;

/** The seconds between two checkpoints of a search. */
const DEFAULT_INTERVAL = 300;

/** What a checkpoint keeps of a config: all but what depends on the machine or the working folder. */
export function configToSave(given: Config, input: Input): Config {
  const { threads, memory } = given.solver ?? {};
  const { start: _, ...solver } = input.solver;
  const { checkpoint: __, ...output } = input.output;
  return mapPaths(
    JSON.parse(JSON.stringify({ ...input, solver: { ...solver, threads, memory }, output })),
    resolve,
  );
}

/** What tells one run from another. The config is that of `configToSave`, and `solve` has no `name`. */
export interface WorkIdentity extends Pick<CheckpointHeader, "space" | "fingerprint" | "usesSpaceGroup"> {
  name?: string;
  config: Config;
}

/** While a search runs, its sectors are what is saved, and its header overrides the run's. */
export interface SavedSearch {
  header: Partial<CheckpointHeader>;
  sectors(): SectorToWrite[];
}

export class SavedWork {
  readonly warnings: string[] = [];
  private readonly pieces: Record<string, unknown>;
  private readonly held = new Map<string, SectorToWrite>();
  /** It is null before `begin`, and in a run without a checkpoint. */
  private file: { path: string; identity: WorkIdentity; write: typeof writeCheckpoint } | null = null;
  private search: SavedSearch | null = null;
  private savedAt = 0;
  private dueAt = 0;
  private isChanged = false;
  private isLeft = false;

  constructor(
    private readonly output: OutputConfig,
    private readonly monitor: Monitor,
    resumed?: Checkpoint,
  ) {
    monitor.onPause = () => this.saveIfDue();
    this.pieces = { ...resumed?.header.task?.pieces };
    for (const { state, ...sector } of resumed?.sectors ?? [])
      if (sector.piece !== undefined) this.held.set(sector.piece, { ...sector, open: () => state });
  }

  /** If there is no checkpoint yet, one is written at once, so that even a run that is killed at its start can be resumed. */
  async begin(identity: WorkIdentity): Promise<void> {
    const [{ checkpoint: path }, { ranks }] = [this.output, this.monitor];
    if (path === undefined) return;
    this.file = { path, identity, write: (await import("../files/checkpoint-writer.ts")).writeCheckpoint };
    checkShared(ranks, "output.checkpoint", path);
    if (onAnyRank(ranks, ranks.rank === 0 && !headOf(path, 1)?.length)) this.save(null);
    this.savedAt = this.monitor.seconds;
  }

  /** From now on, saves this search at intervals. */
  follow(search: SavedSearch): void {
    this.search = search;
  }

  /** Saves the search a last time, and lets go of its vectors. */
  endSearch(stopReason: StopReason): void {
    if (this.search) this.save(stopReason);
    this.search = null;
  }

  /** The file holds a search, or may do so, and `finish` must not replace it unless a piece has been kept since. */
  leaveToSearch(): void {
    this.isLeft = true;
  }

  /** What `keep` was given, in this run or the one that it resumes. */
  piece<Value>(name: string): Value | undefined {
    return this.pieces[name] as Value | undefined;
  }

  /** What `hold` was given. */
  state(name: string): NamedState | null {
    return this.held.get(name)?.open() ?? null;
  }

  /** Later writes ask `open` for these vectors, which must then match the pieces. Null lets go of them. */
  hold(name: string, vectors: { labels: StoredLabels; open(): NamedState } | null): void {
    if (!vectors) return void this.held.delete(name);
    const labels = storedLabels(vectors.labels);
    this.held.set(name, {
      labels,
      dropped: false,
      record: null,
      course: null,
      piece: name,
      open: vectors.open,
    });
  }

  /** The value is plain data with no `undefined`, and is part of the stored format. */
  keep(name: string, value: unknown): void {
    this.pieces[name] = value;
    this.isChanged = true;
    this.isLeft = false;
    this.saveIfDue();
  }

  /** It is called at each pause in long work, so that a piece which had to wait is not lost. */
  private saveIfDue(): void {
    const { file, search, isChanged, monitor, output } = this;
    if (!file || !(search || isChanged)) return;
    const dueAt = search ? this.savedAt + (output.checkpointInterval ?? DEFAULT_INTERVAL) : this.dueAt;
    if (onAnyRank(monitor.ranks, monitor.seconds >= dueAt)) this.save(null);
  }

  finish(stopReason: StopReason): void {
    if (!this.isLeft) this.save(stopReason);
  }

  private save(stopReason: StopReason | null): void {
    const { file, monitor, pieces, search } = this;
    if (!file) return;
    const [{ name, ...identity }, { columnAccesses, iterations, seconds }] = [file.identity, monitor];
    const header = {
      program: VERSION,
      ...identity,
      ...search?.header,
      ...(name && { task: { name, fingerprint: identity.fingerprint, pieces } }),
      columnAccesses,
      iterations,
      stopReason,
    };
    this.warnings.length = 0;
    try {
      file.write(file.path, header, search?.sectors() ?? [...this.held.values()], monitor.ranks);
    } catch (error) {
      this.warnings.push(
        `The checkpoint ${file.path} could not be written (${causeOf(error)}). Any earlier one is kept.`,
      );
    }
    this.savedAt = monitor.seconds;
    if (search) return;
    this.isChanged = false;
    this.dueAt = this.savedAt + WORK_PER_WRITE * (this.savedAt - seconds);
  }
}
