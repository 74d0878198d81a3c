import { InputError } from "../runtime/input-error.ts";
import { DenseStore } from "./dense-store.ts";
import type { Operator, Product } from "./operator.ts";
import { checkSymmetric } from "./symmetry.ts";

function storedProduct(store: DenseStore): Product {
  const image = store.borrow();
  return {
    async apply(x, y) {
      image.fill(0);
      for (let j = 0; j < x.length; j++) if (x[j] !== 0) store.addColumn(image, j, x[j]);
      y.set(image);
      return true;
    },
    release: () => store.giveBack(image),
  };
}

/** The operator whose column j `fill` writes. The columns are taken to be symmetric. */
export function storedOperator(dimension: number, fill: (column: Float64Array, j: number) => void): Operator {
  const dense = DenseStore.fits(dimension) ? new DenseStore(dimension) : undefined;
  const columns = Array.from(
    { length: dimension },
    (_, j) => dense?.column(j) ?? new Float64Array(dimension),
  );
  columns.forEach(fill);
  const everyRow = Int32Array.from(columns.keys());
  return {
    dimension,
    maxColumnEntries: dimension,
    isStored: true,
    diagonal: (j) => columns[j][j],
    column(j, rows, values) {
      rows.set(everyRow);
      values.set(columns[j]);
      return dimension;
    },
    ...(dense && { dense, createProduct: () => storedProduct(dense) }),
  };
}

/** A copy of a symmetric matrix, given by its rows. */
export function denseOperator(rows: ArrayLike<ArrayLike<number>>): Operator {
  const dimension = rows.length;
  if (!(dimension > 0)) throw new InputError("matrix: it has no rows; give at least one.");
  let scale = 0;
  for (let i = 0; i < dimension; i++) {
    const row = rows[i];
    if (row?.length !== dimension)
      throw new InputError(`matrix: row ${i} has ${row?.length} entries; give ${dimension}, as it has rows.`);
    for (let j = 0; j < dimension; j++) {
      if (!Number.isFinite(row[j]))
        throw new InputError(`matrix: entry (${i}, ${j}) is ${row[j]}; entries must be finite numbers.`);
      scale = Math.max(scale, Math.abs(row[j]));
    }
  }
  return storedOperator(dimension, (column, j) => {
    for (let i = 0; i < dimension; i++) column[i] = checkSymmetric(rows[i][j], rows[j][i], scale, i, j);
  });
}
