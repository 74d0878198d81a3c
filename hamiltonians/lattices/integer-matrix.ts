// Integer matrices of up to three rows.
export type Matrix = number[][];

export const transpose = (matrix: Matrix): Matrix => matrix.map((_, j) => matrix.map((row) => row[j]));

export const apply = (matrix: Matrix, vector: readonly number[]): number[] =>
  matrix.map((row) => row.reduce((sum, value, j) => sum + value * vector[j], 0));

export const multiply = (left: Matrix, right: Matrix): Matrix =>
  left.map((row) => apply(transpose(right), row));

export const diagonalMatrix = (entries: readonly number[]): Matrix =>
  entries.map((value, i) => entries.map((_, j) => (i === j ? value : 0)));

function cofactor(matrix: Matrix, i: number, j: number): number {
  const minor = matrix.filter((_, row) => row !== i).map((row) => row.filter((_, column) => column !== j));
  return (-1) ** (i + j) * determinant(minor);
}

export function determinant(matrix: Matrix): number {
  return matrix.length === 0
    ? 1
    : matrix[0].reduce((sum, value, j) => sum + value * cofactor(matrix, 0, j), 0);
}

/** The inverse times the determinant. */
export const adjugate = (matrix: Matrix): Matrix =>
  matrix.map((_, i) => matrix.map((_, j) => cofactor(matrix, j, i)));
