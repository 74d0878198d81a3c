import { Column, type Operator, type Product } from "../matrices/operator.ts";
import { structureOf } from "../matrices/structure.ts";
import { type Monitor, projectedEnergy } from "../runtime/monitor.ts";
import type { Random } from "../runtime/random.ts";
import { Davidson, DIAGONAL, imageSlot, vectorSlot } from "./davidson.ts";
import { GreedyBlocks } from "./greedy-blocks.ts";
import { addNoise, rankedNoise, type Start } from "./start.ts";
import type { VectorBank } from "./vectors/vector-bank.ts";

/** Greedy steps get this many columns per coordinate. A fast product soon does more in the same time. */
const GREEDY_SHARE = { fastProduct: 1 / 2000, columnProduct: 1 };
/** How much of a cold start goes into a vector from another problem. */
const COLD_SHARE = 0.1;

/** Until the first product, the best vector lies in this slot, where a limit can find it. */
export const FALLBACK = vectorSlot(1);

export interface Estimate {
  energy: number;
  residualNorm: number;
  projectedEnergy: number | null;
}

/** One sector's time with the bank of vectors, and the ways in which it starts a level. */
export class Turn {
  readonly davidson: Davidson;

  /** `reference` is the coordinate of the projected energy, if that is not the heaviest of the lowest. */
  constructor(
    readonly operator: Operator,
    readonly bank: VectorBank,
    readonly product: Product,
    readonly start: Start,
    private readonly settings: { room: number; rough: boolean; random: Random; reference?: number },
  ) {
    this.davidson = new Davidson(bank, product, settings.room);
  }

  get rough(): boolean {
    return this.settings.rough;
  }

  /** Lies below the whole diagonal, so that diagonal - level is a safe divisor. */
  preconditionerLevel(energy: number): number {
    const { low, couplingScale } = this.start;
    const diagonal = this.bank.vector(DIAGONAL);
    const lowest = diagonal[low[0]];
    const margin = 0.1 * couplingScale || 0.1 * (diagonal[low[low.length - 1]] - lowest) || 1;
    return Math.min(energy, lowest - Math.max(margin, 1e-12 * Math.abs(lowest)));
  }

  reference(amplitude: (j: number) => number): number {
    const { low, references } = this.start;
    const weights = low.slice(0, references).map((j) => Math.abs(amplitude(j)));
    return this.settings.reference ?? low[weights.indexOf(Math.max(...weights))];
  }

  /**
   * Adds noise on every coordinate, more on the low ones. In a stored matrix a coordinate is as low as its
   * Gershgorin disc reaches, since large entries can bind a state far below the diagonal.
   */
  addNoise(x: Float64Array, energy: number, normFor: (spread: number) => number): void {
    const diagonal = this.bank.vector(DIAGONAL);
    const lowest = diagonal[this.start.low[0]];
    const heights = this.operator.isStored
      ? structureOf(this.operator).discFloors.map((floor) => Math.max(floor, lowest))
      : diagonal;
    addNoise(x, heights, this.preconditionerLevel(energy), this.settings.random, normFor);
  }

  /** Makes a vector from another problem overlap every class of states. */
  mixInColdStart(x: Float64Array): void {
    const scale = 1 / (Math.sqrt(x.reduce((sum, value) => sum + value * value, 0)) || 1);
    for (let j = 0; j < x.length; j++) x[j] *= scale;
    for (const [rank, j] of this.start.low.entries()) x[j] += COLD_SHARE * this.start.amplitudes[rank];
    const [{ low, referenceLevel }, { random }] = [this.start, this.settings];
    for (const [rank, value] of rankedNoise(low.length, random).entries())
      x[low[rank]] += (COLD_SHARE / 2) * value;
    this.addNoise(x, referenceLevel, () => 0.15 * COLD_SHARE);
  }

  /** Leaves the greedy result in the fallback slot, and a noisy copy in `out`. */
  async descendGreedily(
    out: Float64Array,
    monitor: Monitor,
    onEstimate: (estimate: Estimate) => void,
  ): Promise<void> {
    const { operator, bank, start } = this;
    const [x, z, diagonal] = [FALLBACK, imageSlot(1), DIAGONAL].map((slot) => bank.vector(slot));
    const greedy = new GreedyBlocks(new Column(operator), x, z, diagonal, this.preconditionerLevel(Infinity));
    const columnsBefore = monitor.columnAccesses;
    const allowed = Math.max(1, monitor.columnsLeft);
    for (const [rank, j] of start.low.slice(0, allowed).entries()) greedy.move(j, start.amplitudes[rank]);
    const share = operator.createProduct ? GREEDY_SHARE.fastProduct : GREEDY_SHARE.columnProduct;
    // Where a limit leaves no room for a few products, greedy steps are the best use of all of it.
    const wished =
      allowed < 4 * operator.dimension ? allowed : 2 * start.low.length + share * operator.dimension;
    const budget = Math.min(allowed, wished);
    const columnsPerTurn = Math.max(1e7, operator.dimension) / operator.maxColumnEntries;
    let [gaining, projected] = [true, null as number | null];
    do {
      gaining = greedy.sweep(Math.min(budget, greedy.columns + columnsPerTurn));
      monitor.columnAccesses = columnsBefore + greedy.columns;
      monitor.iterations++;
      const reference = this.reference((j) => x[j]);
      projected = projectedEnergy(z[reference], x[reference], greedy.norm);
      onEstimate({ energy: greedy.energy, residualNorm: greedy.residualNorm, projectedEnergy: projected });
      await monitor.yield();
    } while (
      gaining &&
      greedy.columns < budget &&
      (greedy.columns < 2 * start.low.length || !monitor.limitReached())
    );
    const { energy } = greedy;
    const residualNorm = greedy.finish(out.fill(0));
    onEstimate({ energy, residualNorm, projectedEnergy: projected });
    // As much noise as the residual hides, so that it costs next to nothing.
    const normFor = (spread: number): number => Math.min(0.5, Math.max(0.01, residualNorm / spread));
    this.addNoise(out, energy, normFor);
  }
}
