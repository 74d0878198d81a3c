import type { Product } from "../matrices/operator.ts";
import { dot, orthonormalised, type Spectrum } from "../matrices/small-matrices.ts";
import { Projection } from "./projection.ts";
import type { VectorBank } from "./vectors/vector-bank.ts";
import type { Rotation } from "./vectors/vector-job.ts";

// Slots of the bank. They alternate, so that a small basis touches only the first pages.
export const DIAGONAL = 0;
export const vectorSlot = (i: number): number => 1 + 2 * i;
export const imageSlot = (i: number): number => 2 + 2 * i;
export const slotsFor = (capacity: number): number => 1 + 2 * capacity;

/** The lowest Ritz vector, the step before it, and the new direction: LOBPCG. */
export const MIN_CAPACITY = 3;

/** A new vector that would magnify squared rounding errors by more than this is orthogonalised in full. */
const MAX_MAGNIFICATION = 100;

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/**
 * Davidson's method with a diagonal preconditioner. A restart keeps the lowest Ritz vectors and the
 * previous iterate, which preserves the pace of conjugate gradients. The caller decides when to stop.
 */
export class Davidson {
  private readonly projection = new Projection();
  private spectrum: Spectrum = { values: [], vectors: [] };
  private previous: number[] | null = null;
  private isCollapsed = false;
  private pending: { overlaps: number[]; couplings: number[]; target: number } | null = null;

  /** `room` is the number of basis vectors while one state is wanted; each further state takes one more. */
  constructor(
    private readonly bank: VectorBank,
    private readonly product: Product,
    private readonly room: number,
  ) {}

  get size(): number {
    return this.projection.size;
  }

  get values(): readonly number[] {
    return this.spectrum.values;
  }

  /** Entry j of the k-th Ritz vector and of its image. */
  entries(k: number, j: number): { entry: number; imageEntry: number } {
    const weights = this.projection.coefficients(this.spectrum.vectors[k]);
    const across = (slot: (i: number) => number): number =>
      dot(
        weights,
        weights.map((_, i) => this.bank.vector(slot(i))[j]),
      );
    return { entry: across(vectorSlot), imageEntry: across(imageSlot) };
  }

  /** Writes the k-th Ritz vector's entries from `from` on. */
  read(k: number, from: number, out: Float64Array): void {
    out.fill(0);
    for (const [i, weight] of this.projection.coefficients(this.spectrum.vectors[k]).entries()) {
      const vector = this.bank.vector(vectorSlot(i));
      for (let j = 0; j < out.length; j++) out[j] += weight * vector[from + j];
    }
  }

  /** Gives the residual norm of Ritz vector `target` and prepares its correction, r / (diagonal - level). */
  async correct(target: number, wanted: number, level: number): Promise<number> {
    const rotations = this.size >= this.room + wanted - 1 ? this.restart(this.keptOnRestart(wanted)) : [];
    const { size } = this;
    const weights = this.projection.coefficients(this.spectrum.vectors[target]);
    const residual: Rotation = {
      inputs: [...range(size).map(imageSlot), ...range(size).map(vectorSlot)],
      outputs: [vectorSlot(size)],
      weights: [[...weights, ...weights.map((weight) => -weight * this.values[target])]],
    };
    const [squaredResidual, ...sums] = await this.bank.run({
      rotations: [...rotations, residual],
      precondition: { slot: vectorSlot(size), diagonal: DIAGONAL, level },
      dots: this.dotsOfNewVector(),
    });
    this.pending = { overlaps: sums.slice(0, size + 1), couplings: sums.slice(size + 1), target };
    return Math.sqrt(squaredResidual);
  }

  /**
   * Takes the vector in the next slot into the basis: a correction, or one that the caller wrote.
   * Gives "dependent" if it holds nothing new.
   */
  async extend(abandon: () => boolean): Promise<"extended" | "dependent" | "abandoned"> {
    const { size, pending } = this;
    this.pending = null;
    let { overlaps, couplings } = pending ?? (await this.measureNewVector([]));
    for (let round = 0; ; round++) {
      const { inside, magnification } = this.projection.assess(overlaps);
      if (magnification < MAX_MAGNIFICATION) break;
      if (round === 2) return "dependent";
      const weights = [[...inside.map((value) => -value), 1]];
      const inputs = range(size + 1).map(vectorSlot);
      ({ overlaps, couplings } = await this.measureNewVector([
        { inputs, outputs: [vectorSlot(size)], weights },
      ]));
    }
    const [vector, image] = [vectorSlot(size), imageSlot(size)];
    if (!(await this.product.apply(this.bank.vector(vector), this.bank.vector(image), abandon)))
      return "abandoned";
    this.projection.add(overlaps, [...couplings, ...(await this.bank.run({ dots: [[vector, image]] }))]);
    this.isCollapsed = false;
    this.previous = pending ? this.spectrum.vectors[pending.target] : null;
    this.spectrum = this.projection.ritz();
    return "extended";
  }

  /** Leaves just the lowest `count` Ritz vectors, in the first slots. */
  async collapse(count: number): Promise<void> {
    this.pending = null;
    // A second rotation would mix degenerate vectors that a caller has already read.
    if (this.isCollapsed && count === this.size) return;
    await this.bank.run({ rotations: this.restart(this.spectrum.vectors.slice(0, count)) });
    this.isCollapsed = true;
  }

  private keptOnRestart(wanted: number): number[][] {
    // Spare Ritz vectors hold the next levels out of the way, and their values give the gap.
    const spare = Math.floor((this.room - 2) / 3);
    const kept = this.spectrum.vectors.slice(0, wanted + spare);
    const previous = this.previous && orthonormalised(this.previous, kept);
    return previous ? [...kept, previous] : kept;
  }

  private restart(kept: number[][]): Rotation[] {
    const weights = kept.map((vector) => this.projection.coefficients(vector));
    const rotations = [vectorSlot, imageSlot].map((slot) => ({
      inputs: range(this.size).map(slot),
      outputs: range(kept.length).map(slot),
      weights,
    }));
    this.isCollapsed = false;
    this.projection.restart(kept);
    this.spectrum = this.projection.ritz();
    this.previous = null;
    this.pending = null;
    return rotations;
  }

  private dotsOfNewVector(): [number, number][] {
    const others = [...range(this.size + 1).map(vectorSlot), ...range(this.size).map(imageSlot)];
    return others.map((slot) => [vectorSlot(this.size), slot]);
  }

  private async measureNewVector(
    rotations: Rotation[],
  ): Promise<{ overlaps: number[]; couplings: number[] }> {
    const sums = await this.bank.run({ rotations, dots: this.dotsOfNewVector() });
    return { overlaps: sums.slice(0, this.size + 1), couplings: sums.slice(this.size + 1) };
  }
}
