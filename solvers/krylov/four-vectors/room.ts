// Where the four vectors lie. At rest, x and its residual are doubles in the first two slots. At work in single
// precision, all four lie in the halves of the last two slots, which in the least memory are the same two.
import type { Operator, Product } from "../../matrices/operator.ts";
import { fillEstimatedDiagonal, productOf } from "../../matrices/operator-forms.ts";
import { checkIdentity } from "../../runtime/identity.ts";
import type { Reals } from "../../runtime/shared.ts";
import type { Team } from "../../runtime/team.ts";
import type { VectorSpace } from "../vectors/space.ts";
import type { PassRunner } from "./pass-runner.ts";
import type { Four, PassName } from "./passes.ts";
import { type FourVectorStore, slotsOfFour } from "./store.ts";

/** The Rayleigh quotient of x, the residual norm of its unit vector, and x·x. */
export interface Quotient {
  energy: number;
  residualNorm: number;
  squaredNorm: number;
}

/** The vectors of one stretch of work, in one precision. */
export interface Work extends Four {
  isComplex: boolean;
  run(name: PassName, ...factors: number[]): Promise<number[]>;
  /** Sets q = H p. Gives false if `abandon` cut it short. */
  multiply(abandon?: () => boolean): Promise<boolean>;
  /** Where x is only the rounded copy of an iterate in doubles: sets that to a times itself plus b p. */
  follow?(a: number, b: number): Promise<unknown>;
}

/**
 * What becomes of the doubles of x in work on singles. They are given up, or left as they are since x is only read, or
 * take every step too. Only the steps are then rounded, so the residual can fall far below that of a vector of singles.
 */
export type Doubles = "given-up" | "read" | "following";

/** Forwards, so that `singles` may begin where `doubles` does. */
function narrow(doubles: Float64Array, singles: Float32Array): void {
  for (let j = 0; j < doubles.length; j++) singles[j] = doubles[j];
}

/** Backwards, for the same reason. */
function widen(singles: Float32Array, doubles: Float64Array): void {
  for (let j = doubles.length - 1; j >= 0; j--) doubles[j] = singles[j];
}

const halvesOf = ({ buffer, byteOffset, length }: Float64Array): Float32Array[] =>
  [0, 1].map((half) => new Float32Array(buffer, byteOffset + 4 * half * length, length));

/** One sector's use of the space, which has its real numbers as coordinates. */
export class Room {
  /** The iterate and its residual, wherever they lie now. */
  x: Reals;
  r: Reals;
  readonly passes: PassRunner;
  readonly slots: Float64Array[];
  private product: { own: Product; isRough: boolean } | null = null;

  constructor(
    readonly space: VectorSpace,
    readonly store: FourVectorStore,
    readonly operator: Operator,
    readonly team: Team,
  ) {
    this.slots = Array.from({ length: slotsOfFour(store.precision) }, (_, slot) => space.local(slot));
    [this.x, this.r] = this.slots;
    this.passes = store.passesBeside(this.slots[this.slots.length - 1]);
  }

  /** Gives x as doubles. Its residual is then undefined. */
  rest(): Float64Array {
    const [x, r] = this.slots;
    if (this.x instanceof Float32Array) widen(this.x, x);
    [this.x, this.r] = [x, r];
    return x;
  }

  /** Gives x as doubles of length 1. With `rounds` they are those that singles can hold. */
  async normalise(rounds = false): Promise<Float64Array> {
    const x = this.rest();
    const vectors = { x, r: x, p: x, q: x };
    const [squaredNorm] = await this.passes.run("overlaps", vectors);
    // A vector that was rounded to length 1 stays as it was measured.
    const isUnit = rounds && Math.abs(squaredNorm - 1) < 1e-5;
    await this.passes.run("scale", vectors, isUnit ? 1 : 1 / (Math.sqrt(squaredNorm) || 1), +rounds);
    return x;
  }

  /** Takes a product in double precision, so the figures are exact for x, whatever rounding has led to it. */
  async measure(): Promise<Quotient> {
    const [x, r] = [this.rest(), this.slots[1]];
    await this.productFor(false).apply(x, r);
    const vectors = { x, r, p: x, q: r };
    const [squaredNorm, image] = await this.passes.run("overlaps", vectors);
    const energy = image / squaredNorm;
    const [squaredResidual] = await this.passes.run("subtract", vectors, energy);
    return { energy, residualNorm: Math.sqrt(squaredResidual / squaredNorm), squaredNorm };
  }

  /**
   * Begins at rest, and takes x and its residual along. With `isRough` the product is in single precision, and so are
   * the vectors if it can take them. The doubles of x stay in force only if they have room.
   */
  work(isRough: boolean, doubles: Doubles = "given-up"): Work {
    const [{ passes, slots }, product] = [this, this.productFor(isRough)];
    const common = (vectors: Four): Omit<Work, "multiply"> => ({
      ...vectors,
      isComplex: this.operator.isComplex === true,
      run: (name, ...factors) => passes.run(name, vectors, ...factors),
    });
    const toSingles = isRough ? product.applyToSingles?.bind(product) : undefined;
    if (!toSingles) {
      checkIdentity(
        slots.length === 4,
        "a plan for single precision has a product that takes singles",
        () => "this one does not",
      );
      const [x, r, p, q] = slots;
      return { ...common({ x, r, p, q }), multiply: (abandon) => product.apply(p, q, abandon) };
    }
    const [x, r, p, q] = slots.slice(-2).flatMap(halvesOf);
    narrow(slots[0], x);
    if (doubles !== "read") narrow(slots[1], r);
    if (doubles === "given-up" || slots.length === 2) this.x = x;
    this.r = r;
    const work: Work = { ...common({ x, r, p, q }), multiply: (abandon) => toSingles(p, q, abandon) };
    if (doubles === "following") work.follow = (a, b) => passes.run("follow", { x: slots[0], r, p, q }, a, b);
    return work;
  }

  /** Whether a rough product takes vectors of singles. */
  get takesSingles(): boolean {
    return this.productFor(true).applyToSingles !== undefined;
  }

  /** Writes the diagonal, or the operator's estimate of it, into a slot. */
  async fillDiagonal(slot: number): Promise<Float64Array> {
    const [{ operator, team }, out] = [this, this.slots[slot]];
    await (operator.estimateDiagonalOn?.(team, out) ?? fillEstimatedDiagonal(operator, out));
    return out;
  }

  release(): void {
    this.product?.own.release();
    this.product = null;
  }

  private productFor(isRough: boolean): Product {
    if (this.product?.isRough !== isRough) {
      this.release();
      this.product = { own: productOf(this.operator, this.team, isRough), isRough };
    }
    return this.product.own;
  }
}
