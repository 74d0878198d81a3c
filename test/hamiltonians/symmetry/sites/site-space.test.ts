import * as fc from "fast-check";
import { expect, test } from "vitest";
import { binomial } from "../../../../hamiltonians/determinants/ranking.ts";
import { describeLabels } from "../../../../hamiltonians/symmetry/sectors.ts";
import { largestDifference, uniformNumbers } from "../../../support/dense.ts";
import { combine, overlap } from "../../../support/fock.ts";
import {
  applyOperation,
  applyTerms,
  conjugated,
  determinantsOf,
  plainLevels,
  plainSectorBasis,
  plainSectorLevels,
  projected,
} from "../../../support/site-sectors.ts";
import {
  COPPER_OXIDE,
  haldane,
  kanamoriChain,
  randomCrystals,
  randomGraphs,
  siteSpaceOf,
  ZIGZAG,
} from "../../../support/site-spaces.ts";

const sizeOf = (sites, { up, down }) => binomial(sites, up) * binomial(sites, down);
const sectorsOf = (space, filling, choice = {}) =>
  space.sectors(filling, filling.up === filling.down, choice);
const total = (plans) => plans.reduce((sum, plan) => sum + plan.multiplicity * plan.labels.dimension, 0);

function distance(left, right) {
  const difference = combine([left, right].map((state, i) => [1, i * Math.PI, state]));
  return Math.sqrt(overlap(difference, difference));
}

function expectWholeSpectrum(space, filling) {
  const { terms } = space;
  const next = uniformNumbers(12345);
  const state = new Map(determinantsOf(terms.sites, filling).map((key) => [key, [next(), next()]]));
  const image = applyTerms(terms, state);
  for (const operation of space.operations.filter((_, g, all) => g % Math.ceil(all.length / 12) === 0))
    expect(
      distance(applyTerms(terms, applyOperation(operation, state)), applyOperation(operation, image)),
    ).toBeLessThan(1e-9);
  const plans = sectorsOf(space, filling);
  expect(new Set(plans.map(({ labels }) => describeLabels(labels))).size).toBe(plans.length);
  const levels = plans.flatMap(({ labels, siteSymmetry, multiplicity }) => {
    const own = plainSectorLevels(terms, filling, siteSymmetry);
    expect(own.length).toBe(labels.dimension);
    // Only a group with a true character gives a projector.
    const [member] = plainSectorBasis(filling, siteSymmetry);
    expect(distance(projected(siteSymmetry, member), member)).toBeLessThan(1e-9);
    return new Array(multiplicity).fill(own).flat();
  });
  expect(
    largestDifference(
      levels.sort((a, b) => a - b),
      plainLevels(terms, filling),
    ),
  ).toBeLessThan(1e-9);
}

async function checkModels(models, numRuns) {
  const property = fc.property(models, fc.nat(3), (parameters, pick) => {
    const space = siteSpaceOf(parameters);
    const { sites } = space.terms;
    const fillings = [1, 2, 3]
      .flatMap((up) => [0, 1, 2].map((down) => ({ up, down })))
      .filter((filling) => filling.down <= filling.up && filling.up <= sites && sizeOf(sites, filling) <= 100)
      .sort((a, b) => b.down - a.down || b.up - a.up);
    if (sites <= 26) expectWholeSpectrum(space, fillings[pick % fillings.length]);
    const half = { up: Math.min(5, Math.ceil(sites / 2)), down: Math.min(5 - (pick % 2), sites >> 1) };
    expect(total(sectorsOf(space, half))).toBe(sizeOf(sites, half));
  });
  await fc.assert(property, { numRuns });
}

test("the sectors of a crystal, with their multiplicities, have the plain spectrum", { tags: "slow" }, () =>
  checkModels(randomCrystals, 40),
);

test("so do those of a graph", () => checkModels(randomGraphs, 25));

const complete = (sites) =>
  Array.from({ length: sites }, (_, i) => Array.from({ length: i }, (_, j) => [i, j])).flat();
const PETERSEN = [0, 1, 2, 3, 4].flatMap((i) => [
  [i, (i + 1) % 5],
  [i, i + 5],
  [i + 5, 5 + ((i + 2) % 5)],
]);
const CUBE = complete(8).filter(([i, j]) => [1, 2, 4].includes(i ^ j));
const SEVEN = [
  [2, 1],
  [-1, 3],
];

// biome-ignore format: a line for each model
test.each([
  ["a triangular cluster", 192, { geometry: "triangular", lattice: [4, 4] }, 2, 0],
  ["a tilted one", 42, { geometry: "triangular", lattice: SEVEN }, 1, 1],
  ["an open rhombus", 4, { geometry: "triangular", lattice: [3, 3], boundary: "open" }, 1, 1],
  ["a honeycomb", 48, { geometry: "honeycomb", lattice: [2, 2] }, 1, 1],
  ["a kagome cluster", 48, { geometry: "kagome", lattice: [2, 2] }, 2, 0],
  ["Haldane's model", 42, { unitCell: haldane(), lattice: SEVEN }, 2, 0],
  ["the same with a mass", 21, { unitCell: haldane(0.3), lattice: SEVEN }, 2, 0],
  ["copper oxide", 32, { unitCell: COPPER_OXIDE, lattice: [2, 2] }, 3, 0],
  ["an open ladder", 4, { lattice: [4, 2], boundary: "open" }, 1, 1],
  ["a cylinder", 12, { lattice: [3, 3], boundary: ["antiperiodic", "open"] }, 1, 1],
  ["an open cube", 48, { lattice: [2, 2, 2], boundary: "open" }, 1, 1],
  ["a ring with an impurity", 2, { lattice: [5], siteU: [1, 1, 1, 7, 1] }, 2, 1],
  ["a ring with two kinds of sites", 6, { lattice: [6], siteEnergies: [0, 1, 0, 1, 0, 1] }, 2, 1],
  ["two orbitals", 6, { unitCell: kanamoriChain(1, 0.5), lattice: [3] }, 2, 1],
  ["three equal orbitals", 36, { unitCell: kanamoriChain(1, 1, 1), lattice: [3] }, 1, 1],
  ["a zigzag with a glide", 24, { unitCell: ZIGZAG, lattice: [3, 2] }, 2, 0],
  ["Petersen's graph", 120, { bonds: PETERSEN }, 1, 1],
  ["a cube as a graph", 48, { bonds: CUBE }, 1, 1],
  ["a square with a flux", 8, { bonds: [[0, 1], [1, 2], [2, 3], [3, 0, -1]] }, 2, 1],
  ["a complete graph, within the bound on the order", 720, { bonds: complete(8) }, 2, 0],
])("%s has %i operations, and its sectors the plain spectrum", (_, order, parameters, up, down) => {
  const space = siteSpaceOf(parameters);
  expect(space.operations.length).toBe(order);
  expectWholeSpectrum(space, { up, down });
});

// biome-ignore format: a line for each model
test.each([
  [{ geometry: "triangular", lattice: [4, 4] }, [0, 0], "A1 A2 B1 B2 E1 E2"],
  [{ geometry: "triangular", lattice: [4, 4] }, [2, 0], "A1 A2 B1 B2"],
  [{ geometry: "triangular", lattice: [4, 4] }, [1, 0], "A' A''"],
  [{ geometry: "triangular", lattice: [3, 3] }, [1, 2], "A1 A2 E"],
  [{ geometry: "triangular", lattice: SEVEN }, [0, 0], "A B E1 E2"],
  [{ geometry: "kagome", lattice: [2, 2] }, [0, 0], "A1 A2 B1 B2 E1 E2"],
  [{ unitCell: haldane(), lattice: [3, 3] }, [0, 0], "A B 1E1 2E1 1E2 2E2"],
  [{ unitCell: haldane(0.3), lattice: [3, 3] }, [1, 2], "A 1E 2E"],
  [{ unitCell: COPPER_OXIDE, lattice: [2, 2] }, [1, 1], "A1 A2 B1 B2 E"],
  [{ unitCell: kanamoriChain(1, 1), lattice: [4] }, [0], "A.1 A.2 B.1 B.2"],
  [{ unitCell: ZIGZAG, lattice: [4, 3] }, [0, 0], "A1 A2 B1 B2"],
  [{ lattice: [6, 2], boundary: ["periodic", "open"] }, [3, 0], "A1 A2 B1 B2"],
  [{ lattice: [4, 4], boundary: "open" }, undefined, "A1 A2 B1 B2 E"],
  [{ lattice: [6], boundary: "open" }, undefined, "A B"],
  [{ bonds: complete(3) }, undefined, "R1 R2 R3"],
])("the irreps of %j at %j are %s", (parameters, momentum, names) => {
  const plans = sectorsOf(siteSpaceOf(parameters), { up: 2, down: 1 }, { momentum });
  expect(plans.map(({ labels }) => labels.irrep).join(" ")).toBe(names);
});

// biome-ignore format: a line for each model
test.each([
  [{ geometry: "honeycomb", lattice: [3, 3] }, [0, 0], { A1: [-3], B2: [3] }],
  [{ geometry: "honeycomb", lattice: [3, 3] }, [1, 2], { E: [0] }],
  [{ geometry: "kagome", lattice: [2, 2] }, [0, 0], { A1: [-4], E2: [2] }],
  [{ geometry: "triangular", lattice: [3, 3] }, [1, 2], { A1: [3] }],
])("one electron on %j at %j has the irreps of the stated origin and mirror", (parameters, momentum, expected) => {
  const [space, filling] = [siteSpaceOf(parameters), { up: 1, down: 0 }];
  const found = sectorsOf(space, filling, { momentum }).map(({ labels, siteSymmetry }) => [
    labels.irrep,
    plainSectorLevels(space.terms, filling, siteSymmetry).map((level) => Math.round(1e6 * level) / 1e6 + 0),
  ]);
  expect(Object.fromEntries(found)).toEqual(expected);
});

test("every sector of a real square or triangular cluster is real, uses its whole little group and shares its tables", () => {
  for (const geometry of ["cubic", "triangular"]) {
    const space = siteSpaceOf({ geometry, lattice: [4, 4] });
    const plans = sectorsOf(space, { up: 8, down: 8 });
    expect(total(plans)).toBe(12870 ** 2);
    const lists = new Map();
    for (const { multiplicity, siteSymmetry } of plans) {
      const { operations, conjugates, isComplex } = siteSymmetry;
      expect(isComplex).toBe(false);
      expect(multiplicity * conjugates.filter((is) => !is).length).toBe(space.operations.length);
      const key = operations.map(({ sites }) => sites).join();
      expect(lists.get(key) ?? operations).toBe(operations);
      lists.set(key, operations);
    }
  }
});

test("the square's E has real characters", () => {
  const [plan] = sectorsOf(
    siteSpaceOf({ lattice: [4, 4] }),
    { up: 2, down: 1 },
    { momentum: [0, 0], irrep: "E" },
  );
  expect([plan.multiplicity, new Set(plan.siteSymmetry.characters)]).toEqual([2, new Set([0, 0.5])]);
});

test.each([
  [{ geometry: "triangular", lattice: SEVEN }, {}],
  [{ geometry: "triangular", lattice: SEVEN }, { irrep: "E1" }],
  [{ unitCell: haldane(0.3), lattice: SEVEN }, {}],
  [{ unitCell: { ...haldane(0.3), hoppings: haldane().hoppings.slice(0, 3) }, lattice: [3, 1] }, {}],
  [{ geometry: "triangular", lattice: [3, 3] }, { momentum: [1, 2] }],
])(
  "the equivalences of %j with %j lead to as many states as the multiplicity counts",
  (parameters, choice) => {
    const [space, filling] = [siteSpaceOf(parameters), { up: 2, down: 0 }];
    for (const plan of sectorsOf(space, filling, choice)) {
      const [state] = plainSectorBasis(filling, plan.siteSymmetry);
      const span = [];
      for (const image of plan.siteEquivalences.map((operation) => applyOperation(operation, state))) {
        for (const one of plan.isTimeReversed ? [image, conjugated(image)] : [image]) {
          const rest = combine([[1, 0, one], ...span.map((known) => [-overlap(known, one), 0, known])]);
          const norm = Math.sqrt(overlap(rest, rest));
          if (norm > 1e-6) span.push(...[0, Math.PI / 2].map((angle) => combine([[1 / norm, angle, rest]])));
        }
      }
      expect(span.length / 2).toBe(plan.multiplicity);
    }
  },
);

test("a graph without symmetry has one sector, with the identity alone", () => {
  const space = siteSpaceOf({ bonds: complete(3), siteEnergies: [0, 1, 2] });
  const [plan, ...others] = sectorsOf(space, { up: 2, down: 1 });
  expect([plan.labels, others]).toEqual([space.plainSector({ up: 2, down: 1 }, 0).labels, []]);
  expect(plan.siteSymmetry.operations).toHaveLength(1);
});

test("E chooses both members of a complex pair", () => {
  const space = siteSpaceOf({ unitCell: haldane(0.3), lattice: SEVEN });
  const plans = sectorsOf(space, { up: 2, down: 1 }, { momentum: [0, 0], irrep: "e" });
  expect(plans.map(({ labels }) => labels.irrep)).toEqual(["1E", "2E"]);
});

// biome-ignore format: a line for each choice
test.each([
  [{ geometry: "triangular", lattice: [3, 3] }, { irrep: "E3" }, /sector.irrep = "E3".*B1.*E2/],
  [{ geometry: "triangular", lattice: [3, 3] }, { momentum: [1] }, /give 2 integers/],
  [{ geometry: "triangular", lattice: [3, 3] }, { spinFlip: 1 }, /sector.spinFlip = 1/],
  [{ lattice: [4, 2], boundary: ["periodic", "open"] }, { momentum: [1, 1] }, /0 for an open side/],
  [{ lattice: [4], boundary: "open" }, { momentum: [0] }, /no translation keeps/],
  [{ bonds: CUBE }, { irrep: "A1" }, /choose from: R1; R2/],
  [{ lattice: [3] }, { momentum: [1] }, /no state has this momentum.*choose from \[0\]/],
])("on %j the sector %j is refused", (parameters, choice, message) => {
  expect(() => sectorsOf(siteSpaceOf(parameters), { up: 3, down: 0 }, choice)).toThrow(message);
});
