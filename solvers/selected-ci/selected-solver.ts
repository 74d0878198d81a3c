// The sector solver that works by selected CI. The leader is the sector that ranks lowest so far.
import type { VectorSnapshot } from "../krylov/whole-vector-solver.ts";
import type { StopReason } from "../runtime/monitor.ts";
import { rankOf } from "../search/ranking.ts";
import {
  type IntervalSolver,
  type Priority,
  type QueueView,
  type SearchView,
  type SectorSolver,
  type SolvedState,
  STAGES,
} from "../search/sector-solver.ts";
import type { SelectedLevel } from "./history.ts";
import { Rounds } from "./rounds.ts";
import type { Resources, SelectedVectors } from "./selection.ts";
import type { SectorToSelect, SelectedCiSettings } from "./settings.ts";

/** While several sectors survive, this share of the memory is kept for those that wait. */
const PARKING_SHARE = 0.28;
/** The leader's selection is kept this many times larger than those of the sectors nearest in energy. */
const LEAD = 16;
/** Up to this size a round is cheap: a distant sector waits no longer, since a few such rounds drop it. */
const SMALL_SELECTION = 2e4;
/**
 * After this share of `maxTime` the leader's next round may be its last, and a sector that still waits then would make
 * the error as wide as its own interval. So from there on, small selections are kept within this lead of the leader's.
 */
const LATE = { share: 0.25, lead: 4 };

/** Garbage is collected only where a step would take the process beyond this share of its memory. */
const GARBAGE_SHARE = 0.5;

/** The memory that the selections of one search share. */
export class SelectionPool {
  readonly members: SelectedSolver[] = [];

  constructor(readonly bytes: number) {}

  /** For the sector that works. */
  get budget(): number {
    const isShared = this.members.filter(({ dropped }) => !dropped).length > 1;
    return isShared ? (1 - PARKING_SHARE) * this.bytes : this.bytes;
  }

  /** Where room is short, the highest of the other sectors lose their vectors. */
  makeRoomFor(active: SelectedSolver): void {
    const waiting = this.members.filter((other) => other !== active && other.rounds.stored);
    let bytes = 0;
    for (const [rank, { rounds }] of waiting.sort((a, b) => rankOf(a) - rankOf(b) || 0).entries()) {
      bytes += rounds.parkedBytes;
      if (rank > 0 && bytes > PARKING_SHARE * this.bytes) rounds.evict();
    }
  }
}

export class SelectedSolver implements SectorSolver {
  readonly rounds: Rounds;
  readonly dimension: number;
  readonly multiplicity: number;
  readonly isComplete = false;
  readonly progress = 0;

  constructor(
    sector: SectorToSelect,
    private readonly settings: SelectedCiSettings,
    private readonly pool: SelectionPool,
    private readonly resources: Resources,
  ) {
    this.rounds = new Rounds(sector, settings, resources);
    this.dimension = sector.dimension;
    this.multiplicity = sector.multiplicity;
    pool.members.push(this);
  }

  get levels(): SelectedLevel[] {
    return this.rounds.levels;
  }

  get dropped(): boolean {
    return this.rounds.history.end === "dropped";
  }

  get stored(): number {
    return this.rounds.size;
  }

  get hasState(): boolean {
    const { stored, history } = this.rounds;
    return Boolean(stored?.vectors.length && history.settled);
  }

  get shortfall(): StopReason | null {
    const { end } = this.rounds.history;
    return end === "memory" || end === "stalled" ? end : null;
  }

  get projectedEnergy(): number | null {
    return this.rounds.history.settled?.projectedEnergy ?? null;
  }

  /** Whether another round would help. A sector that filled its budget goes on when another's share becomes free. */
  get isOpen(): boolean {
    const { end } = this.rounds.history;
    return end === null || (end === "memory" && this.rounds.roomIn(this.pool.budget) > 0);
  }

  priority({ leader, survivors }: QueueView): Priority | null {
    // The answer needs its vector, which may have been given up for want of room, or still lie in a checkpoint.
    if (leader === this && !this.rounds.stored) {
      if (!survivors.some(({ hasState }) => hasState)) return { stage: STAGES.firstResult, order: 0 };
      if (!this.isOpen) return { stage: STAGES.lostVector, order: 0 };
    }
    if (!this.isOpen) return null;
    const order = this.queueOrder(leader);
    return { stage: order < 2 * SMALL_SELECTION ? STAGES.smallSelection : STAGES.largeSelection, order };
  }

  /** The size of its selection, scaled up the further it seems to lie above the leader. The least works next. */
  queueOrder(leader: IntervalSolver): number {
    const size = this.rounds.reached || this.settings.crossovers.firstSelection;
    const isLate = this.resources.monitor.shareOfTime > LATE.share;
    if (isLate && leader !== this && size < SMALL_SELECTION) return (size * LATE.lead) / LEAD;
    return Math.min(size * this.delayFactor(leader), size + SMALL_SELECTION);
  }

  /** One round, or as many as a sector that lost its vector needs to pass where it was. */
  async narrow(search: SearchView): Promise<StopReason | null> {
    const { rounds, pool } = this;
    const { monitor, team } = this.resources;
    const reached = rounds.stored || rounds.savedState ? 0 : rounds.reached;
    monitor.methodsUsed.add("selected-ci");
    rounds.history.end = null;
    pool.makeRoomFor(this);
    team.keepsGarbageBelow = GARBAGE_SHARE * this.settings.memory;
    try {
      do {
        await team.collect(pool.bytes / 50);
        const limit = search.survivors.some(({ hasState }) => hasState) && monitor.limitReached(1);
        if (limit) return limit;
        this.relayProgress(search);
        const stop = await rounds.round(pool.budget, ({ floor }) => floor <= search.cutoff());
        if (stop) return stop;
      } while (rounds.history.end === null && rounds.size <= reached);
    } finally {
      monitor.relay = null;
      team.keepsGarbageBelow = 0;
    }
    return null;
  }

  async state(level: number): Promise<SolvedState> {
    const { selection, vectors } = this.rounds.stored as SelectedVectors;
    return {
      operator: selection.operator,
      vector: vectors[level],
      projectedEnergyAt: () => this.projectedEnergy,
    };
  }

  snapshot(): VectorSnapshot {
    const { stored } = this.rounds;
    const vectors = stored?.vectors.length ? this.rounds.readers() : [];
    return { record: null, vectors, open: () => (stored as SelectedVectors).selection.operator };
  }

  drop(): void {
    this.rounds.history.end = "dropped";
    this.release();
  }

  release(): void {
    this.rounds.stored = null;
    this.rounds.savedState = null;
  }

  /** Large if the sector would stay above the leader even with a larger PT2 correction. It only orders the work. */
  private delayFactor(leader: IntervalSolver): number {
    const [[own], [best]] = [this.levels, leader.levels];
    if (!best) return 1;
    if (leader === this) return 1 / LEAD;
    // Before its first round, a sector is assumed to have the correlation energy of the leader.
    const lowestDiagonal = Math.min(...this.pool.members.map(({ rounds }) => rounds.sector.lowestDiagonal));
    const energy = own?.pt2Energy == null ? this.rounds.sector.lowestDiagonal : own.energy;
    const correction = own?.pt2Energy == null ? best.energy - lowestDiagonal : own.pt2Energy - energy;
    if (energy + 2 * correction > best.ceiling) return LEAD ** 2;
    return energy + 1.25 * correction > best.ceiling ? LEAD : 1;
  }

  /** Progress tells of the lowest energy so far, and of how full the memory is. That says nothing of the time left. */
  private relayProgress({ leader, tally: sectors }: SearchView): void {
    const [level] = leader.levels;
    const best = level && { ...level, projectedEnergy: leader.projectedEnergy, stored: leader.stored };
    this.resources.monitor.relay = (snapshot) => {
      const { energy, projectedEnergy, stored } =
        best && leader !== this && best.energy < snapshot.energy ? best : snapshot;
      const floor = best ? best.energy - best.errorEstimate : -Infinity;
      const errorEstimate = floor > -Infinity ? Math.max(0, energy - floor) : null;
      const filled = Math.max(
        this.rounds.parkedBytes / (PARKING_SHARE * this.pool.bytes),
        this.stored / (this.settings.maxStored ?? Infinity),
      );
      const { workingEnergy } = snapshot;
      return [
        { energy, projectedEnergy, stored, errorEstimate, workingEnergy, sectors },
        Math.min(0.9, 0.6 * filled),
      ];
    };
  }
}
