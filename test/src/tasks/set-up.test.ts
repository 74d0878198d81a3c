import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Monitor } from "../../../solvers/runtime/monitor.ts";
import { evolve, resume, solve, spectrum, thermal } from "../../../src/index.ts";
import { readResult } from "../../../src/tasks/read-result.ts";
import { taskNamed } from "../../../src/tasks/registry.ts";
import { PEAK_KILOBYTES, saved, scratchFolder, start } from "../../support/command.ts";

const RING = { lattice: [4], up: 1, down: 1, U: 4 };
const TASKS = {
  spectrum: (config, options) => spectrum(config, options),
  thermal: (config, options) => thermal({ ...config, thermal: { temperatures: [1] } }, options),
  evolve: (config, options) => evolve({ ...config, evolve: { times: [0, 1] } }, options),
};
const completeGraph = (sites) =>
  Array.from({ length: sites }, (_, j) => Array.from({ length: j }, (_, i) => [i, j])).flat();

test.each([
  ["spectrum", RING, "site"],
  ["spectrum", { ...RING, U: 0 }, "momentum"],
  ["spectrum", { ...RING, U: 0, boundary: "open" }, "site"],
  ["spectrum", { ...RING, basis: "momentum" }, "momentum"],
  ["spectrum", { bonds: [[0, 1]], electrons: 2, U: 0 }, "site"],
  ["thermal", { ...RING, basis: "momentum" }, "site"],
  ["evolve", RING, "site"],
])("%s of %j says that its basis is %s", async (task, model, basis) => {
  const result = await TASKS[task]({ model });
  expect(readResult(saved(JSON.stringify(result))).basis).toBe(basis);
  expect(taskNamed(result.task).describe(result)).toMatch(new RegExp(`^basis +${basis}$`, "m"));
});

test("a quench has the basis of its start only where it can stay there", async () => {
  const checkpoint = join(scratchFolder(), "start.ckpt");
  await solve({ model: RING, output: { checkpoint } });
  const after = (model) =>
    evolve({ model: RING, solver: { start: checkpoint }, evolve: { times: [1], model } });
  expect([(await after({ U: 1 })).basis, (await after({ V: 1 })).basis]).toEqual(["momentum", "site"]);
});

test("a molecule has no basis, and nor has an older result", async () => {
  const fcidump = saved("&FCI NORB=2,NELEC=2,MS2=0 &END\n-1 2 1 0 0\n");
  expect(await spectrum({ model: { fcidump } })).not.toHaveProperty("basis");
  expect(taskNamed("spectrum").describe(readResult("test/fixtures/formats/spectrum-1.json"))).not.toMatch(
    /basis/,
  );
});

test.each(Object.keys(TASKS))(
  "%s stops in its set-up at maxTime, and at an abort from a timer",
  async (task) => {
    const nothing = { partial: true, converged: false, columnAccesses: 0, basis: "site" };
    const late = await TASKS[task]({ model: RING, solver: { maxTime: 1e-9 } });
    expect(late).toMatchObject({ ...nothing, stopReason: "max-time" });
    expect(late.warnings[0]).toMatch(/still setting up/);
    const controller = new AbortController();
    setImmediate(() => controller.abort());
    const aborted = await TASKS[task]({ model: RING }, { signal: controller.signal });
    expect(aborted).toMatchObject({ ...nothing, stopReason: "interrupted" });
  },
);

test("a spectrum that is stopped at any pause of its set-up keeps its checkpoint, and goes on from it", async () => {
  const config = { model: RING, spectrum: { operator: "spin", momenta: [[1]] } };
  const { spectra } = await spectrum(config);
  const { pauseSetUp } = Monitor.prototype;
  let stops = 0;
  for (; ; stops++) {
    const [controller, checkpoint] = [new AbortController(), join(scratchFolder(), "run.ckpt")];
    let pauses = 0;
    const spy = vi.spyOn(Monitor.prototype, "pauseSetUp").mockImplementation(function () {
      if (pauses++ === stops) controller.abort();
      return pauseSetUp.call(this);
    });
    const { converged } = await spectrum(
      { ...config, output: { checkpoint } },
      { signal: controller.signal },
    );
    spy.mockRestore();
    if (converged) break;
    const before = readFileSync(checkpoint);
    await resume(checkpoint, {}, { signal: AbortSignal.abort() });
    expect(readFileSync(checkpoint)).toEqual(before);
    expect((await resume(checkpoint)).spectra[0].poles).toEqual(
      spectra[0].poles.map((pole) => expect.closeTo(pole, 6)),
    );
  }
  expect(stops).toBeGreaterThan(4);
});

test.each([["solve", solve], ...Object.entries(TASKS)])(
  "%s refuses a graph whose terms alone pass the memory",
  (_, task) =>
    expect(
      task({ model: { bonds: completeGraph(200), electrons: 2, U: 4 }, solver: { memory: "120MB" } }),
    ).rejects.toThrow(/setting up this model alone needs at least (166|242) MB/),
);

test.each(["spectrum", "thermal --temperatures 1", "evolve --times 0,1", "solve --basis site"])(
  "%s of two electrons on 32x32 ends at its maxTime",
  { tags: "slow", timeout: 60_000 },
  async (command) => {
    const { status, stdout } = await start(command, "--lattice 32x32 --electrons 2 --U 4 --max-time 1 --json")
      .ended;
    expect([status, JSON.parse(stdout).stopReason]).toEqual([3, "max-time"]);
  },
);

test("a complete graph of 200 sites is solved within 200 MB", {
  tags: "slow",
  timeout: 120_000,
}, async () => {
  const config = { model: { bonds: completeGraph(200), electrons: 2, U: 4 }, solver: { memory: "200MB" } };
  const script = `import { solve } from "./dist/src/index.js";
    const { converged } = await solve(JSON.parse((await import("node:fs")).readFileSync(0, "utf8")));
    console.log(JSON.stringify([converged, ${PEAK_KILOBYTES} / 1024]));`;
  const printed = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    input: JSON.stringify(config),
  });
  const [converged, megabytes] = JSON.parse(String(printed));
  expect(converged).toBe(true);
  expect(megabytes).toBeLessThan(200);
});
