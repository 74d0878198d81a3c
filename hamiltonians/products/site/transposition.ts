// Brings the other lines of a rank's bands into its slab, and takes them back: the only step that crosses ranks.

import { type Arena, arenaBytes } from "../../../solvers/runtime/arena.ts";
import { heapOf, kernelModule } from "../../../solvers/runtime/heap.ts";
import { leastOver } from "../../../solvers/runtime/ranks.ts";
import { inPrecisionOf, type Reals } from "../../../solvers/runtime/shared.ts";
import type { LoadedJob, Team } from "../../../solvers/runtime/team.ts";
import { BAND_HEIGHT } from "../../bases/site/bands.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import { type Buffers, job, type SegmentOrder } from "./segment-job.ts";
import { type Round, SEGMENT, SlabPlan } from "./slab-plan.ts";

/** The real numbers that a slab should hold at most, unless one band takes more. */
const SLAB_LENGTH = 2 ** 25;
/** Shorter rounds would spend their time waiting for the other ranks. */
const LEAST_SLAB_LENGTH = 2 ** 20;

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
  private readonly lengths: Record<"values" | "sent" | "starts" | "segments", number>;
  private readonly jobs = new Map<Buffers, LoadedJob<SegmentOrder>>();
  private fetched: { round: Round; buffers: Buffers } | null = null;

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
    this.lengths = {
      values: most("slabLength"),
      sent: most("sentLength"),
      starts: turns * layout.up.typeOf.length,
      segments: SEGMENT * most("segments"),
    };
  }

  /** What `buffersIn` takes. */
  get bytes(): number {
    const { values, sent, starts, segments } = this.lengths;
    return arenaBytes([8 * values, 8 * sent, 4 * starts, 4 * segments]);
  }

  buffersIn(room: Arena): Buffers {
    const { values, sent, starts, segments } = this.lengths;
    return {
      memory: room.heap.memory,
      values: room.allocate(Float64Array, values),
      sent: room.allocate(Float64Array, sent),
      starts: room.allocate(Int32Array, starts),
      segments: room.allocate(Int32Array, segments),
    };
  }

  /** Fills the slab for one round from the ranks' parts of x, and readies the buffers `ofY` for its results. */
  async fetch(firstTurn: number, x: Reals, ofX: Buffers, ofY: Buffers): Promise<void> {
    const round = this.plan.round(firstTurn, ofX);
    if (ofY !== ofX) for (const key of ["starts", "segments"] as const) ofY[key].set(ofX[key]);
    this.fetched = { round, buffers: ofY };
    await this.move(round, x, ofX, false);
    this.team.ranks.exchange(
      { ...round.sent, values: inPrecisionOf(x, ofX.sent) },
      { ...round.slab, values: inPrecisionOf(x, ofX.values) },
    );
  }

  /** Adds the results of the round that was fetched last to the ranks' parts of y. */
  async addBack(y: Reals): Promise<void> {
    const { round, buffers } = this.fetched as NonNullable<Transposition["fetched"]>;
    this.team.ranks.exchange(
      { ...round.slab, values: inPrecisionOf(y, buffers.values) },
      { ...round.sent, values: inPrecisionOf(y, buffers.sent) },
    );
    await this.move(round, y, buffers, true);
  }

  release(): void {
    for (const loadedJob of this.jobs.values()) loadedJob.release();
    this.jobs.clear();
  }

  private async move(
    { segments: count }: Round,
    vector: Reals,
    buffers: Buffers,
    isAdding: boolean,
  ): Promise<void> {
    const { team, jobs } = this;
    const module = kernelModule("hamiltonians/products/site/segment-kernels");
    const loadedJob = jobs.get(buffers) ?? team.load(job, { ...buffers, module });
    const tasks = Math.min(count, team.threads === 1 ? 1 : 4 * team.threads);
    const isResident = heapOf(vector)?.memory === buffers.memory;
    jobs.set(buffers, loadedJob);
    await loadedJob.run({ vector, isResident, isAdding, count, tasks }, tasks);
  }
}
