import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { OperatorSum } from "../../../../hamiltonians/operators/operator-sum.ts";
import { understand } from "../../../../src/config/understand.ts";
import { info, solve } from "../../../../src/index.ts";
import { everyFilling } from "../../../../src/problems/given-model.ts";
import { readLattice } from "../../../../src/problems/read-lattice.ts";
import { summaryOf } from "../../../../src/report/describe-result.ts";
import { levelsOf, matrixOfMonomials, range } from "../../../support/plain-lattice.ts";

const { cases } = JSON.parse(readFileSync("test/fixtures/terms-exact.json", "utf8"));
const ONE = { threads: 1 };
const THREE_BODY = "0.7*n([0],up)*n([1])*(cdag([2],down)*c([3],down) + cdag([3],down)*c([2],down))";

function matrixOf(keys, filling = keys) {
  const { model } = readLattice(understand({ model: { ...keys, basis: "site" } }));
  return matrixOfMonomials(new OperatorSum(model.terms).monomials(), model.names.length, filling);
}

const exactLevels = (keys, fillings = [keys]) =>
  fillings.flatMap((filling) => levelsOf(matrixOf(keys, filling))).sort((a, b) => a - b);

const rowsOf = (result) => Object.fromEntries(summaryOf(result));

async function checkCase({ config, expect: known }, solver) {
  const result = await solve({ ...config, solver: { ...ONE, ...solver } });
  expect(result.converged).toBe(true);
  expect(Math.abs(result.energy - known.energy)).toBeLessThan(2e-7);
  if (solver.countDegeneracy) expect(result.degeneracy).toBe(known.degeneracy);
  for (const [name, mean] of Object.entries(known.expectations ?? {}))
    expect(Math.abs(result.expectations[name] - mean), name).toBeLessThan(1e-4);
}

describe.for(range(cases.length))("entry %i of the exact results", (i) => {
  test("is found by default", () => checkCase(cases[i], { countDegeneracy: true }));
  test("is found on sparse storage", { tags: "slow" }, () =>
    checkCase(cases[i], { storage: "sparse", countDegeneracy: true }),
  );
});

// The other entries are complex, or leave the filling open.
describe.for([0, 1])("entry %i of the exact results", (i) => {
  test.for(["dense", "sparse"])("is found by gcd-grad-ls on %s storage", { tags: "slow" }, (storage) =>
    checkCase(cases[i], { storage, method: "gcd-grad-ls", tol: 1e-10 }),
  );
});

test.for([
  { method: "gcd-grad-ls", storage: "dense" },
  { method: "gcd-grad-ls", storage: "sparse" },
  { method: "scd-grad-ls" },
  { method: "pm" },
  { storage: "sparse" },
])("a three-body H is solved with %j", { tags: "slow" }, async (solver) => {
  const model = { lattice: [5], boundary: "open", up: 2, down: 1, U: 2, terms: [THREE_BODY] };
  const { energy } = await solve({ model, solver: { ...ONE, ...solver } });
  expect(energy).toBeCloseTo(exactLevels(model)[0], 6);
});

test("selected CI on a three-body H keeps to maxStored, and second order improves its bound", {
  tags: "slow",
}, async () => {
  const model = { lattice: [6], boundary: "open", up: 2, down: 1, U: 2, terms: [THREE_BODY] };
  const found = await solve({ model, solver: { ...ONE, storage: "sparse", maxStored: 86 } });
  const [exact] = exactLevels(model);
  expect(found.stored).toBeLessThanOrEqual(86);
  expect(found.energy).toBeGreaterThan(exact + 1e-6);
  expect(Math.abs(found.pt2Energy - exact)).toBeLessThan(0.6 * (found.energy - exact));
});

test.for([
  [{ field: 0.4 }, 1, 3],
  [{ field: -0.4, terms: ["0.6*SS([0],[1])"] }, 1, 1],
  [{ terms: ["-0.9*SS(0,2)"] }, 1, 2],
  [{ field: 0.4, basis: "momentum" }, 0, 2],
  [{ field: 0.4, basis: "momentum" }, 2, 4],
])("with %j the lowest state of spin %i has %i up electrons", async ([keys, totalSpin, up]) => {
  const model = { lattice: [4], electrons: 4, U: 3, ...keys };
  // With no field, a multiplet of spin S has a member at Sz = S and none at S + 1.
  const [own, higher] = [totalSpin, totalSpin + 1].map((sz) =>
    sz > 2 ? [] : exactLevels({ ...model, field: 0 }, [{ up: 2 + sz, down: 2 - sz }]),
  );
  const lowest = own.find((energy, k) => !(Math.abs(energy - higher[k]) < 1e-8));
  const found = await solve({ model, sector: { totalSpin }, solver: ONE });
  expect(found).toMatchObject({ up, down: 4 - up });
  expect(found.energy).toBeCloseTo(lowest - Math.abs(keys.field ?? 0) * totalSpin, 7);
  expect(rowsOf(found).degeneracy).toContain(`counting only Sz = ${up - 2}`);
});

test.for([
  [{ electrons: 4, field: 1.5 }, 4],
  [{ electrons: 3, field: -0.2, chemicalPotential: 0.3 }, 3],
  [{ chemicalPotential: 0.4 }],
  [{ chemicalPotential: -5, field: 0.3 }],
  [{ chemicalPotential: 9 }],
  [{ electrons: 0, field: 1 }, 0],
])("both bases and both storages find the level of %j", { tags: "slow" }, async ([keys, electrons]) => {
  const model = { lattice: [3], U: 3, ...keys };
  const exact = exactLevels(model, everyFilling(3, electrons));
  for (const basis of ["momentum", "site"])
    for (const storage of ["dense", "sparse"]) {
      const solver = { ...ONE, storage, countDegeneracy: true };
      const found = await solve({ model: { ...model, basis }, solver });
      expect(found).toMatchObject({
        energy: expect.closeTo(exact[0], 7),
        energyPerSite: expect.closeTo(exact[0] / 3, 7),
        degeneracy: exact.filter((energy) => energy < exact[0] + 1e-8).length,
      });
      expect(exactLevels(model, [found])[0]).toBeCloseTo(exact[0], 9);
    }
});

test.for([
  ["0*n(0)", "lieb"],
  ["-2*SS([0],[1])", null],
  ["3*n([0])*n([1])", null],
  ["1.5*(cdag([2],up)*c([0],up) + hc(cdag([2],up)*c([0],up)))", null],
  ["2*Sz(0)", null],
  [THREE_BODY, null],
])("with the term %s the sector's proof is %s", async ([term, sectorProof]) => {
  const model = { lattice: [4], up: 2, down: 2, U: 4, terms: [term] };
  expect(await solve({ model, solver: ONE })).toMatchObject({
    sectorProof,
    energy: expect.closeTo(exactLevels(model)[0], 7),
  });
});

test("a ring that is typed as terms has the sectors of the named one", async () => {
  const ring = { lattice: [6], up: 3, down: 3, basis: "site" };
  const hops = ["up", "down"].map((spin) => `cdag([1],${spin})*c([0],${spin})`).join(" + ");
  const terms = [`-(${hops}) - hc(${hops})`, "4*n([0],up)*n([0],down)"];
  const [named, typed] = [
    await info({ model: { ...ring, U: 4 } }),
    await info({ model: { ...ring, t: 0, terms } }),
  ];
  expect(named.sectors.length).toBeGreaterThan(6);
  expect(typed.sectors).toEqual(named.sectors);
});

test("the table says what was open, what was found, and each expectation", async () => {
  const ring = { lattice: [4], U: 4 };
  const output = { observables: true, expectations: { energy: "n([0])", turned: "(1 - 2j)*n([0])" } };
  const rowsFor = async (keys, solver) =>
    rowsOf(await solve({ model: { ...ring, ...keys }, output, solver: { ...ONE, ...solver } }));
  expect(await rowsFor({ electrons: 4, field: 9 })).toMatchObject({
    electrons: "4 up, 0 down",
    "energy per site": "-4.5000000000",
    degeneracy: "1, counting every Sz",
    "potential energy": "-18.000000",
    "⟨energy⟩": "4.000000",
    "⟨turned⟩": "4.000000 - 8.000000j",
    status: expect.stringMatching(/the ground state, over all sectors, at every Sz$/),
  });
  expect((await rowsFor({ chemicalPotential: -1.8 })).degeneracy).toBe("2, counting every filling");
  const given = await rowsFor({ up: 2, down: 2, field: 9 });
  expect([given.electrons, given.status]).toEqual([undefined, expect.stringMatching(/at 2\+2 electrons$/)]);
  expect((await rowsFor({ electrons: 4, field: 9 }, { method: "gcd-grad-ls" })).status).toMatch(/not known/);
});

test("a molecule's electrons count its frozen core", async () => {
  const model = { fcidump: "test/fixtures/psi4/water.fcidump", frozenCore: 3 };
  const found = await solve({ model, solver: ONE });
  expect([found.up, found.down, found.energyPerSite]).toEqual([5, 5, undefined]);
});

test("info counts all open fillings, and its reference is of the first sector's", async () => {
  const found = await info({ model: { lattice: [4], U: 4, chemicalPotential: -1.8 } });
  const [{ up, down, referenceEnergy }] = found.sectors;
  expect(found.totalDimension).toBe(4 ** 4);
  expect(found.sectors.reduce((sum, own) => sum + own.multiplicity * own.dimension, 0)).toBe(4 ** 4);
  expect([found.reference.up.length, found.reference.down.length]).toEqual([up, down]);
  expect(found.referenceEnergy).toBeCloseTo(referenceEnergy, 12);
});

test.for([THREE_BODY, "0.3j*cdag([2],up)*c([0],up) + hc(0.3j*cdag([2],up)*c([0],up))", "SS([0],[2])"])(
  "info counts the entries of %s",
  async (term) => {
    const model = { lattice: [5], up: 2, down: 1, U: 1, terms: [term] };
    const { real, imaginary } = matrixOf(model);
    const counts = real.map(
      (row, i) => row.filter((re, j) => i === j || Math.hypot(re, imaginary[i][j]) > 1e-12).length,
    );
    expect((await info({ model })).entriesPerColumn).toMatchObject({
      min: Math.min(...counts),
      max: Math.max(...counts),
    });
  },
);
