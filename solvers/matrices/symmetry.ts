import { InputError } from "../runtime/input-error.ts";

/** Whether two mirrored entries differ by more than rounding, in a matrix whose largest entry is `scale`. */
export const areAsymmetric = (entry: number, mirror: number, scale: number): boolean =>
  Math.abs(entry - mirror) > 1e-12 * scale;

/** Gives the mean of entry (i, j) and its mirror image. */
export function checkSymmetric(entry: number, mirror: number, scale: number, i: number, j: number): number {
  if (areAsymmetric(entry, mirror, scale)) {
    throw new InputError(
      `matrix: entry (${i}, ${j}) is ${entry}, but (${j}, ${i}) is ${mirror}; the matrix must be symmetric.`,
    );
  }
  return (entry + mirror) / 2;
}
