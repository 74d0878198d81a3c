import { expect, test } from "vitest";
import { depthInPlaneWaves, depthOnSites } from "../../../hamiltonians/operators/off-diagonal.ts";
import { sublatticeOf } from "../../../hamiltonians/symmetry/sublattices.ts";
import { understand } from "../../../src/config/understand.ts";
import { loadProblem } from "../../../src/problems/load-problem.ts";
import { denseOf, eigenvalues } from "../../support/dense.ts";

/** The ends of the spectrum of each sector, without the diagonal that the solvers are given. */
async function offDiagonalOf(model) {
  const problem = await loadProblem(understand({ model, solver: { theorems: false } }));
  const ends = problem.sectors.map((sector) => {
    const operator = sector.open();
    const diagonal = new Float64Array(operator.dimension);
    operator.estimateDiagonal(diagonal);
    const rows = denseOf(operator).map((row, i) =>
      row.map((value, j) => value - (i === j ? diagonal[i] : 0)),
    );
    const values = eigenvalues(rows);
    return [values[0], values.at(-1)];
  });
  return { problem, ends, depth: -Math.min(...ends.map(([lowest]) => lowest)) };
}

test.each([
  ["an even ring", { lattice: [6], up: 2, down: 2, V: 1 }, true],
  ["a twisted ring", { lattice: [6], up: 3, down: 1, twist: [0.13] }, true],
  [
    "an open ladder",
    { lattice: [3, 2], boundary: "open", up: 2, down: 2, siteEnergies: [1, 1, 1, 1, 1, 1] },
    true,
  ],
  ["an odd number of electrons", { lattice: [6], up: 2, down: 1 }, false],
  ["an odd ring", { lattice: [5], up: 2, down: 2 }, false],
  ["second neighbours", { lattice: [6], up: 2, down: 2, tPrime: 0.3 }, false],
])("on the sites of %s, the depth is reached and the mirror is known", async (_, model, isMirrored) => {
  const { problem, ends, depth } = await offDiagonalOf({ ...model, U: 4, basis: "site" });
  expect(depthOnSites(problem.source.siteTerms)(model)).toBeCloseTo(depth, 9);
  expect(sublatticeOf(problem.source.siteTerms, model) !== null).toBe(isMirrored);
  expect(ends.every(([lowest, highest]) => Math.abs(lowest + highest) < 1e-9)).toBe(isMirrored);
});

test("exchange deepens the bound, and neither it nor a cut graph has a mirror", async () => {
  const model = { lattice: [6], up: 2, down: 2, U: 4, terms: ["2*SS(0,1)"] };
  const { problem, depth } = await offDiagonalOf(model);
  expect(depthOnSites(problem.source.siteTerms)(model)).toBeGreaterThan(depth);
  // biome-ignore format: two dimers
  const cut = await offDiagonalOf({ bonds: [[0, 1], [2, 3]], up: 1, down: 1, U: 4 });
  for (const { source } of [problem, cut.problem]) expect(sublatticeOf(source.siteTerms, model)).toBeNull();
});

test.each([
  [4, 2, 2],
  [4, 4, 3],
  [-4, 3, 2],
])("in plane waves the depth is reached at U = %d, with %i and %i electrons", async (U, up, down) => {
  const { problem, depth } = await offDiagonalOf({ lattice: [5], up, down, U, basis: "momentum" });
  expect(depthInPlaneWaves(problem.given.model.planeWaves)({ up, down })).toBeCloseTo(depth, 9);
});
