// Every fixture here was written by the first program of its format, and is never made anew.
import { copyFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resume, solve } from "../../../src/index.ts";
import { run, scratchFolder } from "../../support/command.ts";
import { siteSpectrum } from "../../support/site-basis.ts";
import { study } from "../../support/sweeps.ts";

const FORMATS = "test/fixtures/formats";
const RING = { lattice: [8], up: 3, down: 3, U: 4 };
const WATER = { fcidump: "test/fixtures/psi4/water.fcidump" };

function copyOf(name) {
  const path = join(scratchFolder(), name);
  copyFileSync(join(FORMATS, name), path);
  return path;
}

test.each([
  ["site-1.ckpt", { lattice: [7], boundary: "open", up: 3, down: 2, U: 4 }, {}, {}],
  ["molecule-1.ckpt", WATER, {}, { model: WATER }],
  ["named-1.ckpt", RING, { method: "gcd-grad-ls" }, {}],
  ["named-sparse-1.ckpt", RING, { method: "gcd-grad-ls" }, {}],
])("%s goes on from its vectors to the energy of a new run", async (name, model, solver, changes) => {
  const [resumed, fresh] = [await resume(copyOf(name), changes), await solve({ model, solver })];
  expect([resumed.converged, resumed.energy]).toEqual([true, expect.closeTo(fresh.energy, 7)]);
  expect(resumed.history[0].energy - fresh.energy).toBeLessThan(
    (fresh.history[0].energy - fresh.energy) / 10,
  );
});

test.each([
  ["site-1.ckpt", { U: 5 }],
  ["molecule-1.ckpt", { fcidump: "CHANGED" }],
])("%s is refused for another Hamiltonian", async (name, model) => {
  const changed = join(scratchFolder(), "water.fcidump");
  writeFileSync(changed, readFileSync(WATER.fcidump, "utf8").replace(/^\s*4\.7/m, " 4.8"));
  const changes = { model: model.fcidump ? { fcidump: changed } : model };
  await expect(resume(copyOf(name), changes)).rejects.toThrow(/mismatched.*Hamiltonian/);
});

test("a sweep that was split by sectors and left half done is finished, and keeps its parts", () => {
  const folder = scratchFolder();
  const [config, out] = [join(folder, "study.json"), join(folder, "out")];
  const model = { lattice: [4], up: 1, down: 1 };
  writeFileSync(config, JSON.stringify({ model, sweep: { U: [4] }, slurm: { split: "sectors" } }));
  cpSync(join(FORMATS, "sweep-sectors-1"), out, { recursive: true });
  const part = () => readFileSync(join(out, "point-0001.sector-1.json"), "utf8");
  const before = part();
  const { rows } = JSON.parse(run("sweep --json --out", [out, config]).stdout);
  expect(rows).toMatchObject([
    { energy: expect.closeTo(siteSpectrum({ ...model, U: 4 }, 1)[0], 8), searched: true },
  ]);
  expect(part()).toBe(before);
});

const OPEN_CHAIN = { lattice: [4], boundary: "open", up: 2, down: 2 };

test.each([
  ["sweep-site-sectors-1", 2],
  ["sweep-site-sectors-2", 4],
])("%s, in the site basis, is finished in the %i sectors that it counts", (name, count) => {
  const { out, rows, read } = study({ model: OPEN_CHAIN, sweep: { U: [4] }, slurm: { split: "sectors" } });
  cpSync(join(FORMATS, name), out, { recursive: true });
  const before = read("point-0001.sector-2.json");
  // The first command rewrites the manifest.
  expect(rows("--collect")[0].energy ?? null).toBeNull();
  expect(rows()).toMatchObject([
    {
      energy: expect.closeTo(siteSpectrum({ ...OPEN_CHAIN, boundary: ["open"], U: 4 }, 1)[0], 8),
      searched: true,
    },
  ]);
  const { sectors } = JSON.parse(read("point-0001.json"));
  expect([sectors.length, sectors.reduce((sum, { dimension }) => sum + dimension, 0)]).toEqual([count, 36]);
  expect(read("point-0001.sector-2.json")).toBe(before);
});

test("a checkpoint that knows no space group goes on without one, and starts a run with one", async () => {
  const path = copyOf("site-1.ckpt");
  expect((await resume(path, { solver: { maxColumns: 1e6 } })).sectors).toMatchObject([{ irrep: null }]);
  expect((await resume(path)).sectors).toMatchObject([{ irrep: null }]);
  const model = { lattice: [7], boundary: "open", up: 3, down: 2, U: 4 };
  const start = join(FORMATS, "site-1.ckpt");
  const [warm, cold] = [await solve({ model, solver: { start } }), await solve({ model })];
  expect([warm.energy, warm.sector]).toEqual([expect.closeTo(cold.energy, 7), cold.sector]);
  expect(warm.sectors).toHaveLength(2);
});

test("a complex sector of format 2 goes on from both parts of its amplitudes", async () => {
  const config = { model: { lattice: [7], twist: [0.2], up: 3, down: 2, U: 4 }, sector: { momentum: [1] } };
  const [resumed, exact] = [await resume(copyOf("complex-2.ckpt")), await solve(config)];
  expect([resumed.converged, resumed.energy]).toEqual([true, expect.closeTo(exact.energy, 7)]);
  expect(resumed.history[0].energy - exact.energy).toBeLessThan(1e-4);
});
