import { type Monitor, SCREENING_FRACTION, type Snapshot, type StopReason } from "../runtime/monitor.ts";
import { columnsToGo, type SectorWork } from "./forecast.ts";
import type { Goal } from "./level.ts";
import { Ranking } from "./ranking.ts";
import type { IntervalSolver, Priority, QueueView, SearchView, SectorSolver } from "./sector-solver.ts";

const comesBefore = (a: Priority, b: Priority): boolean =>
  a.stage === b.stage ? a.order < b.order : a.stage < b.stage;

/** Finds the lowest states of several sectors: it hands out time slices, and drops each sector that lies above them. */
export class Search<Solver extends IntervalSolver = SectorSolver>
  extends Ranking<Solver>
  implements SearchView
{
  /** The columns that each sector's finished time slices have taken. Those dropped before the search have no entry. */
  private readonly columns = new Map<Solver, number>();
  private slice: { solver: Solver; firstColumn: number } | null = null;
  private isScreening = false;

  /** The most promising sector should come first. */
  constructor(
    solvers: readonly Solver[],
    goal: Goal,
    private readonly monitor: Monitor,
  ) {
    super(solvers, goal);
  }

  /** The lowest of the sectors that hold a vector. */
  get best(): Solver {
    return this.lowestOf(this.survivors.filter(({ hasState }) => hasState));
  }

  get tally(): NonNullable<Snapshot["sectors"]> {
    const [{ length }, left] = [this.survivors, this.open().length];
    return { done: length - left, dropped: this.sectors.length - length, left };
  }

  /** `screening` comes first. It drops the sectors that it can, and names those that need a time slice before it goes on. */
  async run(screening: AsyncIterable<Solver> | Solver[] = []): Promise<StopReason> {
    const { monitor } = this;
    for await (const solver of this.turns(screening)) {
      // Even a run that may do nothing has a result: its start.
      const stop = (this.best && monitor.limitReached(1)) || (await this.narrow(solver));
      await monitor.yield();
      // After a limit, the vector of the best sector could not be replaced.
      for (const loser of this.losers()) if (!stop || (loser !== solver && loser !== this.best)) loser.drop();
      if (!stop) continue;
      await this.best.certify?.();
      return stop;
    }
    if (this.sectors.length > 1) this.report();
    return this.survivors.find(({ shortfall }) => shortfall)?.shortfall ?? "tolerance";
  }

  report(): void {
    const { leader, isScreening } = this;
    const [level] = leader.levels;
    if (!level) return;
    const snapshot = {
      energy: level.energy,
      errorEstimate: Number.isFinite(level.errorEstimate) && !isScreening ? level.errorEstimate : null,
      projectedEnergy: leader.projectedEnergy,
      stored: leader.stored,
      workingEnergy: (this.slice?.solver ?? leader).levels.at(-1)?.energy,
      sectors: this.tally,
    };
    if (isScreening) this.monitor.report({ ...snapshot, isScreening }, SCREENING_FRACTION * this.shareSeen());
    else this.monitor.report(snapshot, ...this.forecast(leader));
  }

  private async *turns(screening: AsyncIterable<Solver> | Solver[]): AsyncGenerator<Solver> {
    this.isScreening = Symbol.asyncIterator in screening;
    yield* screening;
    this.isScreening = false;
    for (let solver = this.next(); solver; solver = this.next()) yield solver;
  }

  /** The share of all coordinates that lies in sectors of which something is known. */
  private shareSeen(): number {
    const sizeOf = (sectors: readonly Solver[]): number =>
      sectors.reduce((sum, { dimension }) => sum + dimension, 0);
    return sizeOf(this.sectors.filter(({ hasState }) => hasState)) / sizeOf(this.sectors);
  }

  private forecast(leader: Solver): [fraction: number, columnsToGo: number | null] {
    const open = this.open();
    const worked = this.sectors.filter((sector) => this.columnsOf(sector) > 0);
    const workOf = (sector: Solver): SectorWork => ({
      dimension: sector.dimension,
      columns: this.columnsOf(sector),
      progress: sector.progress,
    });
    const toGo = columnsToGo(
      open.includes(leader) ? workOf(leader) : null,
      open.filter((sector) => sector !== leader).map(workOf),
      worked.filter(({ dropped }) => dropped).map(workOf),
      this.goal.states,
    );
    const spent = worked.reduce((sum, sector) => sum + this.columnsOf(sector), 0);
    // With no forecast, only the leader's own progress counts, as that of one open sector.
    if (toGo === null) return [Math.min(0.9, leader.progress) / open.length, null];
    return [toGo === 0 ? 1 : spent / (spent + toGo), toGo];
  }

  private async narrow(solver: Solver): Promise<StopReason | null> {
    this.slice = { solver, firstColumn: this.monitor.columnAccesses };
    const stop = await solver.narrow(this);
    this.columns.set(solver, this.columnsOf(solver));
    this.slice = null;
    return stop;
  }

  private columnsOf(solver: Solver): number {
    const { slice, monitor } = this;
    return (
      (this.columns.get(solver) ?? 0) +
      (slice?.solver === solver ? monitor.columnAccesses - slice.firstColumn : 0)
    );
  }

  /** For one round of priorities. Each sector may ask for the leader, and to find it takes a look at all. */
  private queue(): QueueView {
    const [{ survivors }, findLeader] = [this, (): Solver => this.leader];
    let leader: Solver | undefined;
    return {
      survivors,
      get leader() {
        leader ??= findLeader();
        return leader;
      },
    };
  }

  /** The survivors that have work left. */
  private open(): Solver[] {
    const queue = this.queue();
    return this.survivors.filter((solver) => solver === this.slice?.solver || solver.priority(queue));
  }

  private next(): Solver | null {
    let first: { solver: Solver; priority: Priority } | null = null;
    const queue = this.queue();
    for (const solver of this.survivors) {
      const priority = solver.priority(queue);
      if (priority && (!first || comesBefore(priority, first.priority))) first = { solver, priority };
    }
    return first?.solver ?? null;
  }
}
