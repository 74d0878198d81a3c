import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { thermal } from "../../../src/index.ts";
import { SweepFolder } from "../../../src/sweep/folder.ts";
import { pointsOf, requireGoodPoint } from "../../../src/sweep/points.ts";
import { likeRows, study } from "../../support/sweeps.ts";

const CONFIG = {
  model: { lattice: [6], electrons: 6 },
  spectrum: { points: 21, omega: [-6, 12] },
  thermal: { temperatures: [0.5, 2] },
  sweep: { U: [2, 6] },
};

test.each([
  [{ slurm: { split: "sectors" } }, /slurm\.split = "sectors".*\[spectrum\]/],
  [{ evolve: {} }, /evolve\.times is missing/],
])("a sweep with %j is refused before it starts", (changes, message) => {
  const config = { ...CONFIG, ...changes };
  expect(() => requireGoodPoint(config, pointsOf(config))).toThrow(message);
});

test("a folder is refused if a task's table has changed or gone", async () => {
  const folder = new SweepFolder("test/fixtures/formats/sweep-tasks-2");
  const { config } = JSON.parse(readFileSync(join(folder.path, "sweep.manifest"), "utf8"));
  await folder.check(config);
  await expect(folder.check({ ...config, evolve: { ...config.evolve, model: { U: 1 } } })).rejects.toThrow(
    /evolve\.model differs/,
  );
  await expect(folder.check({ ...config, thermal: undefined })).rejects.toThrow(
    /only one of them has \[thermal\]/,
  );
});

test("points that met a limit go on, and Slurm gets only what is missing", { tags: "slow" }, async () => {
  const { sweep, folder, out, read } = study(CONFIG);
  expect(sweep("--max-columns 1500").status).toBe(3);
  expect(JSON.parse(read("point-0001.spectrum.json"))).toMatchObject({ partial: true });
  const page = join(folder, "page.html");
  const { status, stdout } = sweep("--json --report", [page]);
  const found = JSON.parse(stdout);
  const alone = await thermal({ model: { ...CONFIG.model, U: 6 }, thermal: CONFIG.thermal });
  expect([status, found.thermal.slice(2)]).toEqual([
    0,
    likeRows(alone.rows.map((row) => ({ U: 6, ...row }))),
  ]);
  expect(found.spectrum).toEqual(likeRows(JSON.parse(study(CONFIG).sweep("--json").stdout).spectrum));
  expect(readFileSync(page, "utf8")).toMatch(
    /aria-label="Density of states".*?>U = 2<.*?>U = 6<.*?aria-label="Gap"/s,
  );
  writeFileSync(join(out, "point-0002.spectrum.json"), "{");
  expect(sweep("--dry-run").stdout).toContain("#SBATCH --array=2\n");
  expect(sweep("--task 3").status).toBe(0);
  expect(sweep("--collect").status).toBe(0);
});
