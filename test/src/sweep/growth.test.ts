import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { SweepFolder } from "../../../src/sweep/folder.ts";
import { grown } from "../../../src/sweep/growth.ts";
import { manifestOf } from "../../../src/sweep/manifest.ts";
import { pointsOf } from "../../../src/sweep/points.ts";
import { run, scratchFolder } from "../../support/command.ts";
import { siteSpectrum } from "../../support/site-basis.ts";
import { study } from "../../support/sweeps.ts";

const FORMATS = "test/fixtures/formats";
const model = { lattice: [4], up: 2, down: 1 };
const pointFiles = (out) =>
  Object.fromEntries(
    readdirSync(out)
      .filter((name) => /^point-.*json$/.test(name))
      .map((name) => [name, readFileSync(join(out, name), "utf8")]),
  );

/** A folder that holds work, and a function that checks a config against it. */
function folderWithWork() {
  const path = scratchFolder();
  return async (config, isTask) => {
    const folder = new SweepFolder(path);
    (await folder.check(config, isTask))();
    writeFileSync(join(path, "point-0001.ckpt"), "");
    return folder.numbered(config).map(({ values }) => Object.values(values));
  };
}

test("however the lists grow and are shuffled, a point keeps its number, and the numbers have no hole", async () => {
  const all = { method: ["pm", "cpm", "auto"], batch: [1, 2, 4], U: [0, 1, 2, 3] };
  const step = fc.record(
    Object.fromEntries(Object.entries(all).map(([key, list]) => [key, fc.shuffledSubarray(list)])),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 4 }), async (steps) => {
      let manifest = await manifestOf({ model, sweep: { method: ["cpm"], batch: [2], U: [1] } });
      const numbered = () =>
        pointsOf(manifest.config, manifest.stages).map(({ number, values }) => ({ number, values }));
      for (const added of steps) {
        const before = numbered();
        const lists = Object.entries(manifest.config.sweep).map(([key, old]) => [
          key,
          [...new Set([...added[key], ...old])],
        ]);
        manifest = grown(manifest, await manifestOf({ model, sweep: Object.fromEntries(lists) }));
        const after = numbered();
        expect(after).toEqual(expect.arrayContaining(before));
        expect(after.map(({ number }) => number).sort((a, b) => a - b)).toEqual(after.map((_, i) => i + 1));
      }
    }),
    { numRuns: 25 },
  );
});

test("a task that was queued before the sweep grew keeps its number, and takes nothing away", async () => {
  const [open, at] = [folderWithWork(), (U) => ({ model, sweep: { t: [1, 2], U } })];
  const first = await open(at([4]));
  const all = await open(at([2, 4]));
  expect(all).toEqual([...first, [1, 2], [2, 2]]);
  expect(await open(at([4]), true)).toEqual(all);
  await expect(open(at([4]))).rejects.toThrow(/sweep\.U differs: the folder also has 2/);
  await expect(open(at([2]), true)).rejects.toThrow(/also has 4/);
  await expect(open({ ...at([2, 4, 8]), model: { ...model, up: 1 } })).rejects.toThrow(/model\.up differs/);
  await expect(open({ model, sweep: { t: [1, 2], U: [2, 4], V: [0] } })).rejects.toThrow(/sweep\.V differs/);
});

test("a grid of twists grows into a finer one", async () => {
  const [open, at] = [folderWithWork(), (count) => ({ model, sweep: { twist: { grid: [count] } } })];
  await open(at(2));
  expect((await open(at(4))).flat(2)).toEqual([0, 0.5, 0.25, 0.75]);
  await expect(open(at(6))).rejects.toThrow(/also has \[0\.25\]/);
});

test("a list of files grows by their content, also after one has moved", async () => {
  const [open, home] = [folderWithWork(), scratchFolder()];
  const [a, b, c] = ["a", "b", "c"].map((name) => join(home, name));
  for (const path of [a, b]) writeFileSync(path, path);
  await open({ sweep: { matrix: [a] } });
  renameSync(a, c);
  expect(await open({ sweep: { matrix: [b, c] } })).toEqual([[c], [b]]);
  writeFileSync(c, "other");
  await expect(open({ sweep: { matrix: [b, c] } })).rejects.toThrow(/file has changed/);
});

test("of two commands that grow one folder at once, the second is refused", async () => {
  const path = scratchFolder();
  const check = (U) => new SweepFolder(path).check({ model, sweep: { U } });
  (await check([1]))();
  const [first, second] = [await check([1, 2]), await check([3, 1])];
  first();
  expect(second).toThrow(/another command/);
});

test("a folder of format 3 opens, and one with damaged stages is refused", () => {
  const path = scratchFolder();
  cpSync(join(FORMATS, "sweep-grown-3"), path, { recursive: true });
  const [folder, manifest] = [new SweepFolder(path), join(path, "sweep.manifest")];
  const entries = folder.entries();
  expect([folder.against, ...entries.map(({ name }) => Number(name.slice(-4)))]).toEqual([
    "U",
    5,
    1,
    2,
    6,
    3,
    4,
  ]);
  expect(entries.map(({ result, skipped }) => result?.energy ?? skipped)).toEqual([
    ...[0, 2, 6].map((U) => expect.closeTo(siteSpectrum({ lattice: [2], up: 1, down: 1, U }, 1)[0], 8)),
    ...Array(3).fill(expect.stringContaining("whole spin")),
  ]);
  writeFileSync(
    manifest,
    JSON.stringify({ ...JSON.parse(readFileSync(manifest, "utf8")), stages: [[[0], [7]]] }),
  );
  expect(() => folder.entries()).toThrow(/stages are damaged/);
});

test.each([
  ["sweep-1", []],
  ["sweep-site-sectors-1", ["--split=sectors"]],
  ["sweep-site-sectors-2", ["--split=sectors"]],
  ["sweep-grown-3", []],
])("the folder %s grows, and keeps its files", { tags: "slow" }, (name, flags) => {
  const { config } = JSON.parse(readFileSync(join(FORMATS, name, "sweep.manifest"), "utf8"));
  const U = [12, ...config.sweep.U];
  const { rows, out } = study({ ...config, sweep: { ...config.sweep, U } });
  cpSync(join(FORMATS, name), out, { recursive: true });
  const before = pointFiles(out);
  expect(rows(flags).slice(0, U.length)).toMatchObject(
    U.map((own) => ({
      U: own,
      energy: expect.closeTo(
        siteSpectrum({ ...config.model, boundary: [config.model.boundary], U: own }, 1)[0],
        7,
      ),
    })),
  );
  expect(pointFiles(out)).toMatchObject(before);
});

test("a folder of tasks of format 2 grows", { tags: "slow" }, () => {
  const { config } = JSON.parse(readFileSync(join(FORMATS, "sweep-tasks-2/sweep.manifest"), "utf8"));
  const { rows, out, read } = study({ ...config, sweep: { U: [2, 4, 6] } });
  cpSync(join(FORMATS, "sweep-tasks-2"), out, { recursive: true });
  const before = read("point-0001.thermal.json");
  expect(rows().map(({ point, U, converged }) => [point, U, converged])).toEqual(
    [1, 3, 2].flatMap((number, i) => Array(3).fill([`point-000${number}`, 2 + 2 * i, true])),
  );
  expect(read("point-0001.thermal.json")).toBe(before);
});

test("a growth that is cut short loses nothing, and goes on here or on Slurm", { tags: "slow" }, () => {
  const { sweep, rows, path, out } = study({ model, sweep: { t: [1, 2], U: [4] } });
  sweep("--against t");
  const before = pointFiles(out);
  writeFileSync(path, JSON.stringify({ model, sweep: { t: [1, 2], U: [0, 4, 8] } }));
  expect(sweep("--dry-run").stdout).toContain("--array=2-5\n");
  expect([sweep("--task 4").status, sweep("--dry-run").stdout]).toEqual([
    0,
    expect.stringContaining("=2,4-5\n"),
  ]);
  expect(sweep("--max-time 0.001").status).toBe(3);
  expect(run("report", [out, "--out", join(out, "page.html")]).status).toBe(0);
  const found = rows("--against U");
  expect(found.map(({ energy }) => energy)).toEqual(
    found.map(({ t, U }) => expect.closeTo(siteSpectrum({ ...model, t, U }, 1)[0], 8)),
  );
  expect([pointFiles(out), new SweepFolder(out).against]).toMatchObject([before, "U"]);
});
