import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkConfig } from "../../../src/config/check.ts";
import { override } from "../../../src/config/override.ts";
import { readConfig } from "../../../src/config/read-config.ts";
import { solve } from "../../../src/index.ts";
import { jobScript } from "../../../src/slurm/job-script.ts";
import { pointsOf, requireGoodPoint, requireSwept } from "../../../src/sweep/points.ts";
import { siteSpectrum } from "../../support/site-basis.ts";
import { study } from "../../support/sweeps.ts";

const model = { lattice: [6], up: 3, down: 3, U: 4 };

test("a method passes over the keys of the others, and runs once for all their values", () => {
  const points = pointsOf({
    solver: { power: 3, shift: 9 },
    output: { measures: true },
    sweep: { method: ["auto", "pm", "scd-grad-ls(2)", "scpm"], batch: [2, 4] },
  });
  expect(points.map(({ values, solver, output }) => [values.batch, solver, output.measures])).toEqual([
    [null, { method: "auto" }, undefined],
    [null, { method: "pm", shift: 9 }, true],
    ...[2, 4].map((batch) => [batch, { method: "scd-grad-ls(2)", shift: 9, batch }, true]),
    ...[2, 4].map((batch) => [batch, { method: "scpm", shift: 9, power: 3, batch }, true]),
  ]);
});

test.each([
  [{ sweep: { start: ["a"] } }, /sweep\.start.*one start in \[solver\]/],
  [{ sweep: { maxTime: [1] } }, /sweep\.maxTime.*whole command/],
  [{ sweep: { method: ["pm", "qr"] } }, /sweep\.method has "qr"/],
  [{ sweep: { method: ["pm", "auto"], batch: [1, 2] } }, /sweep\.batch.*none of the swept methods/],
  [{ solver: { batch: 2 }, sweep: { method: ["pm", "auto"] } }, /solver\.batch = 2: pm has no use/],
])("%j is refused", (tables, message) => {
  expect(() => {
    const config = checkConfig({ model, ...tables });
    requireGoodPoint(config, pointsOf(config));
  }).toThrow(message);
});

test("a flag fixes a swept key, which is then no axis", () => {
  const file = { sweep: { seed: [1, 2], U: [1] }, output: { against: "seed" } };
  const { sweep, output } = override(file, { solver: { seed: 5 } });
  expect([sweep, output]).toEqual([{ U: [1] }, {}]);
  expect(() => requireSwept("--against", "seed", ["U"])).toThrow(/not swept; give one of U/);
});

test("a job array asks for the most that any point needs, and fixes no swept key", () => {
  const config = { model, sweep: { threads: [1, 4], memory: ["1GB", "500MB"] } };
  const script = jobScript({ config, folder: "/out", program: ["fci"], tag: "t", offset: 1, indices: [0] });
  expect(script).toMatch(/--cpus-per-task=4\n#SBATCH --mem=1173M/);
  expect(script).not.toContain("--threads");
});

test("each point of a comparison is the run that solve makes alone", { tags: "slow" }, async () => {
  const [ring, sector] = [{ lattice: [10], up: 3, down: 3 }, { momentum: [0] }];
  const sweep = { method: ["auto", "scd-grad-ls(2)"], U: [2, 2.1] };
  const { rows, read } = study({ model: ring, sector, sweep });
  for (const { method, U, point } of rows()) {
    const [found, alone] = [
      JSON.parse(read(`${point}.json`)),
      await solve({ model: { ...ring, U }, sector, solver: { method } }),
    ];
    expect([found.columnAccesses, found.history[0].energy]).toEqual([
      alone.columnAccesses,
      expect.closeTo(alone.history[0].energy, 10),
    ]);
    const times = found.history.map(({ seconds }) => seconds);
    expect([0, ...times, found.seconds]).toEqual([0, ...times, found.seconds].sort((a, b) => a - b));
  }
});

test("the job script runs a method whose name has brackets", { tags: "slow" }, () => {
  const { sweep, folder, read } = study({ model, sweep: { method: ["pm", "scd-grad-ls(2)"], threads: [1] } });
  writeFileSync(join(folder, "job"), sweep("--dry-run").stdout);
  const env = { ...process.env, SLURM_ARRAY_TASK_ID: "1" };
  expect(spawnSync("bash", [join(folder, "job")], { env }).status).toBe(0);
  expect(JSON.parse(read("point-0002.json")).input.solver).toMatchObject({ method: "scd-grad-ls", power: 2 });
});

test("a swept total spin gives the spin gap, and points that cannot exist are skipped", {
  tags: "slow",
}, () => {
  const ring = { lattice: [4], U: 4 };
  const { sweep, rows } = study({ model: ring, sweep: { electrons: [3, 4], totalSpin: [0, 0.5, 1, 1.5] } });
  const at = (up, down) => siteSpectrum({ ...ring, up, down }, 1)[0];
  expect(sweep().status).toBe(0);
  const skipped = {
    stopReason: "skipped",
    skipped: expect.stringContaining("electrons have a"),
    failure: null,
  };
  expect(rows()).toMatchObject([
    skipped,
    { spinGap: expect.closeTo(at(3, 0) - at(2, 1), 7) },
    skipped,
    { spinGap: null },
    { spinGap: expect.closeTo(at(3, 1) - at(2, 2), 7) },
    skipped,
    { spinGap: null },
    skipped,
  ]);
  expect(sweep("--dry-run").stderr).toContain("Every task is done");
});

test("swept momenta hold all levels, and a sweep with no possible point is bad input", {
  tags: "slow",
}, () => {
  const one = study({ model: { lattice: [4], up: 1, down: 0, U: 0 }, sweep: { momentum: "0:3" } });
  expect(one.rows()).toMatchObject(
    [0, 1, 2, 3].map((k) => ({
      momentum: `[${k}]`,
      energy: expect.closeTo(-2 * Math.cos((k * Math.PI) / 2), 8),
    })),
  );
  const { sweep, path } = study({ model, sweep: { irrep: ["Z"] } });
  expect(sweep()).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("No point of the sweep can exist"),
  });
  writeFileSync(path, JSON.stringify({ model, sweep: { spinFlip: [1] } }));
  expect(sweep().status).toBe(0);
});

test.each(["4x4-10-electrons-methods", "4x4-shift-compression"])(
  "the study %s runs on a smaller model",
  { tags: "slow" },
  (name) => {
    const config = readConfig(join("configs", `${name}.toml`));
    const small = { lattice: [3, 2], up: 1, down: 1, U: 4 };
    const { sweep, rows, read, folder } = study({ ...config, model: small });
    const page = join(folder, "page.html");
    expect(sweep("--max-columns 3000 --report", [page]).status).toBeOneOf([0, 3]);
    const found = rows("--collect");
    expect(found).toHaveLength(pointsOf(config).length);
    for (const { point } of found)
      expect(JSON.parse(read(`${point}.json`)).exactEnergy).toBeCloseTo(siteSpectrum(small, 1)[0], 8);
    expect(readFileSync(page, "utf8")).toContain(config.output.title.slice(-20));
  },
);
