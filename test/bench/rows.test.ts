import { expect, test } from "vitest";
import { isRight, ROWS, rowsNamed } from "../../bench/rows.ts";
import { run } from "../support/command.ts";

test("the row descent asks for a run that can start, on sparse storage", () => {
  const { flags } = ROWS.find(({ name }) => name === "descent");
  expect(JSON.parse(run("info --json", flags).stdout)).toMatchObject({ storage: "sparse", obstacle: null });
});

test("twenty runs only when named, and an unknown row is refused", () => {
  expect(ROWS.filter((row) => !rowsNamed([]).includes(row)).map(({ name }) => name)).toEqual(["twenty"]);
  expect(rowsNamed(["twenty", "start", "start"]).map(({ name }) => name)).toEqual(["start", "twenty"]);
  expect(() => rowsNamed(["start", "A"])).toThrow(/no row A\. The rows are start, half/);
});

test("an exact energy is matched from both sides, and a goal may be passed", () => {
  const rightOf = (row) =>
    [-1.1, -1.001, -0.999, -0.9].map((found) => isRight({ energy: -1, ...row }, found));
  expect(rightOf({ maxError: 0.01 })).toEqual([false, true, true, false]);
  expect(rightOf({})).toEqual([true, true, false, false]);
});
