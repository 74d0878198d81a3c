import { join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { FourVectorSector } from "../../../../solvers/krylov/four-vector-sector.ts";
import { Column } from "../../../../solvers/matrices/operator.ts";
import { info, resume, solve } from "../../../../src/index.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { scratchFolder } from "../../../support/command.ts";
import { memoryOfFour, onFourVectors } from "../../../support/four-vectors.ts";
import { plainSpectrum, range } from "../../../support/plain-lattice.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const crossovers = { diagonaliseUpTo: 0, residualStopUpTo: 0 };
const PRECISIONS = ["single", "double"];

async function run(config, precision, own = {}) {
  const solver = { threads: 1, theorems: false, ...config.solver };
  const found = await execute(await onFourVectors({ ...config, solver }, precision), {
    crossovers: { ...crossovers, ...own },
  });
  expect(found.methodsUsed).not.toContain("davidson");
  return found;
}

/** The Rayleigh quotient, residual norm and length of a state, from the plain columns. */
function plainFigures({ operator, vector }) {
  const column = new Column(operator);
  const image = vector.map((_, j) => column.load(j).dot(vector));
  const energy = image.reduce((sum, value, j) => sum + value * vector[j], 0);
  const normOf = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
  return [energy, normOf(image.map((value, j) => value - energy * vector[j])), normOf(vector)];
}

const RING = { lattice: [7], up: 2, down: 2, t: 0.7, U: 3.1 };
const SITE = { basis: "site" };

test.each([
  ["single", "several sectors", { ...RING, ...SITE }],
  ["single", "complex sectors", { ...RING, ...SITE, down: 1, twist: [0.25] }],
  ["single", "no interaction", { ...RING, ...SITE, up: 3, down: 1, U: 0 }],
  ["single", "one electron", { lattice: [16], boundary: ["open"], up: 1, down: 0, U: 1, ...SITE }],
  ["double", "complex sectors", { ...RING, ...SITE, down: 1, twist: [0.25] }],
  ["double", "the momentum basis", { ...RING, down: 1, basis: "momentum" }],
  ["double", "a strong attraction", { ...RING, ...SITE, down: 1, U: -50 }],
])(
  "in %s precision, %s give the plain level and the true figures of the vector",
  async (precision, _, model) => {
    const { result, state, methodsUsed } = await run({ model }, precision);
    expect(methodsUsed).toContain(`four-${precision}s`);
    expect(result).toMatchObject({ storage: "dense", converged: true, searched: true, degeneracy: null });
    expect(Math.abs(result.energy - plainSpectrum(model, 1)[0])).toBeLessThan(result.errorEstimate + 1e-13);
    expect(plainFigures(state)).toEqual(
      [result.energy, result.residualNorm, 1].map((own) => expect.closeTo(own, 12)),
    );
  },
);

test.each(PRECISIONS)(
  "random unit cells never converge wrongly, screened or not: %s",
  { tags: "slow" },
  async (precision) => {
    let converged = 0;
    const property = fc.property(randomUnitCells(500, 8), fc.boolean(), async (model, isScreened) => {
      const config = await onFourVectors({ model: { ...model, ...SITE }, solver: { threads: 1 } }, precision);
      const { result, methodsUsed } = await execute(config, {
        crossovers: { ...crossovers, screenFrom: isScreened ? 0 : Infinity },
      });
      const error = result.energy - plainSpectrum(model, 1)[0];
      expect(error).toBeGreaterThan(-1e-11);
      expect(error).toBeLessThan(result.errorEstimate + 1e-11);
      if (result.converged && methodsUsed.has(`four-${precision}s`)) converged++;
    });
    await fc.assert(property, { numRuns: 40 });
    expect(converged).toBeGreaterThan(8);
  },
);

describe("two levels that no symmetry tells apart", () => {
  // One electron, on either of two chains that differ only by a site energy.
  const twins = (splitting) => ({
    lattice: [1],
    boundary: ["open"],
    unitCell: {
      vectors: [[1]],
      positions: range(12).map((i) => [i / 12]),
      energies: range(12).map((i) => (i < 6 ? splitting : 0)),
      hoppings: range(11).map((i) => ({
        from: i,
        to: i + 1,
        cell: [0],
        t: i === 5 ? 1e-12 : 1 + (i % 6) / 10,
      })),
      interactions: [],
    },
    up: 1,
    down: 0,
    U: 1,
    ...SITE,
  });
  const outcomes = async (precision, splitting) => {
    const [exact] = plainSpectrum(twins(splitting), 1);
    const results = [];
    for (const seed of [1, 2]) {
      const { result } = await run({ model: twins(splitting), solver: { seed } }, precision);
      expect(result.energy - exact).toBeLessThan(result.errorEstimate + 1e-14);
      results.push(result);
    }
    return results;
  };

  test.each([0, 1e-7, 1e-5, 1e-3])("are parted in double precision: %d apart", async (splitting) => {
    for (const result of await outcomes("double", splitting)) expect(result.converged).toBe(true);
  });

  test.each([0, 1e-7, 1e-5])("end a run in single precision with a warning: %d apart", async (splitting) => {
    for (const { stopReason, warnings } of await outcomes("single", splitting))
      expect([stopReason, warnings.join()]).toEqual(["stalled", expect.stringContaining("single precision")]);
  });
});

test.each(PRECISIONS)(
  "of several sectors with one energy, the answer finds its vector again: %s",
  async (precision) => {
    const model = { lattice: [8], up: 2, down: 2, U: 0, ...SITE };
    const findAgain = vi.spyOn(FourVectorSector.prototype, "findAgain");
    for (const seed of [1, 2, 3, 4, 5]) {
      const { result, state } = await run({ model, solver: { seed } }, precision);
      expect([result.converged, plainFigures(state)[0]]).toEqual([
        true,
        expect.closeTo(-4 - 2 * Math.SQRT2, 8),
      ]);
    }
    expect(findAgain).toHaveBeenCalled();
    findAgain.mockRestore();
  },
);

test("observables and a total spin are those of Davidson's method", { tags: "slow" }, async () => {
  for (const [model, sector] of [
    [{ ...RING, basis: "momentum" }, { totalSpin: 1 }],
    [{ ...RING, ...SITE }, { momentum: [0] }],
  ]) {
    const own = { model, sector, output: { observables: true } };
    const [{ result, methodsUsed }, usual] = [await run(own, "single"), await solve(own)];
    expect([...methodsUsed].join()).toContain("four");
    expect(result.energy).toBeCloseTo(usual.energy, 8);
    expect(result.observables.kineticEnergy).toBeCloseTo(usual.observables.kineticEnergy, 4);
  }
});

test.each(["site", "momentum"])(
  "a long vector of doubles begins in single precision, and threads keep its digits: %s",
  { tags: "slow" },
  async (basis) => {
    const config = { model: { lattice: [12], up: 5, down: 6, U: 6, basis }, sector: { momentum: [1] } };
    const on = async (threads) => (await run({ ...config, solver: { threads } }, "double")).result;
    const [one, two] = [await on(1), await on(2)];
    expect(one.stored).toBeGreaterThan(30000);
    expect([one.converged, one.energy]).toEqual([true, expect.closeTo((await solve(config)).energy, 8)]);
    expect(two.energy).toBeCloseTo(one.energy, 13);
  },
);

describe.each(PRECISIONS)("in %s precision", (precision) => {
  const config = { model: { ...RING, ...SITE }, solver: { threads: 1 } };
  const [exact] = plainSpectrum(RING, 1);

  test("a limit gives a true upper bound, and the run goes on from its checkpoint", {
    tags: precision === "single" ? [] : ["slow"],
  }, async () => {
    const { columnAccesses } = (await run(config, precision)).result;
    for (const share of [0.3, 0.6, 0.97]) {
      const [checkpoint, maxColumns] = [
        join(scratchFolder(), "run.ckpt"),
        Math.floor(share * columnAccesses),
      ];
      const cut = { ...config, solver: { ...config.solver, maxColumns }, output: { checkpoint } };
      const { result, state } = await run(cut, precision);
      expect(result.stopReason).toBe("max-columns");
      expect(result.columnAccesses).toBeLessThanOrEqual(maxColumns);
      expect(plainFigures(state)[0]).toBeCloseTo(result.energy, 12);
      for (const memory of [result.input.solver.memory, "1GB"]) {
        const output = { checkpoint: `${checkpoint}.next${memory}` };
        const resumed = await resume(checkpoint, { solver: { maxColumns: 1e9, memory }, output });
        expect(resumed).toMatchObject({ converged: true, energy: expect.closeTo(exact, 8) });
      }
    }
  });

  test("a run may start from Davidson's vector of another U", async () => {
    const checkpoint = join(scratchFolder(), "run.ckpt");
    await solve({ ...config, model: { ...config.model, U: 3 }, output: { checkpoint } });
    const { result } = await run({ ...config, solver: { ...config.solver, start: checkpoint } }, precision);
    expect(result).toMatchObject({ converged: true, energy: expect.closeTo(exact, 8) });
  });
});

describe("the plan", () => {
  const model = { lattice: [4, 4], electrons: 16, U: 4, ...SITE };
  const planIn = (memory, solver = {}) => info({ model, solver: { threads: 2, memory, ...solver } });
  const least = (precision) => memoryOfFour({ model, solver: { threads: 2 } }, precision);

  test("takes the most digits that fit, and info tells which", async () => {
    const [single, double] = [await least("single"), await least("double")];
    for (const [memory, fourVectors] of [
      [2 ** 30, "double"],
      [double, "double"],
      [double - 1, "single"],
      [single, "single"],
    ]) {
      const plan = await planIn(memory);
      expect([plan.storage, plan.fourVectors, plan.memory.needed]).toEqual(["dense", fourVectors, single]);
      expect(plan.memory.planned).toBeLessThanOrEqual(memory);
    }
    expect((await planIn(single - 1)).storage).toBe("sparse");
    expect((await planIn(single - 1, { storage: "dense" })).obstacle).toContain("needs at least");
  });

  test.each([
    ["a count", { model, solver: { countDegeneracy: true } }],
    ["a small sector", { model: { ...model, electrons: 10 }, sector: { momentum: [0, 0], irrep: "A1" } }],
    ["momenta", { model: { ...model, basis: "momentum" } }],
  ])("with ample memory keeps Davidson's method for %s", async (_, config) => {
    const plan = await info({ ...config, solver: { memory: "2GB", ...config.solver } });
    expect([plan.storage, plan.fourVectors]).toEqual(["dense", undefined]);
  });

  test.each([
    { states: 2 },
    { countDegeneracy: true },
    { tol: 1e-10 },
    { maxColumns: 1e6 },
    { storage: "sparse" },
  ])("does not take four singles with %j", async (solver) => {
    expect(await planIn(await least("single"), solver)).not.toHaveProperty("fourVectors");
  });
});
