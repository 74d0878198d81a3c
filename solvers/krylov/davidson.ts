import type { Spectrum } from "../matrices/small-matrices.ts";
import { ComplexProjection, Projection } from "./projection.ts";
import { entriesOf, readCombination } from "./vectors/entries.ts";
import type { Combination, Slot, SpaceProduct, VectorSpace } from "./vectors/space.ts";

// After the diagonal, basis vectors v alternate with their images Hv, so that a small basis touches only the first pages.
export const vectorSlot = (i: number): Slot => 1 + 2 * i;
export const imageSlot = (i: number): Slot => 2 + 2 * i;
export const slotsFor = (capacity: number): number => 1 + 2 * capacity;

/** The lowest Ritz vector, the step before it, and the new direction: LOBPCG. */
export const MIN_CAPACITY = 3;

/** A new vector that would magnify squared rounding errors by more than this is orthogonalised in full. */
const MAX_MAGNIFICATION = 100;

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** Of a new vector w: ⟨v|w⟩ for each basis vector v and for w itself, and ⟨v|H|w⟩ for each v. */
interface NewVector {
  overlaps: number[];
  couplings: number[];
}

/**
 * Davidson's method with a diagonal preconditioner. A restart keeps the lowest Ritz vectors and the
 * previous iterate, which preserves the pace of conjugate gradients. The caller decides when to stop.
 */
export class Davidson {
  private readonly projection: Projection;
  private spectrum: Spectrum = { values: [], vectors: [] };
  private previous: number[] | null = null;
  private isCollapsed = false;
  private pending: (NewVector & { target: number }) | null = null;

  /** `basisSize` is the number of basis vectors while one state is wanted; each further state takes one more. */
  constructor(
    private readonly space: VectorSpace,
    private readonly product: SpaceProduct,
    private readonly basisSize: number,
  ) {
    this.projection = space.components === 2 ? new ComplexProjection() : new Projection();
  }

  get size(): number {
    return this.projection.size;
  }

  get values(): readonly number[] {
    return this.spectrum.values;
  }

  /** The entries of the k-th Ritz vector at a few coordinates or, given `imageSlot`, those of its image. */
  entries(k: number, coordinates: number[], slotOf = vectorSlot): number[][] {
    return entriesOf(this.space, range(this.size).map(slotOf), this.weightsOf(k), coordinates);
  }

  /** Writes this rank's part of the k-th Ritz vector, from its number `from` on. */
  read(k: number, from: number, out: Float64Array): void {
    readCombination(this.space, range(this.size).map(vectorSlot), this.weightsOf(k), from, out);
  }

  /** Gives the residual norm of Ritz vector `target` and prepares its correction, r / (diagonal - level). */
  async correct(target: number, wanted: number, level: number): Promise<number> {
    const combinations =
      this.size >= this.basisSize + wanted - 1 ? this.restart(this.keptOnRestart(wanted)) : [];
    const { size } = this;
    const weights = this.weightsOf(target);
    const residual: Combination = {
      inputs: [...range(size).map(imageSlot), ...range(size).map(vectorSlot)],
      outputs: [vectorSlot(size)],
      weights: [[...weights, ...weights.map((weight) => -weight * this.values[target])]],
    };
    const [squaredResidual, ...sums] = await this.space.run({
      combinations: [...combinations, residual],
      precondition: { slot: vectorSlot(size), level },
      dots: this.dotsOfNewVector(),
    });
    this.pending = { ...this.splitDots(sums), target };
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
      const weights = [[...inside.map((value) => -value), ...[1, 0].slice(0, this.space.components)]];
      const inputs = range(size + 1).map(vectorSlot);
      ({ overlaps, couplings } = await this.measureNewVector([
        { inputs, outputs: [vectorSlot(size)], weights },
      ]));
    }
    const [vector, image] = [vectorSlot(size), imageSlot(size)];
    if (!(await this.product.multiply(vector, image, abandon))) return "abandoned";
    this.projection.add(overlaps, [...couplings, ...(await this.space.run({ dots: [[vector, image]] }))]);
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
    await this.space.run({ combinations: this.restart(this.spectrum.vectors.slice(0, count)) });
    this.isCollapsed = true;
  }

  private keptOnRestart(wanted: number): number[][] {
    // Spare Ritz vectors hold the next levels out of the way, and their values give the gap.
    const spare = Math.floor((this.basisSize - 2) / 3);
    const kept = this.spectrum.vectors.slice(0, wanted + spare);
    const previous = this.previous && this.projection.outside(this.previous, kept);
    return previous ? [...kept, previous] : kept;
  }

  private restart(kept: number[][]): Combination[] {
    const weights = kept.map((vector) => this.projection.coefficients(vector));
    const combinations = [vectorSlot, imageSlot].map((slot) => ({
      inputs: range(this.size).map(slot),
      outputs: range(kept.length).map(slot),
      weights,
    }));
    this.isCollapsed = false;
    this.projection.restart(kept);
    this.spectrum = this.projection.ritz();
    this.previous = null;
    this.pending = null;
    return combinations;
  }

  private weightsOf(k: number): number[] {
    return this.projection.coefficients(this.spectrum.vectors[k]);
  }

  private dotsOfNewVector(): [Slot, Slot][] {
    const others = [...range(this.size + 1).map(vectorSlot), ...range(this.size).map(imageSlot)];
    return others.map((slot) => [slot, vectorSlot(this.size)]);
  }

  private splitDots(sums: number[]): NewVector {
    const end = this.space.components * (this.size + 1);
    return { overlaps: sums.slice(0, end), couplings: sums.slice(end) };
  }

  private async measureNewVector(combinations: Combination[]): Promise<NewVector> {
    return this.splitDots(await this.space.run({ combinations, dots: this.dotsOfNewVector() }));
  }
}
