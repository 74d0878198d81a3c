// A reader that took quadratic time would need minutes for each of these.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { configOfFlags } from "../../../src/cli/flags.ts";
import { parseConfig } from "../../../src/config/read-config.ts";
import { understand } from "../../../src/config/understand.ts";
import { readFcidump } from "../../../src/files/fcidump.ts";
import { readMatrixMarket } from "../../../src/files/matrix-market.ts";
import { InputError, readConfig, solve } from "../../../src/index.ts";
import { readResult } from "../../../src/tasks/read-result.ts";
import { run, saved } from "../../support/command.ts";

const LENGTH = 200_000;
const FCIDUMP =
  "&FCI NORB=2,NELEC=2,ORBSYM=1,1,\n&END\n4.0 1 1 1 1\n4.0 2 2 2 2\n-1.0 2 1 0 0\n0.0 0 0 0 0\n";
const MATRIX = "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1.0\n2 1 -1.0\n";
const TOML =
  '[model]\nlattice = "2x1"\nelectrons = 2\nU = 4\n[solver]\nmemory = "1GB"\nmethod = "auto" # “\n';
const JSON_TEXT = '{"model": {"lattice": [2], "electrons": 2, "U": 4},\n"solver": {"memory": "1GB"}}';
const NESTED = `${"[".repeat(20_000)}${"]".repeat(20_000)}`;

const readers = [
  [
    "an FCIDUMP",
    FCIDUMP,
    (path) => readFcidump(path, { memory: 1e8 }),
    { integrals: { orbitals: expect.any(Number) } },
  ],
  ["a matrix", MATRIX, (path) => readMatrixMarket(path, 1e8), { operator: { dimension: 2 } }],
  ["TOML", TOML, async (path) => understand(readConfig(path)), { model: { t: 1 } }],
  ["JSON", JSON_TEXT, async (path) => understand(readConfig(path)), { model: { t: 1 } }],
];

test.each(readers)("%s with a long run of anything is read or refused", async (_, text, read, shape) => {
  const units = fc.constantFrom(" ", "1", "0", "\r", "\t", ",", '\\"', "[", "a", "1x", "1,");
  await fc.assert(
    fc.property(fc.noBias(fc.nat(text.length)), units, fc.constantFrom("", "?"), async (at, unit, end) => {
      const path = saved(text.slice(0, at) + unit.repeat(LENGTH / unit.length) + end + text.slice(at));
      const outcome = await read(path).catch((error) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else expect(outcome).toMatchObject(shape);
    }),
    { numRuns: 30 },
  );
});

test("long runs of spaces and digits keep their meaning", async () => {
  const stretched = (text) =>
    text.replace(/ (?=[1N])/g, " ".repeat(LENGTH)).replace("-1.0", `-1.${"0".repeat(LENGTH)}`);
  expect((await solve({ model: { fcidump: saved(stretched(FCIDUMP)) } })).energy).toBeCloseTo(
    2 - Math.sqrt(8),
    9,
  );
  expect((await solve({ model: { matrix: saved(stretched(MATRIX)) } })).energy).toBeCloseTo(
    0.5 - Math.sqrt(1.25),
    9,
  );
});

test.each([
  ["U", `${"1".repeat(LENGTH)}?`],
  ["memory", `${"1".repeat(LENGTH)}?`],
  ["method", `a(${"1".repeat(LENGTH)}?`],
  ["lattice", `1${" ".repeat(LENGTH)}?x1`],
  ["lattice", `${"1x".repeat(LENGTH)}1`],
  ["lattice", NESTED],
])("a long or deep --%s is refused by name (%#)", (name, text) => {
  expect(() => understand(configOfFlags({ lattice: "2", electrons: "2", U: "4", [name]: text }))).toThrow(
    expect.objectContaining({
      name: "InputError",
      message: expect.stringMatching(`^\\w+\\.${name}( =|, at character) [^]{1,400}$`),
    }),
  );
});

test.each([
  [() => parseConfig(`{"model": {"bonds": ${NESTED}}}`), /model\.bonds = \[+…\]+: give pairs/],
  [() => parseConfig(`{"sweep": {"U": ${NESTED}}}`), /sweep\.U has/],
  [() => parseConfig(`[model]\nbonds = ${NESTED}`), /line 2.*nested/],
  [() => readResult(saved(`{"format": 1, "more": ${NESTED}}`)), /nested more than 64 deep/],
])("deep nesting is bad input (%#)", (read, message) => {
  expect(read).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.stringMatching(message) }),
  );
});

test("the command names the cause of a long key in a few lines", () => {
  expect(run("solve", [saved(`[model]\n${"k".repeat(LENGTH)} = 1`)])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: .{1,1100}unknown key.*\n$/),
  });
});
