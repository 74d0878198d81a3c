// Products of ladder operators as pairs of matrices on strings, in batches of bounded size.
import type { Strings } from "../determinants/strings.ts";
import { ladderMatrix, laddersOf } from "./ladder-matrix.ts";
import { keyOf } from "./normal-order.ts";
import type { Monomial } from "./operator-sum.ts";
import type { Spin } from "./terms.ts";

/** The matrices of the terms that are worked on together take up to so many entries. */
export const BATCH_ENTRIES = 2 ** 24;

/** A term is a coefficient times a matrix on the up strings times one on the down strings. */
export interface TermBatch {
  coefficients: Float64Array;
  /** Of complex coefficients. */
  imaginaryParts: Float64Array;
  /** Each matrix has one entry in a row. By target string: 2 · its source string + (1 for a negative sign), or -1. */
  matrices: Int32Array[];
  /** By term, its matrix on each spin. */
  upMatrix: Int32Array;
  downMatrix: Int32Array;
}

type StringPair = Readonly<Record<`${Spin}Strings`, Strings>>;

/** In each term the up operators come first. */
export function* batchesOf(
  terms: readonly Monomial[],
  source: StringPair,
  target: StringPair,
  mostEntries = BATCH_ENTRIES,
): Generator<TermBatch> {
  for (let next = 0; next < terms.length;) {
    const [matrices, places] = [[] as Int32Array[], new Map<string, number>()];
    let entries = 0;
    const matrixOf = (term: Monomial, spin: Spin): number => {
      const [ladders, strings] = [laddersOf(term, spin), `${spin}Strings` as const];
      return places.getOrInsertComputed(spin + keyOf(ladders), () => {
        entries += target[strings].size;
        return matrices.push(ladderMatrix(ladders, source[strings], target[strings])) - 1;
      });
    };
    const [coefficients, imaginaryParts, upMatrix, downMatrix]: number[][] = [[], [], [], []];
    for (; next < terms.length && entries < mostEntries; next++) {
      const term = terms[next];
      // A determinant puts its up string first, so each down operator passes all up electrons.
      const sign = (-1) ** (laddersOf(term, "down").length * source.upStrings.electrons);
      coefficients.push(sign * term.coefficient);
      imaginaryParts.push(sign * term.imaginary);
      upMatrix.push(matrixOf(term, "up"));
      downMatrix.push(matrixOf(term, "down"));
    }
    yield {
      coefficients: Float64Array.from(coefficients),
      imaginaryParts: Float64Array.from(imaginaryParts),
      matrices,
      upMatrix: Int32Array.from(upMatrix),
      downMatrix: Int32Array.from(downMatrix),
    };
  }
}
