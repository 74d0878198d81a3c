import { cpSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { run, start } from "../../support/command.ts";
import { siteSpectrum } from "../../support/site-basis.ts";
import { HOSTILE, likeRows, study } from "../../support/sweeps.ts";

const RING = { lattice: [6], up: 2, down: 2 };
const lowest = (model) => siteSpectrum(model, 1)[0];

test("several keys form their product, and the summary gives the gaps", () => {
  const { rows, read } = study({
    model: { lattice: [4] },
    sweep: { U: [2, 5], up: [1, 2, 3], down: [1, 2] },
  });
  const [found, at] = [rows(), (up, down) => lowest({ lattice: [4], U: 5, up, down })];
  expect(found.map(({ energy }) => energy)).toEqual(
    found.map((row) => expect.closeTo(lowest({ lattice: [4], ...row }), 8)),
  );
  expect(found[9]).toMatchObject({
    U: 5,
    up: 2,
    down: 2,
    chargeGap: expect.closeTo(at(3, 2) + at(2, 1) - 2 * at(2, 2), 8),
    spinGap: expect.closeTo(at(3, 1) - at(2, 2), 8),
  });
  expect(found[0].chargeGap).toBeNull();
  expect(read("summary.csv")).toMatch(/^U,up,down,energy,.*\n2,1,1,-\d/);
});

test("a twist grid gives the twist average", { tags: "slow" }, () => {
  const model = { lattice: [3, 2], up: 2, down: 1, U: 4 };
  const twists = [0, 1 / 3, 2 / 3].flatMap((x) => [
    [x, 0],
    [x, 0.5],
  ]);
  const average = twists.reduce((sum, twist) => sum + lowest({ ...model, twist }) / 6, 0);
  expect(study({ model, sweep: { twist: { grid: [3, 2] } } }).rows()).toMatchObject(
    twists.map((twist) => ({
      twist: JSON.stringify(twist),
      twistAveragedEnergy: expect.closeTo(average, 8),
    })),
  );
});

test("a warm start saves work, and does not miss a crossing within a sector", { tags: "slow" }, async () => {
  const model = {
    lattice: [
      [2, 2],
      [2, -2],
    ],
    up: 4,
    down: 3,
    // With its symmetry, each sector would be diagonalised at once.
    siteEnergies: [1, 2, 3, 5, 8, 13, 21, 34].map((step) => 1e-3 * step),
  };
  const [values, cold] = [[4, 30, 31, 100, 8], []];
  for (const U of values) cold.push(await solve({ model: { ...model, U } }));
  const { rows, read, out } = study({ model, output: { observables: true }, sweep: { U: values } });
  const found = rows();
  expect(found.map(({ energy }) => energy)).toEqual(cold.map(({ energy }) => expect.closeTo(energy, 8)));
  expect([0, 3, 4].map((i) => Math.round(2 * found[i].totalSpin))).toEqual([3, 7, 3]);
  expect(JSON.parse(read("point-0003.json")).history[0].energy).toBeLessThan(cold[2].history[0].energy);
  expect(readdirSync(out).filter((name) => name.endsWith(".ckpt"))).toEqual([]);
});

test("a rerun does only what is missing, and one failed point does not stop the others", {
  tags: "slow",
}, () => {
  const { sweep, rows, out } = study({ model: { ...RING, U: 4 }, sweep: { up: [1, 9, 2, 3] } });
  expect(sweep()).toMatchObject({ status: 3, stderr: expect.stringContaining("model.up = 9") });
  const [before, written] = [rows("--collect"), statSync(join(out, "point-0001.json")).mtimeMs];
  expect(before.map(({ stopReason }) => stopReason)).toEqual([
    "tolerance",
    "failed",
    "tolerance",
    "tolerance",
  ]);
  rmSync(join(out, "point-0003.json"));
  writeFileSync(join(out, "point-0004.json"), '{ "energy');
  expect(rows("--threads 1")).toEqual(likeRows(before));
  expect(statSync(join(out, "point-0001.json")).mtimeMs).toBe(written);
});

test("a folder of another config is refused, and stays as it is", { tags: "slow" }, () => {
  const { sweep, read, out, path } = study({ model: RING, sweep: { U: [1, 2] } });
  sweep();
  const before = readdirSync(out).map(read);
  expect(sweep("--t 2")).toMatchObject({ status: 2, stderr: expect.stringContaining("model.t differs") });
  writeFileSync(path, JSON.stringify({ model: RING, sweep: { U: [1, 3] } }));
  expect(sweep()).toMatchObject({ status: 2, stderr: expect.stringContaining("sweep.U differs") });
  expect(readdirSync(out).map(read)).toEqual(before);
});

test("an interrupted sweep keeps its finished points, and goes on", { tags: "slow" }, async () => {
  const { path, out, rows } = study({
    model: { lattice: [4, 4], up: 5, down: 5 },
    sector: { momentum: [0, 0] },
    sweep: { U: [0, 4] },
  });
  const { child, firstProgress, ended } = start("sweep --json", [path, "--out", out]);
  await firstProgress;
  child.kill("SIGTERM");
  const { status, stdout } = await ended;
  expect([status, JSON.parse(stdout).rows.map(({ converged }) => converged)]).toEqual([143, [true, false]]);
  expect(rows()[1].energy).toBeCloseTo(-19.580937525419, 8);
});

test("a point that met a limit goes on only when that is raised", { tags: "slow" }, () => {
  const { sweep, read } = study({ model: { lattice: [10], up: 3, down: 3 }, sweep: { U: [4] } });
  expect(sweep("--max-columns 500").status).toBe(3);
  const before = read("point-0001.json");
  expect([sweep("--max-columns 500").status, read("point-0001.json"), sweep().status]).toEqual([
    3,
    before,
    0,
  ]);
});

test.each([
  [{ lattice: [4, 2], up: 3, down: 3 }, [0, 8]],
  [{ lattice: [3, 3], up: 4, down: 4 }, [8]],
])(
  "the sectors of %j, solved apart and merged, give the summary of the search",
  { tags: "slow" },
  (model, U) => {
    const config = { model, solver: { states: 3 }, output: { observables: true }, sweep: { U } };
    expect(study(config).rows("--split sectors")).toEqual(likeRows(study(config).rows()));
  },
);

test("a path stays text in the summary", () => {
  const name = HOSTILE;
  const { folder, sweep, read } = study({ sweep: { matrix: [name, "missing"] } });
  writeFileSync(join(folder, name), "%%MatrixMarket matrix array real general\n1 1\n-7\n");
  expect(sweep().status).toBe(3);
  expect(read("summary.csv")).toContain(`\n"${join(folder, name).replaceAll('"', '""')}",-7,`);
});

test.each([
  [{ title: ["a"] }, /sweep\.title.*keys of \[model\]/],
  [{ U: 4 }, /sweep\.U = 4.*list/],
  [{ U: [1, "x"] }, /sweep\.U has "x"/],
  [{ t: [1, 2] }, /model\.U is missing/],
  [{ U: [1], twist: { grid: [1e9] } }, /at most 100000/],
])("the sweep %j is refused before anything is written", (table, message) => {
  const { sweep, folder } = study({ model: RING, sweep: table });
  expect(sweep()).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readdirSync(folder)).toEqual(["study.json"]);
});

test("solve says that it leaves [sweep] aside", () => {
  expect(run("solve", [study({ model: { ...RING, U: 1 }, sweep: { U: [2] } }).path])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("[sweep] was not used"),
  });
});

test("a folder of format 1 opens, and its results are kept", () => {
  const { rows, out, read } = study({
    model: { lattice: [2, 2], up: 1, down: 1 },
    output: { observables: true },
    sweep: { U: [1, 4] },
  });
  cpSync("test/fixtures/formats/sweep-1", out, { recursive: true });
  const before = read("point-0002.json");
  expect(rows()[1].energy).toBeCloseTo(lowest({ lattice: [2, 2], up: 1, down: 1, U: 4 }), 8);
  expect(read("point-0002.json")).toBe(before);
});
