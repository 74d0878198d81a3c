import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { density, hopping, sumOf } from "../../../../hamiltonians/operators/operator-sum.ts";
import { groundState, groundStateOf, info, resume, solve } from "../../../../src/index.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { run, saved, scratchFolder } from "../../../support/command.ts";
import { largestDifference } from "../../../support/dense.ts";
import { fcidumpOf, fockMatrix, randomMolecule, smallMolecules } from "../../../support/molecules.ts";
import { plainHamiltonian } from "../../../support/plain-lattice.ts";
import { spinSpectrum, spinSquared } from "../../../support/spin.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const RUNS = 10;
const SELECTED = { endsOnWholeVector: false };

const solvers = fc.record({
  states: fc.constantFrom(1, 4),
  storage: fc.constantFrom("dense", "sparse"),
  threads: fc.constant(1),
});
const plainLattices = fc
  .record({
    lattice: fc.constantFrom([4], [5], [2, 2], [3, 2]),
    up: fc.integer({ min: 1, max: 3 }),
    down: fc.integer({ min: 1, max: 2 }),
    U: fc.constantFrom(30, 4, 0, -3),
    tPrime: fc.constantFrom(0, -0.6),
    basis: fc.constantFrom("momentum", "site"),
  })
  .filter(({ lattice, up, down }) => lattice[0] !== 3 || up + down < 5)
  .map((model) => ({ ...model }));

function expectLevels(result, levels, { states }) {
  const { energy, energies = [energy], converged, degeneracy } = result;
  const wanted = levels.slice(0, states).map((level) => level.energy);
  expect(converged).toBe(true);
  expect(energies).toHaveLength(wanted.length);
  expect(largestDifference(energies, wanted)).toBeLessThan(3e-8);
  for (const { totalSpin } of result.levels ?? []) expect(totalSpin).toBe(levels[0].spin);
  const lowest = levels.filter((level) => level.energy < energy + 1e-4);
  if (degeneracy === null || lowest.at(-1).energy > energy + 1e-9) return null;
  expect(degeneracy).toBe(lowest.length);
  return lowest;
}

test("a lattice's levels of each spin, and their observables, are those of plain diagonalisation", async () => {
  const models = fc.oneof(plainLattices, randomUnitCells(120, 6));
  await fc.assert(
    fc.property(models, solvers, fc.constantFrom(0, 64), async (model, solver, diagonaliseUpTo) => {
      const plain = plainHamiltonian(model);
      const spectrum = spinSpectrum(plain);
      for (const totalSpin of new Set(spectrum.map(({ spin }) => spin))) {
        const { result } = await execute(
          { model, sector: { totalSpin }, solver, output: { observables: true } },
          { crossovers: { diagonaliseUpTo } },
        );
        const levels = spectrum.filter(({ spin }) => spin === totalSpin);
        const lowest = expectLevels(result, levels, solver);
        const { observables, leadingDeterminants } = result;
        expect(observables.spinSquared).toBeCloseTo(totalSpin * (totalSpin + 1), 6);
        expect(leadingDeterminants[0].up).toHaveLength(model.up);
        if (!lowest) continue;
        const doubles = lowest.reduce((sum, level) => sum + level.doubles, 0) / lowest.length;
        expect(observables.doubleOccupancy).toBeCloseTo(doubles / plain.sites, 4);
      }
    }),
    { numRuns: RUNS },
  );
});

test("each level that is listed has the spin of an exact level, and has one unless spins are degenerate", async () => {
  await fc.assert(
    fc.property(fc.oneof(plainLattices, randomUnitCells(120, 6)), solvers, async (model, solver) => {
      const spectrum = spinSpectrum(plainHamiltonian(model));
      const { levels } = await solve({ model, solver: { ...solver, states: 6 } });
      for (const { energy, totalSpin } of levels) {
        const spins = spectrum
          .filter((level) => Math.abs(level.energy - energy) < 1e-5)
          .map(({ spin }) => spin);
        expect(new Set(spins).size > 1 ? [...spins, null] : spins).toContain(totalSpin);
      }
    }),
    { numRuns: RUNS },
  );
});

test("a molecule's state of each spin is an eigenstate of H and S² with the given electrons", async () => {
  await fc.assert(
    fc.property(smallMolecules, solvers, async (given, solver) => {
      const molecule = randomMolecule({ ...given, unrestricted: false });
      const [{ determinants, matrix }, sites] = [fockMatrix(molecule), molecule.n];
      const spectrum = spinSpectrum({ real: matrix, determinants, sites });
      const model = { fcidump: saved(fcidumpOf(molecule)) };
      for (const totalSpin of new Set(spectrum.map(({ spin }) => spin))) {
        const config = { model, sector: { totalSpin }, solver };
        const levels = spectrum.filter(({ spin }) => spin === totalSpin);
        const { result, amplitudes } = await groundState(config);
        expectLevels(result, levels, solver);
        const vector = Matrix.zeros(determinants.length, 1);
        for (const { up, down, amplitude } of amplitudes())
          vector.set(determinants.indexOf(Number(up) | (Number(down) << sites)), 0, amplitude);
        const residual = (operator, value) => operator.mmul(vector).sub(vector.clone().mul(value)).norm();
        expect(vector.norm()).toBeCloseTo(1, 10);
        expect(residual(new Matrix(matrix), result.energy)).toBeLessThan(1e-5);
        expect(residual(spinSquared(determinants, sites), totalSpin * (totalSpin + 1))).toBeLessThan(1e-4);
        const selected = await execute(
          { ...config, solver: { ...solver, storage: "sparse" } },
          { crossovers: SELECTED },
        );
        expect(selected.result.energy).toBeCloseTo(levels[0].energy, 6);
      }
    }),
    { numRuns: RUNS },
  );
});

test.each(["momentum", "site"])("selected CI in the %s basis gets past a ferromagnet", async (basis) => {
  const model = { lattice: [5], up: 2, down: 2, U: 40, t: -1, tPrime: -0.6, basis };
  const spectrum = spinSpectrum(plainHamiltonian(model));
  expect(spectrum[0].spin).toBe(2);
  for (const totalSpin of [0, 1]) {
    const { result } = await execute(
      { model, sector: { totalSpin }, solver: { storage: "sparse" }, output: { observables: true } },
      { crossovers: SELECTED },
    );
    expect(result.energy).toBeCloseTo(spectrum.find(({ spin }) => spin === totalSpin).energy, 6);
    expect(result.observables.totalSpin).toBe(totalSpin);
  }
});

test.each(["dense", "sparse"])(
  "nitrogen's lowest doublet is psi4's ²D, on %s storage",
  { tags: "slow" },
  async (storage) => {
    const { quartet, doublet } = JSON.parse(readFileSync("test/fixtures/psi4/nitrogen.json", "utf8"));
    const config = { model: { fcidump: "test/fixtures/psi4/nitrogen.fcidump", up: 4, down: 3 } };
    const lowest = await solve({ ...config, solver: { storage, states: 2 } });
    expect(largestDifference(lowest.energies, [quartet, doublet])).toBeLessThan(1e-7);
    expect(lowest.levels.map(({ totalSpin }) => totalSpin)).toEqual([1.5, 0.5]);
    const { result } = await execute(
      { ...config, sector: { totalSpin: 0.5 }, solver: { storage, countDegeneracy: true } },
      { crossovers: SELECTED },
    );
    expect(result).toMatchObject({ storage, converged: true, ...(storage === "dense" && { degeneracy: 5 }) });
    expect(Math.abs(result.energy - doublet)).toBeLessThan(1e-7);
  },
);

test("a run that is cut short passes no higher spin for the answer, and resumes with its penalty", async () => {
  const checkpoint = join(scratchFolder(), "run.ckpt");
  const model = { lattice: [7], up: 3, down: 3, U: 40, t: -1, tPrime: -0.6 };
  const config = { model, sector: { totalSpin: 1 } };
  const { columnAccesses, energy } = await solve(config);
  let doubted = 0;
  for (const share of [0.1, 0.3, 0.8]) {
    const maxColumns = Math.round(share * columnAccesses);
    const short = await solve({ ...config, solver: { maxColumns }, output: { checkpoint } });
    expect(short.converged).toBe(false);
    if (short.energy < energy - 1e-8) {
      doubted++;
      expect(short.warnings.join()).toContain("may be that of a higher spin");
      expect(short.errorEstimate).toBeNull();
    }
    expect((await resume(checkpoint)).energy).toBeCloseTo(energy, 8);
  }
  expect(doubted).toBeGreaterThan(0);
  await expect(resume(checkpoint, { sector: { totalSpin: 2 } })).rejects.toThrow("mismatched checkpoint");
});

test("screening drops no sector for a higher spin", async () => {
  const model = { lattice: [3, 2], boundary: "open", up: 3, down: 2, U: 200 };
  const spectrum = spinSpectrum(plainHamiltonian(model));
  expect(spectrum[0].spin).toBe(2.5);
  for (const totalSpin of [0.5, 1.5]) {
    const { result } = await execute({ model, sector: { totalSpin } }, { crossovers: { screenFrom: 0 } });
    // Fewer sectors would never be screened.
    expect(result.sectors.length).toBeGreaterThan(2);
    expect(result.energy).toBeCloseTo(spectrum.find(({ spin }) => spin === totalSpin).energy, 7);
  }
});

test("a sweep runs over the spin, and info counts the filling that is solved", async () => {
  const model = { lattice: [4], up: 2, down: 2, U: 4 };
  const config = saved(JSON.stringify({ model, sweep: { totalSpin: [0, 1, 2] } }), "spins.json");
  const { rows } = JSON.parse(run("sweep", [config, "--out", scratchFolder()], "--json --quiet").stdout);
  const spectrum = spinSpectrum(plainHamiltonian(model));
  expect(rows.map(({ totalSpin }) => totalSpin)).toEqual([0, 1, 2]);
  for (const { totalSpin, energy } of rows)
    expect(energy).toBeCloseTo(spectrum.find(({ spin }) => spin === totalSpin).energy, 8);
  expect(await info({ model, sector: { totalSpin: 2 } })).toMatchObject({
    totalDimension: 36,
    sectors: [{ dimension: 1 }],
  });
});

test.each([
  [{ sector: { totalSpin: 0.3 } }, "give 0, 0.5, 1"],
  [{ sector: { totalSpin: 0.5 } }, "4 electrons have a whole spin; give 0 to 2"],
  [{ sector: { totalSpin: 3 } }, "at most the spin 2"],
  [{ model: { lattice: [4], up: 3, down: 1, U: 4 } }, "at least the spin 1"],
  [{ sector: { totalSpin: 1, spinFlip: 1 } }, "spinFlip = 1 is for even spins"],
  [{ sector: { totalSpin: 2, momentum: [1] } }, "no state of the given momentum"],
  [{ solver: { method: "gcd-grad-ls" } }, "cannot keep to one spin"],
  [{ model: { matrix: "any.mtx" } }, "a matrix has no electrons"],
  [{ model: { fcidump: "test/fixtures/psi4/hydroxyl.fcidump" } }, "unrestricted"],
])("%j is refused", async (changes, cause) => {
  const config = { model: { lattice: [4], up: 2, down: 2, U: 4 }, sector: { totalSpin: 0 }, ...changes };
  await expect(solve(config)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(cause),
  });
});

test("a sum has a total spin only if it commutes with S²", async () => {
  const dimer = sumOf([hopping(0, 1).times(-1), density(0, "up").times(density(0, "down"))]);
  const config = { orbitals: 2, up: 1, down: 1 };
  const triplet = await groundStateOf(dimer, { ...config, sector: { totalSpin: 1 } });
  expect(triplet.result.energy).toBeCloseTo(0, 12);
  const ising = dimer.plus(...["up", "down"].map((spin) => density(0, spin).times(density(1, spin))));
  await expect(groundStateOf(ising, { ...config, sector: { totalSpin: 1 } })).rejects.toThrow(
    "depends on the spin",
  );
  const { result } = await groundStateOf(ising, { ...config, solver: { states: 2 } });
  expect(result.levels.map(({ totalSpin }) => totalSpin)).toEqual([null, null]);
});
