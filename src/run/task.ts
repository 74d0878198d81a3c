// What the lifecycle, the commands, sweeps and reports know of a task, and what a task is given for a run.

import type { ZodMiniType } from "zod/mini";
import type { Crossovers } from "../../solvers/runtime/crossovers.ts";
import type { Monitor, Progress } from "../../solvers/runtime/monitor.ts";
import type { Ranks } from "../../solvers/runtime/ranks.ts";
import type { Config, Input } from "../config/config.ts";
import type { Checkpoint } from "../files/checkpoint-schema.ts";
import type { GivenModel } from "../problems/given-model.ts";
import type { AnyResult } from "../results/frame.ts";
import type { Entry, Study, SummaryRow } from "../results/summary.ts";
import type { MemoryPlan } from "./memory/plan.ts";
import type { SavedWork } from "./saved-work.ts";

export interface SolveOptions {
  onProgress?: (progress: Progress) => void;
  /** Aborting does not reject: it gives the result so far, with `stopReason` "interrupted". */
  signal?: AbortSignal;
}

export interface Execution extends SolveOptions {
  /** Where `seconds` and `maxTime` count from, on the clock of `performance.now()`. By default, now. */
  startedAt?: number;
  /** Hears what a user should know before the long work begins. */
  onWarning?: (warning: string) => void;
  resumed?: Checkpoint;
  /** Whether `solver.start` is only an offer, which a run that it does not fit leaves aside. */
  mayStartCold?: boolean;
  /** The place, among those that `info` lists, of the one sector to solve. */
  onlySector?: number;
  /** Whether that list is of a space group's sectors, in the site basis. */
  usesSpaceGroup?: boolean;
  /** A model that has been read already, or that no config describes. */
  given?: GivenModel;
  crossovers?: Partial<Crossovers>;
  /** A run with --mpi has them, even if there is only one. */
  ranks?: Ranks;
  /** Called between the steps of set-up. It throws to end the run there. */
  pause?: () => Promise<void>;
  /** What goes on from the checkpoint of a partial result, for a note. By default it is the command resume. */
  finisher?: string;
}

/** A run that the lifecycle has opened. */
export interface OpenRun<Understood extends Input = Input> {
  /** The config as it was given, and with every default. */
  config: Config;
  input: Understood;
  monitor: Monitor;
  saved: SavedWork;
  crossovers: Crossovers;
  execution: Execution;
}

/** A result without the fields that the lifecycle adds to every one. */
export type Unframed<Own extends AnyResult> = Omit<
  Own,
  "columnAccesses" | "seconds" | "ranks" | "version" | "format"
>;

/** Every command loads all descriptors, so each loads the code of its `run` and its `sections` only when they are called. */
export interface Task<Own extends AnyResult = AnyResult> {
  name: string;
  /** The line that the list of commands has for it, and the text below its own help. */
  help: string;
  examples: string;
  /** Checks a config, and fills in the defaults. */
  understand(config: Config, execution?: Execution): Own["input"];
  /** It refuses bad input before it calls `saved.begin`, and work that does not fit the memory before it starts any. */
  run(run: OpenRun<Own["input"]>): Promise<Unframed<Own>>;
  /** The plan of memory by which `run` would work, for `info`. That command shows the plan of `solve` itself. */
  plan?(input: Own["input"], execution: Execution): Promise<MemoryPlan>;
  /** The fields that a stored result must have, beside those of every result. */
  storedFields(): Record<string, ZodMiniType>;
  /** Fills in what a stored result of an earlier release lacks. `input` is its input, understood anew. */
  restore(stored: Own, input: Own["input"]): Own;
  /** The name of a field of a stored result that does not fit the others, if there is one. */
  misfit?(result: Own): string | null;
  /** The text that the command prints. */
  describe(result: Own): string;
  /** The table that --out writes. A row is made as it is read. */
  rows?(result: Own): Iterable<SummaryRow>;
  /** A row of a sweep's summary for each entry. */
  summary(entries: Entry<Own>[]): SummaryRow[];
  /** Its part of a report, as HTML. */
  sections(entries: Entry<Own>[], study?: Study): Promise<string[]>;
}
