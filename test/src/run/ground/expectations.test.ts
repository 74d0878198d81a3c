import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardModel } from "../../../../hamiltonians/models/hubbard-sites.ts";
import {
  bareModel,
  ENERGY_PARTS,
  withTerms,
  withUniformEnergy,
} from "../../../../hamiltonians/models/model.ts";
import {
  adjointOf,
  annihilation,
  creation,
  density,
  excitation,
  OperatorSum,
  sumOf,
} from "../../../../hamiltonians/operators/operator-sum.ts";
import { diagonalise } from "../../../../solvers/matrices/small-matrices.ts";
import { ALONE } from "../../../../solvers/runtime/ranks.ts";
import { everyFilling } from "../../../../src/problems/given-model.ts";
import { mergeSectors } from "../../../../src/sweep/merge.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { LIBRARIES, launch } from "../../../support/mpi.ts";
import { matrixOfMonomials, range } from "../../../support/plain-lattice.ts";
import { randomSums, randomTerms } from "../../../support/random-sums.ts";

const SLOW = { tags: ["slow"], timeout: 600_000 };
const dot = (x, y) => x.reduce((sum, value, j) => sum + value * y[j], 0);

const raising = (i) => creation(i, "up").times(annihilation(i, "down"));
const sz = (i) => density(i, "up").plus(density(i, "down").times(-1)).times(0.5);
function spinSquared(sites) {
  const [plus, z] = [sumOf(range(sites).map(raising)), sumOf(range(sites).map(sz))];
  return plus.adjoint().times(plus).plus(z.times(z), z).monomials();
}

/** A + iB as the real matrix [[A, -B], [B, A]], which has each level twice. */
function embedded(terms, sites, filling) {
  const { real, imaginary } = matrixOfMonomials(terms, sites, filling);
  return [
    ...real.map((row, i) => [...row, ...imaginary[i].map((value) => -value)]),
    ...real.map((row, i) => [...imaginary[i], ...row]),
  ];
}

/** The level at an energy, by dense diagonalisation. `penalty` is added to H, and must vanish on the states wanted. */
function exactLevel({ model, fillings }, energy, penalty = []) {
  const sites = model.names.length;
  const blocks = fillings.map((filling) => {
    const { values, vectors } = diagonalise(embedded([...model.terms, ...penalty], sites, filling));
    const distances = values.map((value) => Math.abs(value - energy));
    return { filling, distances, vectors: vectors.filter((_, k) => distances[k] < 1e-7) };
  });
  const count = blocks.flatMap(({ vectors }) => vectors).length;
  const meanOf = (terms) => {
    const mean = [0, 0];
    for (const { filling, vectors } of blocks.filter(({ vectors }) => vectors.length > 0)) {
      const matrix = embedded(terms, sites, filling);
      for (const x of vectors) {
        const [y, half] = [matrix.map((row) => dot(row, x)), x.length / 2];
        mean[0] += dot(x, y) / count;
        mean[1] += (dot(x.slice(0, half), y.slice(half)) - dot(x.slice(half), y.slice(0, half))) / count;
      }
    }
    return mean;
  };
  const isClear = blocks.every(({ distances }) => distances.every((own) => own < 1e-11 || own > 1e-3));
  return { degeneracy: count / 2, meanOf, isClear };
}

const givenOf = (model, basis, fillings, expectations) => ({
  model,
  basis,
  fillings,
  foldsSpins: true,
  frozenCore: 0,
  warnings: [],
  expectations,
});

const solved = async (given, { solver, ...rest } = {}, execution = {}) =>
  (
    await execute(
      { output: { observables: true }, ...rest, solver: { threads: 1, tol: 1e-12, ...solver } },
      { given, ...execution },
    )
  ).result;

function expectMean(found, [re, im], digits = 4) {
  const [ownRe, ownIm = 0] = [found].flat();
  expect(ownRe).toBeCloseTo(re, digits);
  expect(ownIm).toBeCloseTo(im, digits);
}

function expectExact(given, { expectations, observables, energy }, { meanOf }, digits = 4) {
  for (const [name, terms] of Object.entries(given.expectations))
    expectMean(expectations[name], meanOf(terms), digits);
  for (const part of ENERGY_PARTS)
    expect(observables[`${part}Energy`]).toBeCloseTo(meanOf(given.model.parts[part])[0], digits);
  expect(ENERGY_PARTS.reduce((sum, part) => sum + observables[`${part}Energy`], 0)).toBeCloseTo(energy, 8);
  expectMean(observables.density[1], meanOf(density(1).monomials()), digits);
  expectMean(observables.spinCorrelation[0][1], meanOf(sz(0).times(sz(1)).monomials()), digits);
  if (observables.spinSquared !== null)
    expectMean(observables.spinSquared, meanOf(spinSquared(given.model.names.length)), digits);
}

const randomOperators = (sites) =>
  fc
    .array(randomTerms(sites), { minLength: 4, maxLength: 6 })
    .map((terms) => ({ any: terms, hermitian: [terms[0], adjointOf(terms[0])] }));

/** Terms of one to four moves, which no symmetry keeps. */
const [hopUp, hopDown] = [excitation(1, 0, "up"), excitation(3, 2, "down")];
const OPERATORS = Object.fromEntries(
  Object.entries({
    moment: sz(1),
    hop: excitation(3, 0, "down").times([0.3, 1]),
    cross: hopUp.times(hopDown).times([1, 0.5]),
    same: hopUp.times(excitation(2, 3, "up")).times([-0.2, 1]),
    three: hopUp.times(hopDown).times(density(3)).times([1, 2]),
    four: hopUp
      .times(hopDown)
      .times(excitation(2, 3, "up"))
      .times(excitation(0, 1, "down")),
  }).map(([name, sum]) => [name, sum.monomials()]),
);

async function checkSums(numRuns) {
  const cases = randomSums(4, 4).chain((sum) =>
    fc.record({
      sum: fc.constant(sum),
      operators: randomOperators(sum.sites),
      isRing: fc.boolean(),
      fillings: fc.constantFrom(
        [{ up: 2, down: 2 }],
        [{ up: 2, down: 1 }],
        everyFilling(4, 3),
        everyFilling(4, 2),
      ),
    }),
  );
  await fc.assert(
    fc.property(cases, async ({ sum: { sites, terms }, operators, isRing, fillings }) => {
      const bare = bareModel(
        range(sites).map((i) => (isRing ? [i] : i)),
        isRing ? { lattice: [sites] } : null,
      );
      const given = givenOf(withTerms(bare, new OperatorSum(terms)), "site", fillings, operators);
      const result = await solved(given);
      const exact = exactLevel(given, result.energy);
      fc.pre(exact.isClear);
      expect(result.observables.averagedStates).toBe(exact.degeneracy);
      expect(result.expectations.hermitian).toBeTypeOf("number");
      expectExact(given, result, exact);
    }),
    { numRuns },
  );
}

test("any operator and the parts of any H have their dense means over the level", () => checkSums(8));
test("the same for many sums", SLOW, () => checkSums(400));

async function checkLattice(
  { up, down, uniform, fillings = [{ up, down }], ...parameters },
  config = {},
  penalty = [],
) {
  const plain = hubbardModel({ U: 4, ...parameters });
  const model = uniform ? withUniformEnergy(plain, uniform) : plain;
  let exact = null;
  for (const basis of model.planeWaves ? ["momentum", "site"] : ["site"]) {
    const given = givenOf(model, basis, fillings, OPERATORS);
    const result = await solved(given, config);
    exact ??= exactLevel(given, result.energy, penalty);
    expectExact(given, result, exact);
  }
}

const RING = { lattice: [5], up: 2, down: 1 };
const CLOSED = { lattice: [4], up: 2, down: 2, boundary: "antiperiodic" };

test.each([
  [RING],
  [{ ...RING, twist: [0.13] }],
  [{ lattice: [4], fillings: everyFilling(4, 3), uniform: { constant: 0.5, up: -0.3, down: 0.1 } }],
  [CLOSED, { solver: { storage: "sparse" } }],
])("both bases give the dense means of %j", (model, config) => checkLattice(model, config));

const EXCHANGE = {
  vectors: [[1]],
  positions: [[0]],
  hoppings: [{ from: 0, to: 0, cell: [1], t: 1 }],
  interactions: [{ from: 0, to: 0, cell: [1], V: 0.5, J: 0.4 }],
};

test.each([
  [{ lattice: [3, 2], up: 3, down: 1, twist: [0.5, 0.2] }],
  [
    {
      lattice: [
        [2, 1],
        [-1, 2],
      ],
      up: 3,
      down: 2,
    },
  ],
  [
    {
      lattice: [
        [2, 2],
        [-2, 2],
      ],
      up: 2,
      down: 1,
      boundary: "antiperiodic",
    },
  ],
  [{ lattice: [3, 2], geometry: "triangular", up: 2, down: 1, twist: [0.1, 0.3] }],
  [{ lattice: [3, 3], up: 2, down: 0, U: 0 }],
  [{ lattice: [2, 2, 2], up: 2, down: 1 }],
  [{ lattice: [6], up: 2, down: 2, U: 0 }],
  [{ lattice: [5], up: 2, down: 2, t: 0 }],
  [{ lattice: [4], U: 0, fillings: everyFilling(4).filter(({ up, down }) => up + down > 0) }],
  [{ lattice: [4], fillings: everyFilling(4), uniform: { constant: 0.5, up: -1.3, down: -0.9 } }],
  [{ lattice: [4], fillings: everyFilling(4), uniform: { constant: 0.5, up: 3, down: 4 } }],
  [{ lattice: [5], fillings: everyFilling(5, 3) }],
  [{ ...RING, unitCell: EXCHANGE, twist: [0.13] }],
  [{ ...RING, unitCell: EXCHANGE }, { solver: { storage: "sparse" } }],
  [{ lattice: [3, 2], up: 2, down: 1 }, { solver: { storage: "sparse" } }],
  [CLOSED, { solver: { method: "gcd-grad-ls" } }],
  [CLOSED, { solver: { method: "gcd-grad-ls", storage: "sparse" } }],
])("and those of %j with %j", SLOW, (model, config) => checkLattice(model, config));

test.each(["dense", "sparse"])("and those of one total spin on %s storage", SLOW, (storage) => {
  const excess = new OperatorSum(spinSquared(4)).plus(sumOf(range(4).map((i) => density(i))).times(-0.5));
  const config = { sector: { totalSpin: 1 }, solver: { storage } };
  return checkLattice({ lattice: [4], up: 2, down: 2 }, config, excess.times(excess).monomials());
});

test("named sectors give means whose average is that of the level, and a current that tells them apart", async () => {
  const model = hubbardModel({ lattice: [4], U: 4 });
  const current = excitation(1, 0).times([0, 1]);
  const operators = { ...OPERATORS, current: current.plus(current.adjoint()).monomials() };
  const currents = [];
  for (const basis of ["momentum", "site"]) {
    const given = givenOf(model, basis, [{ up: 2, down: 1 }], operators);
    const [left, right] = [
      await solved(given, { sector: { momentum: [1] } }),
      await solved(given, { sector: { momentum: [3] } }),
    ];
    const { meanOf } = exactLevel(given, left.energy);
    for (const name of Object.keys(operators)) {
      const [a, b] = [left, right].map(({ expectations }) => [expectations[name]].flat());
      expectMean(
        a.map((value, part) => (value + b[part]) / 2),
        meanOf(operators[name]),
      );
    }
    currents.push(left.expectations.current);
  }
  // The hopping is -t (c†c + h.c.), so the current is the slope of the energy under a twist.
  const energyAt = async (turns) =>
    (
      await solved(
        givenOf(hubbardModel({ lattice: [4], U: 4, twist: [turns] }), "momentum", [{ up: 2, down: 1 }]),
        { sector: { momentum: [1] } },
      )
    ).energy;
  const slope = ((await energyAt(1e-4)) - (await energyAt(-1e-4))) / (4e-4 * Math.PI);
  expect(Math.abs(slope)).toBeGreaterThan(0.05);
  for (const found of currents) expect(found).toBeCloseTo(slope, 4);
});

const ON_RING = givenOf(hubbardModel({ lattice: [5], U: 4 }), "momentum", [{ up: 2, down: 1 }], {
  ...OPERATORS,
  raising: raising(0).monomials(),
  pairing: [creation(0, "up").times(creation(0, "down"))].flatMap((pair) =>
    pair.plus(pair.adjoint()).monomials(),
  ),
});

test("they need no observables, are 0 where the filling changes, and are null after an interruption", async () => {
  const result = await solved(ON_RING, { output: {} });
  expect(result).not.toHaveProperty("observables");
  expect(result.expectations).toMatchObject({ raising: [0, 0], pairing: 0, moment: expect.closeTo(0.1, 9) });
  const interrupted = await solved(ON_RING, { output: {} }, { signal: AbortSignal.abort() });
  expect(interrupted.expectations).toBeNull();
  expect(interrupted.warnings).toContain("The run was interrupted, so it has no expectations.");
});

test("a long term is refused before the run where plane waves have too many strings", async () => {
  const given = givenOf(
    hubbardModel({ lattice: [6, 6], U: 4 }),
    "momentum",
    [{ up: 13, down: 13 }],
    OPERATORS,
  );
  await expect(solved(given)).rejects.toThrow(
    /expectations\.three: in the momentum basis a term of more than four/,
  );
});

test("6x6 on sparse storage has the correlations that its observables have", SLOW, async () => {
  const operators = {
    spins: sz(0).times(sz(7)).monomials(),
    // The 5 up electrons lie somewhere, so this sum of three-body terms is 5 n↑n↓.
    doubles: sumOf(range(36).map((i) => density(i, "up")))
      .times(density(0, "up"))
      .times(density(0, "down"))
      .monomials(),
  };
  const given = givenOf(hubbardModel({ lattice: [6, 6], U: 4 }), "momentum", [{ up: 5, down: 5 }], operators);
  const solver = { storage: "sparse", maxStored: 3000, threads: 2, memory: "1GB", tol: 1e-6 };
  const { expectations, observables } = await solved(given, {
    solver,
    sector: { momentum: [0, 0], irrep: "A1", spinFlip: 1 },
  });
  expect(expectations.spins).toBeCloseTo(observables.spinCorrelation[0][7], 10);
  expect(expectations.doubles).toBeCloseTo(5 * observables.doubleOccupancy, 10);
});

const SPLIT = withTerms(
  hubbardModel({ lattice: [5], U: 4, unitCell: EXCHANGE, twist: [0.13] }),
  sz(0).plus(excitation(0, 2).times(excitation(2, 0))),
);

test("a run that is split gives the three energies of any H", async () => {
  const given = givenOf(SPLIT, "site", [{ up: 2, down: 1 }], OPERATORS);
  const result = await solved(given, {}, { ranks: ALONE });
  expectExact(given, result, exactLevel(given, result.energy));
});

test.for(LIBRARIES)("three ranks of %s give the means of one process", SLOW, async (library, { skip }) => {
  const config = { solver: { threads: 1, tol: 1e-11, memory: "1GB" }, output: { observables: true } };
  const cases = [4, 5].map((up) => ({
    config: { ...config, model: { lattice: [10], U: 4, V: 0.5, up, down: 4 } },
    expectations: OPERATORS,
  }));
  const { stdout, stderr } = launch(
    library,
    3,
    ["test/support/rank-solves.mjs", JSON.stringify(cases)],
    skip,
  );
  expect(stdout, stderr).not.toBe("");
  for (const [i, { result }] of JSON.parse(stdout).entries()) {
    const { model } = cases[i].config;
    const given = givenOf(hubbardModel(model), "site", [{ up: model.up, down: model.down }], OPERATORS);
    const { expectations, observables } = await solved(given, config);
    for (const name of Object.keys(OPERATORS))
      expectMean(result.expectations[name], [expectations[name], 0].flat());
    expect(result.observables.kineticEnergy).toBeCloseTo(observables.kineticEnergy, 4);
  }
});

test("sectors that were solved apart merge into the means of their level", SLOW, async () => {
  const given = givenOf(hubbardModel({ lattice: [4], U: 0 }), "momentum", [{ up: 2, down: 2 }], OPERATORS);
  const [whole, parts] = [await solved(given), []];
  for (const onlySector of whole.sectors.keys())
    parts.push(await solved(given, { output: {} }, { onlySector }));
  const { expectations } = mergeSectors(parts);
  for (const [name, terms] of Object.entries(OPERATORS))
    expectMean(expectations[name], exactLevel(given, whole.energy).meanOf(terms));
});
