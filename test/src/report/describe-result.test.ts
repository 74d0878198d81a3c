import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { summaryOf } from "../../../src/report/describe-result.ts";
import { saved } from "../../support/command.ts";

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
