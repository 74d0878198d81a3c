import { type TridiagonalSpectrum, tridiagonalSpectrum } from "./tridiagonal.ts";
import type { Recurrence, Slot, SpaceProduct, VectorSpace } from "./vectors/space.ts";

/** A new vector that is this much shorter than H v is rounding: the Krylov space is complete. */
const BREAKDOWN = 1e-13;

/** All that the recurrence asks of a space. */
export type LanczosSpace = Pick<VectorSpace, "components" | "run">;

/**
 * Lanczos' recurrence H v_k = β_(k-1) v_(k-1) + α_k v_k + β_k v_(k+1), on any space of vectors. It does not
 * reorthogonalise, so a level that has converged comes back as a ghost, which shares its weight.
 *
 * Given a `level` c below the space's whole diagonal, it takes M⁻¹ (H - c) in the place of H, with M = diagonal - c.
 * That is Hermitian in the inner product ⟨u|M|v⟩, which then also gives all lengths.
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
    private readonly level?: number,
  ) {
    this.lengths = [startLength];
    this.isComplete = startLength === 0;
  }

  /** The start lies in the first of the `slots`. They are used in turn: three are enough, and more keep more vectors. */
  static async from(
    space: LanczosSpace,
    product: SpaceProduct,
    slots: readonly Slot[],
    level?: number,
  ): Promise<Lanczos> {
    const [start] = slots;
    const [squaredLength] = await space.run(
      level === undefined
        ? { dots: [[start, start]] }
        : { recurrence: { slots: [start, start, start], weights: [0, 1, 0], level } },
    );
    return new Lanczos(space, product, slots, Math.sqrt(squaredLength), level);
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
    const { space, level, steps: k } = this;
    const [{ slot, scale }, next] = [this.vector(k), this.vector(k + 1).slot];
    if (!(await this.product.multiply(slot, next, abandon))) return false;
    const { form } = this.product;
    const sums =
      form === undefined || level
        ? await space.run({ dots: (level ? [next, slot] : [next]).map((right) => [slot, right]) })
        : [form];
    const alpha = scale * scale * (level ? sums[0] - level * sums[space.components] : sums[0]);
    const before = this.vector(Math.max(0, k - 1));
    const slots: Recurrence["slots"] = [next, slot, before.slot];
    const weights: Recurrence["weights"] = [scale, -alpha * scale, -(this.betas[k - 1] ?? 0) * before.scale];
    const scalars = weights.flatMap((weight) => [weight, 0].slice(0, space.components));
    const [squaredBeta] = await space.run(
      level === undefined
        ? { combinations: [{ inputs: slots, outputs: [next], weights: [scalars] }], dots: [[next, next]] }
        : { recurrence: { slots, weights, level } },
    );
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
