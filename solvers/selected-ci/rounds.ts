// Selected CI in one sector. Each round has a variational step, which solves H within the selection, and a selection
// pass, which sums the PT2 correction from outside it. The coordinates of largest PT2 contribution then join it.

import { type NamedState, readerOf, type VectorReader } from "../matrices/named-state.ts";
import { amplitudesIn } from "../matrices/operator.ts";
import type { StopReason } from "../runtime/monitor.ts";
import { type CandidateStore, candidateStore, countOf, floorOf, keepBest } from "./candidates.ts";
import { firstSelection } from "./first-selection.ts";
import { LEAST_GROWTH, roomToGrow } from "./growth.ts";
import { levelsOf, newHistory, type SectorHistory, type SelectedLevel } from "./history.ts";
import { doubtOf, referencesOf } from "./reliability.ts";
import type { Resources, SelectedVectors, Selection } from "./selection.ts";
import type { SectorToSelect, SelectedCiSettings } from "./settings.ts";
import { bytesPerCoordinate, type VariationalResult, variationalStep } from "./variational-step.ts";

/** So many levels above those wanted are followed too, in case one of them sinks, until they are shown to lie above. */
const SPARE_LEVELS = 2;
/** While the selection still grows, it is solved to this share of its last PT2 correction. */
const LOOSE_SHARE = 0.2;
/** A selection pass leaves out terms H_ij x_j below this share of the least residual that was taken in. */
const SCREENING_SHARE = 1 / 300;
/** PT2 contributions below this are rounding. */
const LEAST_CONTRIBUTION = 1e-26;

export class Rounds {
  history: SectorHistory;
  stored: SelectedVectors | null = null;
  /** A saved state from which no selection has been made yet. */
  savedState: NamedState | null;
  /** Whether the history's levels are exact for the stored vectors. */
  private isExact = false;
  private evictedSize = 0;
  private live: (() => VectorReader[]) | null = null;

  constructor(
    readonly sector: SectorToSelect,
    private readonly settings: SelectedCiSettings,
    private readonly resources: Resources,
  ) {
    this.history = sector.saved?.history ?? newHistory();
    this.savedState = sector.saved?.state ?? null;
  }

  get size(): number {
    return this.stored ? amplitudesIn(this.stored.selection.operator) : 0;
  }

  private get vectorBytes(): number {
    return 8 * (this.stored?.selection.operator.dimension ?? 0);
  }

  /** The largest selection so far, also if it has been given up. */
  get reached(): number {
    return Math.max(this.size, this.evictedSize, this.history.points[0]?.at(-1)?.stored ?? 0);
  }

  get parkedBytes(): number {
    return this.stored ? this.stored.selection.bytes + this.vectorBytes * this.stored.vectors.length : 0;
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
    return this.history.points[0]?.at(-1)?.stored === this.sector.dimension;
  }

  /** Why its energy intervals cannot be believed, as a clause; null if they can, or if it has none. */
  get doubt(): string | null {
    const { points, references, provenFloors, end, followed } = this.history;
    if (this.isWhole || provenFloors || !points[0]?.length) return null;
    if (end === "tolerance" && followed === this.settings.states + SPARE_LEVELS)
      return "no level was seen to lie above those wanted";
    return this.sector.doubt ?? (references ? doubtOf(points[0], references) : null);
  }

  /** Frees the selection and its vectors. The history stays. */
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
    const [{ dimension }, { maxStored }, { candidateWords }] = [this.sector, this.settings, stored.selection];
    const need = this.needOf(stored.selection);
    return roomToGrow(
      { size, dimension, maxStored, need, parkedBytes, price: history.price, candidateWords },
      memory,
    );
  }

  /** Gives null, or the limit that cut it short. `matters` tells whether a level may still be among those wanted. */
  async round(memory: number, matters: (level: SelectedLevel) => boolean): Promise<StopReason | null> {
    if (!this.stored) await this.begin(memory);
    const { history, resources, settings } = this;
    const stored = this.stored as SelectedVectors;
    const room = this.roomIn(memory);
    const wanted = history.settled?.levels.slice(0, settings.states) ?? [];
    const isTight = wanted.every(({ errorEstimate }) => errorEstimate <= settings.tol);
    const isWhole = this.size === this.sector.dimension;
    if (!history.isSolved || !this.isExact || isWhole || (room === 0 && !isTight)) {
      const stop = await this.solve(stored, memory, room === 0 || isWhole);
      // A step that stalls still has a Rayleigh quotient, and its error counts in the interval.
      if (stop && stop !== "stalled") return stop;
    }
    const { energy } = (history.settled as VariationalResult).levels[0];
    history.references = referencesOf(stored.selection.operator, stored.vectors[0], energy);
    const candidates = candidateStore(
      room,
      stored.selection.candidateWords,
      room > 0 ? (settings.threshold ?? LEAST_CONTRIBUTION) : Infinity,
    );
    const distance = await this.selectionPass(
      stored,
      candidates,
      memory - this.parkedBytes - candidates.records.byteLength,
    );
    if (distance === null) return resources.monitor.limitReached();
    await this.prove(stored.selection, memory, room === 0);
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

  /** Second order cannot see another block or well of a matrix. Its bounds cost a solve, so they wait until the end is near. */
  private async prove(selection: Selection, memory: number, isLast: boolean): Promise<void> {
    const { history, settings, resources } = this;
    const { states, tol, seed } = settings;
    if (selection.lowerBound === undefined || !selection.provenFloors) return;
    const unproven = levelsOf({ ...history, provenFloors: undefined }).slice(0, states);
    if (this.isWhole) history.provenFloors = undefined;
    else if (isLast || unproven.every(({ errorEstimate }) => errorEstimate <= tol)) {
      const request = {
        states,
        tol: tol / 4,
        seed,
        memory: memory - selection.openBytes - this.vectorBytes * history.followed,
      };
      history.provenFloors = await selection.provenFloors(request, resources);
    } else history.provenFloors ??= new Array<number>(states).fill(selection.lowerBound);
  }

  /** The bytes that a variational step in this selection takes. */
  private needOf({ openBytes, operator }: Selection): number {
    return openBytes + operator.dimension * bytesPerCoordinate(this.history.followed);
  }

  private async begin(memory: number): Promise<void> {
    const { sector, settings, savedState: saved, resources } = this;
    const isResumed = saved !== null && this.history.settled !== null;
    if (!isResumed)
      this.history = {
        ...newHistory(),
        followed: settings.states + SPARE_LEVELS,
      };
    const { history } = this;
    const needOf = (selection: Selection): number => this.needOf(selection);
    const request = { saved, isResumed, levels: history.followed, memory, needOf };
    const { stored, most } = await firstSelection(sector, settings, request, resources.team);
    if (saved && most < saved.count) {
      history.points = history.points.map((points) =>
        points.filter((point) => point.stored < most / LEAST_GROWTH),
      );
      Object.assign(history, { isSolved: false, screening: 0 });
    }
    this.stored = stored;
    this.savedState = null;
    this.isExact = isResumed && most === saved.count && history.isAtRest;
  }

  private async solve(stored: SelectedVectors, memory: number, isLast: boolean): Promise<StopReason | null> {
    const { history, resources, settings, isExact } = this;
    const { selection } = stored;
    await resources.team.collect(memory / 50, this.needOf(selection));
    if (!(await selection.open(resources, isExact))) return resources.monitor.limitReached();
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
      keepsStart: this.sector.keepsStart,
      memory: memory - selection.openBytes - this.vectorBytes * history.followed,
      known: history.settled,
      isExact,
      isWhole: this.size === this.sector.dimension,
      crossovers: settings.crossovers,
      onStart,
    };
    const { stopReason, ...result } = await variationalStep(stored, request, resources);
    Object.assign(history, { settled: result, isSolved: stopReason === "tolerance", isAtRest: true });
    this.live = null;
    this.isExact = true;
    selection.close();
    await resources.team.collect(memory / 50);
    return history.isSolved ? null : stopReason;
  }

  /** Gives the typical H_jj - E of the coordinates outside, or null if a limit cut it short. */
  private async selectionPass(
    { selection, vectors }: SelectedVectors,
    candidates: CandidateStore,
    memory: number,
  ): Promise<number | null> {
    const { history, resources, size } = this;
    let distance = 0;
    for (const [k, { energy }] of (history.settled?.levels ?? []).slice(0, vectors.length).entries()) {
      const found = await selection.selectionPass(
        { vector: vectors[k], energy, screening: history.screening, candidates, memory: 0.8 * memory },
        resources,
      );
      await resources.team.collect(memory / 50);
      if (!found) return null;
      resources.monitor.columnAccesses += size;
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
    stored: SelectedVectors,
    candidates: CandidateStore,
    memory: number,
    distance: number,
  ): Promise<StopReason | null> {
    const { history, resources, size, settings } = this;
    const before = this.needOf(stored.selection);
    for (let count = candidates.wanted; ;) {
      keepBest(candidates, count);
      const mayFill = stored.selection.lowerBound !== undefined && settings.threshold === undefined;
      if (!mayFill) count = countOf(candidates);
      await resources.team.collect(memory / 50, before * (1 + count / size));
      const wider =
        count > 0 ? await stored.selection.extend(candidates, stored.vectors, resources, count) : stored;
      if (!wider) return resources.monitor.limitReached();
      const [need, added] = [this.needOf(wider.selection), amplitudesIn(wider.selection.operator) - size];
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
      await resources.team.collect(0, need);
    }
  }
}
