import { expect, test } from "vitest";
import { formatOutcomes } from "../../bench/table.ts";

const row = { name: "a", energy: -1, maxError: 0.1, file: "water" };
const ours = { seconds: 2, megabytes: 100, energy: -0.99 };
const theirs = { seconds: 6, megabytes: 400, energy: -1.02 };
const lineOf = (outcome, ...rest) =>
  formatOutcomes([{ row, ...outcome }], ...rest)
    .split("\n")[1]
    .replace(/ +/g, " ");

test.each([
  [{ ours, theirs }, "a 2.00 100 1.0e-2 6.00 400 -2.0e-2 3.00x 0.25"],
  [{ ours }, "a 2.00 100 1.0e-2 - - - takes 0.40 R - old cannot do it"],
  [
    { ours, theirs: { ...theirs, energy: 0 } },
    "a 2.00 100 1.0e-2 6.00 400 1.0e+0 takes 0.40 R - old misses the energy",
  ],
  [{}, "a - - - - - - - - skipped: HUBBARD_FCI_FCIDUMPS does not name a folder with water"],
])("a row against another build, case %#", (outcome, line) => {
  expect(lineOf(outcome, "old", 5)).toBe(line);
});

test("alone, a row has no ratios, and a wrong energy is named", () => {
  expect(lineOf({ ours })).toBe("a 2.00 100 1.0e-2");
  expect(lineOf({ ours: { ...ours, energy: -2 } })).toBe("a 2.00 100 -1.0e+0 WRONG ENERGY");
});
