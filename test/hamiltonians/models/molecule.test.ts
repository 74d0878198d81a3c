import * as fc from "fast-check";
import { expect, test } from "vitest";
import { understand } from "../../../src/config/understand.ts";
import { info, solve } from "../../../src/index.ts";
import { loadProblem } from "../../../src/problems/load-problem.ts";
import { saved } from "../../support/command.ts";
import { expectConforms, expectProductMatchesColumns } from "../../support/conformance.ts";
import { eigenvalues, largestDifference } from "../../support/dense.ts";
import {
  fcidumpOf,
  fockMatrix,
  publicFile,
  randomMolecule,
  smallMolecules,
} from "../../support/molecules.ts";

const sectorsOf = async (fcidump) => (await loadProblem(understand({ model: { fcidump } }))).sectors;

test("a molecule's sectors conform, and together have the spectrum of second quantisation", async () => {
  await fc.assert(
    fc.property(smallMolecules, fc.boolean(), async (shape, blocks) => {
      const molecule = randomMolecule(shape);
      const fcidump = saved(fcidumpOf(molecule, blocks));
      const [exact, found] = [eigenvalues(fockMatrix(molecule).matrix), []];
      for (const { open } of await sectorsOf(fcidump)) found.push(...(await expectConforms(open())));
      expect(
        largestDifference(
          found.sort((a, b) => a - b),
          exact,
        ),
      ).toBeLessThan(1e-10);
      for (const storage of ["dense", "sparse"])
        expect(
          largestDifference(
            (await solve({ model: { fcidump }, solver: { states: 3, storage } })).energies,
            exact.slice(0, 3),
          ),
        ).toBeLessThan(1e-8);
    }),
    { numRuns: 30 },
  );
});

test("the threaded SIMD product of a molecule equals its columns", async () => {
  const molecule = randomMolecule({ irreps: [1, 2, 1, 1, 2, 1, 2, 1, 1], up: 4, down: 4 });
  await expectProductMatchesColumns((await sectorsOf(saved(fcidumpOf(molecule))))[1].open(), 2);
});

test.each([false, true])(
  "frozenCore keeps the lowest orbital filled, wherever it stands (unrestricted: %s)",
  async (unrestricted) => {
    const random = randomMolecule({ irreps: [1, 2, 1, 2, 1], up: 3, down: 2, unrestricted });
    const molecule = { ...random, h: (spin, p, q) => random.h(spin, p, q) - (p === 3 && q === 3 ? 9 : 0) };
    const { energy, reference } = await solve({
      model: { fcidump: saved(fcidumpOf(molecule)), frozenCore: 1 },
    });
    expect(energy).toBeCloseTo(eigenvalues(fockMatrix(molecule, (1 << 3) | (1 << 8)).matrix, 1)[0], 8);
    expect(reference.up).not.toContain(4);
  },
);

test("up and down override the header, and the reference is the lowest determinant", async () => {
  const molecule = randomMolecule({ irreps: [1, 2, 1, 2, 1], up: 2, down: 2, seed: 5 });
  const [model, { matrix }] = [
    { fcidump: saved(fcidumpOf(molecule)), up: 3, down: 1 },
    fockMatrix({ ...molecule, up: 3, down: 1 }),
  ];
  expect((await solve({ model })).energy).toBeCloseTo(eigenvalues(matrix, 1)[0], 8);
  expect((await info({ model })).referenceEnergy).toBeCloseTo(
    Math.min(...matrix.map((column, j) => column[j])),
    10,
  );
});

test("130 orbitals in a ring have the energy of that lattice", { tags: "slow" }, async () => {
  const sites = Array.from({ length: 130 }, (_, i) => i + 1);
  const lines = sites.flatMap((i) => [`-6 ${i} ${i} ${i} ${i}`, `-1 ${i} ${(i % 130) + 1} 0 0`]);
  const fcidump = saved(`&FCI NORB=130,NELEC=2,MS2=0 /\n${lines.join("\n")}\n0 0 0 0 0\n`);
  const { energy } = await solve({ model: { fcidump }, sector: { spinFlip: 1 }, solver: { tol: 1e-6 } });
  expect(energy).toBeCloseTo((await solve({ model: { lattice: [130], up: 1, down: 1, U: -6 } })).energy, 6);
});

// From the tests of CDFCI, HANDE and block2, whose files these are. That of H6 is an independent diagonalisation.
test.for([
  ["h2o_sto3g_psi4.FCIDUMP", -75.7161071528],
  ["h2_ccpvtz_lz.FCIDUMP", -1.145758846665],
  ["h2o_sto2g.INTDUMP", -72.786196191345],
  ["h6_sto3g.FCIDUMP", -3.1141208276],
  ["N2.STO3G.FCIDUMP", -107.654122447525],
  ["N2.STO3G.UHF.FCIDUMP", -107.654122447525],
  ["H10.STO6G.R1.8.FCIDUMP", -5.424385375684663],
  ["HUBBARD-L8.FCIDUMP", -6.2256341447],
])("%s has the energy %d", { tags: "slow" }, async ([name, energy], { skip }) => {
  expect(await solve({ model: { fcidump: publicFile(name, skip) } })).toMatchObject({
    energy: expect.closeTo(energy, 7),
    converged: true,
    searched: true,
  });
});
