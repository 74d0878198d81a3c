import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, solve } from "../../../src/index.ts";
import { saved } from "../../support/command.ts";
import { eigenvalues } from "../../support/dense.ts";
import { fcidumpOf, fockMatrix, randomMolecule } from "../../support/molecules.ts";
import { damages, SAVED_FORMS } from "../../support/texts.ts";

const molecule = randomMolecule({ irreps: [1, 1, 1, 2], up: 2, down: 2 });
const TEXT = fcidumpOf(molecule);
const [ENERGY] = eigenvalues(fockMatrix(molecule).matrix, 1);
const solveText = (content) => solve({ model: { fcidump: saved(content) } });

test.each([
  ...SAVED_FORMS,
  ["with gzip", gzipSync],
  ["in lower case, closed by a slash", (text) => text.toLowerCase().replace("&end", "/")],
  ["without commas", (text) => text.replaceAll(",", " ")],
  ["with a repeat count and unknown keys", (text) => text.replace("1,1,1,2,", "3*1,2, PNTGRP='C2V', ST=0")],
  ["with D exponents", (text) => text.replaceAll("e", "D")],
  ["with ORBSYM from 0", (text) => text.replace("1,1,1,2", "0,0,0,1")],
  [
    "with no ORBSYM and a wrong ISYM",
    (text) => text.replace("ORBSYM=1,1,1,2,", "").replace("ISYM=1", "ISYM=7"),
  ],
  ["with orbital energies", (text) => `${text} -0.5 1 0 0 0\n 0.25 2 0 0 0`],
])("an FCIDUMP %s gives the same energy", async (_, save) => {
  expect(await solveText(save(TEXT))).toMatchObject({ energy: expect.closeTo(ENERGY, 9), warnings: [] });
});

test.each([
  [TEXT.replace("1,1,1,2", "1,2,1,1"), ENERGY, /ORBSYM/],
  [TEXT.replace(/.*\n$/, ""), ENERGY - molecule.constant, /no core-energy line/],
])("a doubtful file is solved with a warning (%#)", async (text, energy, warning) => {
  expect(await solveText(text)).toMatchObject({
    energy: expect.closeTo(energy, 9),
    warnings: [expect.stringMatching(warning)],
  });
});

const BLOCKS = fcidumpOf(randomMolecule({ irreps: [1, 1], up: 1, down: 1, unrestricted: true }), true);

test.each([
  [TEXT.slice(0, 30), /line \d.*header is incomplete/],
  [TEXT.replace("NORB=4,", ""), /line 1.*no NORB/],
  [`${TEXT} 0.5 1 1`, /line \d+.*record is incomplete/],
  [`${TEXT} 0.5 5 1 1 1`, /line \d+.*index 5 is above NORB/],
  [`${TEXT} 0.5 1 1 1 1`, /line \d+.*two values for one integral/],
  [`${TEXT} (0.5,0.1) 1 1 1 1`, /line \d+.*complex/],
  [TEXT.replace("ISYM=1", "TREL=.TRUE."), /line 3.*spinor/],
  [TEXT.replace("MS2=0", "MS2=1"), /line 1.*disagrees with NELEC/],
  [TEXT.replace("NORB=4", "NORB=4000000000"), /line 1.*1 to 256/],
  [BLOCKS.split("\n").slice(0, 20).join("\n"), /line \d+.*set of blocks is incomplete/],
  [gzipSync(TEXT).subarray(0, 300), /gzip/],
])("bad input names the file, the line and the cause (%#)", async (content, message) => {
  await expect(solveText(content)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(new RegExp(`a file.*${message.source}`)),
  });
});

/** A second, plain reader, for files whose header is whole. */
function moleculeOf(records) {
  const values = new Map();
  const keyOf = (...pairs) =>
    pairs
      .map((pair) => pair.sort().join(" "))
      .sort()
      .join();
  for (const line of records
    .split("\n")
    .map((text) => text.trim())
    .filter(Boolean)) {
    const [value, p, q, r, s] = line
      .split(/\s+/)
      .map((word) => Number(word.replace(/(?<=[\d.])(?=[+-])/, "e")));
    if (!values.has(keyOf([p, q], [r, s]))) values.set(keyOf([p, q], [r, s]), value);
  }
  const at = (p = -1, q = -1, r = -1, s = -1) => values.get(keyOf([p + 1, q + 1], [r + 1, s + 1])) ?? 0;
  return {
    ...molecule,
    constant: at(),
    h: (_, p, q) => at(p, q),
    g: (_a, _b, ...orbitals) => at(...orbitals),
  };
}

test("damaged records give a clear error, or the energy of the file as it now reads", async () => {
  const [header, records] = TEXT.split(/(?<=&END\n)/);
  let solved = 0;
  await fc.assert(
    fc.property(damages(records), async (damaged) => {
      const outcome = await solveText(header + damaged).catch((error) => error);
      if (outcome instanceof InputError) return void expect(outcome.message).toMatch(/a file.*line \d+/);
      const [exact] = eigenvalues(fockMatrix(moleculeOf(damaged)).matrix, 1);
      expect(Math.abs(outcome.energy - exact)).toBeLessThan(1e-7 * (1 + Math.abs(exact)));
      solved++;
    }),
    { numRuns: 100 },
  );
  expect(solved).toBeGreaterThan(10);
});

test("damage anywhere, also to gzip and to blocks, is never a crash", async () => {
  const contents = [TEXT.slice(0, 200), BLOCKS, gzipSync(TEXT).toString("latin1")];
  await fc.assert(
    fc.property(fc.oneof(...contents.map(damages)), async (damaged) => {
      const outcome = await solveText(Buffer.from(damaged, "latin1")).catch((error) => error);
      if (!(outcome instanceof InputError)) expect(outcome).toMatchObject({ energy: expect.any(Number) });
    }),
    { numRuns: 300 },
  );
});

const PSI4 = JSON.parse(readFileSync("test/fixtures/psi4/energies.json", "utf8"));

test.each(Object.entries(PSI4))("psi4's %s has its FCI energy", async (name, energy) => {
  expect(
    (await solve({ model: { fcidump: `test/fixtures/psi4/${name}` }, solver: { tol: 1e-9 } })).energy,
  ).toBeCloseTo(energy, 8);
});
