import { type TridiagonalSpectrum, tridiagonalSpectrum } from "./tridiagonal.ts";
import type { Slot, SpaceProduct, VectorSpace } from "./vectors/space.ts";

/** A new vector that is this much shorter than H v is rounding: the Krylov space is complete. */
const BREAKDOWN = 1e-13;

/** All that the recurrence asks of a space. */
export type LanczosSpace = Pick<VectorSpace, "components" | "run">;

/**
 * Lanczos' recurrence H v_k = β_(k-1) v_(k-1) + α_k v_k + β_k v_(k+1), on any space of vectors. It does not
 * reorthogonalise, so a level that has converged comes back as a ghost, which shares its weight.
 */
export class Lanczos {
  readonly alphas: number[] = [];
  readonly betas: number[] = [];
  /** H leads nowhere new, so the Ritz values are exact. */
  isComplete = false;
  /** Of the start and of each vector since. No pass is spent on scaling them. */
  private readonly lengths: number[];

  private constructor(
    private readonly space: LanczosSpace,
    private readonly product: SpaceProduct,
    private readonly slots: readonly Slot[],
    readonly startLength: number,
  ) {
    this.lengths = [startLength];
    this.isComplete = startLength === 0;
  }

  /** The start lies in the first of the `slots`. They are used in turn: three are enough, and more keep more vectors. */
  static async from(space: LanczosSpace, product: SpaceProduct, slots: readonly Slot[]): Promise<Lanczos> {
    const [squaredLength] = await space.run({ dots: [[slots[0], slots[0]]] });
    return new Lanczos(space, product, slots, Math.sqrt(squaredLength));
  }

  get steps(): number {
    return this.alphas.length;
  }

  /** The unit vector v_k is `scale` times that slot, for as long as the slot is not used again. */
  vector(k: number): { slot: Slot; scale: number } {
    return { slot: this.slots[k % this.slots.length], scale: 1 / this.lengths[k] };
  }

  /** Gives false, and changes nothing, if `abandon` cut it short. */
  async step(abandon?: () => boolean): Promise<boolean> {
    const { space, steps: k } = this;
    const [{ slot, scale }, next] = [this.vector(k), this.vector(k + 1).slot];
    if (!(await this.product.multiply(slot, next, abandon))) return false;
    const alpha = scale * scale * (await space.run({ dots: [[slot, next]] }))[0];
    const [inputs, factors] = [
      [next, slot],
      [scale, -alpha * scale],
    ];
    if (k > 0) {
      inputs.push(this.vector(k - 1).slot);
      factors.push(-this.betas[k - 1] * this.vector(k - 1).scale);
    }
    const weights = [factors.flatMap((factor) => [factor, 0].slice(0, space.components))];
    const [squaredBeta] = await space.run({
      combinations: [{ inputs, outputs: [next], weights }],
      dots: [[next, next]],
    });
    const beta = Math.sqrt(squaredBeta);
    this.isComplete = beta <= BREAKDOWN * Math.hypot(alpha, this.betas[k - 1] ?? 0);
    this.alphas.push(alpha);
    this.betas.push(beta);
    this.lengths.push(beta);
    return true;
  }

  /** The Ritz values. `first` holds the start's amplitude on each Ritz vector, and β times `last` their residuals. */
  spectrum(): TridiagonalSpectrum {
    return tridiagonalSpectrum(this.alphas, this.betas);
  }
}
