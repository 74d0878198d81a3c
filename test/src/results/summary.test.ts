import { expect, test } from "vitest";
import { summaryRows } from "../../../src/results/summary.ts";
import { readResult } from "../../../src/tasks/read-result.ts";

test("a swept unit cell is written out in its cell of the table", () => {
  const unitCell = { vectors: [[1]], positions: [[0]], energies: [0.5] };
  const [row] = summaryRows([{ values: { unitCell }, result: null }]);
  expect(JSON.parse(row.unitCell)).toEqual(unitCell);
});

test("the basis is a column, and is blank for a stored result that has none", () => {
  const result = readResult("test/fixtures/formats/sweep-1/point-0002.json");
  const rows = summaryRows(
    [result, { ...result, basis: "site" }].map((own) => ({ values: {}, result: own })),
  );
  expect(rows.map(({ basis }) => basis)).toEqual([null, "site"]);
});

test("the pair binding compares only points that agree in all other keys", () => {
  const stored = readResult("test/fixtures/formats/sweep-1/point-0002.json");
  const entryAt = (seed, electrons, energy) => {
    const model = { ...stored.input.model, up: Math.ceil(electrons / 2), down: electrons >> 1 };
    return { values: { seed, electrons }, result: { ...stored, energy, input: { ...stored.input, model } } };
  };
  const rows = summaryRows([entryAt(1, 2, -7), entryAt(1, 3, -5), entryAt(1, 4, -4), entryAt(2, 4, -3)]);
  expect(rows.map(({ pairBinding }) => pairBinding)).toEqual([null, null, -4 - 7 + 10, null]);
});
