// Sectors that need no iteration.

import { amplitudesIn, Column, componentsIn, type Operator } from "../matrices/operator.ts";
import { fillEstimatedDiagonal, startOf } from "../matrices/operator-forms.ts";
import { diagonaliseOver, dot } from "../matrices/small-matrices.ts";
import { type Monitor, VANISHING_OVERLAP } from "../runtime/monitor.ts";
import { ALONE, leastOver, type Ranks, sumOver } from "../runtime/ranks.ts";
import type { Bounds } from "../search/sector-solver.ts";
import type { Eigensolver, Refinement, RitzLevel, SectorRecord } from "./eigensolver.ts";
import { submatrix } from "./start.ts";

/** The largest dimension that is ever diagonalised, and the bytes that this takes for each entry of the matrix. */
export const DIAGONALISATION = { maxDimension: 1200, bytesPerEntry: 48 };

/** About so many steps of Davidson's method take as long as diagonalising. */
export const productsWorthDiagonalising = (dimension: number): number => 200 + (dimension / 50) ** 3;

/** The residuals of the higher levels would cost as much as the diagonalisation, and are no larger. */
const MEASURED_LEVELS = 64;

/** A sector that screening has dropped. It never had a vector. */
export class BoundedSector implements Eigensolver {
  readonly levels: RitzLevel[];
  readonly isComplete = false;
  readonly couplingScale = 0;

  constructor({ energy, floor }: Bounds) {
    this.levels = [
      { energy, residualNorm: Infinity, errorEstimate: energy - floor, converged: false, copies: 1 },
    ];
  }

  async refine(): Promise<"stalled"> {
    return "stalled";
  }

  projectedEnergy(): null {
    return null;
  }

  vector(): never {
    throw new RangeError("A sector that was dropped has no vector.");
  }

  snapshot(): { record: SectorRecord; vectors: [] } {
    const { levels, couplingScale } = this;
    return {
      record: { levels, ritzValues: [levels[0].energy], couplingScale, projectedEnergy: null },
      vectors: [],
    };
  }

  discard(): void {}
}

/** A sector that is diagonalised as a dense matrix. */
export class DiagonalisedSector implements Eigensolver {
  levels: RitzLevel[] = [];
  readonly isComplete = true;
  readonly couplingScale = 0;
  private vectors: number[][] = [];
  private projected: number | null = null;

  constructor(
    private readonly open: () => Operator,
    private readonly monitor: Monitor,
    private readonly tol: number,
  ) {}

  async refine(): Promise<"stalled" | null> {
    if (this.levels.length === 0) this.solve(this.open());
    return this.levels[0].converged ? null : "stalled";
  }

  projectedEnergy(): number | null {
    return this.projected;
  }

  async vector(level: number): Promise<Float64Array> {
    return Float64Array.from(this.vectors[level]);
  }

  discard(): void {
    this.vectors = [];
  }

  private solve(operator: Operator): void {
    const { matrix } = submatrix(
      new Column(operator),
      Array.from({ length: operator.dimension }, (_, j) => j),
    );
    this.monitor.columnAccesses += amplitudesIn(operator);
    this.monitor.iterations++;
    this.monitor.methodsUsed.add("diagonalisation");
    const components = componentsIn(operator);
    const { values, vectors } = diagonaliseOver(components, matrix);
    const residuals = vectors
      .slice(0, MEASURED_LEVELS)
      .map((x, k) => Math.hypot(...matrix.map((row, i) => dot(row, x) - values[k] * x[i])));
    this.vectors = vectors;
    const start = components * Math.floor(startOf(operator) / components);
    this.projected =
      Math.hypot(...vectors[0].slice(start, start + components)) > VANISHING_OVERLAP ? values[0] : null;
    this.levels = values.map((energy, k) => {
      const residualNorm = residuals[k] ?? Math.max(...residuals);
      return {
        energy,
        residualNorm,
        errorEstimate: residualNorm,
        converged: residualNorm <= this.tol,
        copies: 1,
      };
    });
  }
}

/** A sector whose matrix is diagonal: each coordinate is an eigenvector, and levels can have any number of copies. */
export class DiagonalSector implements Eigensolver {
  levels: RitzLevel[] = [];
  isComplete = false;
  readonly couplingScale = 0;
  /** Entries that differ by no more than this differ only by rounding. */
  private rounding = 0;

  /** `scratch` gives a vector of the operator's length, with `components` real numbers in each entry. Each of the `ranks` opens its part. */
  constructor(
    private readonly open: () => Operator,
    private readonly scratch: (operator: Operator) => Promise<Float64Array>,
    private readonly components: 1 | 2,
    private readonly ranks: Ranks = ALONE,
  ) {}

  async refine({ levels: wanted }: Refinement): Promise<null> {
    if (this.levels.length >= wanted || this.isComplete) return null;
    const diagonal = await this.diagonal();
    if (this.levels.length === 0) {
      const largest = diagonal.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      this.rounding = 1e-13 * Math.min(1, -leastOver(this.ranks, -largest));
    }
    while (this.levels.length < wanted && !this.isComplete) {
      const last = this.levels.at(-1);
      const floor = last ? this.topOfLevel(last.energy) : Number.NEGATIVE_INFINITY;
      let [energy, above, copies] = [Number.POSITIVE_INFINITY, 0, 0];
      for (let j = 0; j < diagonal.length; j++)
        if (diagonal[j] > floor && diagonal[j] < energy) energy = diagonal[j];
      energy = leastOver(this.ranks, energy);
      const top = this.topOfLevel(energy);
      for (let j = 0; j < diagonal.length; j += this.components) {
        if (diagonal[j] > top) above++;
        else if (diagonal[j] >= energy) copies++;
      }
      [above, copies] = sumOver(this.ranks, [above, copies]);
      this.levels.push({ energy, residualNorm: 0, errorEstimate: 0, converged: true, copies });
      this.isComplete = above === 0;
    }
    return null;
  }

  projectedEnergy(): number {
    return this.levels[0].energy;
  }

  async vector(level: number, copy: number): Promise<Float64Array> {
    const { energy } = this.levels[level];
    const vector = await this.diagonal();
    const isInLevel = (value: number): boolean => value >= energy && value <= this.topOfLevel(energy);
    let skip = this.components * copy - this.countOnEarlierRanks(vector, isInLevel);
    const place = vector.findIndex((value) => isInLevel(value) && skip-- === 0);
    vector.fill(0);
    if (place >= 0) vector[place] = 1;
    return vector;
  }

  discard(): void {}

  private countOnEarlierRanks(diagonal: Float64Array, counts: (value: number) => boolean): number {
    const { ranks } = this;
    if (ranks.size === 1) return 0;
    const all = ranks.gather([diagonal.reduce((sum, value) => sum + +counts(value), 0)]);
    return all.slice(0, ranks.rank).reduce((sum, [count]) => sum + count, 0);
  }

  private topOfLevel(energy: number): number {
    return energy + this.rounding + 1e-13 * Math.abs(energy);
  }

  private async diagonal(): Promise<Float64Array> {
    const operator = this.open();
    return fillEstimatedDiagonal(operator, await this.scratch(operator));
  }
}
