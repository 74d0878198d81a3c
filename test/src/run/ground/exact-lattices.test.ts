import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import exact from "../../../fixtures/lattices-exact.json" with { type: "json" };

const cases = exact.entries.map(({ config: { model, sector }, expect: known }, i) => [
  `${i + 1}, ${model.unitCell ? "unit cell" : (model.geometry ?? "cubic")} ${JSON.stringify(model.lattice)}`,
  { model, sector },
  known,
]);

test.each(cases)("the search finds the exact ground level of lattice %s", async (_, config, known) => {
  const { energy, degeneracy, observables } = await solve({ ...config, output: { observables: true } });
  expect(Math.abs(energy - known.energy)).toBeLessThan(1e-7);
  expect(degeneracy).toBe(known.degeneracy);
  expect(observables.doubleOccupancy).toBeCloseTo(known.doubleOccupancy, 5);
});
