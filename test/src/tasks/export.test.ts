import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { run, saved, scratchFolder } from "../../support/command.ts";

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
  ["a.mtx", "--basis site", "matrix", { model }],
  [
    "a.mtx",
    "--basis site --momentum 0,0 --irrep B1 --spin-flip -1",
    "matrix",
    { model, sector: { momentum: [0, 0], irrep: "B1", spinFlip: -1 } },
  ],
])(
  "%s, exported with %s and read back, gives the same energy",
  { tags: "slow" },
  async (name, flags, key, config) => {
    const path = join(scratchFolder(), name);
    expect(run("export", FLAGS, flags, ["--out", path]).status).toBe(0);
    expect((await solve({ model: { [key]: path } })).energy).toBeCloseTo((await solve(config)).energy, 8);
  },
);

test.each([
  ["a.fcidump", "--twist 0.2,0", "complex"],
  ["a.mtx", "--seed 1", "sector.momentum is missing"],
  ["a.mtx", "--basis site --twist 0.2,0", "H is complex"],
  ["a.mtx", "--basis site --momentum 0,0", "sector.irrep is missing"],
  ["a.txt", "--seed 1", ".mtx or .fcidump"],
])("%s with %s is refused", (name, flags, message) => {
  const path = join(scratchFolder(), name);
  expect(run("export", FLAGS, flags, ["--out", path])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(path)).toBe(false);
});

test.each([
  ["a.fcidump", "fcidump"],
  ["a.mtx", "matrix"],
])("%s keeps V and Hund's J", async (name, key) => {
  const unitCell = {
    vectors: [[1]],
    positions: [[0], [0]],
    energies: [0, 0.3],
    hoppings: [
      { from: 0, to: 0, cell: [1], t: 1 },
      { from: 1, to: 1, cell: [1], t: 0.5 },
    ],
    interactions: [
      { from: 0, to: 1, V: 2.4, J: 0.8 },
      { from: 0, to: 0, cell: [1], V: 0.5 },
    ],
  };
  const config = { model: { lattice: [3], unitCell, up: 3, down: 2, U: 4 } };
  const path = join(scratchFolder(), name);
  expect(run("export", [saved(JSON.stringify(config), "a.json"), "--out", path]).status).toBe(0);
  expect((await solve({ model: { [key]: path } })).energy).toBeCloseTo((await solve(config)).energy, 8);
});
