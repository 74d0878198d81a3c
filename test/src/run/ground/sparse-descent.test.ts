import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardOperator } from "../../../../hamiltonians/index.ts";
import { upperBoundOfTerms } from "../../../../hamiltonians/operators/upper-bound.ts";
import { upperBoundOf } from "../../../../solvers/matrices/operator-forms.ts";
import { understand } from "../../../../src/config/understand.ts";
import { groundState, resume, solve } from "../../../../src/index.ts";
import { loadProblem } from "../../../../src/problems/load-problem.ts";
import { saved, scratchFolder } from "../../../support/command.ts";
import { realModels, smallModels } from "../../../support/models.ts";
import { fcidumpOf, randomMolecule, smallMolecules } from "../../../support/molecules.ts";
import { freshEnergy } from "../../../support/rayleigh.ts";

const RING = { lattice: [10], up: 3, down: 3, U: 4 };
const sector = { momentum: [0] };
const molecules = smallMolecules.map((given) => ({ fcidump: saved(fcidumpOf(randomMolecule(given))) }));
const byDeterminant = (state) =>
  new Map([...state.amplitudes()].map(({ up, down, amplitude }) => [`${up} ${down}`, amplitude]));

test("with nothing dropped, a greedy method takes the steps that it takes on dense storage", async () => {
  let partial = 0;
  await fc.assert(
    fc.property(
      fc.oneof(smallModels(8000), smallModels(8000), realModels(1500), molecules),
      fc.constantFrom("gcd-grad-ls", "gcd-ls-ls", "cpm"),
      fc.constantFrom(1, 1, 3),
      async (model, method, batch) => {
        const solver = { method, batch, exactPick: true, maxColumns: 40, tol: 1e-5, threads: 1 };
        const dense = await groundState({ model, solver }).catch(() => null);
        fc.pre(dense?.result.stopReason === "max-columns" && dense.result.residualNorm > 1e-4);
        const sparse = await groundState({ model, solver: { ...solver, compression: 0 } });
        const [expected, found] = [dense, sparse].map(byDeterminant);
        expect([...found.keys()].sort()).toEqual([...expected.keys()].sort());
        for (const [name, amplitude] of found) expect(amplitude).toBeCloseTo(expected.get(name), 8);
        expect(sparse.result).toMatchObject({
          storage: "sparse",
          energy: expect.closeTo(dense.result.energy, 8),
        });
        partial += +(sparse.result.stored < dense.result.stored);
      },
    ),
    { numRuns: 25 },
  );
  expect(partial).toBeGreaterThan(10);
});

test("the bound from the terms is never below Gershgorin's", async () => {
  await fc.assert(
    fc.property(fc.oneof(realModels(300), molecules), async (model) => {
      const { hamiltonian, sectors } = await loadProblem(understand({ model, solver: { method: "cpm" } }));
      expect(upperBoundOfTerms(hamiltonian.terms)).toBeGreaterThan(upperBoundOf(sectors[0].open()) - 1e-9);
    }),
    { numRuns: 25 },
  );
});

test.each([
  ["gcd-grad-ls", { exactPick: false }],
  ["gcd-ls-ls", {}],
  ["cpm", { batch: 4 }],
  ["scpm", {}],
  ["scd-grad-grad", {}],
  ["scd-grad-vecls(2)", { batch: 8 }],
  ["scd-grad-ls(0)", { batch: 2, replacement: false }],
  ["scd-ls-ls", { batch: 2, damping: true }],
])("%s keeps both energies exact under compression", { tags: "slow" }, async (method, options) => {
  const solver = { method, ...options, compression: 0.02, maxColumns: 600 };
  const { result, amplitudes } = await groundState({ model: RING, sector, solver });
  const operator = hubbardOperator(RING, sector.momentum);
  expect(result.stored).toBeLessThan(operator.dimension);
  expect(result.energy).toBeLessThan(result.referenceEnergy - 0.01);
  expect(result.energy).toBeCloseTo(freshEnergy(operator, amplitudes()), 11);
  // ⟨ref|H|x⟩ follows from the energies of x plus and minus the reference.
  const all = [...amplitudes()];
  const [own] = all.toSorted((a, b) => Math.abs(b.amplitude) - Math.abs(a.amplitude));
  const moved = (step) =>
    freshEnergy(operator, [...all, { ...own, amplitude: own.amplitude + step }]) *
    (2 + 2 * step * own.amplitude);
  expect(result.projectedEnergy).toBeCloseTo((moved(1) - moved(-1)) / 4 / own.amplitude, 10);
});

test("second order counts what compression has dropped, and the extrapolation covers the truth", {
  tags: "slow",
}, async () => {
  const model = { ...RING, lattice: [14], U: 2 };
  const [exact, whole, compressed] = [
    await solve({ model, sector }),
    await solve({ model, sector, solver: { method: "gcd-grad-ls", compression: 0, maxStored: 600 } }),
    await solve({ model, sector, solver: { method: "gcd-grad-ls", compression: 0.004 } }),
  ];
  expect([whole.storedX, whole.stopReason]).toEqual([600, "memory"]);
  expect(compressed).toMatchObject({ stopReason: "memory", converged: false });
  expect(compressed.warnings.join()).toMatch(/A smaller one/);
  for (const { energy, pt2Energy, extrapolatedEnergy, extrapolationError } of [whole, compressed]) {
    expect(Math.abs(pt2Energy - exact.energy)).toBeLessThan(0.6 * (energy - exact.energy));
    expect(Math.abs(extrapolatedEnergy - exact.energy)).toBeLessThan(3 * extrapolationError);
  }
});

test("a higher threshold lets fewer coordinates into x", { tags: "slow" }, async () => {
  const run = (threshold) => solve({ model: RING, sector, solver: { method: "gcd-ls-ls", threshold } });
  const [high, low] = [await run(1e-4), await run(1e-6)];
  expect([high.stopReason, low.stopReason]).toEqual(["memory", "memory"]);
  expect(2 * high.storedX).toBeLessThan(low.storedX);
  expect(low.energy).toBeLessThan(high.energy);
});

test.each([undefined, 1e-13])(
  "with the compression %s it converges, also when it is resumed",
  { tags: "slow" },
  async (compression) => {
    const [checkpoint, solver] = [
      join(scratchFolder(), "run.ckpt"),
      { method: "gcd-grad-ls", storage: "sparse", compression },
    ];
    const first = await solve({
      model: RING,
      sector,
      solver: { ...solver, maxColumns: 900 },
      output: { checkpoint },
    });
    const [second, exact] = [await resume(checkpoint), await solve({ model: RING, sector })];
    expect(second.history[0].energy).toBeCloseTo(first.energy, 10);
    expect(second).toMatchObject({ converged: true, energy: expect.closeTo(exact.energy, 8) });
  },
);

test("a matrix runs on sparse vectors, and so does a run that is measured", { tags: "slow" }, async () => {
  const entries = Array.from(
    { length: 600 },
    (_, j) => `${j + 1} ${j + 1} ${j}\n${((j + 300) % 600) + 1 > j + 1 ? `${j + 301} ${j + 1} 9\n` : ""}`,
  );
  const model = {
    matrix: saved(`%%MatrixMarket matrix coordinate real symmetric\n600 600 900\n${entries.join("")}`),
  };
  const found = await solve({ model, solver: { method: "gcd-grad-ls", compression: 0 } });
  expect(found).toMatchObject({
    stored: 2,
    converged: true,
    energy: expect.closeTo(150 - Math.hypot(150, 9), 8),
  });
  const solver = { method: "gcd-ls-ls", stopOn: "eps-obj", tol: 1e-5 };
  const [dense, sparse] = [
    await solve({ model: RING, sector, solver }),
    await solve({ model: RING, sector, solver: { ...solver, compression: 0 } }),
  ];
  expect(sparse).toMatchObject({
    columnAccesses: dense.columnAccesses,
    epsTan: expect.closeTo(dense.epsTan, 8),
  });
});

test.each([
  [{ compression: 1e-4 }, /compression = 0.0001: auto has no use/],
  [{ method: "gcd-grad-ls", compression: -1 }, /compression = -1/],
  [{ method: "cd-cyc-ls", compression: 0 }, /picks by a score/],
  [{ method: "gcd-grad-ls", compression: 0, storage: "dense" }, /leave out storage/],
])("%j is refused", async (solver, message) => {
  await expect(solve({ model: RING, solver })).rejects.toThrow(message);
});
