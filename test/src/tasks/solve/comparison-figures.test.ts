import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { baselineOf } from "../../../../src/tasks/solve/baselines.ts";
import { comparisonFigures } from "../../../../src/tasks/solve/comparison-figures.ts";

const ring = (U, solver, rest = {}) =>
  solve({ model: { lattice: [6], up: 3, down: 3, U }, solver: { threads: 1, ...solver }, ...rest });
const short = (method, maxColumns = 20) => ({ method, maxColumns });
const figureOf = (results, name) =>
  comparisonFigures(results.map((result, i) => ({ label: `run ${i}`, result }))).panels[0].find(
    (figure) => figure.name === name,
  );

const exact = await ring(4, {});
const early = await ring(4, short("gcd-grad-ls"));
const later = await ring(4, short("gcd-ls-ls", 60));
const otherModel = await ring(8, short("gcd-grad-ls"));

test("a converged search is the exact energy of its sector, and of no other sector or model", async () => {
  const otherSector = await ring(4, short("gcd-grad-ls"), { sector: { momentum: [1] } });
  const all = [exact, early, otherModel, otherSector];
  expect(all.map((run) => baselineOf(run, all))).toMatchObject([
    { kind: "exact", energy: exact.energy },
    { kind: "exact", energy: exact.energy },
    { kind: "last", energy: otherModel.energy },
    { kind: "last", energy: otherSector.energy },
  ]);
  const { series, notes, points } = figureOf(all, "variational-columnAccesses");
  expect(series).toEqual(["run 0", "run 1", "run 2 (last)", "run 3 (last)"]);
  expect(notes.join()).toContain("own last energy");
  expect(points.findLast(({ run }) => run === "run 1").distance).toBeCloseTo(early.energy - exact.energy, 4);
});

test("one run's exactEnergy serves the others", () => {
  expect(baselineOf(early, [{ ...later, exactEnergy: -9 }])).toMatchObject({ kind: "exact", energy: -9 });
});

test("a run is not exact if its tolerance is coarse, or another got lower", () => {
  const converged = (run, errorEstimate) => ({ ...run, converged: true, errorEstimate });
  for (const runs of [[converged(later, 1e-3)], [converged(early, 1e-9), later]])
    expect(baselineOf(early, runs)).toMatchObject({ kind: "lowest", energy: later.energy });
  expect(figureOf([early, later], "variational-seconds").notes[0]).toMatch(/lowest energy.*unknown/);
});

test("the largest eigenvalue is not measured from the smallest", () => {
  const largest = {
    ...early,
    input: { ...early.input, solver: { ...early.input.solver, which: "largest" } },
  };
  expect(baselineOf(largest, [exact]).kind).toBe("last");
});

test("without a projected energy the leading one is drawn, and the figure says so", () => {
  const history = early.history.map((point) => ({
    ...point,
    projectedEnergy: null,
    leadingProjectedEnergy: exact.energy + 0.5,
  }));
  const { notes, points } = figureOf(
    [exact, { ...early, projectedEnergy: null, history }],
    "projected-columnAccesses",
  );
  expect(points.at(-1)).toMatchObject({ run: "run 1 *", distance: 0.5 });
  expect(notes.join()).toContain("largest weight");
});

test("many runs are split into panels by model", () => {
  const runs = Array.from({ length: 40 }, (_, i) => ({ label: `${i}`, result: i % 2 ? early : otherModel }));
  const { panels, shown } = comparisonFigures(runs);
  expect([shown, ...panels.map(([{ series }]) => new Set(series.map((label) => label % 2)).size)]).toEqual([
    24, 1, 1,
  ]);
});
