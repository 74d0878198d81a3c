import { expect, test } from "vitest";
import { info, solve } from "../../../src/index.ts";
import { saved } from "../../support/command.ts";

/** Two orbitals with exchange, whose ground state is the triplet at 0.5 - 0.1 - 2 if the first is not lowered. */
const twoOrbitals = (orbsym, lowered = 0) =>
  saved(
    `&FCI NORB=2,NELEC=2,MS2=0,ORBSYM=${orbsym} /\n0.7 1 1 1 1\n0.7 2 2 2 2\n0.5 1 1 2 2\n0.1 2 1 2 1\n` +
      `${-1 - lowered} 1 1 0 0\n-1 2 2 0 0\n0 0 0 0 0\n`,
  );

test.each([
  ["2,3", 4, "irrep 1, 4 here is its 0, 1"],
  ["6,7", 4, "irrep 1, 4 here is its 0, 1"],
  ["1,2", 2, "irrep 1, 2 here is its 0, 3"],
])("ORBSYM = %s fits both numberings, and the result says which it has", async (orbsym, irrep, inPyscf) => {
  expect(await solve({ model: { fcidump: twoOrbitals(orbsym) }, solver: { threads: 1 } })).toMatchObject({
    energy: expect.closeTo(-1.6, 9),
    sector: { irrep },
    warnings: [expect.stringMatching(`Molpro's was taken.*${inPyscf}`)],
  });
});

test.each([
  ["0,5", {}, 0],
  ["2,8", {}, 0],
  ["1,1", { irrep: 1 }, 0],
  ["1,5", {}, 0],
  ["1,5", { irrep: 5 }, 1],
  ["2,1", {}, 1],
])(
  "ORBSYM = %s with its first orbital lowest and the sector %j gets %d warnings",
  async (orbsym, sector, count) => {
    expect((await info({ model: { fcidump: twoOrbitals(orbsym, 1) }, sector })).warnings).toHaveLength(count);
  },
);
