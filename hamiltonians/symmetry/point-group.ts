import { adjugate, apply, determinant, type Matrix, multiply } from "../lattices/integer-matrix.ts";
import type { Lattice } from "../lattices/lattice.ts";

/** A rotation or reflection about a site that maps the cluster, with its twist, onto itself. */
export interface PointOperation {
  matrix: Matrix;
  /** It takes c†(k) to c†(gk), which is the orbital orbitals[k]. */
  orbitals: Int32Array;
}

/** The signed permutations of the given axes, the identity first. */
function signedPermutations(size: number, axes: number[]): Matrix[] {
  let matrices: Matrix[] = [[]];
  for (let row = 0; row < size; row++) {
    const choices = axes.includes(row)
      ? axes.flatMap((axis) => [
          [axis, 1],
          [axis, -1],
        ])
      : [[row, 1]];
    matrices = matrices.flatMap((rows) =>
      choices
        .filter(([axis]) => rows.every((other) => other[axis] === 0))
        .map(([axis, sign]) => [...rows, Array.from({ length: size }, (_, j) => (j === axis ? sign : 0))]),
    );
  }
  return matrices;
}

/**
 * The identity comes first. Nearest and next-nearest hopping of the cubic geometry keep every one of these operations.
 * Any other lattice has the identity alone.
 */
export function pointGroup(lattice: Lattice): PointOperation[] {
  const { cell, twist, momenta, axes } = lattice;
  const isWhole = (values: number[]): boolean =>
    values.every((value) => Math.abs(value - Math.round(value)) < 1e-14);
  return signedPermutations(cell.length, lattice.isCubic ? axes : []).flatMap((matrix) => {
    // k = 2π A⁻¹(n + θ), so g acts on n + θ as A g A⁻¹.
    const action = multiply(multiply(cell, matrix), adjugate(cell)).map((row) =>
      row.map((value) => value / determinant(cell)),
    );
    const offset = apply(action, twist).map((value, i) => value - twist[i]);
    if (!action.every(isWhole) || !isWhole(offset)) return [];
    const image = (n: number[]): number =>
      lattice.indexOf(apply(action, n).map((value, i) => value + Math.round(offset[i])));
    return [{ matrix, orbitals: Int32Array.from(momenta, image) }];
  });
}

/** Where an operation takes the total momentum of some electrons. A twist shifts it once for each. */
export function imageOfMomentum(
  { group }: Lattice,
  { orbitals }: PointOperation,
  momentum: number,
  electrons: number,
): number {
  const shift = orbitals[0];
  return group.add(
    group.subtract(orbitals[momentum], shift),
    group.total(new Array<number>(electrons).fill(shift)),
  );
}
