// Brings the other lines of a rank's bands into its slab, and takes them back: the only step that crosses ranks.
import { leastOver } from "../../../solvers/runtime/ranks.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { LoadedJob, Team } from "../../../solvers/runtime/team.ts";
import { BAND_HEIGHT } from "../../bases/site/bands.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import type { Slab } from "./line-transfer.ts";
import { job, type SegmentOrder } from "./segment-job.ts";
import { type Round, SEGMENT, SlabPlan } from "./slab-plan.ts";

/** The real numbers that a slab should hold at most, unless one band takes more. */
const SLAB_LENGTH = 2 ** 25;
/** Shorter rounds would spend their time waiting for the other ranks. */
const LEAST_SLAB_LENGTH = 2 ** 17;

/** Bands of one rank in a round: a panel or two for each thread. `line` is the real numbers on a line. */
export function turnsPerRound(line: number, threads: number): number {
  const band = BAND_HEIGHT * line;
  return Math.max(
    1,
    Math.min(Math.max(threads, Math.floor(LEAST_SLAB_LENGTH / band)), Math.floor(SLAB_LENGTH / band)),
  );
}

export class Transposition {
  readonly plan: SlabPlan;
  /** Of the arrays of a slab. */
  readonly lengths: Record<keyof Slab, number>;
  private readonly segments: Int32Array;
  private readonly sent: Float64Array;
  private loadedJob: LoadedJob<SegmentOrder> | null = null;
  private round: Round | null = null;

  /** It is collective, as are `fetch` and `addBack`. */
  constructor(
    layout: SiteLayout,
    private readonly team: Team,
  ) {
    const { ranks, threads } = team;
    const wished = turnsPerRound(layout.components * layout.up.size, leastOver(ranks, threads));
    const turns = Math.min(wished, Math.ceil(layout.down.typeOf.length / BAND_HEIGHT / ranks.size));
    this.plan = new SlabPlan(layout, ranks, turns);
    const rounds = this.plan.firstTurns.map((turn) => this.plan.round(turn));
    const most = (key: "sentLength" | "slabLength" | "segments"): number =>
      rounds.reduce((largest, round) => Math.max(largest, round[key]), 1);
    this.lengths = { values: most("slabLength"), starts: turns * layout.up.typeOf.length };
    this.segments = sharedArray(Int32Array, SEGMENT * most("segments"));
    this.sent = sharedArray(Float64Array, most("sentLength"));
  }

  /** Fills the slab for one round from the ranks' parts of x. */
  async fetch(firstTurn: number, x: Float64Array, { values, starts }: Slab): Promise<void> {
    const round = this.plan.round(firstTurn, { starts, segments: this.segments });
    this.round = round;
    await this.move(x, values, false);
    this.team.ranks.exchange({ ...round.sent, values: this.sent }, { ...round.slab, values });
  }

  /** Adds the slab of the round that was fetched last to the ranks' parts of y. */
  async addBack({ values }: Slab, y: Float64Array): Promise<void> {
    const round = this.round as Round;
    this.team.ranks.exchange({ ...round.slab, values }, { ...round.sent, values: this.sent });
    await this.move(y, values, true);
  }

  release(): void {
    this.loadedJob?.release();
    this.loadedJob = null;
  }

  private async move(vector: Float64Array, slab: Float64Array, isAdding: boolean): Promise<void> {
    const { team, segments, sent } = this;
    const count = (this.round as Round).segments;
    const tasks = Math.min(count, team.threads === 1 ? 1 : 4 * team.threads);
    this.loadedJob ??= team.load(job, { segments, sent });
    await this.loadedJob.run({ vector, slab, isAdding, count, tasks }, tasks);
  }
}
