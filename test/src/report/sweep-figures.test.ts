import { expect, test } from "vitest";
import { drawSvg } from "../../../src/figures/draw.ts";
import { sweepFigures, unheeded } from "../../../src/report/sweep-figures.ts";
import { inUnits } from "../../../src/report/units.ts";

const values = [8, 1 / 6].flatMap((U) => [4, 5, 6].map((electrons) => ({ U, electrons })));
const rows = values.map(({ U, electrons }) => ({
  energy: U * electrons,
  ...(electrons === 5 && { chargeGap: U, pairBinding: -U, spinGap: 1 / U }),
  mine: electrons,
}));

test("gaps go against a coupling, though the filling has more values", () => {
  const figures = sweepFigures(values, rows, { named: ["mine"] });
  expect(figures.map(({ name }) => name)).toEqual([
    "energy",
    "chargeGap",
    "pairBinding",
    "spinGap",
    "expectation-mine",
  ]);
  expect(figures[1].points).toEqual([1 / 6, 8].map((U) => ({ U, curve: "electrons = 5", chargeGap: U })));
});

test("against chooses the axis, and the other keys make the lines", () => {
  const [energy] = sweepFigures(values, rows, { against: "electrons" });
  expect([energy.x.field, energy.series]).toEqual(["electrons", ["U = 8", "U = 1/6"]]);
  expect(drawSvg(energy)).not.toMatch(/>4\.5</);
  expect([unheeded(values, "electrons"), unheeded(values, "V")]).toEqual([
    [],
    [expect.stringContaining('"V"')],
  ]);
});

test("a twist that varies along one side is an axis, and a wide key of the solver a logarithmic one", () => {
  const axisOf = (all) => sweepFigures(all, rows.slice(0, 2))[0].x;
  expect(axisOf([{ twist: [0, 0] }, { twist: [0, 0.5] }]).label).toBe("twist along y / 2π");
  expect(axisOf([{ compression: 1e-2 }, { compression: 1e-5 }]).log).toBe(true);
});

test.each([
  [[{ lattice: [6] }], "U / t"],
  [[{ fcidump: "water" }], "U / hartree"],
  [[{ lattice: [6], t: 0.4 }], "U"],
  [[{ bonds: [[0, 1, 2]] }], "U"],
  [[{ lattice: [6] }, { fcidump: "water" }], "U"],
])("the unit of %j gives the label %s", (models, label) => {
  const figures = inUnits(sweepFigures(values, rows, { named: ["mine"] }), models);
  expect([figures[0].x.label, figures.at(-1).y.label]).toEqual([label, "⟨mine⟩"]);
});
