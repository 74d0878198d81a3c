import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardOperator } from "../../../hamiltonians/index.ts";
import { KeyedHamiltonian } from "../../../hamiltonians/products/keyed/keyed-hamiltonian.ts";
import { runSparseDescent } from "../../../solvers/coordinate/sparse/sparse-descent.ts";
import { lowestEigenpair } from "../../../solvers/index.ts";
import { Monitor } from "../../../solvers/runtime/monitor.ts";
import { Team, withTeam } from "../../../solvers/runtime/team.ts";
import { understand } from "../../../src/config/understand.ts";
import { groundState, info, resume, solve } from "../../../src/index.ts";
import { loadProblem } from "../../../src/problems/load-problem.ts";
import { saved, scratchFolder } from "../../support/command.ts";
import { denseOf, eigenvalues, operatorOf, randomSymmetric } from "../../support/dense.ts";
import { realModels, smallModels } from "../../support/models.ts";
import { fcidumpOf, randomMolecule, smallMolecules } from "../../support/molecules.ts";
import { freshEnergy } from "../../support/rayleigh.ts";

const RING = { lattice: [10], up: 3, down: 3, U: 4 };
const sector = { momentum: [0] };
const molecules = smallMolecules.map((given) => ({ fcidump: saved(fcidumpOf(randomMolecule(given))) }));

test("on either storage, a run that converges has an eigenvalue below its reference", async () => {
  let lowest = 0;
  const models = fc.oneof(smallModels(150), realModels(150), molecules);
  const storages = fc.constantFrom("dense", "sparse");
  const property = fc.property(
    models,
    storages,
    fc.constantFrom(undefined, 1),
    async (model, storage, batch) => {
      const solver = { method: "mcd", storage, batch, tol: 1e-6, threads: 1, maxColumns: 1e5 };
      const { sectors } = await loadProblem(understand({ model, solver }));
      fc.pre(sectors[0].labels.dimension <= 150);
      const [result, levels] = [await solve({ model, solver }), eigenvalues(denseOf(sectors[0].open()))];
      fc.pre(result.converged);
      expect(result.energy).toBeLessThan(result.referenceEnergy + 1e-9);
      expect(Math.min(...levels.map((level) => Math.abs(level - result.energy)))).toBeLessThan(1e-6);
      lowest += +(result.energy < levels[0] + 1e-6);
    },
  );
  await fc.assert(property, { numRuns: 30 });
  expect(lowest).toBeGreaterThan(20);
});

test("it converges with a batch on which separate greedy steps fail", async () => {
  const matrix = randomSymmetric(60, 1, 1);
  const run = (method) =>
    lowestEigenpair(operatorOf(matrix), { method, batch: 30, maxColumns: 1e6, tol: 1e-6 });
  expect((await run("gcd-grad-ls")).converged).toBe(false);
  expect(await run("mcd")).toMatchObject({
    converged: true,
    value: expect.closeTo(eigenvalues(matrix, 1)[0], 9),
  });
});

test.each([
  [{ compression: 0.02 }, 600],
  [{ compression: 0.02, batch: 64 }, 600],
  [{ maxStored: 100 }, 100],
  [{ threshold: 1e-4 }, 600],
])("with %j the energy is that of the state, and second order improves it", async (options, most) => {
  const solver = { method: "mcd", ...options, maxColumns: 600 };
  const { result, amplitudes } = await groundState({ model: RING, sector, solver });
  const { energy: exact } = await solve({ model: RING, sector });
  expect(result.columnAccesses).toBeLessThanOrEqual(600);
  expect(result.storedX).toBeLessThanOrEqual(most);
  expect(result.energy).toBeCloseTo(freshEnergy(hubbardOperator(RING, sector.momentum), amplitudes()), 11);
  expect(Math.abs(result.pt2Energy - exact)).toBeLessThan(0.5 * (result.energy - exact));
});

test.each(["dense", "sparse"])("a %s run goes on from its checkpoint", async (storage) => {
  const [checkpoint, solver] = [join(scratchFolder(), "run.ckpt"), { method: "mcd", storage, tol: 1e-4 }];
  const cut = await solve({
    model: RING,
    sector,
    solver: { ...solver, maxColumns: 1500 },
    output: { checkpoint },
  });
  const resumed = await resume(checkpoint, { solver: { maxColumns: 1e7 } });
  const whole = await solve({ model: RING, sector, solver });
  expect([cut.stopReason, resumed.converged]).toEqual(["max-columns", true]);
  expect(resumed.energy).toBeCloseTo(whole.energy, 8);
  expect(resumed.columnAccesses).toBeLessThan(1.3 * whole.columnAccesses);
});

test("on sparse storage no digit depends on the threads, or on the room for links", async () => {
  const input = {
    model: { lattice: [4, 4], up: 3, down: 3, U: 4, V: 0.3 },
    sector: { momentum: [0, 0], irrep: "B1" },
  };
  const [{ place }] = (await loadProblem(understand(input))).sectors;
  const reference = { up: [0, 1, 3], down: [0, 1, 3] };
  const outcomeOn = async (team, room) => {
    const settings = { method: "mcd", tol: 1e-8, seed: 1, shift: 100 };
    const context = { team, monitor: new Monitor({ maxColumns: 2500 }), memory: 2 ** 26 };
    const operator = new KeyedHamiltonian({ ...place, reference }, 100, room);
    const { energy, projectedEnergy, stored } = await runSparseDescent(
      operator,
      { ...settings, compression: 0.01 },
      context,
    );
    return [energy, projectedEnergy, stored];
  };
  const alone = await outcomeOn(new Team(1), 2 ** 22);
  expect(alone[0]).toBeLessThan(place.hamiltonian.energyOf(reference) - 0.1);
  await withTeam(3, async (team) => {
    // The workers take part once they have started.
    for (let run = 0; run < 20 && (run < 2 || team.tasksShared === 0); run++)
      expect(await outcomeOn(team, run % 2 ? 2 ** 14 : 2 ** 22)).toEqual(alone);
    expect(team.tasksShared).toBeGreaterThan(0);
  });
});

test.each([
  { model: { lattice: [4, 3], up: 4, down: 4, U: 4 }, sector: { momentum: [0, 0] } },
  { model: { lattice: [10], boundary: "open", up: 4, down: 5, U: 4 } },
])("on dense storage no digit depends on the threads: %j", { tags: "slow" }, async (config) => {
  const solver = { method: "mcd", maxColumns: 2e5 };
  const [one, two] = [
    await solve({ ...config, solver: { ...solver, threads: 1 } }),
    await solve({ ...config, solver: { ...solver, threads: 2 } }),
  ];
  expect([two.energy, two.iterations]).toEqual([one.energy, one.iterations]);
  expect((await info({ ...config, solver: { ...solver, threads: 2 } })).threads).toBe(2);
});

test("a store that fills up keeps within the memory, and ends the run", { tags: "slow" }, async () => {
  const solver = { method: "mcd", compression: 0, memory: "130MB", threads: 1 };
  const result = await solve({
    model: { lattice: [6, 6], electrons: 10, U: 4 },
    sector: { momentum: [0, 0] },
    solver,
  });
  expect(result).toMatchObject({ stopReason: "memory", limitedBy: "memory" });
  expect(result.stored * 42).toBeLessThan(130 * 2 ** 20);
  expect(result.energy).toBeLessThan(result.referenceEnergy - 0.3);
});

test.each([{ damping: true }, { exactPick: false }, { power: 2 }])("%j is refused", async (options) => {
  await expect(solve({ model: RING, solver: { method: "mcd", ...options } })).rejects.toThrow(
    "mcd has no use for it",
  );
});
