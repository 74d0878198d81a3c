import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { summaryOf } from "../../../../src/tasks/solve/describe-result.ts";
import { saved } from "../../../support/command.ts";

const shownEnergy = async (model) =>
  Object.fromEntries(summaryOf(await solve({ model, solver: { threads: 1 } }))).energy;

test.each([
  ["e-13", "1.000000e-13"],
  ["", "1.0000000000"],
])("the energy of a matrix in units of 1%s shows its digits", async (unit, shown) => {
  const entries = `1 1 2${unit}\n2 1 -1${unit}\n2 2 2${unit}\n`;
  const matrix = saved(`%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n${entries}`, "a.mtx");
  expect(await shownEnergy({ matrix })).toBe(shown);
});

test("an energy that is zero but for rounding is shown as zero", async () => {
  expect(await shownEnergy({ lattice: [6], up: 6, down: 0, U: 4 })).toMatch(/^-?0\.0{10}$/);
});

const rowsOf = (result) => Object.fromEntries(summaryOf(result));

test("the degeneracy says that it counts one Sz, and how many a multiplet has", async () => {
  const star = { bonds: [1, 2, 3, 4, 5].map((site) => [0, site]), up: 3, down: 3, U: 4 };
  const solver = { threads: 1 };
  expect(rowsOf(await solve({ model: star, solver, output: { observables: true } }))).toMatchObject({
    degeneracy: "1, counting only Sz = 0; a multiplet of spin 2 has 5 values of Sz",
    "total spin": "2.000000",
    basis: "site",
  });
  const { degeneracy } = rowsOf(await solve({ model: { lattice: [4], up: 0, down: 1, U: 4 }, solver }));
  expect(degeneracy).toBe("1, counting only Sz = -0.5");
});

test.each([
  [{ compression: 1 }, "compression", "the compression is too coarse"],
  [{ maxStored: 5 }, "selection", "reached threshold or maxStored"],
])("a descent that ends by %o names that as the cause", async (limit, limitedBy, cause) => {
  const solver = { method: "gcd-grad-ls", threads: 1, ...limit };
  const result = await solve({ model: { lattice: [4, 2], up: 3, down: 3, U: 4 }, solver });
  expect(result).toMatchObject({ stopReason: "memory", limitedBy });
  expect(rowsOf(result).status).toContain(cause);
});
