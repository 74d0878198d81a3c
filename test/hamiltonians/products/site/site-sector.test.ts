import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hopTablesOf } from "../../../../hamiltonians/products/site/hop-tables.ts";
import { lineOrderOf } from "../../../../hamiltonians/products/site/line-order.ts";
import { hopKernel, lanesOf, plainHopKernel } from "../../../../hamiltonians/products/site/panel-kernels.ts";
import { SiteSector } from "../../../../hamiltonians/products/site/site-sector.ts";
import { SiteTables } from "../../../../hamiltonians/products/site/site-tables.ts";
import {
  fillSums,
  stringFieldsOf,
  sumTableLength,
} from "../../../../hamiltonians/products/site/string-fields.ts";
import { readerOf } from "../../../../solvers/matrices/named-state.ts";
import { Column } from "../../../../solvers/matrices/operator.ts";
import { columnProduct } from "../../../../solvers/matrices/operator-forms.ts";
import { diagonalise } from "../../../../solvers/matrices/small-matrices.ts";
import { arenaOf } from "../../../../solvers/runtime/arena.ts";
import { Heap, kernelModule } from "../../../../solvers/runtime/heap.ts";
import { sharedArray, sharedCopy } from "../../../../solvers/runtime/shared.ts";
import { Team, withTeam } from "../../../../solvers/runtime/team.ts";
import { understand } from "../../../../src/config/understand.ts";
import { loadProblem } from "../../../../src/problems/load-problem.ts";
import { uniformNumbers } from "../../../support/dense.ts";
import { range } from "../../../support/draws.ts";
import { plainSectorLevels } from "../../../support/site-sectors.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const problemOf = (model) => loadProblem(understand({ model: { ...model, basis: "site" } }));
const distance = (a, b) => a.reduce((most, value, j) => Math.max(most, Math.abs(value - b[j])), 0);

/** The sector with its panels in the order that only large ones have. */
const byValue = ({ hamiltonian, plan }) =>
  new SiteSector(new SiteTables(hamiltonian.siteTerms, hamiltonian, 0), hamiltonian.orbitals, plan, false);

function randomVector(length) {
  const [x, next] = [sharedArray(Float64Array, length), uniformNumbers(length + 12345)];
  for (let j = 0; j < length; j++) x[j] = next();
  return x;
}

/** Of vectors in a WebAssembly memory, which the kernels read, and of vectors outside one; and of singles, if it takes them. */
async function productError(operator, team, rough = false) {
  const [x, product] = [randomVector(operator.dimension), operator.createProduct(team, rough)];
  const plain = new Float64Array(x.length);
  await columnProduct(operator).apply(x, plain);
  let largest = 0;
  for (const type of product.applyToSingles ? [Float64Array, Float32Array] : [Float64Array]) {
    const heap = new Heap();
    const [resident, inside] = [0, 1].map(() => heap.allocate(type, x.length));
    const apply = type === Float64Array ? product.apply.bind(product) : product.applyToSingles;
    let error = 0;
    resident.set(x);
    for (const [from, to] of [
      [resident, inside],
      [sharedCopy(type, x), sharedArray(type, x.length)],
      [resident, new Heap().allocate(type, x.length)],
    ]) {
      await apply(from, to.fill(Number.NaN));
      error += distance(to, plain);
    }
    largest = Math.max(largest, error);
  }
  product.release();
  return largest;
}

test("a sector's columns have the levels of a plain projection, and its product is theirs", async () => {
  const seen = new Set();
  await fc.assert(
    fc.property(randomUnitCells(300), fc.nat(), async (model, pick) => {
      const { sectors, hamiltonian } = await problemOf(model);
      const { open, place, labels } = sectors[pick % sectors.length];
      const [operator, symmetry] = [open(), place.plan.siteSymmetry];
      const copies = operator.isComplex ? 2 : 1;
      expect(operator.dimension).toBe(copies * labels.dimension);
      fc.pre(operator.dimension < 120);
      const matrix = range(operator.dimension).map((j) => {
        const column = new Float64Array(operator.dimension);
        new Column(operator).load(j).addTo(column, 1);
        return Array.from(column);
      });
      const levels = diagonalise(matrix).values.filter((_, k) => k % copies === 0);
      expect(distance(levels, plainSectorLevels(hamiltonian.siteTerms, hamiltonian, symmetry))).toBeLessThan(
        1e-9,
      );
      expect(await productError(operator, new Team(1))).toBeLessThan(1e-11);
      expect(await productError(operator, new Team(1), true)).toBeLessThan(1e-4);
      expect(await productError(byValue(place), new Team(1))).toBeLessThan(1e-11);
      const { rest, imaginary } = hamiltonian.siteTerms;
      const kinds = {
        complex: imaginary,
        conjugating: symmetry.conjugates.includes(true),
        exchange: rest.length,
        flip: symmetry.spinFlip,
      };
      for (const [kind, holds] of Object.entries(kinds)) if (holds) seen.add(kind);
    }),
    { numRuns: 80 },
  );
  expect([...seen].sort()).toEqual(["complex", "conjugating", "exchange", "flip"]);
});

const LARGER = [
  { lattice: [3, 3], geometry: "triangular", up: 4, down: 4, U: 5, V: 0.7 },
  { lattice: [12], up: 4, down: 2, U: 3, boundary: "antiperiodic" },
  { lattice: [5, 2], up: 3, down: 3, U: 4, twist: [0.13, 0], boundary: ["periodic", "open"] },
  { lattice: [2, 2], geometry: "kagome", up: 2, down: 2, U: 4, siteEnergies: range(12) },
  { lattice: [6, 6], up: 2, down: 1, U: 4 },
];

test.each(LARGER)("whole panels on two threads give the columns' product: %j", async (model) => {
  const { sectors } = await problemOf(model);
  await withTeam(2, async (team) => {
    for (const { open } of sectors.slice(0, 6)) {
      expect(await productError(open(), team)).toBeLessThan(1e-11);
      const rough = await productError(open(), team, true);
      expect([rough > 1e-9, rough < 1e-4]).toEqual([true, true]);
    }
  });
});

test.each(LARGER)(
  "rows, single amplitudes and named states agree, and hold the whole norm: %j",
  async (model) => {
    for (const { open } of (await problemOf(model)).sectors.slice(0, 4)) {
      const { basis } = open();
      const [x, { size }] = [randomVector(basis.dimension), basis.downStrings];
      const [real, imaginary] = [new Float64Array(size), new Float64Array(size)];
      let [norm, error] = [0, 0];
      for (let up = 0; up < basis.upStrings.size; up++) {
        basis.readRow(up, x, real, imaginary);
        for (let down = 0; down < size; down++) {
          error += Math.hypot(basis.amplitude(up, down, x) - real[down], basis.imaginary - imaginary[down]);
          norm += real[down] ** 2 + imaginary[down] ** 2;
        }
      }
      expect([error, norm]).toEqual([
        expect.closeTo(0, 9),
        expect.closeTo(
          x.reduce((sum, v) => sum + v * v, 0),
          7,
        ),
      ]);
      const filled = new Float64Array(x.length);
      basis.fill(basis.name([readerOf(x)]), 0, filled);
      expect(distance(filled, x)).toBeLessThan(1e-12);
    }
  },
);

test.each(LARGER.slice(0, 3))(
  "panels in the order of the strings' values give the columns' product: %j",
  async (model) => {
    const { sectors } = await problemOf(model);
    await withTeam(2, async (team) => {
      for (const { place } of [sectors[0], sectors.at(-1)])
        expect(await productError(byValue(place), team, true)).toBeLessThan(1e-4);
    });
  },
);

test("two threads build the hops and the diagonal that one does", async () => {
  const { sectors, hamiltonian } = await problemOf({
    lattice: [7, 2],
    up: 2,
    down: 6,
    U: 4,
    V: 1,
    tPrime: 0.3,
  });
  const [operator, terms] = [sectors[0].open(), hamiltonian.siteTerms];
  const { downStrings } = operator.basis;
  const fields = stringFieldsOf(terms, "down", downStrings.orbits);
  const alone = await hopTablesOf(
    terms,
    "down",
    downStrings,
    fields,
    lineOrderOf(downStrings, Infinity),
    new Team(1),
  );
  const diagonal = sharedArray(Float64Array, operator.dimension);
  await withTeam(2, async (team) => {
    expect(
      distance(
        (await hopTablesOf(terms, "down", downStrings, fields, lineOrderOf(downStrings, Infinity), team))
          .hops,
        alone.hops,
      ),
    ).toBe(0);
    await operator.estimateDiagonalOn(team, diagonal);
  });
  const plain = new Float64Array(operator.dimension);
  operator.basis.forEach((j, up, down) => {
    plain[j] = hamiltonian.energyOf(operator.basis.determinantOf(up, down));
  });
  expect([downStrings.size, distance(diagonal, plain)]).toEqual([3003, expect.closeTo(0, 10)]);
});

test.each([0, 0.2])("the kernel is its plain twin, with the twist %s", async (twist) => {
  const { sectors, hamiltonian } = await problemOf({
    lattice: [12],
    up: 1,
    down: 5,
    U: 4,
    V: 1,
    twist: [twist],
  });
  const [heap, { downStrings }] = [new Heap(), sectors[0].open().basis];
  const fields = stringFieldsOf(hamiltonian.siteTerms, "down", downStrings.orbits);
  const tables = await hopTablesOf(
    hamiltonian.siteTerms,
    "down",
    downStrings,
    fields,
    lineOrderOf(downStrings, Infinity),
    new Team(1),
  );
  const arena = arenaOf(heap);
  arena.claim(tables, 2 ** 20);
  for (const key of ["starts", "hops", "values", "energies", "places"])
    tables[key] = arena.copyOf(tables[key]);
  const lanes = lanesOf(Float64Array);
  const [tile, fast, plain] = [0, 1, 2].map(() => heap.allocate(Float64Array, lanes * downStrings.size));
  const sums = heap.allocate(Float64Array, lanes * sumTableLength(12));
  tile.set(randomVector(tile.length));
  for (let lane = 0; lane < lanes; lane++)
    fillSums(randomVector(12 + lane).subarray(lane), tables.width, sums, lane, lanes);
  const hop = hopKernel(kernelModule("hamiltonians/products/site/panel-kernels"), heap.memory);
  for (const range of [
    { from: 0, to: 100, lanes, share: 1 },
    { from: 100, to: 300, lanes: lanes / 2, share: 0.5 },
    { from: 300, to: 400, lanes: lanes / 4, share: 1 },
    { from: 400, to: tables.energies.length, lanes, share: 0 },
  ]) {
    hop(fast, tile, tables, sums, range);
    plainHopKernel(plain, tile, tables, sums, range);
  }
  expect([tables.isComplex, tables.width, distance(fast, plain)]).toEqual([
    twist > 0,
    6,
    expect.closeTo(0, 12),
  ]);
});

test.each([
  [1, true],
  [1e-9, false],
  [1e9, false],
])("in units of %s, whether the product takes vectors of singles: %s", async (t, takesSingles) => {
  const { sectors } = await problemOf({ lattice: [6], up: 2, down: 2, t, U: 4 * t });
  const [exact, rough] = [false, true].map((is) => sectors[0].open().createProduct(new Team(1), is));
  expect([Boolean(exact.applyToSingles), Boolean(rough.applyToSingles)]).toEqual([false, takesSingles]);
});

test("a string with more hops of one value than a run holds", async () => {
  const bonds = range(300).map((leaf) => [0, leaf + 1]);
  const siteEnergies = range(301).map((site) => site / 300);
  const { sectors } = await problemOf({ bonds, siteEnergies, up: 1, down: 0, U: 0 });
  expect(await productError(sectors[0].open(), new Team(1))).toBeLessThan(1e-11);
});
