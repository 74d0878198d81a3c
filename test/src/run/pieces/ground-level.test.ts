import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Column } from "../../../../solvers/matrices/operator.ts";
import { CROSSOVERS } from "../../../../solvers/runtime/crossovers.ts";
import { Monitor } from "../../../../solvers/runtime/monitor.ts";
import { understandTask } from "../../../../src/config/understand-task.ts";
import { openCheckpoint } from "../../../../src/files/checkpoint.ts";
import { solve } from "../../../../src/index.ts";
import { loadProblem } from "../../../../src/problems/load-problem.ts";
import { groundLevelOf } from "../../../../src/run/pieces/ground-level.ts";
import { basisOfStart } from "../../../../src/run/pieces/stored-level.ts";
import { configToSave, SavedWork } from "../../../../src/run/saved-work.ts";
import { scratchFolder } from "../../../support/command.ts";

/** As a task finds it, which prefers the site basis. */
async function levelOf(config, resumedPath) {
  const resumed = resumedPath && openCheckpoint(resumedPath);
  const input = understandTask("spectrum", config);
  const { space, fingerprint } = await loadProblem(input);
  const basis = input.model.lattice && (input.model.basis ?? basisOfStart(input, resumed) ?? "site");
  const problem = await loadProblem({ ...input, model: { ...input.model, ...(basis && { basis }) } });
  const monitor = new Monitor(input.solver);
  monitor.columnAccesses = resumed?.header.columnAccesses ?? 0;
  const identity = { name: "spectrum", config: configToSave(config, input), space, fingerprint };
  const saved = new SavedWork(input.output, monitor, resumed);
  await saved.begin(identity);
  const run = { stages: {}, input, monitor, saved, crossovers: CROSSOVERS, execution: { resumed } };
  const level = await groundLevelOf(run, problem);
  saved.finish(level.stopReason ?? "tolerance");
  resumed?.close();
  return { ...level, basis, columns: monitor.columnAccesses };
}

function expectEigenstates({ energy, states }) {
  expect(states.length).toBeGreaterThan(0);
  for (const { sector, vector } of states) {
    const column = new Column(sector.open());
    const residual = vector.map((value, j) => column.load(j).dot(vector) - energy * value);
    expect(Math.hypot(...vector)).toBeCloseTo(1, 9);
    expect(Math.hypot(...residual)).toBeLessThan(1e-5);
  }
}

const RING = { lattice: [8], up: 4, down: 3, U: 4 };

test.each([
  ["a degenerate level", { model: { lattice: [3, 3], up: 2, down: 2, U: 8 } }],
  ["a theorem's sector", { model: { lattice: [6], up: 3, down: 3, U: 4 } }],
  ["a theorem's sector with close levels", { model: { lattice: [4], up: 2, down: 2, U: 1e4, t: 1e-3 } }],
  ["large energies", { model: { lattice: [7], up: 4, down: 4, U: 1e4 } }],
  ["a wide spectrum", { model: { lattice: [6], up: 3, down: 2, U: 1e5 } }],
  ["a molecule", { model: { fcidump: "test/fixtures/psi4/water.fcidump" } }],
  ["one total spin", { model: { lattice: [6], up: 3, down: 3, U: 4 }, sector: { totalSpin: 1 } }],
  ["a config that counts nothing", { model: RING, solver: { countDegeneracy: false, states: 2 } }],
  ["free electrons", { model: { lattice: [3, 3], up: 3, down: 3, U: 0, basis: "momentum" } }],
  ["free electrons on sites", { model: { lattice: [3, 3], up: 2, down: 2, U: 0 } }],
])("the whole level is found for %s", { tags: "slow" }, async (_, config) => {
  const level = await levelOf(config);
  const known = await solve({ ...config, solver: { countDegeneracy: true } });
  expectEigenstates(level);
  expect(level.energy).toBeCloseTo(known.energy, 7);
  expect(level.degeneracy).toBe(known.degeneracy);
});

test("a search goes on after a limit, and a finished one is not repeated", async () => {
  const checkpoint = join(scratchFolder(), "level.ckpt");
  const config = { model: RING, output: { checkpoint } };
  const whole = await levelOf({ model: RING });
  const cut = await levelOf({ ...config, solver: { maxColumns: Math.round(0.7 * whole.columns) } });
  expect(cut.stopReason).toBe("max-columns");
  const finished = await levelOf(config, checkpoint);
  expect(finished.columns - cut.columns).toBeLessThan(0.8 * whole.columns);
  const again = await levelOf(config, checkpoint);
  expect(again).toMatchObject({
    columns: finished.columns,
    energy: finished.energy,
    degeneracy: whole.degeneracy,
  });
  expectEigenstates(again);
});

test.each(["momentum", "site"])(
  "checkpoints in the %s basis are starts, and stay as they are",
  async (basis) => {
    const [start, checkpoint] = ["solve.ckpt", "task.ckpt"].map((name) => join(scratchFolder(), name));
    await solve({ model: { ...RING, basis }, output: { checkpoint: start } });
    const before = readFileSync(start);
    const cold = await levelOf({ model: { ...RING, basis } });
    const warm = await levelOf({ model: RING, solver: { start }, output: { checkpoint } });
    expect(warm).toMatchObject({ basis, degeneracy: cold.degeneracy });
    expect(warm.columns).toBeLessThan(cold.columns / 2);
    const taken = await levelOf({ model: RING, solver: { start: checkpoint } });
    expect(taken).toMatchObject({ basis, columns: 0, energy: warm.energy });
    expectEigenstates(taken);
    const model = { ...RING, U: 6 };
    const { energy } = await solve({ model });
    for (const path of [start, checkpoint])
      expect((await levelOf({ model, solver: { start: path } })).energy).toBeCloseTo(energy, 7);
    await expect(levelOf({ model, solver: { start }, output: { checkpoint: start } })).rejects.toThrow(
      "the checkpoint to start from",
    );
    expect(readFileSync(start).equals(before)).toBe(true);
  },
);

test.each([
  ["spins", { kind: "heisenberg", lattice: [5] }],
  ["a t-J model", { kind: "t-J", lattice: [5], up: 2, down: 1, J: 0.4, twist: [0.1] }],
  ["spins in a transverse field", { kind: "heisenberg", lattice: [5], field: [0.3, 0.2, 0] }],
])("the level of %s is found, stored and read again", async (_, model) => {
  const config = { model, output: { checkpoint: join(scratchFolder(), "level.ckpt") } };
  const level = await levelOf(config);
  const again = await levelOf(config, config.output.checkpoint);
  for (const own of [level, again]) expectEigenstates(own);
  expect(again.columns).toBe(level.columns);
  expect(again.degeneracy).toBe((await solve({ model })).degeneracy);
  expect(again.states[0].basis.dimension).toBe(again.states[0].vector.length);
});
