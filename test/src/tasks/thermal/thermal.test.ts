import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { resume, thermal } from "../../../../src/index.ts";
import { resumeWith } from "../../../../src/tasks/resume.ts";
import exact from "../../../fixtures/thermal-exact.json" with { type: "json" };
import { saved, scratchFolder } from "../../../support/command.ts";
import { fcidumpOf, fockMatrix, randomMolecule } from "../../../support/molecules.ts";
import {
  latticeStates,
  misses,
  plainRows,
  plainStates,
  QUANTITIES,
  sampled,
} from "../../../support/thermal.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const SLOW = { tags: "slow" };
const references = exact.entries.map(({ config, expect: { rows } }, i) => [i + 1, config, rows]);
const ring = { lattice: [4], up: 2, down: 2, U: 4 };

async function expectBothWays(config, states) {
  const known = plainRows(states, config.thermal);
  expect(misses((await thermal(config)).rows, known, 1e-8, 5)).toEqual([]);
  expect(misses((await sampled(config)).rows, known, 1e-8, 5)).toEqual([]);
}

test.each(references)("full diagonalisation gives reference %i, with no error", async (_, config, known) => {
  const { rows, converged } = await thermal({ ...config, solver: { threads: 1 } });
  expect(converged).toBe(true);
  expect(misses(rows, known, 1e-7, 0)).toEqual([]);
  expect(rows.flatMap((row) => QUANTITIES.filter((key) => row[`${key}Error`] !== 0))).toEqual([]);
});

test.each(references)("sampling gives reference %i within its errors", SLOW, async (_, config, known) => {
  const { rows } = await sampled(config);
  expect(misses(rows, known, 1e-4, 4)).toEqual([]);
  expect(rows.at(-1).energyError).toBeGreaterThan(1e-4);
});

test("random lattices agree with plain diagonalisation", SLOW, async () => {
  const ensembles = fc.option(fc.integer({ min: -2, max: 4 }), { nil: undefined });
  await fc.assert(
    fc.property(randomUnitCells(40, 4), ensembles, (model, chemicalPotential) =>
      expectBothWays(
        { model, thermal: { temperatures: [0.02, 0.4, 3], chemicalPotential, samples: 8 } },
        latticeStates(model, chemicalPotential !== undefined),
      ),
    ),
    { numRuns: 25 },
  );
});

test.each([
  ["a complex H", { lattice: [5], up: 2, down: 1, U: 3, twist: [0.2] }],
  ["U = 0", { ...ring, U: 0 }],
  ["a diagonal H", { ...ring, t: 0 }],
  ["no electron", { ...ring, up: 0, down: 0 }],
  ["a full lattice", { ...ring, up: 4, down: 4 }],
])("%s agrees with plain diagonalisation", (_, model) =>
  expectBothWays(
    { model, thermal: { temperatures: [1e-3, 2, 0.3], samples: 6 } },
    latticeStates(model, false),
  ),
);

test.each([
  [false, undefined],
  [true, undefined],
  [true, 0.5],
])(
  "a molecule, unrestricted %s, at μ = %s agrees with plain diagonalisation",
  SLOW,
  (unrestricted, chemicalPotential) => {
    const molecule = randomMolecule({ irreps: [1, 2, 1], up: 2, down: 1, unrestricted });
    const matrixAt = (filling) => {
      const { matrix, determinants } = fockMatrix({ ...molecule, ...filling });
      return { real: matrix, determinants };
    };
    return expectBothWays(
      {
        model: { fcidump: saved(fcidumpOf(molecule)) },
        thermal: { temperatures: [0.01, 5], chemicalPotential, samples: 6 },
      },
      plainStates(matrixAt, 3, chemicalPotential === undefined ? 3 : undefined),
    );
  },
);

test("the entropy runs from the logarithm of the degeneracy to that of the dimension", async () => {
  // Two electrons in the ring's two orbitals of zero energy have 6 states.
  const config = { model: { ...ring, U: 0 }, thermal: { temperatures: [1e-300, 1e9], samples: 2 } };
  for (const { rows } of [await thermal(config), await sampled(config)]) {
    expect(rows[0].entropy).toBeCloseTo(Math.log(6), 7);
    expect(rows[1].entropy).toBeCloseTo(Math.log(70), 7);
    expect(rows.flatMap(Object.values).filter((value) => !Number.isFinite(value))).toEqual([]);
  }
});

test("the grand canonical ensemble needs no filling", async () => {
  const { rows } = await thermal({
    model: { lattice: [4], U: 4 },
    thermal: { temperatures: [1], chemicalPotential: 2 },
  });
  expect(rows[0].electrons).toBeCloseTo(4, 10);
});

test("a limit gives only finished rows, and resume the digits of an unbroken run", async () => {
  const config = { model: { ...ring, lattice: [5] }, thermal: { temperatures: [0.001, 2], samples: 4 } };
  const whole = await sampled(config);
  const checkpoint = join(scratchFolder(), "run.ckpt");
  const maxColumns = Math.round(0.7 * whole.columnAccesses);
  const cut = await sampled({ ...config, solver: { maxColumns }, output: { checkpoint } });
  expect(cut).toMatchObject({ partial: true, converged: false, stopReason: "max-columns" });
  expect(cut.columnAccesses).toBeLessThanOrEqual(maxColumns);
  expect(cut.rows.map(({ temperature }) => temperature)).toEqual([0.001]);
  expect(misses(cut.rows, whole.rows.slice(0, 1), 1e-12, 0)).toEqual([]);
  const rest = await resumeWith(checkpoint, {}, { crossovers: { diagonaliseUpTo: 0 } });
  expect(rest.rows).toEqual(whole.rows);
  expect(rest.columnAccesses).toBeLessThan(1.2 * whole.columnAccesses);
});

test("threads and a signal do not change the digits", SLOW, async () => {
  const config = {
    model: { lattice: [8], up: 4, down: 4, U: 4, boundary: ["open"] },
    thermal: { temperatures: [0.1, 2], samples: 4 },
  };
  const whole = await thermal({ ...config, solver: { threads: 1 } });
  const [checkpoint, stop] = [join(scratchFolder(), "run.ckpt"), new AbortController()];
  const cut = await thermal(
    { ...config, solver: { threads: 2 }, output: { checkpoint } },
    { signal: stop.signal, onProgress: ({ pieces }) => pieces.name === "sectors" && stop.abort() },
  );
  expect(cut).toMatchObject({ partial: true, stopReason: "interrupted", rows: [] });
  expect((await resume(checkpoint)).rows).toEqual(whole.rows);
  expect((await thermal({ ...config, solver: { seed: 2 } })).rows).not.toEqual(whole.rows);
});

test("a sector, and work beyond the memory, are refused", async () => {
  const table = { temperatures: [1] };
  await expect(thermal({ model: ring, sector: { spinFlip: 1 }, thermal: table })).rejects.toThrow(
    /sector.spinFlip = 1: thermal sums/,
  );
  const model = { lattice: [14], up: 7, down: 7, U: 4 };
  await expect(thermal({ model, solver: { memory: "200MB" }, thermal: table })).rejects.toThrow(
    /thermal needs at least \d+ MB/,
  );
});

test("levels spread over nine decades never settle, and the run says so", SLOW, async () => {
  const siteEnergies = Array.from({ length: 150 }, (_, i) => 1e9 ** (i / 149));
  const model = { lattice: [150], boundary: "open", up: 1, down: 0, U: 0, siteEnergies };
  const result = await sampled({ model, solver: { threads: 1 }, thermal: { temperatures: [1], samples: 2 } });
  expect(result).toMatchObject({ stopReason: "stalled", converged: false, partial: false });
  expect(result.rows).toHaveLength(1);
  expect(result.warnings).toEqual([expect.stringMatching(/has not settled/)]);
});
