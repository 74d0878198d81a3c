import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { parseConfig } from "../../../src/config/read-config.ts";
import { understand } from "../../../src/config/understand.ts";
import { InputError, info, readConfig, solve } from "../../../src/index.ts";
import { scratchFolder } from "../../support/command.ts";
import { SAVED_FORMS } from "../../support/texts.ts";

const model = { lattice: [4, 4], up: 1, down: 1, U: -4 };
const TOML = '# Größe\n[model]\nlattice = [4, 4]\nup = 1\ndown = 1\nU = -4\n[output]\ntrace = "é t.csv"\n';
const JSON_TEXT = JSON.stringify({ model, output: { trace: "é t.csv" } }, null, 2);

test.each([
  ...SAVED_FORMS,
  ["pasted from a page", (text) => text.replace("-4", "\u00a0−4").replace(/"(é.*)"/, "“$1”")],
])("a config saved %s reads the same, with paths beside it", (_, save) => {
  const folder = scratchFolder();
  for (const text of [TOML, JSON_TEXT]) {
    writeFileSync(join(folder, "run"), save(text));
    expect(readConfig(join(folder, "run"))).toEqual({ model, output: { trace: join(folder, "é t.csv") } });
  }
});

test.each(readdirSync("configs"))("the example %s is valid", async (name) => {
  expect((await info(readConfig(join("configs", name)))).sectors.length).toBeGreaterThan(0);
});

test("spellings are understood", () => {
  expect(
    understand({
      model: { lattice: "4 X 2", electrons: 5, U: 1 },
      solver: { memory: "1.5 GiB", method: "AUTO" },
    }),
  ).toMatchObject({
    model: { lattice: [4, 2], up: 3, down: 2, t: 1 },
    solver: { memory: 1.5 * 2 ** 30, method: "auto", tol: 1e-8, seed: 1 },
  });
});

test("a boundary may have any letter case", () => {
  expect(understand({ model: { ...model, boundary: "OPEN" } }).model.boundary).toBe("open");
  expect(parseConfig('[sweep]\nboundary = [["Open", "AntiPeriodic"]]').sweep.boundary).toEqual([
    ["open", "antiperiodic"],
  ]);
});

test.each([
  [{ model: { ...model, up: 17 } }, /model\.up = 17.*0 to 16/],
  [{ model: { lattice: [2], electrons: 5, U: 1 } }, /model\.electrons = 5.*at most 4/],
  [{ model: { ...model, electrons: 3 } }, /model\.electrons = 3.*up \+ down/],
  [{ model: { ...model, U: Number.NaN } }, /model\.U = NaN.*finite/],
  [{ model: { ...model, U: undefined } }, /model\.U is missing/],
  [{ model: { ...model, lattice: [4, -4] } }, /model\.lattice = \[4, -4\].*1 or more/],
  [{ model: { ...model, lattice: [2, 2, 2, 2] } }, /model\.lattice.*one to three/],
  [{ model: { ...model, lattice: [1e6, 1e6] } }, /model\.lattice.*at most 1024/],
  [{ model: { ...model, latice: 3 } }, /model\.latice = 3.*did you mean lattice\?/],
  [{ model: { ...model, tol: 1 } }, /model\.tol = 1.*belongs in \[solver\]/],
  [{ model, solvr: {} }, /\[solvr\].*\[solver\]/],
  [{ model, sector: { momentum: [1] } }, /sector\.momentum = \[1\].*2 integers/],
  [
    { model: { ...model, up: 0, down: 0 }, sector: { momentum: [1, 0] } },
    /sector\.momentum.*choose from \[0,0\]/,
  ],
  [{ model, solver: { memory: "lots" } }, /solver\.memory = "lots".*4GB/],
  [
    {
      model: { ...model, up: 8, down: 8, basis: "momentum" },
      solver: { memory: "200MB", storage: "dense", theorems: false },
    },
    /solver\.memory = 200 MB.*needs at least \d+ MB/,
  ],
  [{ model: { lattice: [8, 8], electrons: 10, U: 4 }, solver: { storage: "dense" } }, /cannot hold/],
  [{ model: { lattice: [32, 32], electrons: 1000, U: 4 } }, /fewer sites/],
  [{ model, solver: { referenceUp: [[0, 0]] } }, /solver\.referenceDown.*1 different/],
  [{ model, output: { trace: "/no/such/folder/t.csv" } }, /output\.trace.*no such file/],
])("bad input names the key, the value and the remedy (%#)", async (config, message) => {
  await expect(solve(config)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a damaged config is either understood or refused as bad input", async () => {
  await fc.assert(
    fc.property(
      fc.constantFrom(TOML, JSON_TEXT),
      fc.nat(120),
      fc.nat(4),
      fc.string({ maxLength: 3 }),
      (text, at, cut, insert) => {
        try {
          expect(
            understand(parseConfig(text.slice(0, at) + insert + text.slice(at + cut))).model.U,
          ).toBeTypeOf("number");
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect(error.message).not.toContain("\n");
        }
      },
    ),
    { numRuns: 1000 },
  );
});
