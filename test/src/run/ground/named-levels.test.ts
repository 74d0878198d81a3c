import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { METHOD_NAMES, recipeOf } from "../../../../solvers/coordinate/catalogue.ts";
import { understand } from "../../../../src/config/understand.ts";
import { resume, solve } from "../../../../src/index.ts";
import { loadProblem } from "../../../../src/problems/load-problem.ts";
import { saved, scratchFolder } from "../../../support/command.ts";
import { denseOf, eigenvalues, largestDifference } from "../../../support/dense.ts";
import { realModels, smallModels } from "../../../support/models.ts";

const RING = { model: { lattice: [6], up: 2, down: 2, U: 4 }, sector: { momentum: [0] } };
const LONG = { model: { lattice: [8], up: 3, down: 3, U: 4 }, sector: { momentum: [0] } };
const STORAGES = ["dense", "sparse"];

/** All levels of the one sector in which the paper's methods work. */
async function spectrumOf(config) {
  const { sectors } = await loadProblem(understand({ ...config, solver: { method: "gcd-grad-ls" } }));
  return eigenvalues(denseOf(sectors[0].open(0)));
}

const run = (config, solver, rest = {}) =>
  solve({ ...config, solver: { method: "gcd-grad-ls", states: 3, threads: 1, ...solver }, ...rest });

function expectExact(result, exact, states) {
  expect(result.stopReason).toBe("tolerance");
  expect(result.levels).toHaveLength(states);
  for (const [k, { energy, errorEstimate }] of result.levels.entries())
    expect(Math.abs(energy - exact[k])).toBeLessThanOrEqual(errorEstimate + 1e-10);
}

test.each(METHOD_NAMES.filter((method) => method !== "si-gsl"))(
  "%s finds three levels",
  { tags: "slow" },
  async (method) => {
    const exact = await spectrumOf(RING);
    for (const storage of recipeOf(method).score ? STORAGES : ["dense"]) {
      const batch = method === "scd-grad-vecls" ? 4 : undefined;
      expectExact(await run(RING, { method, storage, batch, tol: 1e-4 }), exact, 3);
    }
  },
);

test.each([
  ["U = 0", { lattice: [3, 3], up: 2, down: 1, U: 0 }, 6],
  ["t = 0", { lattice: [5], up: 2, down: 2, U: 4, t: 0 }, 4],
  ["t = 0 on sites", { lattice: [5], up: 2, down: 2, U: -4, t: 0, basis: "site" }, 4],
  ["a constant H", { lattice: [4], up: 2, down: 1, U: 0, t: 0 }, 3],
  ["degenerate levels", { lattice: [3, 3], up: 2, down: 2, U: 4 }, 5],
  ["a flat band", { lattice: [2, 2], geometry: "kagome", up: 1, down: 1, U: 4, t: -1 }, 4],
  [
    "one electron",
    {
      sites: 4,
      bonds: [
        [0, 1],
        [1, 2],
        [2, 3],
      ],
      up: 1,
      down: 0,
      U: 4,
    },
    4,
  ],
  ["a whole sector", { lattice: [4], up: 2, down: 1, U: 4 }, 6],
])("no level is missed with %s", { tags: "slow" }, async (_, model, states) => {
  const exact = await spectrumOf({ model });
  for (const storage of STORAGES)
    for (const method of ["gcd-grad-ls", "mcd"])
      expectExact(await run({ model }, { method, storage, states }), exact, states);
});

test("a level is found in a block that the low coordinates do not reach", async () => {
  // The first 100 coordinates are alone, and the last two share the lowest level.
  const entries = [
    ...Array.from({ length: 100 }, (_, j) => `${j + 1} ${j + 1} ${j / 10}`),
    "101 101 50",
    "102 102 50",
    "102 101 51",
  ];
  const matrix = saved(
    `%%MatrixMarket matrix coordinate real symmetric\n102 102 103\n${entries.join("\n")}\n`,
  );
  for (const storage of STORAGES)
    for (const method of ["gcd-grad-ls", "mcd"])
      expectExact(await run({ model: { matrix } }, { method, storage }), [-1, 0, 0.1], 3);
});

test("the levels of any small model are the lowest of its sector", { tags: "slow" }, async () => {
  let converged = 0;
  await fc.assert(
    fc.property(
      fc.oneof(smallModels(300), realModels(100)),
      fc.constantFrom("gcd-grad-ls", "gcd-ls-ls", "scd-grad-ls", "cpm", "mcd"),
      fc.constantFrom(...STORAGES),
      fc.integer({ min: 2, max: 6 }),
      async (model, method, storage, states) => {
        const exact = await spectrumOf({ model }).catch(() => []);
        if (exact.length < states) return;
        const result = await run({ model }, { method, storage, states, maxColumns: 2e4 });
        for (const [k, energy] of result.energies.entries()) expect(energy).toBeGreaterThan(exact[k] - 1e-9);
        if (!result.converged) return;
        converged++;
        expectExact(result, exact, states);
      },
    ),
    { numRuns: 60 },
  );
  expect(converged).toBeGreaterThan(10);
});

test.each(STORAGES)("a run on %s storage goes on from its checkpoint", { tags: "slow" }, async (storage) => {
  const checkpoint = join(scratchFolder(), "levels.ckpt");
  const whole = await run(LONG, { storage });
  const maxColumns = Math.floor(0.7 * whole.columnAccesses);
  const first = await run(LONG, { storage, maxColumns }, { output: { checkpoint } });
  expect(first.stopReason).toBe("max-columns");
  const second = await resume(checkpoint, { solver: { maxColumns: 1e8 } });
  expectExact(second, whole.energies, 3);
  expect(second.columnAccesses).toBeLessThan(1.25 * whole.columnAccesses);
});

test.each([
  [{ compression: 0.03 }, "compression"],
  [{ maxStored: 100 }, "selection"],
])("with %o the levels stay upper bounds", { tags: "slow" }, async (limit, limitedBy) => {
  const model = { lattice: [10], up: 4, down: 3, U: 2 };
  const exact = await run({ model, sector: { momentum: [1] } }, { tol: 1e-3 });
  const result = await run({ model, sector: { momentum: [1] } }, limit);
  expect(result).toMatchObject({ stopReason: "memory", limitedBy });
  expect(result.storedX).toBeLessThan(exact.stored);
  expect(result.warnings.join()).toMatch(/may be missing/);
  for (const [k, energy] of result.energies.entries()) {
    expect(energy).toBeGreaterThan(exact.energies[k] - 1e-6);
    expect(energy).toBeLessThan(exact.energies[k] + 0.3);
  }
});

test.each([
  ["momentum", { irrep: "A", spinFlip: 1 }],
  ["momentum", { spinFlip: -1 }],
  ["site", { irrep: "A", spinFlip: 1 }],
])("in the %s basis with %o the levels are those of auto", { tags: "slow" }, async (basis, named) => {
  const model = { ...RING.model, basis };
  const irrep = named.irrep && (await solve({ ...RING, model })).sector.irrep;
  const config = { model, sector: { ...RING.sector, ...named, ...(irrep && { irrep }) } };
  const exact = await run(config, { method: "auto" });
  for (const storage of STORAGES) {
    const found = await run(config, { storage });
    expectExact(found, exact.energies, 3);
    expect(found.levels.map(({ totalSpin }) => totalSpin)).toEqual(
      exact.levels.map(({ totalSpin }) => totalSpin),
    );
    expect(found.leadingProjectedEnergy).toBeCloseTo(exact.energy, 6);
  }
});

test("a lazy pick finds the same levels", { tags: "slow" }, async () => {
  const config = { model: { lattice: [10], up: 3, down: 3, U: 4 }, sector: { momentum: [0] } };
  const exact = await run(config, { method: "auto" });
  for (const storage of STORAGES)
    expectExact(await run(config, { storage, exactPick: false }), exact.energies, 3);
});

test("a limit during the start leaves upper bounds", { tags: "slow" }, async () => {
  const config = { model: { lattice: [4, 3], up: 3, down: 3, U: 4 }, sector: { momentum: [0, 0] } };
  const [exact, found] = [await run(config, { method: "auto" }), await run(config, { maxColumns: 500 })];
  expect(found.stopReason).toBe("max-columns");
  expect(found.columnAccesses).toBeLessThanOrEqual(500);
  expect(found.warnings.join()).toMatch(/may be missing/);
  for (const [k, energy] of found.energies.entries()) expect(energy).toBeGreaterThan(exact.energies[k]);
});

test("second order brings each level of a short run nearer", { tags: "slow" }, async () => {
  const exact = await run(LONG, {});
  const { levels } = await run(LONG, { storage: "sparse", maxColumns: 1200 });
  for (const [k, { energy, pt2Energy }] of levels.entries())
    expect(Math.abs(pt2Energy - exact.energies[k])).toBeLessThan(energy - exact.energies[k]);
});

test.each([
  [{ states: 40 }, /has 39; give at most/],
  [{ method: "si-gsl" }, /si-gsl inverts about one level/],
  [{ stopOn: "eps-obj" }, /those of one state/],
  [{ shift: -4 }, /must exceed all 3 levels/],
  [{ maxStored: 2 }, /give at least 3/],
])("%o is refused", (solver, message) => expect(run(RING, solver)).rejects.toThrow(message));

test.each(["gcd-grad-ls", "mcd"])(
  "three states of 4x3 by sparse %s are those of auto",
  { tags: "slow" },
  async (method) => {
    const config = { model: { lattice: [4, 3], up: 3, down: 3, U: 4 }, sector: { momentum: [0, 0] } };
    const [exact, found] = [
      await run(config, { method: "auto" }),
      await run(config, { method, storage: "sparse" }),
    ];
    expect(found.converged).toBe(true);
    expect(largestDifference(found.energies, exact.energies)).toBeLessThan(1e-6);
  },
);
