// Inputs that tempt a solver to call a wrong answer converged. Their levels come from formulas, or from
// diagonalisations with no symmetry.
import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { drawsFrom, range } from "../../../support/draws.ts";
import {
  hiddenBlock,
  illConditioned,
  joined,
  laplacian,
  matrixCase,
  raised,
  randomBlock,
} from "../../../support/hard-matrices.ts";
import { expectLevels, savedMatrix } from "../../../support/known-levels.ts";

const SPARSE = { storage: "sparse" };

const laplacianLevel = (n) => 4 * Math.sin(Math.PI / (2 * n + 2)) ** 2;

// biome-ignore format: one model a line
test.each([
  ["a star", { bonds: range(6).map((leaf) => [0, leaf + 1]), up: 5, down: 4, U: 20 }, [37.07712827561595]],
  ["a ring whose first selection holds the ferromagnet", { lattice: [7], up: 3, down: 2, U: 500 }, [-3.6181487199786186]],
  ["a stretched H6 ring", { fcidump: "test/fixtures/hard/h6ring_2.5.fcidump" }, [-2.8093581873867257]],
  [
    "a triangle beside a chain",
    { bonds: [[0, 1], [0, 2], [1, 2], [3, 4], [4, 5]], siteEnergies: [2, 0.5, 2, 0, 0, 0], up: 2, down: 2, U: 4 },
    [-2.301651664967797],
  ],
  [
    "a dimer beside a cluster",
    {
      bonds: [[0, 1], [2, 3], [2, 6], [2, 7], [3, 4], [3, 7], [4, 5], [5, 6], [6, 7]],
      siteEnergies: [0.5, 1, 0, 0, 0, 0, 0, 0], up: 7, down: 6, U: -4,
    },
    [-25.326995853166625, -25.153741994438597, -24.544240927015487],
  ],
])("sparse storage finds the lowest levels of %s", (_, model, levels) => expectLevels(model, SPARSE, levels));

test.each([
  [{ lattice: [5, 2], up: 5, down: 4, U: 20 }, 300, -3.6458327465451834],
  [{ lattice: [7], up: 4, down: 2, U: 1000 }, 100, -1.8602896747891546],
])("open %j with %i stored has errors that cover the truth, or none", async (model, maxStored, exact) => {
  const result = await solve({
    model: { ...model, boundary: "open" },
    solver: { ...SPARSE, maxStored, threads: 1, theorems: false },
  });
  expect(result).toMatchObject({ converged: false, stopReason: "memory" });
  expect(result.energy).toBeGreaterThan(exact);
  if (result.errorEstimate !== null) expect(result.energy - exact).toBeLessThanOrEqual(result.errorEstimate);
  if (result.extrapolationError !== null)
    expect(Math.abs(result.extrapolatedEnergy - exact)).toBeLessThanOrEqual(3 * result.extrapolationError);
});

test("sparse storage converges on a Laplacian", { tags: "slow" }, () =>
  expectLevels(savedMatrix(laplacian(500)), SPARSE, [laplacianLevel(500)]),
);

test.each(["dense", "sparse"])("%s storage finds a small block with a high diagonal", (storage) => {
  const visible = randomBlock(drawsFrom(1), 300, 10);
  const lowest = matrixCase(visible).spectrum().level(0) - 1;
  return expectLevels(savedMatrix(joined([visible, hiddenBlock(2, 100, lowest)])), { storage }, [lowest]);
});

test.each(["dense", "sparse"])("%s storage finds each level of nearly repeated blocks", (storage) => {
  const block = randomBlock(drawsFrom(2), 100, 0);
  const entries = joined([0, 1e-4, 0, 3e-4].map((shift) => raised(block, shift)));
  return expectLevels(savedMatrix(entries), { storage }, range(6).map(matrixCase(entries).spectrum().level));
});

test.each([
  [1e9, 1e-3],
  [1e-10, 1e-17],
])("a matrix in units of %d is right to %d", (unit, tol) => {
  const entries = laplacian(100).map(([i, j, value]) => [i, j, unit * value]);
  return expectLevels(savedMatrix(entries), {}, [unit * laplacianLevel(100)], tol);
});

test.each([100, 200])("a matrix of %i rows with the condition 1e6 converges", (n) =>
  expectLevels(savedMatrix(illConditioned(drawsFrom(3), n, 1e6)), {}, [1], 1e-7),
);
