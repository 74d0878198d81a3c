// Krylov spaces of random vectors that are orthogonal to some known eigenvectors.

import { type Random, scramble } from "../../runtime/random.ts";
import { Abandoned } from "../../runtime/shared-limits.ts";
import { Lanczos } from "../lanczos.ts";
import { fromEigenvectors } from "../tridiagonal.ts";
import type { Combination, Slot, SpaceProduct, VectorSpace } from "../vectors/space.ts";

/** The eigenvectors that are held at most. */
export const MAX_LOCKED = 12;
/** The filtered vectors that are formed at a time. */
export const MAX_FILTERED = 8;
/** Beyond this the tridiagonal matrix costs more than the products. */
export const MAX_STEPS = 6000;

const SCRATCH: Slot = 1;
const FIRST_LOCKED: Slot = 2;
const FIRST_FILTERED: Slot = FIRST_LOCKED + MAX_LOCKED;
const FIRST_KRYLOV: Slot = FIRST_FILTERED + MAX_FILTERED;
/** With more slots than these, Lanczos' vectors are kept and need not be computed a second time. */
export const LEAST_SLOTS = FIRST_KRYLOV + 3;

const slotsFrom = (first: Slot, count: number): Slot[] => Array.from({ length: count }, (_, k) => first + k);

/** One recurrence, with all that is needed to repeat it. */
export interface KrylovRun {
  lanczos: Lanczos;
  product: SpaceProduct;
  salts: number[];
  slots: Slot[];
}

/** Gaussian, so that no basis is special. Each entry is a hash of its coordinate, whichever rank holds it. */
function fillGaussian(space: VectorSpace, slot: Slot, [first, salt]: number[]): void {
  const [x, offset] = [space.local(slot), space.components * space.offset];
  for (let at = -(offset % 2); at < x.length; at += 2) {
    const hash = scramble((at + offset + first) | 0);
    // Over ranks a vector may have more than 2³² entries, and they must not repeat.
    const second = salt ^ scramble(Math.floor((at + offset) / 2 ** 32));
    const radius = Math.sqrt(-2 * Math.log(((scramble(hash ^ second) >>> 0) + 0.5) / 2 ** 32));
    const angle = (Math.PI * scramble((hash + second) | 0)) / 2 ** 31;
    if (at >= 0) x[at] = radius * Math.cos(angle);
    if (at + 1 < x.length) x[at + 1] = radius * Math.sin(angle);
  }
}

/** Sets `to` = O `from`, for a Hermitian O. */
export type Observable = (from: Slot, to: Slot) => Promise<unknown>;

/** The slot `DIAGONAL` must hold 1 / O, for a diagonal O ≥ 0: a space can divide by that slot. */
export const diagonalObservable =
  (space: VectorSpace): Observable =>
  (from, to) =>
    space.run({
      combinations: [{ inputs: [from], outputs: [to], weights: [[1, 0].slice(0, space.components)] }],
      precondition: { slot: to, level: 0 },
    });

export class RandomKrylov {
  /** Orthonormal eigenvectors, which the random vectors leave out. */
  readonly locked: { slot: Slot; energy: number; observed: number[] }[] = [];
  readonly filtered = slotsFrom(FIRST_FILTERED, MAX_FILTERED);

  constructor(
    readonly space: VectorSpace,
    private readonly slotCount: number,
    private readonly random: Random,
    readonly observables: Observable[] = [],
  ) {}

  /** The dimension that is left to the random vectors. */
  get states(): number {
    return this.space.dimension - this.locked.length;
  }

  /** From a new random vector. Only a run that `keepsVectors` is cheap to `combine`. */
  start(product: SpaceProduct, keepsVectors: boolean): Promise<KrylovRun> {
    const salts = [this.random.below(2 ** 31), this.random.below(2 ** 31)];
    return this.startFrom(
      product,
      salts,
      slotsFrom(FIRST_KRYLOV, keepsVectors ? this.slotCount - FIRST_KRYLOV : 3),
    );
  }

  /** Up to so many steps in all, or until the Krylov space is complete. */
  async advance({ lanczos }: KrylovRun, steps: number): Promise<void> {
    while (lanczos.steps < steps && !lanczos.isComplete) if (!(await lanczos.step())) throw new Abandoned();
  }

  /** Sets filtered[k] = Σ lists[k][i] · (Ritz vector i). The digits do not depend on the number of slots. */
  async combine(run: KrylovRun, lists: number[][]): Promise<void> {
    const { alphas, betas, steps } = run.lanczos;
    const factors = fromEigenvectors(alphas, betas, lists);
    const isKept = steps < run.slots.length;
    const source = isKept ? run : await this.startFrom(run.product, run.salts, run.slots);
    for (let from = 0, end = 0; from < steps; from = end) {
      end = Math.min(steps, from + run.slots.length);
      await this.advance(source, end - 1);
      const vectors = slotsFrom(from, end - from).map((k) => source.lanczos.vector(k));
      const combinations = factors.map((own, k) =>
        this.sum(this.filtered[k], [
          ...(from > 0 ? [{ slot: this.filtered[k], scale: 1 }] : []),
          ...vectors.map(({ slot, scale }, i) => ({ slot, scale: scale * own[from + i] })),
        ]),
      );
      await this.space.run({ combinations });
    }
  }

  /** For each observable, the real parts of ⟨left|O|right⟩. */
  async observe(lefts: Slot[], right: Slot): Promise<number[][]> {
    const rows: number[][] = [];
    for (const observable of this.observables) {
      await observable(right, SCRATCH);
      const dots = await this.space.run({ dots: lefts.map((left) => [left, SCRATCH]) });
      rows.push(dots.filter((_, at) => at % this.space.components === 0));
    }
    return rows;
  }

  /** Locks what a unit vector has outside the others, if that is an eigenvector to within the `residual`. */
  async lock(candidate: Slot, product: SpaceProduct, residual: number): Promise<boolean> {
    const { space } = this;
    const slot = FIRST_LOCKED + this.locked.length;
    await this.addProjections(candidate, candidate, () => -1);
    const [squaredLength] = await space.run({ dots: [[candidate, candidate]] });
    if (squaredLength < 0.25) return false;
    await space.run({ combinations: [this.sum(slot, [{ slot: candidate, scale: squaredLength ** -0.5 }])] });
    if (!(await product.multiply(slot, SCRATCH))) throw new Abandoned();
    const [energy] = await space.run({ dots: [[slot, SCRATCH]] });
    const terms = [SCRATCH, slot].map((own) => ({ slot: own, scale: own === slot ? -energy : 1 }));
    const [square] = await space.run({
      combinations: [this.sum(SCRATCH, terms)],
      dots: [[SCRATCH, SCRATCH]],
    });
    if (Math.sqrt(square) > residual) return false;
    this.locked.push({ slot, energy, observed: (await this.observe([slot], slot)).flat() });
    return true;
  }

  /** H with the levels that are locked now moved up to `top`, so that rounding cannot bring them back. */
  deflated(product: SpaceProduct, top: number): SpaceProduct {
    return {
      multiply: async (from, to) => {
        if (!(await product.multiply(from, to))) return false;
        await this.addProjections(from, to, (energy) => top - energy);
        return true;
      },
    };
  }

  private async startFrom(product: SpaceProduct, salts: number[], slots: Slot[]): Promise<KrylovRun> {
    fillGaussian(this.space, slots[0], salts);
    await this.addProjections(slots[0], slots[0], () => -1);
    return { lanczos: await Lanczos.from(this.space, product, slots), product, salts, slots };
  }

  /** to += Σ factor · |n⟩⟨n|from⟩, over the locked vectors. */
  private async addProjections(from: Slot, to: Slot, factorAt: (energy: number) => number): Promise<void> {
    const { space, locked } = this;
    if (locked.length === 0) return;
    const overlaps = await space.run({ dots: locked.map(({ slot }) => [slot, from]) });
    const weights = overlaps.map(
      (part, at) => part * factorAt(locked[Math.floor(at / space.components)].energy),
    );
    const inputs = [to, ...locked.map(({ slot }) => slot)];
    await space.run({
      combinations: [{ inputs, outputs: [to], weights: [[...this.scalar(1), ...weights]] }],
    });
  }

  private scalar(real: number): number[] {
    return this.space.components === 1 ? [real] : [real, 0];
  }

  private sum(output: Slot, terms: { slot: Slot; scale: number }[]): Combination {
    const weights = [terms.flatMap(({ scale }) => this.scalar(scale))];
    return { inputs: terms.map(({ slot }) => slot), outputs: [output], weights };
  }
}
