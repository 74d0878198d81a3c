// Every fixture here was written by an earlier release, and is never made anew.
import { copyFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resume, solve } from "../../../src/index.ts";
import { run, scratchFolder } from "../../support/command.ts";
import { siteSpectrum } from "../../support/site-basis.ts";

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
