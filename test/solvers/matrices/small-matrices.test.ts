import { expect, test } from "vitest";
import { diagonaliseOver } from "../../../solvers/matrices/small-matrices.ts";
import { uniformNumbers } from "../../support/dense.ts";
import { range } from "../../support/draws.ts";
import { expectEigenpairs } from "../../support/hermitian.ts";

test.for([0, 1e-13, -2])(
  "a complex matrix that is %d but for rounding has one state for each row",
  (value) => {
    for (const n of [1, 2, 3, 7]) {
      const next = uniformNumbers(n);
      const matrix = range(2 * n).map((i) => range(2 * n).map((j) => (i === j ? value : 0) + 4e-16 * next()));
      const { values, vectors } = diagonaliseOver(2, matrix);
      expect(values).toEqual(range(n).map(() => expect.closeTo(value, 14)));
      expectEigenpairs(matrix, values, vectors);
    }
  },
);
