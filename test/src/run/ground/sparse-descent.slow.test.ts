import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { firstSelection } from "../../../../hamiltonians/products/selected/first-selection.ts";
import { readerOf } from "../../../../solvers/matrices/named-state.ts";
import { Monitor } from "../../../../solvers/runtime/monitor.ts";
import { sharedArray } from "../../../../solvers/runtime/shared.ts";
import { withTeam } from "../../../../solvers/runtime/team.ts";
import { solve } from "../../../../src/index.ts";
import { SIX_ELECTRON_TABLE } from "../../../../src/reproduce/paper-tables.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { run, scratchFolder, start } from "../../../support/command.ts";
import { publicFile } from "../../../support/molecules.ts";

/** By the product of selected CI, which shares no column with the descent. */
const freshEnergy = ({ sector, operator, vector }) =>
  withTeam(2, async (team) => {
    const saved = operator.basis.name([readerOf(vector)]);
    const selection = await firstSelection(sector.place, { low: 0, saved, most: Infinity }, team);
    await selection.open({ team, monitor: new Monitor() }, false);
    const image = sharedArray(Float64Array, vector.length);
    await selection.operator.createProduct(team).apply(vector, image);
    return vector.reduce((sum, x, j) => sum + x * image[j], 0) / vector.reduce((sum, x) => sum + x * x, 0);
  });

test.for(["8x8", "water"])(
  "%s runs by gcd-ls-ls, and its energy is the Rayleigh quotient",
  async (name, { skip }) => {
    const model =
      name === "water"
        ? { fcidump: publicFile("h2o_ccpvdz_psi4.FCIDUMP", skip) }
        : { lattice: [8, 8], up: 5, down: 5, U: 4 };
    const { result, state } = await execute(
      { model, solver: { method: "gcd-ls-ls", maxColumns: 1e5, memory: "2GB" } },
      {},
    );
    expect(result).toMatchObject({ storage: "sparse", stopReason: "max-columns" });
    expect(result.energy).toBeLessThan(result.referenceEnergy - 0.2);
    expect(result.energy).toBeCloseTo(await freshEnergy(state), 10);
  },
);

test.each(SIX_ELECTRON_TABLE.filter(([label]) => /^(GCD|CPM)/.test(label)))(
  "%s with k = %i takes the paper's columns on sparse storage",
  async (method, batch, columns) => {
    const solver = { method, batch, shift: 100, compression: 0, stopOn: "eps-obj", tol: 1e-6 };
    const model = { lattice: [4, 4], up: 3, down: 3, U: 4 };
    const result = await solve({ model, sector: { momentum: [2, 2] }, solver });
    expect(Math.abs(result.columnAccesses / columns - 1)).toBeLessThan(0.01);
  },
);

test("a run that is killed five times ends at the energy of an unbroken one", async () => {
  const checkpoint = join(scratchFolder(), "run.ckpt");
  const flags =
    "--lattice 4x4 --electrons 7 --U 4 --momentum 1,1 --method gcd-grad-ls --storage sparse --tol 1e-4";
  for (let kill = 0; kill < 5; kill++) {
    const { child, ended } = existsSync(checkpoint)
      ? start("resume", [checkpoint])
      : start("solve", flags, "--checkpoint-interval 0.1", ["--checkpoint", checkpoint]);
    await sleep(1500);
    child.kill("SIGKILL");
    await ended;
  }
  const [broken, unbroken] = [run("resume --json", [checkpoint]), run("solve --json", flags)].map(
    ({ stdout }) => JSON.parse(stdout),
  );
  expect(broken.history[0].columnAccesses).toBeGreaterThan(1e4);
  expect(broken).toMatchObject({ converged: true, energy: expect.closeTo(unbroken.energy, 8) });
});

test.each([["--compression 0"], [[]]])("a full store ends with memory, under %j", (flags) => {
  const words =
    "solve --json --lattice 6x6 --electrons 10 --U 4 --momentum 0,0 --method gcd-grad-ls --memory 110MB";
  const { status, stdout } = run(words, flags);
  expect([status, JSON.parse(stdout).stopReason]).toEqual([3, "memory"]);
  expect(JSON.parse(stdout).warnings.join()).toMatch(/store is full/);
});
