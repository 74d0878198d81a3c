import * as fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { SharedSectors } from "../../../../hamiltonians/symmetry/sites/shared-sectors.ts";
import { evolve } from "../../../../src/index.ts";
import { saved } from "../../../support/command.ts";
import { fcidumpOf, randomMolecule, smallMolecules } from "../../../support/molecules.ts";
import { grid, plainCouplings, range } from "../../../support/plain-lattice.ts";
import { expectRows, moleculeMatrix, plainMatrix, plainQuench } from "../../../support/plain-quench.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const times = [0, 0.3, 0.4, 2.5];
const coupling = fc.integer({ min: -30, max: 60 }).map((value) => value / 10);
const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const sitesOf = (count, electrons) =>
  fc.oneof(
    fc.shuffledSubarray(range(count), { minLength: electrons, maxLength: electrons }),
    fc.constant(
      range(count)
        .sort((a, b) => (a % 2) - (b % 2))
        .slice(0, electrons),
    ),
  );
const starts = (count, { up, down }) =>
  fc.oneof(
    { weight: 3, arbitrary: fc.constant({}) },
    { weight: 1, arbitrary: fc.record({ initialUp: sitesOf(count, up), initialDown: sitesOf(count, down) }) },
  );
const potentials = (sites) =>
  fc.oneof(
    listOf(fc.constantFrom(0, 1.5), sites),
    fc.constantFrom(2, 3, sites).map((period) => range(sites).map((i) => (i % period ? 0 : -1.2))),
  );

function changesOf(model, sites) {
  const { unitCell, bonds, boundary } = model;
  const own = bonds
    ? [fc.record({ V: coupling }), fc.record({ bonds: coupling.map((t) => bonds.with(0, [...bonds[0], t])) })]
    : [
        fc.record({
          twist: fc
            .constantFrom(0, 0.25, 0.5)
            .map((turns) => boundary.map((side) => (side === "open" ? 0 : turns))),
        }),
        unitCell
          ? fc.record({
              unitCell: fc.oneof(
                fc.record({ energies: listOf(coupling, unitCell.positions.length) }),
                fc.record({
                  hoppings: coupling.map((t) => unitCell.hoppings.with(0, { ...unitCell.hoppings[0], t })),
                }),
              ),
            })
          : fc.record({ tPrime: coupling, V: coupling }),
      ];
  return fc.oneof(fc.record({ U: coupling }), fc.record({ siteEnergies: potentials(sites) }), ...own);
}

const graphs = fc.integer({ min: 3, max: 5 }).chain((sites) => {
  const pairs = grid(2, range(sites)).filter(([i, j]) => i < j);
  const bonds = fc.oneof(fc.constant(pairs), fc.subarray(pairs, { minLength: 2 }));
  return fc.record({
    sites: fc.constant(sites),
    bonds,
    up: fc.constantFrom(1, 2),
    down: fc.nat(1),
    U: coupling,
  });
});

/** Levels with a momentum, or in an irrep of several dimensions. */
const symmetric = fc
  .tuple(
    fc.constantFrom(
      { lattice: [3], up: 2, down: 1 },
      { lattice: [5], up: 2, down: 1 },
      { lattice: [6], up: 2, down: 0 },
      { lattice: [4], up: 2, down: 2 },
      { lattice: [3, 3], up: 2, down: 0 },
      { lattice: [3, 3], up: 2, down: 0, geometry: "triangular" },
      {
        lattice: [3],
        up: 2,
        down: 0,
        unitCell: {
          vectors: [[1]],
          positions: [[0], [0.3]],
          hoppings: [
            { from: 0, to: 0, cell: [1], t: 2 },
            { from: 0, to: 1, t: 0.4 },
            { from: 1, to: 0, cell: [1], t: 0.7 },
          ],
        },
      },
    ),
    coupling,
  )
  .map(([model, U]) => ({ ...model, U, boundary: model.lattice.map(() => "periodic") }));

const quenches = (maxDimension) =>
  fc.oneof(randomUnitCells(maxDimension, 9), graphs, symmetric, symmetric).chain((drawn) => {
    const sites = drawn.sites ?? plainCouplings(drawn).sites;
    const models = fc.constantFrom(drawn, drawn, { ...drawn, U: 0 });
    return fc.tuple(models, changesOf(drawn, sites), starts(sites, drawn), fc.nat(5));
  });

const PATHS = {
  "a complex sector": ({ plan }) => plan.siteSymmetry.isComplex,
  "a sector made real by conjugation": ({ plan }) => plan.siteSymmetry.conjugates.includes(true),
  "the level's own vector": ({ images }) => images.some((image) => image.isUnchanged),
  "a complex state in a real sector": ({ images }) =>
    images.some((image) => image.share && !image.isOneVector),
  "a time-reversed state": ({ images }) => images.some((image) => image.share && image.isConjugated),
  "a state that stands for others": ({ images }) => images.some(({ share, weight }) => share > weight),
  "a state that is only overlapped": ({ images }) =>
    images.some((image) => !image.share && image.cosets.length > 1),
  "several states in a sector": ({ images }) => images.filter(({ share }) => share).length > 1,
};

async function checkLattices(maxDimension, numRuns) {
  const [ofLevel, ofDeterminant] = ["ofLevel", "ofDeterminant"].map((name) =>
    vi.spyOn(SharedSectors.prototype, name),
  );
  onTestFinished(() => vi.restoreAllMocks());
  const property = fc.property(quenches(maxDimension), async ([model, changes, start, turn]) => {
    // Some quenches go the other way, and raise the symmetry.
    const changed = {
      ...model,
      ...changes,
      ...(changes.unitCell && { unitCell: { ...model.unitCell, ...changes.unitCell } }),
    };
    const raises = turn < 2 && changes.siteEnergies;
    const [before, after] = raises ? [changed, model] : [model, changed];
    const table = {
      times,
      ...start,
      model: raises ? { siteEnergies: changes.siteEnergies.map(() => 0) } : changes,
    };
    const known = plainQuench(plainMatrix(before), plainMatrix(after), table);
    fc.pre(known.gap > 1e-2);
    const result = await evolve({ model: before, evolve: table, solver: { threads: 1 } });
    expect([result.converged, result.degeneracy]).toEqual([true, known.degeneracy]);
    expectRows(result.rows, known.rows, 1e-6);
  });
  await fc.assert(property, { numRuns, endOnFailure: true });
  const sectors = ofLevel.mock.results.flatMap(({ value }) => value.sectors);
  expect(Object.keys(PATHS).filter((path) => !sectors.some(PATHS[path]))).toEqual([]);
  const stabilisers = ofDeterminant.mock.results.map(({ value }) => value.siteSymmetry.operations.length);
  expect(Math.max(...stabilisers)).toBeGreaterThan(1);
}

test("quenches of lattices and graphs agree with full diagonalisation", () => checkLattices(24, 70));

test("so do many larger ones", { tags: "slow", timeout: 300_000 }, () => checkLattices(100, 500));

test("quenches of molecules agree with full diagonalisation", async () => {
  const cases = smallMolecules
    .filter(({ irreps }) => irreps.length < 5)
    .chain((own) =>
      fc.tuple(
        fc.constant(own),
        fc.record({
          irreps: fc.constantFrom(
            own.irreps,
            ...[1, 2].map((bits) => own.irreps.map((irrep) => 1 + ((irrep - 1) & bits))),
            own.irreps.toReversed(),
          ),
          seed: fc.nat(1000),
          unrestricted: fc.boolean(),
        }),
        starts(own.irreps.length, own),
      ),
    );
  const property = fc.property(cases, async ([own, changes, start]) => {
    const molecules = [own, { ...own, ...changes }].map(randomMolecule);
    const [first, second] = molecules.map((molecule) => ({ fcidump: saved(fcidumpOf(molecule, true)) }));
    const known = plainQuench(...molecules.map(moleculeMatrix), { times, ...start });
    fc.pre(known.gap > 1e-2);
    const { rows } = await evolve({ model: first, evolve: { times, ...start, model: second } });
    expectRows(rows, known.rows, 1e-6);
  });
  await fc.assert(property, { numRuns: 30, endOnFailure: true });
});

test("so does that of a molecule's degenerate level, whose irreps and spin flips the quench mixes", async () => {
  const shape = { irreps: [1, 2, 3, 4], up: 2, down: 2 };
  const free = { ...randomMolecule(shape), h: (_, p, q) => (p === q ? [-1, 0, 0, 1][p] : 0), g: () => 0 };
  for (const changes of [{}, { irreps: [1, 2, 1, 2] }, { irreps: [1, 1, 1, 1], unrestricted: true }]) {
    const molecules = [free, randomMolecule({ ...shape, ...changes })];
    const [first, second] = molecules.map((molecule) => ({ fcidump: saved(fcidumpOf(molecule, true)) }));
    const { rows, degeneracy } = await evolve({ model: first, evolve: { times, model: second } });
    expect(degeneracy).toBe(4);
    expectRows(rows, plainQuench(...molecules.map(moleculeMatrix), { times }).rows, 1e-6);
  }
});
