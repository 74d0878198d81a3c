import { Column, type Operator, placesOf } from "../matrices/operator.ts";
import { dot } from "../matrices/small-matrices.ts";
import { structureOf } from "../matrices/structure.ts";
import { type Monitor, projectedEnergy } from "../runtime/monitor.ts";
import type { Random } from "../runtime/random.ts";
import { Davidson, imageSlot, vectorSlot } from "./davidson.ts";
import { GreedyBlocks } from "./greedy-blocks.ts";
import type { SectorMatrix } from "./sector-matrix.ts";
import { COLD_SHARE, preconditionerLevel, rankedNoise, START_NOISE, type Start } from "./start.ts";
import { addEntries, addNoise, entriesOf, normalise } from "./vectors/entries.ts";
import { DIAGONAL, type Slot, type VectorSpace } from "./vectors/space.ts";

/** Greedy steps get this many columns per coordinate. A fast product soon does more in the same time. */
const GREEDY_SHARE = { fastProduct: 1 / 2000, columnProduct: 1 };

/** Until the first product, the best vector lies in this slot, where a limit can find it. */
export const FALLBACK = vectorSlot(1);

export interface Estimate {
  energy: number;
  residualNorm: number;
  projectedEnergy: number | null;
}

export interface SliceSettings {
  basisSize: number;
  singlePrecision: boolean;
  random: Random;
  /** The coordinate of the projected energy, if that is not the heaviest of the lowest. */
  reference?: number;
}

/** What a sector holds while it has the space of vectors to itself, and the ways in which it starts a level. */
export class TimeSlice {
  readonly davidson: Davidson;
  readonly singlePrecision: boolean;

  constructor(
    readonly space: VectorSpace,
    readonly matrix: SectorMatrix,
    readonly start: Start,
    private readonly settings: SliceSettings,
  ) {
    this.davidson = new Davidson(space, matrix, settings.basisSize);
    this.singlePrecision = settings.singlePrecision;
  }

  /** The real part of (Hx)_ref / x_ref, for the lowest Ritz vector x. */
  projectedEnergy(): number | null {
    return this.projectedFrom((at, slotOf) => this.davidson.entries(0, at, slotOf), 1);
  }

  /** The start of a level above the lowest, whose energy is given: plain noise. */
  startFromNoise(slot: Slot, energy: number): void {
    this.space.local(slot).fill(0);
    this.addNoise(slot, energy, () => 1);
  }

  /** Makes a vector from another problem overlap every class of states. */
  mixInColdStart(slot: Slot): void {
    const { space, start, settings } = this;
    normalise(space, slot);
    addEntries(space, slot, start.low, start.amplitudes, COLD_SHARE);
    addEntries(space, slot, start.low, rankedNoise(start.amplitudes.length, settings.random), COLD_SHARE / 2);
    this.addNoise(slot, start.referenceLevel, () => 0.15 * COLD_SHARE);
  }

  /** Leaves a start for the lowest level in the fallback slot, and a noisy copy in `slot`. */
  async startCold(slot: Slot, monitor: Monitor, onEstimate: (estimate: Estimate) => void): Promise<void> {
    const { space, start, matrix } = this;
    if (matrix.columns) return this.descendGreedily(matrix.columns, slot, monitor, onEstimate);
    space.local(FALLBACK).fill(0);
    addEntries(space, FALLBACK, start.low, start.amplitudes);
    space.local(slot).set(space.local(FALLBACK));
    this.addNoise(slot, start.referenceLevel, () => START_NOISE.most);
  }

  /** `entriesAt` gives a few entries of a vector of this norm or, for `imageSlot`, of its image. */
  private projectedFrom(
    entriesAt: (coordinates: number[], slotOf: typeof vectorSlot) => number[][],
    norm: number,
  ): number | null {
    const [{ low, references }, { reference }] = [this.start, this.settings];
    const candidates = reference === undefined ? low.slice(0, references) : [reference];
    const entries = entriesAt(candidates, vectorSlot);
    const moduli = entries.map((entry) => Math.hypot(...entry));
    const modulus = Math.max(...moduli);
    const heaviest = Math.max(0, moduli.indexOf(modulus));
    const phase = entries[heaviest].map((part) => part / modulus);
    return projectedEnergy(dot(phase, entriesAt([candidates[heaviest]], imageSlot)[0]), modulus, norm);
  }

  /**
   * In a stored matrix a coordinate counts as low as its Gershgorin disc reaches, since large entries can bind
   * a state far below the diagonal.
   */
  private addNoise(slot: Slot, energy: number, normFor: (spread: number) => number): void {
    const { space, matrix, start, settings } = this;
    const floors = matrix.columns?.isStored ? structureOf(matrix.columns).discFloors : null;
    const diagonal = space.local(DIAGONAL);
    const heights = floors
      ? diagonal.map((_, j) => Math.max(floors[space.components * j], start.lowDiagonal[0]))
      : diagonal;
    addNoise(space, slot, { heights, level: preconditionerLevel(start, energy), normFor }, settings.random);
  }

  private async descendGreedily(
    operator: Operator,
    slot: Slot,
    monitor: Monitor,
    onEstimate: (estimate: Estimate) => void,
  ): Promise<void> {
    const { space, start } = this;
    const [x, z, diagonal, out] = [FALLBACK, imageSlot(1), DIAGONAL, slot].map((each) => space.local(each));
    const greedy = new GreedyBlocks(
      new Column(operator),
      x,
      z,
      diagonal,
      preconditionerLevel(start, Infinity),
    );
    const columnsBefore = monitor.columnAccesses;
    const allowed = Math.max(1, monitor.columnsLeft);
    const low = placesOf(start.low, space.components);
    for (const [rank, j] of low.slice(0, allowed).entries()) greedy.move(j, start.amplitudes[rank]);
    const share = operator.createProduct ? GREEDY_SHARE.fastProduct : GREEDY_SHARE.columnProduct;
    // Where a limit leaves no room for a few products, greedy steps are the best use of all of it.
    const wished = allowed < 4 * space.dimension ? allowed : 2 * low.length + share * space.dimension;
    const budget = Math.min(allowed, wished);
    const columnsPerSweep = Math.max(1e7, operator.dimension) / operator.maxColumnEntries;
    let [isFalling, projected] = [true, null as number | null];
    do {
      isFalling = greedy.sweep(Math.min(budget, greedy.columns + columnsPerSweep));
      monitor.columnAccesses = columnsBefore + greedy.columns;
      monitor.iterations++;
      projected = this.projectedFrom((at, slotOf) => entriesOf(space, [slotOf(1)], [1, 0], at), greedy.norm);
      onEstimate({ energy: greedy.energy, residualNorm: greedy.residualNorm, projectedEnergy: projected });
      await monitor.yield();
    } while (
      isFalling &&
      greedy.columns < budget &&
      (greedy.columns < 2 * low.length || !monitor.limitReached())
    );
    const { energy } = greedy;
    const residualNorm = greedy.finish(out.fill(0));
    onEstimate({ energy, residualNorm, projectedEnergy: projected });
    // As much noise as the residual hides, so that it costs next to nothing.
    const normFor = (spread: number): number =>
      Math.min(START_NOISE.most, Math.max(START_NOISE.least, residualNorm / spread));
    this.addNoise(slot, energy, normFor);
  }
}
