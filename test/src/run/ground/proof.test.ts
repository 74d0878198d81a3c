// Runs whose sector a theorem names.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { density, groundStateOf, hopping, info, resume, solve, sumOf } from "../../../../src/index.ts";
import { describeResult } from "../../../../src/tasks/solve/describe-result.ts";
import { scratchFolder } from "../../../support/command.ts";
import { plainSpectrum } from "../../../support/plain-lattice.ts";
import { study } from "../../../support/sweeps.ts";

const model = { lattice: [6], up: 3, down: 3, U: 4 };
const levels = plainSpectrum(model, 2);
const PROVEN = { sectorProof: "lieb", energy: expect.closeTo(levels[0], 7), degeneracy: 1, searched: true };
const SEARCHED = { ...PROVEN, sectorProof: null };
const newPath = (name = "run.ckpt") => join(scratchFolder(), name);
const solvedIn = ({ sectors }) => sectors.filter(({ energy }) => energy !== null);

test("it costs what the told sector does, lists all sectors, and says why", async () => {
  const [report, listed] = [newPath("run.html"), await info({ model })];
  const found = await solve({ model, output: { report } });
  const { dimension: _, ...sector } = found.sector;
  expect(found).toMatchObject({ ...PROVEN, columnAccesses: (await solve({ model, sector })).columnAccesses });
  expect(found.sectors).toMatchObject(listed.sectors.map(({ referenceEnergy: _, ...labels }) => labels));
  expect(found.sectors.filter(({ dropped }) => !dropped)).toEqual(solvedIn(found));
  expect(listed).toMatchObject({ sectorProof: "lieb", provenSector: found.sector });
  for (const text of [describeResult(found), readFileSync(report, "utf8")]) expect(text).toMatch(/by Lieb/);
});

test.each([{ theorems: false }, { countDegeneracy: true }, { states: 2 }])("%j searches", async (solver) => {
  const found = await solve({ model, solver });
  expect(found).toMatchObject(SEARCHED);
  expect(solvedIn(found)).toHaveLength(found.sectors.length);
});

test("a theorem helps only if its sector is left open", async () => {
  expect(await solve({ model, sector: { spinFlip: 1 } })).toMatchObject(PROVEN);
  const triplet = await solve({ model, sector: { spinFlip: -1 } });
  expect(triplet).toMatchObject({ sectorProof: null, energy: expect.closeTo(levels[1], 7) });
  expect((await solve({ model, solver: { method: "gcd-grad-ls" } })).sectorProof).toBeNull();
});

test.each(["momentum", "site"])("selected CI in the %s basis solves one sector", async (basis) => {
  const found = await solve({ model: { ...model, basis }, solver: { threshold: 1e-24 } });
  expect(found).toMatchObject({ ...PROVEN, storage: "sparse" });
  expect([solvedIn(found).length, found.sector.momentum]).toEqual([1, basis === "site" ? null : [0]]);
});

test("a reference of another momentum does not mislead it", async () => {
  const solver = { referenceUp: [[0], [1], [2]], referenceDown: [[0], [1], [5]] };
  expect(await solve({ model, solver })).toMatchObject(PROVEN);
});

test("a sum of terms has a proof too, with a hopping of its own for each spin", async () => {
  const chain = sumOf([0, 1].map((p) => hopping(p, p + 1, "up").plus(hopping(p, p + 1, "down").times(-2))));
  const { result } = await groundStateOf(chain.plus(density(0), density(1), density(2)), {
    orbitals: 3,
    up: 1,
    down: 1,
  });
  expect(result).toMatchObject({
    sectorProof: "perron-frobenius",
    energy: expect.closeTo(2 - 3 * Math.SQRT2, 7),
  });
});

test("the observables are those that a search gives", async () => {
  const output = { observables: true };
  const [found, known] = [
    await solve({ model, output }),
    await solve({ model, output, solver: { theorems: false } }),
  ];
  const doubleOccupancy = expect.closeTo(known.observables.doubleOccupancy, 6);
  expect(found).toMatchObject({
    warnings: [],
    observables: { averagedStates: 1, totalSpin: 0, doubleOccupancy },
  });
});

test("the count is exact, and close levels get a warning", async () => {
  const weak = {
    bonds: [
      [0, 1],
      [1, 2, 1e-10],
      [2, 3],
    ],
    siteEnergies: [0, 1, 0, 1],
    up: 1,
    down: 0,
    U: 4,
  };
  expect(await solve({ model: weak })).toMatchObject({
    degeneracy: 1,
    warnings: [expect.stringMatching(/may mix/)],
  });
  expect((await solve({ model: weak, solver: { countDegeneracy: true } })).degeneracy).toBe(2);
});

test.each([
  [true, true, {}],
  [true, false, {}],
  [false, true, {}],
  [true, false, { storage: "sparse" }],
  [false, true, { storage: "sparse" }],
])("a checkpoint with theorems %s goes on with %s, %j", async (before, theorems, solver) => {
  const [larger, checkpoint] = [{ ...model, lattice: [8], U: -4 }, newPath()];
  const cut = await solve({
    model: larger,
    solver: { ...solver, theorems: before, maxColumns: 500 },
    output: { checkpoint },
  });
  expect(cut.converged).toBe(false);
  expect(await resume(checkpoint, { solver: { theorems } })).toMatchObject({
    ...(theorems ? PROVEN : SEARCHED),
    energy: expect.closeTo((await solve({ model: larger })).energy, 7),
  });
});

test("a start may come from a run in another sector", async () => {
  const [ring, checkpoint] = [{ lattice: [4], up: 2, down: 2 }, newPath()];
  const first = await solve({ model: { ...ring, U: -4 }, output: { checkpoint } });
  const next = await solve({ model: { ...ring, U: 4 }, solver: { start: checkpoint } });
  expect(next.sector).not.toEqual(first.sector);
  expect(next.energy).toBeCloseTo(plainSpectrum({ ...ring, U: 4 }, 1)[0], 7);
});

test("a sweep that is split by sectors makes one task of such a point", () => {
  const { sweep, read } = study({
    model: { ...model, U: undefined },
    sweep: { U: [4, -4] },
    slurm: { split: "sectors" },
  });
  expect(sweep("--task 2").status).toBe(0);
  expect(JSON.parse(read("point-0002.json"))).toMatchObject({ sectorProof: "lieb", searched: true });
});
