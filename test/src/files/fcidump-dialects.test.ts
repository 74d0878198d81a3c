import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { saved } from "../../support/command.ts";
import { eigenvalues } from "../../support/dense.ts";
import { fcidumpOf, fockMatrix, randomMolecule } from "../../support/molecules.ts";

const fixture = (name) => readFileSync(`test/fixtures/faults/${name}.fcidump`, "utf8");
const solveText = (text, more) => solve({ model: { fcidump: saved(text), ...more }, solver: { threads: 1 } });
const DIMER = "&FCI NORB=2,NELEC=2,MS2=0,\n&END\n4.0 1 1 1 1\n4.0 2 2 2 2\n-1.0 2 1 0 0\n0.0 0 0 0 0\n";
const DIMER_ENERGY = 2 - Math.sqrt(8);

test.each([
  ["ring3-momentum-ksym", {}, -2.8989794856],
  ["odd-nelec-ms2-0", { up: 2, down: 1 }, 3],
  ["odd-nelec-ms2-0", { electrons: 3 }, 3],
  ["odd-nelec-ms2-0", { down: 2 }, 3],
  ["beta-after-alpha", {}, DIMER_ENERGY],
  ["zero-imaginary", {}, DIMER_ENERGY],
  ["text-after-slash", {}, DIMER_ENERGY],
  ["dimer-spin-orbitals", { up: 4, down: 0 }, 8],
])("%s with %j has the energy %d", async (name, more, energy) => {
  expect(await solveText(fixture(name), more)).toMatchObject({
    energy: expect.closeTo(energy, 9),
    warnings: [],
  });
});

test.each([
  ["zeros in brackets", DIMER.replace(/(-?\d\.0) /g, "( $1, -0.0E+00) ").replace("MS2=0", "COMPLEX=T")],
  ["whole zeros", DIMER.replace(/(-?\d\.0) /g, "$1 0 ")],
  ["a remark after &END", DIMER.replace("&END", "&END 2 sites, U = 4")],
  ["a remark on its own line", DIMER.replace("&END", "&END\nvalue i j k l\n-----")],
  ["a record after the slash", DIMER.replace("&END\n", "/ ")],
  ["no NELEC", DIMER.replace("NELEC=2,", "")],
])("the dimer with %s is read", async (_, text) => {
  expect(await solveText(text, { electrons: 2 })).toMatchObject({
    energy: expect.closeTo(DIMER_ENERGY, 9),
    warnings: [],
  });
});

test.each([
  [fixture("dimer-spin-orbitals"), /spin orbitals.*up = 4, down = 0/],
  [fixture("beta-after-alpha").replace("NORB=2", "NORB=4"), /spin orbitals.*up = 2, down = 0/],
  [DIMER.replace("MS2=0", "ITGENERAL=1"), /without h\(q, p\)/],
])("a doubtful file gets a warning (%#)", async (text, warning) => {
  expect((await solveText(text)).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  [fixture("odd-nelec-ms2-0").replace("MS2=0", "MS2=2"), /line 1.*give model.up and model.down/],
  [fixture("odd-nelec-ms2-0").replace("NELEC=3", "NELEC=5"), /line 1.*from 0 to 4 electrons/],
  [`${DIMER}-0.5 1 2 0 0`, /line 7.*not Hermitian.*h\(2, 1\)/],
  [`${DIMER}0.1 2 1 1 1\n0.2 1 2 1 1`, /line 8.*not Hermitian/],
  [`${DIMER}0.1 2 1 2 1\n0.2 1 2 1 2`, /line 8.*not Hermitian.*\(2 1\|2 1\)/],
  [`${DIMER}-0.5 2 1 0 0`, /line 7.*two values/],
  [`${DIMER}0.1 0.2 2 1 1 1`, /line 7.*complex/],
  [`${DIMER}0.1 0 2 1 1 1`, /line 7.*malformed/],
  [`${DIMER}4.0 3 3 3 3`, /line 7.*index 3 is above NORB/],
  [`${DIMER}-1.0 3 2 0 0`, /line 7.*index 3 is above NORB/],
  [DIMER.replace("&END", "&END\nNaN 2 2 1 1"), /line 3.*malformed/],
  [DIMER.replace("&END", "BASIS=RHF/STO,UHF=T\n&END"), /line 2.*incomplete/],
  [DIMER.replace("MS2=0", "UHF=T"), /line 5.*turns a spin/],
])("bad input names the line and the cause (%#)", async (text, message) => {
  await expect(solveText(text)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("down orbitals may be numbered after the up ones, with NORB counting one spin or both", async () => {
  const shapes = fc.record({
    irreps: fc.constantFrom([1, 1], [1, 1, 1], [1, 2, 1]),
    up: fc.nat(2),
    down: fc.nat(2),
    seed: fc.nat(1000),
  });
  await fc.assert(
    fc.property(shapes, fc.boolean(), async (shape, countsBoth) => {
      const molecule = randomMolecule({ ...shape, unrestricted: true });
      const { n, irreps, up, down } = molecule;
      const records = fcidumpOf(molecule)
        .split("&END")[1]
        .replace(/ ([1-9])(?=\s)/g, (_, index) => ` ${Math.ceil(index / 2) + (index % 2 ? 0 : n)}`);
      const keys = countsBoth
        ? `NORB=${2 * n},UHF=T,ORBSYM=${irreps},${irreps}`
        : `NORB=${n},ORBSYM=${irreps}`;
      const { energy, warnings } = await solveText(
        `&FCI ${keys},NELEC=${up + down},MS2=${up - down} /${records}`,
      );
      expect(energy).toBeCloseTo(eigenvalues(fockMatrix(molecule).matrix, 1)[0], 8);
      // The lowest of random orbitals may have any irrep.
      expect(warnings.filter((warning) => !warning.includes("fits both"))).toEqual([]);
    }),
    { numRuns: 20 },
  );
});

test.each([
  [1, -1, 1, 0],
  [3, 3, 2, 1],
])("NELEC = %d with MS2 = 0 takes Sz = 1/2, and says so", async (electrons, energy, up, down) => {
  expect(await solveText(DIMER.replace("NELEC=2", `NELEC=${electrons}`))).toMatchObject({
    energy: expect.closeTo(energy, 9),
    input: { model: { up, down } },
    warnings: [expect.stringContaining(`Sz = 1/2 was taken: ${up} up and ${down} down`)],
  });
});
