import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { understand } from "../../../src/config/understand.ts";
import { openCheckpoint } from "../../../src/files/checkpoint.ts";
import { everyFilling } from "../../../src/problems/given-model.ts";
import { loadProblem, readModel } from "../../../src/problems/load-problem.ts";
import { runTask } from "../../../src/run/lifecycle.ts";
import { defineTask } from "../../../src/run/pieces/define-task.ts";
import { groundLevelOf } from "../../../src/run/pieces/ground-level.ts";
import { execute } from "../../../src/tasks/solve/execute.ts";
import { scratchFolder } from "../../support/command.ts";

const model = { lattice: [4], up: 2, down: 2, U: 4, basis: "site" };
const solver = { threads: 1 };

async function resuming(path, run) {
  const resumed = openCheckpoint(path);
  return run(resumed).finally(() => resumed.close());
}

test("a descriptor is all that a task needs for its limits, its checkpoint and its report", async () => {
  const doubled = defineTask({
    // A config must know its table, so it borrows one.
    name: "spectrum",
    work: async () => ({
      nothingYet: { energy: null },
      async run(run) {
        const { energy, stopReason = "tolerance" } = await groundLevelOf(run, await loadProblem(run.input));
        return { fields: { energy: 2 * energy }, stopReason, partial: energy === undefined, warnings: [] };
      },
    }),
    facts: ({ energy }) => [["twice the energy", energy.toFixed(6)]],
    table: () => [[]],
    figures: async () => ({ heading: "Doubled", alone: () => ({ figures: [], notes: [] }), points: () => 0 }),
  });
  const folder = scratchFolder();
  const output = { checkpoint: join(folder, "run.ckpt") };
  const early = await runTask(doubled, { model, solver }, { signal: AbortSignal.abort() });
  expect(early).toMatchObject({ task: "spectrum", energy: null, partial: true, stopReason: "interrupted" });
  const first = await runTask(doubled, { model, solver, output });
  expect(first.energy).toBeCloseTo(2 * (await execute({ model, solver }, {})).result.energy, 8);
  const report = join(folder, "run.html");
  const again = await resuming(output.checkpoint, (resumed) =>
    runTask(doubled, { model, solver, output: { ...output, report } }, { resumed }),
  );
  expect(again).toMatchObject({
    energy: first.energy,
    columnAccesses: first.columnAccesses,
    converged: true,
  });
  expect(readFileSync(report, "utf8")).toContain(
    `<td>twice the energy</td><td>${first.energy.toFixed(6)}</td>`,
  );
});

test("a search over several fillings goes on from its checkpoint", async () => {
  const given = { ...(await readModel(understand({ model }))), fillings: everyFilling(4, 4) };
  const config = { solver, output: { checkpoint: join(scratchFolder(), "run.ckpt") } };
  const { result } = await execute(config, { given });
  expect(new Set(result.sectors.map(({ up }) => up)).size).toBeGreaterThan(1);
  const again = await resuming(config.output.checkpoint, (resumed) => execute(config, { given, resumed }));
  expect(again.result).toMatchObject({ energy: expect.closeTo(result.energy, 9), sector: result.sector });
});
