import * as fc from "fast-check";
import { expect, test } from "vitest";
import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import { solve } from "../../../src/index.ts";
import { plainCouplings, plainSpectrum } from "../../support/plain-lattice.ts";
import { COPPER_OXIDE, kanamoriChain, randomCrystals, randomGraphs } from "../../support/site-spaces.ts";
import { randomUnitCells } from "../../support/unit-cells.ts";

const MAX_DIMENSION = 150;

// biome-ignore format: one list
const SHAPES = [
  [2], [3], [4], [5], [6], [7], [8], [2, 2], [3, 2], [2, 4], [3, 3], [4, 1], [2, 2, 2], [1, 2, 3],
  [[2, 1], [-1, 2]], [[2, 2], [2, -2]], [[3, 1], [0, 2]], [[3, 1], [-1, 3]], [[1, 1], [-1, 1]], [[1, 1, 0], [1, 0, 1], [0, 2, 2]],
];

const periodic = fc.constantFrom(...SHAPES).chain((lattice) =>
  fc.record({
    lattice: fc.constant(lattice),
    geometry: fc.constantFrom("cubic", "cubic", lattice.length === 2 ? "triangular" : "cubic"),
    t: fc.constantFrom(1, -0.7),
    tPrime: fc.constantFrom(0, 0, 0, 0.3),
    twist: fc.tuple(...lattice.map(() => fc.constantFrom(0, 0, 0, 0.5, 0.5, -0.5, 1, 0.25))),
    basis: fc.constantFrom("momentum", "momentum", "site"),
  }),
);

/** Chains and rings, with the sites in any order. */
const shuffled = fc
  .tuple(fc.integer({ min: 3, max: 6 }), fc.boolean(), fc.constantFrom(0, 1.3))
  .chain(([sites, isRing, V]) => {
    const all = [...Array(sites).keys()];
    const signs = fc.tuple(...all.map(() => fc.constantFrom(1, -1)));
    return fc.tuple(fc.shuffledSubarray(all, { minLength: sites }), signs).map(([order, t]) => ({
      bonds: order.map((site, i) => [site, order[(i + 1) % sites], t[i]]).slice(isRing ? 0 : 1),
      V,
    }));
  });

/** A graph as one unit cell, which is the form that plain diagonalisation reads. */
function asLattice({ bonds, sites, ...model }) {
  if (!bonds) return model;
  const { V, ...rest } = model;
  const length = sites ?? 1 + Math.max(...bonds.flatMap((bond) => bond.slice(0, 2)));
  const unitCell = {
    vectors: [[1]],
    positions: Array.from({ length }, () => [0]),
    hoppings: bonds.map(([from, to, t = 1]) => ({ from, to, cell: [0], t })),
    interactions: bonds.map(([from, to]) => ({ from, to, cell: [0], V })),
  };
  return { ...rest, lattice: [1], unitCell };
}

/** Mostly at the fillings of Lieb's theorems. */
function filled(model) {
  const { sites } = plainCouplings(asLattice({ U: 0, ...model }));
  const counts = [...Array(sites + 1).keys()];
  const fillings = counts
    .flatMap((up) => counts.map((down) => ({ up, down, size: binomial(sites, up) * binomial(sites, down) })))
    .filter(({ size }) => size <= MAX_DIMENSION);
  const kinds = [({ up, down }) => up === down, ({ up, down }) => up + down === sites, () => true].map(
    (isOfKind) => {
      const own = fillings.filter(isOfKind).sort((a, b) => b.size - a.size);
      return fc.constantFrom(...own.slice(0, 3), ...own.slice(0, 3), ...own);
    },
  );
  return fc
    .tuple(fc.oneof(...kinds), fc.constantFrom(-5, -2, 0, 3, 8))
    .map(([{ up, down }, U]) => ({ ...model, up, down, ...(!model.unitCell?.U && { U }) }));
}

const crystals = randomCrystals.filter((model) => plainCouplings({ U: 0, ...model }).sites <= 12);
const models = fc.oneof(
  ...[periodic, periodic, periodic, shuffled, randomGraphs, crystals].map((own) => own.chain(filled)),
  randomUnitCells(MAX_DIMENSION),
);

test("wherever a proof is claimed, plain diagonalisation finds the lowest level in that sector, and once", async () => {
  const reached = new Set();
  await fc.assert(
    fc.property(fc.noBias(models), async (model) => {
      const found = await solve({ model, solver: { threads: 1 } });
      if (!found.sectorProof) return;
      const [lowest, next = Infinity] = plainSpectrum(asLattice(model), 2);
      // Only the sector that was named has been solved, so with a gap the energy shows that it is the right one.
      expect(found.sectors.filter(({ energy }) => energy !== null)).toMatchObject([found.sector]);
      expect(found).toMatchObject({ energy: expect.closeTo(lowest, 7), degeneracy: 1, searched: true });
      expect(next - lowest).toBeGreaterThan(1e-10);
      if (next - lowest < 1e-6 || found.sectors.length < 3) return;
      const kind = found.sectorProof === "lieb" ? `lieb ${model.U < 0 ? "<" : ">"} 0` : found.sectorProof;
      reached.add(`${kind} in ${model.basis ?? "site"}`);
    }),
    { numRuns: 200 },
  );
  expect([...reached].sort()).toEqual(
    ["lieb < 0", "lieb > 0", "perron-frobenius"].flatMap((kind) => [
      `${kind} in momentum`,
      `${kind} in site`,
    ]),
  );
});

const RING = { lattice: [4], up: 2, down: 2, U: 4 };
const ODD = { lattice: [5], up: 3, down: 1, U: 4 };
// biome-ignore format: one list
const STAR = { bonds: [[0, 1], [0, 2], [0, 3]], up: 2, down: 2, U: 4 };
// biome-ignore format: one list
const CUT = { bonds: [[0, 1], [2, 3]], up: 1, down: 1 };

// biome-ignore format: a line for each model
test.each([
  ["half filling", RING, "lieb"],
  ["half filling, polarised", { lattice: [3, 2], boundary: ["open", "periodic"], up: 4, down: 2, U: 4 }, "lieb"],
  ["unequal sublattices", STAR, "lieb"],
  ["an antiperiodic square", { ...RING, lattice: [4, 2], boundary: ["antiperiodic", "periodic"], up: 1, down: 7 }, "lieb"],
  ["attraction with t' and a site energy", { ...RING, U: -4, tPrime: 0.3, siteEnergies: [1, 0, 0, 0] }, "lieb"],
  ["an odd ring with odd counts", ODD, "perron-frobenius"],
  ["an antiperiodic ring with even counts", { ...ODD, boundary: "antiperiodic", up: 2, down: 2 }, "perron-frobenius"],
  ["t < 0 on an even ring", { ...ODD, lattice: [6], t: -1 }, "perron-frobenius"],
  ["an open chain with V", { ...ODD, boundary: "open", up: 2, V: 2, siteEnergies: [1, 0, 3, 0, 0] }, "perron-frobenius"],
  ["a hole beside a full spin", { lattice: [3, 3], t: -1, up: 9, down: 8, U: 4 }, "perron-frobenius"],
  ["t'", { ...RING, tPrime: 0.1 }, null],
  ["V", { ...RING, V: 0.1 }, null],
  ["an odd ring", { ...ODD, down: 2 }, null],
  ["t < 0 on an odd ring", { ...ODD, t: -1 }, null],
  ["a twist", { ...RING, twist: [0.01] }, null],
  ["a twist with attraction", { ...RING, U: -4, twist: [0.01] }, null],
  ["one site energy", { ...RING, siteEnergies: [1e-9, 0, 0, 0] }, null],
  ["one other U", { ...RING, U: undefined, siteU: [4, 4, 4, 5] }, null],
  ["one site without attraction", { ...RING, U: undefined, siteU: [-4, -4, -4, 0] }, null],
  ["attraction with up ≠ down", { ...RING, U: -4, down: 1 }, null],
  ["U = 0", { ...RING, U: 0 }, null],
  ["a cut graph", { ...CUT, U: 4 }, null],
  ["a cut graph with attraction", { ...CUT, U: -4 }, null],
  ["a cut graph at half filling", { ...CUT, up: 2, down: 2, U: 4 }, null],
  ["bonds that cancel", { ...RING, lattice: [2, 2], boundary: ["periodic", "antiperiodic"] }, null],
  ["a fork, where electrons pass each other", { ...STAR, down: 1 }, null],
  ["exchange terms", { lattice: [2], unitCell: kanamoriChain(1, 1), up: 1, down: 1, U: 4 }, null],
  ["frustrated signs", { lattice: [2, 2], unitCell: COPPER_OXIDE, up: 1, down: 0 }, null],
])("%s", async (_, model, sectorProof) => {
  const [found, searched] = [await solve({ model }), await solve({ model, solver: { theorems: false } })];
  expect(found).toMatchObject({ sectorProof, sector: searched.sector, degeneracy: searched.degeneracy });
  expect([found.energy, searched.sectorProof]).toEqual([expect.closeTo(plainSpectrum(asLattice(model), 1)[0], 7), null]);
});

test("a bond too weak for the search for symmetry leaves the sector open", async () => {
  // biome-ignore format: one list
  const bonds = [[0, 1], [1, 2, 1e-14], [2, 3]];
  const model = { bonds, up: 2, down: 1, U: 4 };
  expect(await solve({ model })).toMatchObject({
    sectorProof: null,
    energy: expect.closeTo(plainSpectrum(asLattice(model), 1)[0], 7),
  });
});
