// One sector on sparse storage. A round solves within the selection, surveys what lies around it, and takes in the best.

import type { DescentSettings } from "../coordinate/settings.ts";
import { type NamedState, readerOf, type VectorReader } from "../matrices/named-state.ts";
import type { Operator } from "../matrices/operator.ts";
import type { Crossovers } from "../runtime/crossovers.ts";
import { InputError } from "../runtime/input-error.ts";
import { formatBytes } from "../runtime/machine.ts";
import type { StopReason } from "../runtime/monitor.ts";
import { sharedArray } from "../runtime/shared.ts";
import type { Team } from "../runtime/team.ts";
import { type CandidateStore, candidateStore, countOf, floorOf, keepBest } from "./candidates.ts";
import { doubtOf, referencesOf } from "./grounds.ts";
import { GROWTH, LEAST_GROWTH, roomToGrow } from "./growth.ts";
import { levelsOf, newHistory, type SectorHistory, type SelectedLevel } from "./history.ts";
import type { FirstSelection, Means, Selection, Stored } from "./selection.ts";
import { bytesPerCoordinate, type Settled, settle } from "./variational-step.ts";

/** So many levels above those wanted are followed too, in case one of them sinks, until they are shown to lie above. */
const SPARE_LEVELS = 2;
/** While the selection still grows, it is solved to this share of its last correction. */
const LOOSE_SHARE = 0.2;
/** A survey leaves out products below this share of the least residual that was taken in. */
const SCREENING_SHARE = 1 / 300;
/** Gains below this are rounding. */
const LEAST_GAIN = 1e-26;

export interface SelectedCiSettings extends DescentSettings {
  states: number;
  /** The least gain in energy for which a coordinate is stored. By default the memory decides. */
  threshold?: number;
  maxStored?: number;
  crossovers: Crossovers;
}

export interface SectorToSelect {
  dimension: number;
  multiplicity: number;
  keepsStart: boolean;
  /** It only sets the order of the work. */
  lowestDiagonal: number;
  /** Why second order cannot be believed in this basis, whatever the rounds show, as a clause. */
  doubt?: string;
  first(request: FirstSelection, team: Team): Promise<Selection>;
  fill(operator: Operator, state: NamedState, level: number, out: Float64Array): void;
  /** Without a history, the state is of another problem or another storage. */
  saved?: { state: NamedState | null; history?: SectorHistory };
}

export class Rounds {
  history: SectorHistory;
  stored: Stored | null = null;
  /** Not taken up yet. */
  savedState: NamedState | null;
  /** Whether the course's levels are exact for the stored vectors. */
  private isExact = false;
  private evictedSize = 0;
  private live: (() => VectorReader[]) | null = null;

  constructor(
    readonly candidate: SectorToSelect,
    private readonly settings: SelectedCiSettings,
    private readonly means: Means,
  ) {
    this.history = candidate.saved?.history ?? newHistory();
    this.savedState = candidate.saved?.state ?? null;
  }

  get size(): number {
    return this.stored?.selection.operator.dimension ?? 0;
  }

  /** The largest selection so far, also if it has been given up. */
  get reached(): number {
    return Math.max(this.size, this.evictedSize, this.history.points[0]?.at(-1)?.stored ?? 0);
  }

  get parkedBytes(): number {
    return this.stored ? this.stored.selection.bytes + 8 * this.size * this.stored.vectors.length : 0;
  }

  get levels(): SelectedLevel[] {
    const { history, settings } = this;
    const converged = history.end === "tolerance";
    return levelsOf(history).map((level) => ({
      ...level,
      converged: converged && level.errorEstimate <= settings.tol,
    }));
  }

  get isWhole(): boolean {
    return this.history.points[0]?.at(-1)?.stored === this.candidate.dimension;
  }

  /** Why its intervals cannot be believed, as a clause; null if they can, or if it has none. */
  get doubt(): string | null {
    const { points, references, floorOutside = null, end, followed } = this.history;
    if (this.isWhole || !points[0]?.length) return null;
    if (end === "tolerance" && followed === this.settings.states + SPARE_LEVELS)
      return "no level was seen to lie above those wanted";
    return (
      this.candidate.doubt ?? (references ? doubtOf({ points: points[0], references, floorOutside }) : null)
    );
  }

  evict(): void {
    this.evictedSize = this.reached;
    this.stored = null;
  }

  /** Between rounds, a resumed run repeats the same steps. Only the last, long solve is saved as it goes. */
  readers(): VectorReader[] {
    const vectors = this.stored?.vectors.map(readerOf) ?? [];
    return Object.assign(vectors, this.live?.());
  }

  /** How many coordinates the next round may add. */
  roomIn(memory: number): number {
    const { size, history, stored, parkedBytes } = this;
    if (!stored || history.isExhausted) return 0;
    const [{ dimension }, { maxStored }, { candidateWords }] = [
      this.candidate,
      this.settings,
      stored.selection,
    ];
    const need = this.needOf(stored.selection);
    return roomToGrow(
      { size, dimension, maxStored, need, parkedBytes, price: history.price, candidateWords },
      memory,
    );
  }

  /** Gives null, or the limit that cut it short. `matters` tells whether a level may still be among those wanted. */
  async round(memory: number, matters: (level: SelectedLevel) => boolean): Promise<StopReason | null> {
    if (!this.stored) await this.begin(memory);
    const { history, means, settings } = this;
    const stored = this.stored as Stored;
    const room = this.roomIn(memory);
    const wanted = history.settled?.levels.slice(0, settings.states) ?? [];
    const isTight = wanted.every(({ errorEstimate }) => errorEstimate <= settings.tol);
    const isWhole = this.size === this.candidate.dimension;
    if (!history.isSolved || !this.isExact || isWhole || (room === 0 && !isTight)) {
      const stop = await this.solve(stored, memory, room === 0 || isWhole);
      // A step that stalls still has a Rayleigh quotient, and its error counts in the interval.
      if (stop && (stop !== "stalled" || settings.method !== "auto")) return stop;
    }
    const { energy } = (history.settled as Settled).levels[0];
    history.references = referencesOf(stored.selection.operator, stored.vectors[0], energy);
    history.floorOutside = stored.selection.floorOutside ?? null;
    const candidates = candidateStore(
      room,
      stored.selection.candidateWords,
      room > 0 ? (settings.threshold ?? LEAST_GAIN) : Infinity,
    );
    const distance = await this.selectionPass(
      stored,
      candidates,
      memory - this.parkedBytes - candidates.records.byteLength,
    );
    if (distance === null) return means.monitor.limitReached();
    const { levels } = this;
    const mattering = levels.slice(0, history.followed).findLastIndex(matters) + 1;
    // A selection that is too small to hold all the levels has shown nothing about the missing ones.
    if (mattering < levels.length) history.followed = mattering;
    stored.vectors.length = Math.min(stored.vectors.length, history.followed);
    const isMet = levels.slice(0, mattering).every(({ errorEstimate }) => errorEstimate <= settings.tol);
    if (history.followed === 0) history.end = "dropped";
    else if (isMet && (isWhole || levels.length >= settings.states)) history.end = "tolerance";
    else if (isWhole) history.end = "stalled";
    else if (room === 0) history.end = "memory";
    else return this.grow(stored, candidates, memory, distance);
    return null;
  }

  private needOf({ openBytes, operator }: Selection): number {
    return openBytes + operator.dimension * bytesPerCoordinate(this.history.followed, this.settings.method);
  }

  private async begin(memory: number): Promise<void> {
    const { candidate, settings, savedState: saved, means } = this;
    const isResumed = saved !== null && this.history.settled !== null;
    if (!isResumed)
      this.history = {
        ...newHistory(),
        followed: settings.method === "auto" ? settings.states + SPARE_LEVELS : 1,
      };
    const { history } = this;
    const limit = settings.maxStored ?? Infinity;
    let low =
      isResumed || settings.method !== "auto"
        ? 0
        : Math.min(settings.crossovers.firstSelection, Math.ceil(limit / 16));
    // A state from elsewhere leaves room to adapt, and for the points of an extrapolation.
    let most = Math.floor(
      Math.min(
        saved?.count ?? 0,
        Math.min(limit, memory / bytesPerCoordinate(1, settings.method)) / (isResumed ? 1 : GROWTH ** 2),
      ),
    );
    let selection = await candidate.first({ low, saved, most }, means.team);
    for (let need = this.needOf(selection); need > memory; need = this.needOf(selection)) {
      if (low + most === 0)
        throw new InputError(
          `solver.memory: the least selection needs ${formatBytes(need - memory)} more than that; allow more.`,
        );
      [low, most] = [low, most].map((count) => Math.floor(count * Math.max(0.25, (0.9 * memory) / need)));
      selection = await candidate.first({ low, saved, most }, means.team);
      await means.team.collect();
    }
    const { operator } = selection;
    const vectors = Array.from({ length: Math.min(saved?.levels ?? 0, history.followed) }, (_, level) => {
      const vector = sharedArray(Float64Array, operator.dimension);
      candidate.fill(operator, saved as NamedState, level, vector);
      return vector;
    });
    if (saved && most < saved.count) {
      history.points = history.points.map((points) =>
        points.filter((point) => point.stored < most / LEAST_GROWTH),
      );
      Object.assign(history, { isSolved: false, screening: 0 });
    }
    this.stored = { selection, vectors };
    this.savedState = null;
    this.isExact = isResumed && most === saved.count && history.isAtRest;
  }

  private async solve(stored: Stored, memory: number, isLast: boolean): Promise<StopReason | null> {
    const { history, means, settings, isExact } = this;
    const { selection } = stored;
    if (!(await selection.open(means, isExact))) return means.monitor.limitReached();
    const corrections = history.points
      .slice(0, history.followed)
      .map((points) => -(points.at(-1)?.correction ?? 0));
    const loose = corrections.length > 0 ? LOOSE_SHARE * Math.min(...corrections) : Math.sqrt(settings.tol);
    const tol = Math.max(settings.tol / 2, isLast ? 0 : loose);
    const onStart = (read: () => VectorReader[]): void => {
      if (!isLast) return;
      this.live = read;
      history.isAtRest = false;
    };
    const request = {
      settings: { ...settings, tol },
      states: history.followed,
      keepsStart: this.candidate.keepsStart,
      memory: memory - selection.openBytes - 8 * this.size * history.followed,
      known: history.settled,
      isExact,
      isWhole: this.size === this.candidate.dimension,
      crossovers: settings.crossovers,
      onStart,
    };
    const { stopReason, ...settled } = await settle(stored, request, means);
    Object.assign(history, { settled, isSolved: stopReason === "tolerance", isAtRest: true });
    this.live = null;
    this.isExact = true;
    selection.close();
    await means.team.collect(memory / 50);
    return history.isSolved ? null : stopReason;
  }

  /** Gives the typical distance of the coordinates outside, or null if a limit cut it short. */
  private async selectionPass(
    { selection, vectors }: Stored,
    candidates: CandidateStore,
    memory: number,
  ): Promise<number | null> {
    const { history, means, size } = this;
    let distance = 0;
    for (const [k, { energy }] of (history.settled?.levels ?? []).slice(0, vectors.length).entries()) {
      const found = await selection.selectionPass(
        { vector: vectors[k], energy, screening: history.screening, candidates, memory: 0.8 * memory },
        means,
      );
      await means.team.collect(memory / 50);
      if (!found) return null;
      means.monitor.columnAccesses += size;
      const earlier = history.points[k]?.filter((point) => point.stored < size) ?? [];
      history.points[k] = [
        ...earlier,
        {
          stored: size,
          energy,
          correction: found.secondOrder,
          residualNorm: Math.sqrt(found.squaredResidual),
        },
      ];
      distance ||= -found.squaredResidual / found.secondOrder || 0;
    }
    return distance;
  }

  private async grow(
    stored: Stored,
    candidates: CandidateStore,
    memory: number,
    distance: number,
  ): Promise<StopReason | null> {
    const { history, means, size, settings } = this;
    const before = this.needOf(stored.selection);
    for (let count = candidates.wanted; ; ) {
      keepBest(candidates, count);
      count = countOf(candidates);
      const wider = count > 0 ? await stored.selection.extend(candidates, stored.vectors, means) : stored;
      if (!wider) return means.monitor.limitReached();
      const [need, added] = [this.needOf(wider.selection), wider.selection.operator.dimension - size];
      if (need <= memory || added === 0) {
        const isAtThreshold = settings.threshold !== undefined && added < 0.05 * size;
        history.isExhausted = added === 0 || isAtThreshold;
        if (added === 0) return null;
        Object.assign(history, {
          isSolved: false,
          price: (need - before) / added,
          screening: SCREENING_SHARE * Math.sqrt(floorOf(candidates) * distance),
        });
        this.stored = wider;
        return null;
      }
      count = Math.floor(count * Math.max(0.25, (0.93 * (memory - before)) / (need - before)));
      if (count < 0.05 * size) count = 0;
      Object.assign(wider, { selection: null, vectors: null });
      await means.team.collect();
    }
  }
}
