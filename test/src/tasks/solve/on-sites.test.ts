import { expect, test } from "vitest";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { drawsFrom, range } from "../../../support/draws.ts";
import { periodicModel } from "../../../support/periodic-models.ts";

const ON_SITES = { siteCostFactor: 0 };

const labelsOf = ({ momentum, irrep, spinFlip, dimension, multiplicity }: Record<string, unknown>) => ({
  momentum,
  irrep,
  spinFlip,
  dimension,
  multiplicity,
});
const nameOf = ({ up, down }) => JSON.stringify([up, down]);

function expectClose(found, expected, where) {
  if (typeof expected === "number") return expect(Math.abs(found - expected), where).toBeLessThan(2e-6);
  if (typeof expected !== "object" || expected === null) return expect(found, where).toBe(expected);
  expect(Object.keys(found), where).toEqual(Object.keys(expected));
  for (const key of Object.keys(expected)) expectClose(found[key], expected[key], `${where}.${key}`);
}

/** `all` is the result in momenta, with a longer list of determinants. */
function expectSameState(result, all, where) {
  const known = new Map<string, number>(all.leadingDeterminants.map((own) => [nameOf(own), own.amplitude]));
  const leading = result.leadingDeterminants.filter(({ weight }) => weight > 1e-12);
  const sign = Math.sign(leading[0].amplitude * (known.get(nameOf(leading[0])) ?? Number.NaN));
  const expected = all.leadingDeterminants.slice(0, 10).filter(({ weight }) => weight > 1e-12);
  expect(leading.length, where).toBe(expected.length);
  for (const [i, own] of leading.entries()) {
    expectClose(own.weight, expected[i].weight, where);
    expectClose(sign * own.amplitude, known.get(nameOf(own)), where);
  }
  expectClose(result.observables.referenceWeight, all.observables.referenceWeight, where);
  expect(result.projectedEnergy === null, where).toBe(all.projectedEnergy === null);
  if (all.observables.referenceWeight > 1e-6) expectClose(result.projectedEnergy, all.projectedEnergy, where);
}

/** Gives what the comparison has reached. */
async function compare(seed, most): Promise<string> {
  const [model, { chance }] = [periodicModel(seed, most), drawsFrom(seed + 1)];
  const where = `${seed} ${JSON.stringify(model)}`;
  const solver = { tol: 1e-11, threads: 1, ...(chance(0.2) && { states: 3 }) };
  const output = { observables: true, expectations: { pair: "n(0, up) * n(1, down)" } };
  const crossovers = { ...ON_SITES, ...(chance(0.3) && { screenFrom: 0 }) };
  const { result, methodsUsed } = await execute({ model, solver, output }, { crossovers });
  if (!methodsUsed.has("work-on-sites")) return "in momenta";
  const { result: all } = await execute(
    { model: { ...model, basis: "momentum" }, solver, output: { ...output, determinants: 2000 } },
    {},
  );
  expect(Object.keys(result), where).toEqual(Object.keys(all));
  expect(result.basis).toBe("momentum");
  expect(result.input.model.basis).toBeUndefined();
  expect(
    result.sectors.map((own) => labelsOf({ ...own })),
    where,
  ).toEqual(all.sectors.map((own) => labelsOf({ ...own })));
  for (const key of ["energy", "energies", "sectorProof"])
    expectClose(result[key], all[key], `${where} ${key}`);
  const copies = all.sectors.filter(({ energy }) => energy !== null && energy - all.energy < 1e-8);
  expect(
    copies.map(({ multiplicity: _, ...own }) => labelsOf({ ...own })),
    where,
  ).toContainEqual(labelsOf({ ...result.sector }));
  expect(result.stored).toBe(result.sector.dimension);
  if (all.degeneracy === null) return "uncounted";
  expect(result.degeneracy, where).toBe(all.degeneracy);
  // Of a level that is too large to average over, each basis measures another state, and warns of it.
  if (all.observables.averagedStates < all.degeneracy) return "not averaged";
  const [own, expected] = [result, all].map(({ observables }) => ({ ...observables, referenceWeight: 0 }));
  expectClose(own, expected, where);
  expectClose(result.expectations, all.expectations, where);
  // Where no symmetry relates the states of the level, each basis may give any of them.
  if (all.degeneracy !== copies[0].multiplicity) return "degenerate";
  expectClose(result.referenceEnergy, all.referenceEnergy, where);
  expectSameState(result, all, where);
  const isSame =
    nameOf(result.reference) === nameOf(all.reference) &&
    result.leadingDeterminants.every((own, i) => nameOf(own) === nameOf(all.leadingDeterminants[i]));
  // Only weights that are equal by accident may come in another order.
  return isSame ? "same" : "alike";
}

async function sameShare(seeds: number[], most): Promise<number> {
  let same = 0;
  for (const seed of seeds) if ((await compare(seed, most)) === "same") same++;
  return same / seeds.length;
}

test("work on sites gives the result of the momentum basis", async () => {
  expect(await sameShare(range(8), 200)).toBeGreaterThan(0.5);
});

test("so it does on many more and larger models", { tags: "slow" }, async () => {
  expect(
    await sameShare(
      range(200).map((seed) => 100 + seed),
      6000,
    ),
  ).toBeGreaterThan(0.7);
});

test("a pair of complex irreps keeps its dimension, and gives a real state of unit length", async () => {
  const model = {
    lattice: [
      [3, 1],
      [-1, 3],
    ],
    up: 2,
    down: 1,
    U: 6,
  };
  const config = { sector: { momentum: [0, 0], irrep: "E" }, output: { determinants: 100 } };
  const { result, state } = await execute({ model, ...config }, { crossovers: ON_SITES });
  const { result: expected } = await execute({ model: { ...model, basis: "momentum" }, ...config }, {});
  expect(2 * state.sector.labels.dimension).toBe(expected.sector.dimension);
  expect([result.sector, result.degeneracy]).toEqual([expected.sector, expected.degeneracy]);
  expect(result.sectors.map(({ multiplicity }) => multiplicity)).toEqual([1]);
  expect(result.leadingDeterminants.reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(1, 10);
  expect(result.projectedEnergy).toBeCloseTo(expected.energy, 8);
});

test("no point of the history projects on a determinant of sites", async () => {
  const seen: (number | null)[] = [];
  const { result } = await execute(
    { model: { lattice: [10], up: 5, down: 5, U: 4 } },
    { crossovers: ON_SITES, onProgress: ({ projectedEnergy }) => seen.push(projectedEnergy) },
  );
  expect(new Set(seen)).toEqual(new Set([null]));
  expect(result.history.flatMap(({ projectedEnergy }) => projectedEnergy ?? [])).toEqual([
    result.projectedEnergy,
  ]);
});

test("an interrupted run describes its state, and tells what it may have missed", async () => {
  const { result } = await execute(
    { model: { lattice: [12], up: 6, down: 6, U: 8 } },
    { crossovers: ON_SITES, signal: AbortSignal.abort() },
  );
  expect([result.stopReason, result.basis, result.leadingDeterminants.length]).toEqual([
    "interrupted",
    "momentum",
    10,
  ]);
  expect(result.warnings.join()).toMatch(/leading determinants, so one of a weight up to/);
});
