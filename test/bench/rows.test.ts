import { expect, test } from "vitest";
import { isRight, ROWS, rowsNamed } from "../../bench/rows.ts";
import { run } from "../support/command.ts";

test("the row descent asks for a run that can start, on sparse storage", () => {
  const { flags } = ROWS.find(({ name }) => name === "descent");
  expect(JSON.parse(run("info --json", flags).stdout)).toMatchObject({ storage: "sparse", obstacle: null });
});

test("the largest rows run only when named, and an unknown row is refused", () => {
  expect(ROWS.filter((row) => !rowsNamed([]).includes(row)).map(({ name }) => name)).toEqual([
    "twenty",
    "thirty-six",
  ]);
  expect(rowsNamed(["twenty", "start", "start"]).map(({ name }) => name)).toEqual(["start", "twenty"]);
  expect(() => rowsNamed(["start", "A"])).toThrow(/no row A\. The rows are start, half/);
});

test("an exact energy is matched from both sides, and a goal may be passed", () => {
  const rightOf = (row) =>
    [-1.1, -1.001, -0.999, -0.9].map((found) => isRight({ energy: -1, ...row }, found));
  expect(rightOf({ maxError: 0.01 })).toEqual([false, true, true, false]);
  expect(rightOf({})).toEqual([true, true, false, false]);
});

test("the row spectrum takes two bands that keep the sum rules, and refuses a shifted or a missing one", () => {
  const [row] = rowsNamed(["spectrum"]);
  const spectra = Array.from({ length: 16 }, (_, i) => {
    const momentum = [i % 4, i >> 2];
    const band = -2 * Math.cos((Math.PI * momentum[0]) / 2) - 2 * Math.cos((Math.PI * momentum[1]) / 2);
    return { momentum, poles: [band, band + 8], weights: [0.5, 0.5] };
  });
  const shifted = spectra.with(3, { ...spectra[3], weights: [0.49, 0.51] });
  expect(
    [spectra, shifted, spectra.slice(1)].map((own) =>
      isRight(row, row.task.energyOf({ energy: row.energy, spectra: own })),
    ),
  ).toEqual([true, false, false]);
});

test("the row thermal checks both ends of its temperatures", () => {
  const [row] = rowsNamed(["thermal"]);
  const passes = (cold, hot) =>
    isRight(
      row,
      row.task.energyOf({ rows: [...Array(6).fill({ energy: cold }), { temperature: 10, energy: hot }] }),
    );
  expect([passes(-5.8, 15.4), passes(-5.9, 15.4), passes(-5.8, 16.5)]).toEqual([true, false, false]);
});
