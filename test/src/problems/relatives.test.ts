import * as fc from "fast-check";
import { expect, test } from "vitest";
import { understand } from "../../../src/config/understand.ts";
import { info, solve } from "../../../src/index.ts";
import { readLattice } from "../../../src/problems/read-lattice.ts";
import { execute } from "../../../src/tasks/solve/execute.ts";
import exact from "../../fixtures/models-exact.json" with { type: "json" };
import published from "../../fixtures/spins-published.json" with { type: "json" };
import { range } from "../../support/draws.ts";
import { FockSpace } from "../../support/fock.ts";
import {
  c,
  cdag,
  denseAnswer,
  FAMILY_NAMES,
  hop,
  n,
  plusAdjoint,
  randomModels,
  SS,
  Sx,
  times,
} from "../../support/fock-models.ts";

const named = ({ entries }) =>
  entries.map((entry, i) => [`${i + 1}, ${entry.config.model.kind ?? "hubbard"}`, entry]);

test.each(named(exact))(
  "the exact ground level of model %s is found",
  async (_, { config, expect: known }) => {
    const { energy, degeneracy, expectations } = await solve(config);
    expect(Math.abs(energy - known.energy)).toBeLessThan(1e-7);
    expect(degeneracy).toBe(known.degeneracy);
    for (const [name, mean] of Object.entries(known.expectations ?? {}))
      expect(expectations[name]).toBeCloseTo(mean, 5);
  },
);

test.each(named(published).slice(0, 4))(
  "the published energy of model %s is found",
  { tags: "slow" },
  async (_, entry) => {
    expect(Math.abs((await solve(entry.config)).energy - entry.expect.energy)).toBeLessThan(1e-7);
  },
);

/** The result lists `states` levels, or all, each as often as it occurs, and the sectors hold every state once. */
async function expectDenseLevels(drawn, states, crossovers = {}) {
  const { space, levels } = denseAnswer(drawn);
  const energies = levels
    .flatMap(({ energy, degeneracy }) => new Array(degeneracy).fill(energy))
    .slice(0, states);
  const solver = { states: energies.length, countDegeneracy: true, theorems: false, threads: 1 };
  const { result } = await execute({ model: drawn.model, solver }, { crossovers });
  expect(result.sectors.reduce((sum, own) => sum + own.dimension * own.multiplicity, 0)).toBe(
    space.dimension,
  );
  expect(result.converged).toBe(true);
  expect(result.energies ?? [result.energy]).toEqual(energies.map((energy) => expect.closeTo(energy, 6)));
  // Levels that lie just outside the window of degeneracy may be counted either way.
  if (!(levels[1]?.energy - levels[0].energy < 1e-6)) expect(result.degeneracy).toBe(levels[0].degeneracy);
  return result;
}

const holdsFor = (arbitraries, predicate, numRuns) =>
  fc.assert(fc.property(...arbitraries, predicate), { numRuns, endOnFailure: true });

test.each(FAMILY_NAMES)("random %s models have every level of the dense matrix", async (family) => {
  const small = randomModels(family, { heisenberg: 6, spinless: 7, "t-J": 4, kondo: 2 }[family] ?? 3);
  await holdsFor([small], async (drawn) => void (await expectDenseLevels(drawn, 100)), 5);
});

test.each(FAMILY_NAMES)(
  "iteration and screening find the lowest levels of random %s models",
  { tags: "slow" },
  async (family) => {
    const cells = { heisenberg: 8, kondo: 4 }[family];
    const large = randomModels(family, cells).filter(
      (own) => new FockSpace(own.occupancies, own.fillings).dimension <= 400,
    );
    await holdsFor(
      [large, fc.constantFrom(1, 1, 4), fc.constantFrom(0, Infinity)],
      async (drawn, states, screenFrom) =>
        void (await expectDenseLevels(drawn, states, { diagonaliseUpTo: 0, screenFrom })),
      25,
    );
  },
);

const BONDS = ["[0,0]", "[1,0]", "[0,0]", "[0,1]"];
/** On the bonds along x, and with a factor on those along y. */
const onBoth = (text, factor) =>
  [0, 2].map((i) => {
    const term = `${i ? factor : 1}*0.6*(${text.replaceAll("A", BONDS[i]).replaceAll("B", BONDS[i + 1])})`;
    return `${term} + hc(${term})`;
  });
const IN_PLANE = {
  singlet: "c(A,down)*c(B,up) - c(A,up)*c(B,down)",
  triplet: "c(A,up)*c(B,up) + c(A,down)*c(B,down)",
  onSite: "c(A,down)*c(A,up)",
  rashba: "cdag(B,up)*c(A,down) - cdag(B,down)*c(A,up)",
  compass: "Sp(A)*Sp(B)",
  current: "1j*Sp(A)*Sm(B)",
};

test("in the plane, with any boundary, the sectors hold the levels of the model's own terms", {
  tags: "slow",
}, async () => {
  const drawn = fc.record({
    kind: fc.constantFrom("hubbard", "t-J", "heisenberg"),
    geometry: fc.constantFrom("cubic", "cubic", "triangular"),
    side: fc.constantFrom(
      {},
      {},
      { boundary: ["open", "periodic"] },
      { boundary: "antiperiodic" },
      { twist: [0.25, 0.25] },
      { twist: [0.1, 0] },
    ),
    term: fc.constantFrom(...Object.keys(IN_PLANE)),
    factor: fc.constantFrom("1", "-1", "1j"),
    isLarge: fc.boolean(),
  });
  await holdsFor(
    [drawn],
    async ({ kind, geometry, side, term, factor, isLarge }) => {
      const isSpins = kind === "heisenberg";
      const lattices = {
        hubbard: [
          [2, 2],
          [2, 2],
        ],
        "t-J": [
          [2, 2],
          [
            [2, 1],
            [-1, 2],
          ],
        ],
        heisenberg: [
          [3, 2],
          [
            [2, 2],
            [-2, 2],
          ],
        ],
      };
      const model = {
        ...{ kind, geometry, lattice: lattices[kind][+isLarge] },
        ...(!isSpins && { chemicalPotential: 0.3, ...side }),
        ...(kind === "hubbard" && { U: 2 }),
        terms: onBoth(IN_PLANE[isSpins && IN_PLANE[term].includes("c(") ? "compass" : term], factor),
      };
      const { terms, names } = readLattice(understand({ model })).model;
      const occupancies = all(names.length, { hubbard: "any", "t-J": "single", heisenberg: "spin" }[kind]);
      await expectDenseLevels({ model, occupancies, terms }, 12);
    },
    30,
  );
});

const all = (count, occupancy) => new Array(count).fill(occupancy);
const withTotal = (total) => range(total + 1).map((up) => ({ up, down: total - up }));
const ring = (sites, termsOf) => range(sites).flatMap((i) => termsOf(i, (i + 1) % sites));
const exchange = (J, a, b) => [...times(J, SS(a, b)), ...times(-J / 4, n(a), n(b))];
const pair = (size, a, b, first, second) => plusAdjoint(times(size, c(a, first), c(b, second)));
const CELL = { vectors: [[1]], positions: [[0], [0.5]] };

// biome-ignore format: a model, what its sites hold, its fillings and its H
const SPECIAL = {
  "free spins": [{ kind: "heisenberg", lattice: [4], J: 0 }, all(4, "spin"), undefined, []],
  "one spin in a field": [{ kind: "Heisenberg", lattice: [1], field: [0.6, 0, 0] }, ["spin"], undefined, times(-0.6, Sx(0))],
  "a side of two spins": [{ kind: "heisenberg", lattice: [2] }, all(2, "spin"), undefined, times(2, SS(0, 1))],
  "spins with only up given": [{ kind: "heisenberg", lattice: [5], up: 1 }, all(5, "spin"), [{ up: 1, down: 4 }], ring(5, SS)],
  "a graph whose t multiplies J": [
    { kind: "heisenberg", bonds: [[0, 1], [1, 2, -0.5], [2, 3, 0]], J: 2 }, all(4, "spin"), undefined,
    [...times(2, SS(0, 1)), ...times(-1, SS(1, 2))],
  ],
  "a unit cell whose t multiplies J": [
    { kind: "heisenberg", lattice: [2], J: 2, unitCell: { ...CELL, hoppings: [{ from: 0, to: 1, t: 1 }, { from: 1, to: 0, cell: [1], t: 0.3 }] } },
    all(4, "spin"), undefined, ring(4, (a, b) => times(a % 2 ? 0.6 : 2, SS(a, b))),
  ],
  "t-J at t = 0": [{ kind: "T-j", lattice: [4], t: 0, up: 2, down: 1 }, all(4, "single"), [{ up: 2, down: 1 }], ring(4, (a, b) => exchange(1, a, b))],
  "t-J at J = 0": [{ kind: "t-J", lattice: [5], J: 0, electrons: 3 }, all(5, "single"), [{ up: 2, down: 1 }], ring(5, (a, b) => hop(-1, a, b))],
  "t-J on one site": [{ kind: "t-J", lattice: [1], chemicalPotential: 1 }, ["single"], undefined, times(-1, n(0))],
  "t-J with no electron": [{ kind: "t-J", lattice: [3], electrons: 0 }, all(3, "single"), [{ up: 0, down: 0 }], []],
  "t-J on a graph, where a bond without hopping keeps J": [
    { kind: "t-J", bonds: [[0, 1, 0.5], [1, 2, 0]], J: 0.7, electrons: 2, field: 0 }, all(3, "single"), withTotal(2),
    [...hop(-0.5, 0, 1), ...exchange(0.7, 0, 1), ...exchange(0.7, 1, 2)],
  ],
  "t-J with pairing on a site, which vanishes": [
    { kind: "t-J", lattice: [3], J: 0, up: 1, down: 1, terms: "c([0],up)*c([0],down) + hc(c([0],up)*c([0],down))" },
    all(3, "single"), [{ up: 1, down: 1 }], ring(3, (a, b) => hop(-1, a, b)),
  ],
  "t-J, whose c c† needs an empty site": [
    { kind: "t-J", lattice: [2], J: 0, up: 0, down: 1, terms: "c(0,up)*cdag(0,up)" }, all(2, "single"), [{ up: 0, down: 1 }],
    [...hop(-2, 0, 1), ...times(1), ...times(-1, n(0))],
  ],
  "spins with a transverse term that cancels": [
    { kind: "heisenberg", lattice: [4], up: 2, down: 2, terms: "Sx(0)*(n(1)*n(3) - 1)" }, all(4, "spin"), [{ up: 2, down: 2 }], ring(4, SS),
  ],
  "an impurity on a graph": [
    { bonds: [[0, 1]], sites: 3, localSpins: [2], electrons: 3, terms: "SS(1,2)" }, ["any", "any", "spin"], withTotal(3),
    [...hop(-1, 0, 1), ...SS(1, 2)],
  ],
  "a graph of local spins alone": [{ sites: 3, localSpins: [0, 1, 2], terms: "SS(0,1)" }, all(3, "spin"), undefined, SS(0, 1)],
  "pairing with no chemical potential": [
    { lattice: [3], terms: "0.4*(c([0],up)*c([0],down) + hc(c([0],up)*c([0],down)))" }, all(3, "any"), undefined,
    ring(3, (a, b) => [...hop(-1, a, b), ...pair(0.4, a, a, "up", "down")]),
  ],
  "Kitaev's chain": [
    { lattice: [6], boundary: "open", down: 0, terms: "c([0],up)*c([1],up) + hc(c([0],up)*c([1],up))" }, all(6, "any"),
    range(7).map((up) => ({ up, down: 0 })), range(5).flatMap((a) => [...hop(-1, a, a + 1), ...pair(1, a, a + 1, "up", "up")]),
  ],
  "spinless fermions at every filling": [
    { lattice: [4], U: 0, down: 0, chemicalPotential: 0 }, all(4, "any"), range(5).map((up) => ({ up, down: 0 })), ring(4, (a, b) => hop(-1, a, b)),
  ],
  "a term that adds three up electrons and one down": [
    { lattice: [3], terms: "X + hc(X)".replaceAll("X", "cdag(0,up)*cdag(1,up)*cdag(2,up)*cdag(0,down)") }, all(3, "any"), undefined,
    [...ring(3, (a, b) => hop(-1, a, b)), ...plusAdjoint(times(1, ...range(3).map((i) => cdag(i, "up")), cdag(0, "down")))],
  ],
  "one magnon on 64 bits": [{ kind: "heisenberg", lattice: [64], up: 63, down: 1 }, all(64, "spin"), [{ up: 63, down: 1 }], ring(64, SS)],
  "one magnon on 33 bits": [{ kind: "heisenberg", lattice: [33], up: 1, down: 32 }, all(33, "spin"), [{ up: 1, down: 32 }], ring(33, SS)],
  "one electron on 32 sites of t-J": [
    { kind: "t-J", lattice: [32], electrons: 1, field: [0.3, 0, 0] }, all(32, "single"), withTotal(1),
    ring(32, (a, b) => [...hop(-1, a, b), ...times(-0.3, Sx(a))]),
  ],
};

test.each(Object.entries(SPECIAL))(
  "%s has the levels of the dense matrix",
  async (_, [model, occupancies, fillings, terms]) => {
    await expectDenseLevels({ model, occupancies, fillings, terms }, 20);
    expect((await info({ model })).totalDimension).toBe(new FockSpace(occupancies, fillings).dimension);
  },
);
