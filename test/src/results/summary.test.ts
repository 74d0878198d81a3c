import { expect, test } from "vitest";
import { summaryRows } from "../../../src/results/summary.ts";

test("a swept unit cell is written out in its cell of the table", () => {
  const unitCell = { vectors: [[1]], positions: [[0]], energies: [0.5] };
  const [row] = summaryRows([{ values: { unitCell }, result: null }]);
  expect(JSON.parse(row.unitCell)).toEqual(unitCell);
});
