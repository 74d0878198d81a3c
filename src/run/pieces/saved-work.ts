// The finished pieces of a task, and the vectors that it needs to go on, in a checkpoint. Over ranks, `begin`, `keep`,
// `saveIfDue`, `finish` and `save` are collective: every rank keeps the same pieces, and holds its part of the same vectors.
import type { NamedState } from "../../../solvers/matrices/named-state.ts";
import type { Monitor, StopReason } from "../../../solvers/runtime/monitor.ts";
import { onAnyRank } from "../../../solvers/runtime/ranks.ts";
import type { Config, TaskName } from "../../config/config.ts";
import type { Checkpoint, SectorToWrite, StoredLabels } from "../../files/checkpoint-schema.ts";
import { writeCheckpoint } from "../../files/checkpoint-writer.ts";
import { VERSION } from "../../results/version.ts";
import { checkpointFailure, needsFirstCheckpoint } from "../ground/checkpointer.ts";

/** Pieces that take less than so many writes of the file wait for the next one. */
const WORK_PER_WRITE = 10;

export interface WorkIdentity {
  name: TaskName;
  /** As a checkpoint keeps it. */
  config: Config;
  space: string;
  fingerprint: string;
}

export class SavedWork {
  /** While the ground level is searched for, that search writes the checkpoint. */
  isSearching = false;
  private readonly pieces: Record<string, unknown>;
  private readonly held = new Map<string, SectorToWrite>();
  private dueAt = 0;
  private isChanged = false;
  private failure: string | null = null;

  /** Without a `path` nothing is written. */
  constructor(
    private readonly path: string | undefined,
    readonly identity: WorkIdentity,
    private readonly monitor: Monitor,
    resumed?: Checkpoint,
  ) {
    this.pieces = { ...resumed?.header.task?.pieces };
    for (const { state, ...sector } of resumed?.sectors ?? [])
      if (sector.piece !== undefined) this.held.set(sector.piece, { ...sector, open: () => state });
  }

  get warnings(): string[] {
    return this.failure ? [this.failure] : [];
  }

  /** Before any work. */
  begin(): void {
    if (this.path !== undefined && needsFirstCheckpoint(this.path, this.monitor.ranks)) this.save(null);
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
    const { momentum, irrep, spinFlip, dimension } = vectors.labels;
    const labels = { momentum, irrep, spinFlip, dimension };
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
    this.saveIfDue();
  }

  /** For a pause in long work, so that a piece which had to wait is not lost. */
  saveIfDue(): void {
    const { path, isChanged, monitor, dueAt } = this;
    if (path !== undefined && isChanged && onAnyRank(monitor.ranks, monitor.seconds >= dueAt))
      this.save(null);
  }

  /** A search for the ground level that was cut short has left a checkpoint of its own, which stays. */
  finish(stopReason: StopReason): void {
    if (!this.isSearching) this.save(stopReason);
  }

  save(stopReason: StopReason | null): void {
    const { path, monitor, pieces } = this;
    if (path === undefined) return;
    const [{ name, ...identity }, { columnAccesses, iterations, seconds }] = [this.identity, monitor];
    const header = {
      program: VERSION,
      ...identity,
      task: { name, fingerprint: identity.fingerprint, pieces },
      columnAccesses,
      iterations,
      stopReason,
    };
    try {
      writeCheckpoint(path, header, [...this.held.values()], monitor.ranks);
      this.failure = null;
    } catch (error) {
      this.failure = checkpointFailure(path, error);
    }
    this.isChanged = false;
    this.dueAt = monitor.seconds + WORK_PER_WRITE * (monitor.seconds - seconds);
  }
}
