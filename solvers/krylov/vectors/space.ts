// All that a Krylov method may ask of its vectors. They may be real or complex, in one process or split over ranks.
//
// A scalar is `components` numbers: itself, or its real and its imaginary part. Lists of scalars are flat, so two
// complex weights are [re, im, re, im].
//
// Over several ranks, each runs the same method and makes the same calls in the same order. `run`, `gather` and
// `multiply` are collective, and must give every rank the same digits, since the method branches on them. For the
// same reason the ranks must share one seed, and agree on when a limit is reached.

import type { Part } from "../../matrices/split.ts";
import type { Reals } from "../../runtime/shared.ts";

/** The handle of a vector: its number in the space. */
export type Slot = number;

/** This slot holds the diagonal of H, or something near it: one real number for each coordinate in any space. */
export const DIAGONAL: Slot = 0;

/** outputs[k] = Σ_i weights[k][i] · inputs[i], all at once, so outputs may be among the inputs. */
export interface Combination {
  inputs: Slot[];
  outputs: Slot[];
  weights: number[][];
}

/**
 * With M = diagonal - `level` and the real `weights` a, b and c, it sets
 * next = a M⁻¹ (next - level · current) + b · current + c · previous.
 */
export interface Recurrence {
  slots: [next: Slot, current: Slot, previous: Slot];
  weights: [a: number, b: number, c: number];
  level: number;
}

/** Steps that are done in this order. They are asked for together so that each vector is read from memory once. */
export interface Pass {
  combinations?: Combination[];
  /** Divides `slot` by (diagonal - `level`). Its squared norm before that, one number, is the first of the sums. */
  precondition?: { slot: Slot; level: number };
  /** ⟨next|M|next⟩ after it, one number, is the first of the sums. A pass that has this does not `precondition`. */
  recurrence?: Recurrence;
  /** The further sums: a scalar ⟨left|right⟩ for each pair, with the left vector conjugated. */
  dots?: [left: Slot, right: Slot][];
}

/** This rank's parts of the vectors of a product, in a space that rounds them. */
export interface RoundedVectors {
  source(slot: Slot): Float32Array;
  /** Its entries are undefined. */
  target(slot: Slot): Float32Array;
}

export interface VectorSpace {
  /** 1 for real vectors, 2 for complex ones. */
  readonly components: 1 | 2;
  /** The coordinates of a vector, on all ranks together. */
  readonly dimension: number;
  /** This rank holds consecutive coordinates, from this one on. */
  readonly offset: number;
  /** This rank's part of a vector, to read and write in place until a pass or a product takes the slot. */
  local(slot: Slot): Float64Array;
  /** The same to read, in the precision that it lies in. */
  stored(slot: Slot): Reals;
  /** If the space can: from now until `resize`, passes round their vectors to single precision, the diagonal apart. */
  roundVectors?(): RoundedVectors;
  /** Gives the sums of the pass, over all ranks. */
  run(pass: Pass): Promise<number[]>;
  /** The few numbers that each rank gives, by rank. */
  gather(values: number[]): number[][];
  /** Gives every vector this dimension and kind of scalar, and undefined entries. Without a `part`, each rank has them whole. */
  resize(dimension: number, components: 1 | 2, part?: Part): void;
  release(): void;
}

/** A Hermitian H on the vectors of a space. */
export interface SpaceProduct {
  /** Sets `to` = H `from`. Gives false, with `to` undefined, if `abandon` cut it short. */
  multiply(from: Slot, to: Slot, abandon?: () => boolean): Promise<boolean>;
  /** ⟨from|to⟩ of the last product, if that finds it on its way. */
  form?: number;
}
