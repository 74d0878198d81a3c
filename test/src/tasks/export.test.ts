import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { run, scratchFolder } from "../../support/command.ts";

const FLAGS = "--lattice 4x2 --up 3 --down 3 --U 5 --t-prime 0.3";
const model = { lattice: [4, 2], up: 3, down: 3, U: 5, tPrime: 0.3 };

test.each([
  [
    "a b.FCIDUMP",
    "--boundary antiperiodic,open",
    "fcidump",
    { model: { ...model, boundary: ["antiperiodic", "open"] } },
  ],
  ["a.fcidump.gz", "--seed 1", "fcidump", { model }],
  [
    "a.mtx",
    "--momentum 1,0 --twist 0.2,0",
    "matrix",
    { model: { ...model, twist: [0.2, 0] }, sector: { momentum: [1, 0] } },
  ],
  [
    "a.mtx.gz",
    "--momentum 0,0 --irrep B1 --spin-flip -1",
    "matrix",
    { model, sector: { momentum: [0, 0], irrep: "B1", spinFlip: -1 } },
  ],
])("%s, exported with %s and read back, gives the same energy", async (name, flags, key, config) => {
  const path = join(scratchFolder(), name);
  expect(run("export", FLAGS, flags, ["--out", path]).status).toBe(0);
  expect((await solve({ model: { [key]: path } })).energy).toBeCloseTo((await solve(config)).energy, 8);
});

test.each([
  ["a.fcidump", "--twist 0.2,0", "complex"],
  ["a.mtx", "--seed 1", "sector.momentum is missing"],
  ["a.txt", "--seed 1", ".mtx or .fcidump"],
])("%s with %s is refused", (name, flags, message) => {
  const path = join(scratchFolder(), name);
  expect(run("export", FLAGS, flags, ["--out", path])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(path)).toBe(false);
});
