import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Column } from "../../../solvers/matrices/operator.ts";
import { understand } from "../../../src/config/understand.ts";
import { info, resume, solve } from "../../../src/index.ts";
import { loadProblem } from "../../../src/problems/load-problem.ts";
import { scratchFolder } from "../../support/command.ts";
import { denseOf, eigenvalues } from "../../support/dense.ts";
import { plainSector } from "../../support/plain-sector.ts";

const descent = (more) => ({ method: "gcd-grad-ls", threads: 1, tol: 1e-7, ...more });
const distanceTo = (levels, energy) => Math.min(...levels.map((level) => Math.abs(level - energy)));
const SQUARE = { lattice: [3, 3], up: 2, down: 2, U: 2 };
const RING = { lattice: [6], up: 3, down: 3, U: 4 };
const RUNS = 80;

const cases = fc.record({
  model: fc
    .record({
      lattice: fc.constantFrom([4], [5], [6], [2, 2], [3, 2]),
      filling: fc.constantFrom([1, 0], [1, 1], [2, 1], [2, 2]),
      U: fc.constantFrom(0, 3, -2),
      t: fc.constantFrom(1, 1, 0),
      kind: fc.constantFrom({}, {}, { basis: "site" }, { basis: "site" }, { V: 1 }),
    })
    .map(({ filling: [up, down], kind, ...model }) => ({ ...model, ...kind, up, down })),
  place: fc.nat(),
  keys: fc.subarray(["momentum", "irrep", "spinFlip"], { minLength: 1 }),
  method: fc.constantFrom("gcd-grad-ls", "gcd-ls-ls", "scd-grad-ls(2)", "mcd"),
  storage: fc.constantFrom("dense", "sparse"),
});

test("a descent ends on a level of just the sector that is named", {
  tags: "slow",
  timeout: 55_000,
}, async () => {
  let solved = 0;
  const property = fc.asyncProperty(cases, async ({ model, place, keys, method, storage }) => {
    const { sectors } = await info({ model });
    const labels = sectors[place % sectors.length];
    const sector = Object.fromEntries(
      keys.flatMap((key) => (labels[key] === null ? [] : [[key, labels[key]]])),
    );
    const config = { model, sector, solver: descent({ method, storage, maxColumns: 3e5 }) };
    const found = await solve(config).catch((error) => {
      if (!/cannot reach|complex space/.test(error.message)) throw error;
    });
    if (!found) return;
    solved++;
    expect(found.sector).toMatchObject({ irrep: null, spinFlip: null, ...sector });
    const operator = (await loadProblem(understand(config), true)).sectors[0].open(0);
    const levels = [...eigenvalues(denseOf(operator))];
    expect(levels.length).toBe(found.sector.dimension);
    const column = new Column(operator);
    for (const j of levels.keys()) expect(operator.diagonal(j)).toBeCloseTo(column.load(j).entry(j), 11);
    const same = { ...sector, ...(found.sector.momentum && { momentum: found.sector.momentum }) };
    expect(levels[0]).toBeCloseTo((await solve({ model, sector: same, solver: { threads: 1 } })).energy, 6);
    if (!sector.irrep && model.t !== 0 && !model.V && model.lattice.length === 1)
      expect(levels).toEqual(plainSector(model, same).levels.map((level) => expect.closeTo(level, 7)));
    expect(found.energy).toBeGreaterThan(levels[0] - 1e-9);
    if (!found.converged) return;
    expect(distanceTo(levels, found.energy)).toBeLessThan(1e-6);
    expect(found.leadingProjectedEnergy).toBeCloseTo(found.energy, 5);
    expect(found.projectedEnergy ?? found.energy).toBeCloseTo(found.energy, 3);
  });
  await fc.assert(property, { numRuns: RUNS });
  expect(solved).toBeGreaterThan(RUNS / 2);
});

test.each([
  ["momenta", RING, { momentum: [0], irrep: "A", spinFlip: 1 }],
  ["an open shell", SQUARE, { momentum: [0, 0], irrep: "B1" }],
  ["spin flip alone", SQUARE, { momentum: [1, 0], spinFlip: -1 }],
  ["sites with a momentum", { ...RING, basis: "site" }, { momentum: [1] }],
  ["sites with a momentum and spin flip", { ...RING, basis: "site" }, { momentum: [3], spinFlip: -1 }],
  ["an open ladder", { lattice: [3, 2], boundary: ["open", "open"], up: 2, down: 2, U: 4 }, { spinFlip: -1 }],
  ["a triangular lattice", { ...SQUARE, geometry: "triangular", up: 1, down: 1 }, { momentum: [0, 0] }],
  [
    "a graph",
    {
      sites: 4,
      bonds: [
        [0, 1],
        [1, 2],
        [2, 3],
      ],
      up: 2,
      down: 2,
      U: 3,
    },
    { irrep: "A", spinFlip: 1 },
  ],
  ["a molecule", { fcidump: "test/fixtures/psi4/water.fcidump" }, { irrep: 1, spinFlip: 1 }],
])(
  "on %s every storage has the energy and the observables of auto",
  { tags: "slow" },
  async (_, model, named) => {
    const sector = named.irrep === "A" ? { ...named, irrep: (await solve({ model })).sector.irrep } : named;
    const output = { observables: true };
    const exact = await solve({ model, sector, output, solver: { threads: 1, tol: 1e-11 } });
    for (const more of [{}, { storage: "sparse" }, { method: "mcd", threads: 2 }, { method: "grad-vecls" }]) {
      const found = await solve({
        model,
        sector,
        output: { ...output, measures: !more.storage },
        solver: descent(more),
      });
      expect(found.energy).toBeCloseTo(exact.energy, 7);
      expect(found.leadingProjectedEnergy).toBeCloseTo(exact.leadingProjectedEnergy, 5);
      for (const key of ["totalSpin", "doubleOccupancy", "naturalOccupations", "spinCorrelation"])
        expect([found.observables[key] ?? []].flat(2)).toEqual(
          [exact.observables[key] ?? []].flat(2).map((value) => expect.closeTo(value, 4)),
        );
    }
  },
);

test.each([
  ["dense", "momentum"],
  ["sparse", "momentum"],
  ["dense", "site"],
  ["sparse", "site"],
])(
  "a symmetric descent on %s storage in the %s basis resumes, and starts another",
  async (storage, basis) => {
    const checkpoint = join(scratchFolder(), "run.ckpt");
    const config = { model: { ...SQUARE, basis }, sector: { momentum: [0, 0], irrep: "B1" } };
    const { energy } = await solve({ ...config, solver: { threads: 1 } });
    const cut = await solve({
      ...config,
      solver: descent({ storage, maxColumns: 12 }),
      output: { checkpoint },
    });
    expect(cut.energy).toBeGreaterThan(energy + 1e-6);
    const start = descent({ storage: storage === "dense" ? "sparse" : "dense", start: checkpoint });
    const started = await solve({ ...config, solver: start });
    expect(started.history[0].energy).toBeCloseTo(cut.energy, 9);
    expect(started.energy).toBeCloseTo(energy, 7);
    expect((await resume(checkpoint, { solver: { maxColumns: 1e6 } })).energy).toBeCloseTo(energy, 7);
  },
);

test("only what is named is imposed, and info says so", async () => {
  const model = { lattice: [4, 4], up: 3, down: 3, U: 4 };
  const sectorsOf = async (sector, solver) =>
    (await info({ model, sector: { momentum: [0, 0], ...sector }, solver })).sectors;
  for (const sector of [{ irrep: "B1" }, { spinFlip: -1 }]) {
    const parts = await sectorsOf(sector);
    const dimension = parts.reduce((sum, part) => sum + part.dimension * part.multiplicity, 0);
    expect(await sectorsOf(sector, descent())).toMatchObject([
      { irrep: null, spinFlip: null, ...sector, dimension },
    ]);
  }
});

const CLOSED = { lattice: [4, 4], electrons: 10, U: 4 };
const PAIR = {
  referenceUp: [
    [0, 0],
    [1, 0],
  ],
  referenceDown: [
    [0, 0],
    [2, 0],
  ],
};

test.each([
  [CLOSED, { irrep: "B1" }, {}, /sector.irrep = "B1".*cannot reach momentum \[0, 0\], B1/],
  [CLOSED, { irrep: "A1", spinFlip: -1 }, {}, /sector.spinFlip = -1.*cannot reach/],
  [SQUARE, { irrep: "A2" }, PAIR, /sector.irrep = "A2".*given reference/],
  [SQUARE, { irrep: "T2" }, {}, /no such sector/],
])("%j with %j is refused", async (model, sector, more, message) => {
  await expect(solve({ model, sector, solver: descent(more) })).rejects.toThrow(message);
});
