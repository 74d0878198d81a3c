import { expect, test } from "vitest";
import { info } from "../../../../src/index.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";

const SOLVER = { threads: 1, storage: "dense", countDegeneracy: true };

const run = (model, { solver, crossovers, ...config } = {}) =>
  execute(
    { ...config, model: { ...model, basis: "site" }, solver: { ...SOLVER, ...solver } },
    { crossovers: { diagonaliseUpTo: 0, screenFrom: 0, countOnFourFrom: 0, ...crossovers } },
  );

const ON_DAVIDSON = { crossovers: { countOnFourFrom: Infinity } };
const RING = { lattice: [10], up: 4, down: 4, U: 6 };
const AT_ZERO = { sector: { momentum: [0] } };

test("four vectors alone count a level that stands alone in its sector", async () => {
  const model = { lattice: [8], up: 3, down: 3, U: 4, twist: [0.1] };
  const [{ result, methodsUsed }, { result: plain }] = [
    await run(model, { sector: { momentum: [0], spinFlip: 1 } }),
    await run(model, { sector: { momentum: [0], spinFlip: 1 }, ...ON_DAVIDSON }),
  ];
  expect(methodsUsed).toContain("four-doubles");
  expect(methodsUsed).not.toContain("davidson");
  expect(result).toMatchObject({ converged: true, degeneracy: 1, energy: expect.closeTo(plain.energy, 8) });
});

test.each([
  ["free electrons", { lattice: [10], up: 4, down: 2, U: 0 }],
  ["a ladder with two equal legs", { lattice: [4, 2], up: 4, down: 4, U: 4 }],
  ["spins that hardly couple", { lattice: [7], boundary: "open", up: 2, down: 2, U: 1e4 }],
  ["a quarter twist", { lattice: [8], up: 3, down: 3, U: 4, twist: [0.25] }],
  ["a half twist", { lattice: [10], up: 3, down: 3, U: 4, twist: [0.5] }],
])("a search that starts on four vectors gives Davidson's count: %s", async (_, model) => {
  const [{ result, methodsUsed }, { result: plain }] = [await run(model), await run(model, ON_DAVIDSON)];
  expect(methodsUsed).toContain("four-doubles");
  expect(plain.degeneracy).toBeGreaterThan(0);
  expect(result).toMatchObject({
    converged: true,
    energy: expect.closeTo(plain.energy, 8),
    degeneracy: plain.degeneracy,
  });
});

test("a sector that four vectors have counted does not stop another from counting several states", async () => {
  const free = { lattice: [3, 3], boundary: "open", up: 2, down: 2, U: 0, terms: ["1e-10*n(1)*n(2)"] };
  const [{ result, methodsUsed }, { result: plain }] = [await run(free), await run(free, ON_DAVIDSON)];
  expect([...methodsUsed]).toEqual(expect.arrayContaining(["four-doubles", "davidson"]));
  expect(plain.degeneracy).toBeGreaterThan(result.sectors.length);
  expect(result).toMatchObject({ degeneracy: plain.degeneracy, energy: expect.closeTo(plain.energy, 8) });
});

test("a sector whose first gap is not there is counted from the vector that it has", async () => {
  const model = { lattice: [3, 3], boundary: "open", up: 2, down: 2, U: 0, terms: ["1e-10*n(1)*n(2)"] };
  const { result, methodsUsed } = await run(model, { sector: { spinFlip: 1 } });
  expect([...methodsUsed]).toEqual(expect.arrayContaining(["four-doubles", "davidson"]));
  // Two electrons in a shell of two orbitals have three singlets.
  expect(result).toMatchObject({ degeneracy: 3, energy: expect.closeTo(-6 * Math.SQRT2, 8) });
});

test("the observables of a level are those that Davidson's method gives", async () => {
  const output = { observables: true };
  const [{ result }, { result: plain }] = [
    await run(RING, { output }),
    await run(RING, { output, ...ON_DAVIDSON }),
  ];
  expect(result.degeneracy).toBe(plain.degeneracy);
  expect(result.observables.doubleOccupancy).toBeCloseTo(plain.observables.doubleOccupancy, 6);
});

test("a lattice with no halves, a loose tol and the least memory keep to Davidson's method", async () => {
  const { needed } = (await info({ model: { ...RING, basis: "site" }, solver: SOLVER, ...AT_ZERO })).memory;
  for (const { methodsUsed } of [
    await run({ ...RING, tPrime: 0.2 }, AT_ZERO),
    await run(RING, { ...AT_ZERO, solver: { tol: 1e-5 } }),
    await run(RING, { ...AT_ZERO, solver: { memory: needed } }),
  ])
    expect(methodsUsed).not.toContain("four-doubles");
});

test.for([
  { lattice: [12], up: 5, down: 5, U: 8, twist: [0.5] },
  { lattice: [6, 2], up: 5, down: 5, U: 20 },
  { lattice: [4, 3], boundary: "open", up: 4, down: 4, U: 0.01 },
])(
  "sectors that are long enough for single precision give Davidson's count: %j",
  { tags: "slow" },
  async (model) => {
    const solver = { threads: 2 };
    const [{ result, methodsUsed }, { result: plain }] = [
      await run(model, { solver }),
      await run(model, { solver, ...ON_DAVIDSON }),
    ];
    expect(methodsUsed).toContain("four-doubles");
    expect(result).toMatchObject({ degeneracy: plain.degeneracy, energy: expect.closeTo(plain.energy, 8) });
  },
);
