import type { Monitor, StopReason } from "../runtime/monitor.ts";
import type { Goal } from "./level.ts";
import { Ranking } from "./ranking.ts";
import type { IntervalSolver, Priority, SearchView, SectorSolver } from "./sector-solver.ts";

/** In the progress shown, the sector that must converge weighs this much more than one that will be dropped. */
const LEADER_WEIGHT = 3;

const comesBefore = (a: Priority, b: Priority): boolean =>
  a.stage === b.stage ? a.order < b.order : a.stage < b.stage;

/** Finds the lowest states of several sectors: it hands out time slices, and drops each sector that lies above them. */
export class Search<Solver extends IntervalSolver = SectorSolver>
  extends Ranking<Solver>
  implements SearchView
{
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

  async run(): Promise<StopReason> {
    const { monitor } = this;
    for (let solver = this.next(); solver; solver = this.next()) {
      // Even a run that may do nothing has a result: its start.
      const stop = (this.best && monitor.limitReached(1)) || (await solver.narrow(this));
      await monitor.yield();
      // After a limit, the vector of the best sector could not be replaced.
      for (const loser of this.losers()) if (!stop || (loser !== solver && loser !== this.best)) loser.drop();
      if (!stop) continue;
      await this.best.certify?.();
      return stop;
    }
    return this.survivors.find(({ shortfall }) => shortfall)?.shortfall ?? "tolerance";
  }

  report(): void {
    const { leader } = this;
    const [level] = leader.levels;
    if (!level) return;
    let [done, total] = [0, 0];
    for (const sector of this.sectors) {
      const weight = sector.dimension * (sector === leader ? LEADER_WEIGHT : 1);
      total += weight;
      done += weight * (sector.dropped ? 1 : sector.progress);
    }
    const { projectedEnergy, stored } = leader;
    const errorEstimate = Number.isFinite(level.errorEstimate) ? level.errorEstimate : null;
    this.monitor.report({ energy: level.energy, errorEstimate, projectedEnergy, stored }, done / total);
  }

  private next(): Solver | null {
    let first: { solver: Solver; priority: Priority } | null = null;
    for (const solver of this.survivors) {
      const priority = solver.priority(this);
      if (priority && (!first || comesBefore(priority, first.priority))) first = { solver, priority };
    }
    return first?.solver ?? null;
  }
}
