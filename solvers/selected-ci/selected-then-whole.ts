// A sector on sparse storage whose whole vector fits. A selection cannot show that no lower state lies beyond
// its reach, so selected CI only gives the start, and the whole vector decides.
import type { WholeSolver } from "../krylov/whole-vector-solver.ts";
import type { Monitor, StopReason } from "../runtime/monitor.ts";
import type { Level } from "../search/level.ts";
import { rankOf } from "../search/ranking.ts";
import {
  type Priority,
  type QueueView,
  type SearchView,
  type SectorSolver,
  type SolvedState,
  STAGES,
} from "../search/sector-solver.ts";
import { LEAST_GROWTH } from "./growth.ts";
import type { SelectedSolver } from "./selected-solver.ts";

/** From this share of the sector on, a round of selected CI costs more than the products that it spares. */
const SELECTED_SHARE = 1 / 32;

export class SelectedThenWhole implements SectorSolver {
  readonly dimension: number;
  readonly multiplicity: number;
  whole: WholeSolver | null = null;
  private isSelecting: boolean;

  /** `wholeFrom` makes the solver for the whole vector, with a warm start from the selection if that is given. */
  constructor(
    readonly selected: SelectedSolver,
    private readonly wholeFrom: (selected: SelectedSolver | null) => WholeSolver,
    private readonly monitor: Monitor,
  ) {
    this.dimension = selected.dimension;
    this.multiplicity = selected.multiplicity;
    this.isSelecting = selected.isOpen && selected.rounds.reached < SELECTED_SHARE * this.dimension;
  }

  /** The one of the two that has the lower energy. */
  get active(): SelectedSolver | WholeSolver {
    const { whole, selected } = this;
    if (!whole?.hasState) return selected;
    return selected.hasState && !whole.levels[0].converged && selected.levels[0].energy < rankOf(whole)
      ? selected
      : whole;
  }

  get levels(): readonly Level[] {
    const { active } = this;
    if (active === this.whole) return active.levels;
    return active.levels.map((level) => ({
      ...level,
      floor: -Infinity,
      ceiling: level.energy,
      converged: false,
    }));
  }

  get isComplete(): boolean {
    return this.active.isComplete;
  }

  get dropped(): boolean {
    return this.whole?.dropped ?? false;
  }

  get stored(): number {
    return this.active.stored;
  }

  get hasState(): boolean {
    return this.active.hasState;
  }

  get shortfall(): StopReason | null {
    return this.whole?.shortfall ?? null;
  }

  get progress(): number {
    return this.whole?.progress ?? 0;
  }

  get projectedEnergy(): number | null {
    return this.active.projectedEnergy;
  }

  priority(search: QueueView): Priority | null {
    if (this.whole) return this.whole.priority(search);
    if (!this.isSelecting) return { stage: STAGES.coarse, order: rankOf(this) };
    const leader = search.leader === this ? this.selected : search.leader;
    return { stage: STAGES.smallSelection, order: this.selected.queueOrder(leader) };
  }

  async narrow(search: SearchView): Promise<StopReason | null> {
    const { selected } = this;
    // The leader's saved selection gets one round at any size, or its vectors would never reach the warm start.
    const hasSavedStart = !this.whole && search.leader === this && selected.rounds.savedState !== null;
    if (this.isSelecting || (hasSavedStart && selected.isOpen)) {
      const before = selected.stored;
      const stop = await selected.narrow(search);
      const isGrowing = selected.isOpen && selected.stored > LEAST_GROWTH * before;
      this.isSelecting = isGrowing && selected.stored < SELECTED_SHARE * this.dimension;
      if (selected.dropped) selected.release();
      return stop;
    }
    // A start from a wrong state hides the right one longer, so a sector that may be dropped early starts cold.
    this.whole ??= this.wholeFrom(search.leader === this && selected.hasState ? selected : null);
    this.monitor.methodsUsed.add("whole-vector");
    const stop = await this.whole.narrow(search);
    if (!stop) selected.release();
    return stop;
  }

  async certify(): Promise<void> {
    if (this.active === this.whole) await this.whole.certify?.();
  }

  state(level: number, copy: number): Promise<SolvedState> {
    return this.active.state(level, copy);
  }

  keep(): void {
    this.whole?.keep?.();
  }

  drop(): void {
    this.whole?.drop();
    this.selected.drop();
  }

  release(): void {
    this.whole?.release();
    this.selected.release();
  }
}
