import { readFileSync } from "node:fs";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runTask } from "../../../src/run/lifecycle.ts";
import { taskNamed } from "../../../src/tasks/registry.ts";
import { execute } from "../../../src/tasks/solve/execute.ts";
import { largestDifference } from "../../support/dense.ts";
import { grid, plainHamiltonian, range } from "../../support/plain-lattice.ts";
import { expectRows, plainQuench } from "../../support/plain-quench.ts";
import { plainObservables, plainSector } from "../../support/plain-sector.ts";
import { localWave, plainCurve, plainLattice, planeWaves } from "../../support/plain-spectra.ts";
import { memoryFor, sizeOf, specialModels } from "../../support/special-models.ts";
import { latticeStates, misses, plainRows } from "../../support/thermal.ts";

const { cases } = JSON.parse(readFileSync("test/fixtures/special-exact.json", "utf8"));

const roughly = (known) =>
  typeof known === "number"
    ? expect.closeTo(known, 5.7)
    : Array.isArray(known)
      ? known.map(roughly)
      : Object.fromEntries(Object.entries(known).map(([key, value]) => [key, roughly(value)]));

test.for(cases)(
  "$command, case %$, no longer has the fault that $kind",
  async ({ command, config, expect: known }) => {
    const result =
      command === "solve"
        ? (await execute(config, {})).result
        : await runTask(taskNamed(command), config, {});
    expect(result).toMatchObject(roughly(known));
    if (config.output?.observables) expect(result.observables.averagedStates).toBeGreaterThan(0);
    if (!config.solver?.maxColumns) expect(result.converged).toBe(true);
  },
);

const solver = { threads: 1 };
/** Without diagonalisation even a small sector is iterated, as a large one would be. */
const executions = fc.constantFrom({}, { crossovers: { diagonaliseUpTo: 0 } });
const within = (most) => (sites, up, down) => sizeOf(sites, up, down) <= most;

/** The sector must hold a state, and its lowest level must stand clear of the next. */
function exactSector({ model, sector }) {
  const exact = plainSector(model, sector);
  const { levels } = exact;
  const degeneracy = levels.filter((energy) => energy < levels[0] + 1e-10).length;
  fc.pre(degeneracy > 0 && (levels[degeneracy] ?? Infinity) > levels[0] + 1e-3);
  return { ...exact, degeneracy };
}

/** A task may give up on a level of more states than an iterated sector can hold, if it says so. */
function hasLevel(result, { levels, degeneracy }) {
  if (degeneracy > 25 && result.stopReason === "memory") {
    expect(result.warnings.join()).toContain("Not all states of the ground level");
    return false;
  }
  expect([result.stopReason, result.degeneracy]).toEqual(["tolerance", degeneracy]);
  expect(result.energy ?? result.initialEnergy).toBeCloseTo(levels[0], 7);
  return true;
}

const PROPERTIES = {
  solve: (most) =>
    fc.property(
      specialModels(within(most)),
      executions,
      fc.record({
        states: fc.constantFrom(1, 1, 2, 5),
        way: fc.constantFrom({}, { storage: "sparse" }, ...[0, 12, 40].map((spare) => ({ spare }))),
      }),
      async (drawn, execution, { states, way: { storage, spare } }) => {
        const { model, sector } = drawn;
        const exact = exactSector(drawn);
        const wanted = exact.levels.slice(0, states);
        const config = {
          model,
          sector,
          solver: { ...solver, states: wanted.length, storage },
          output: { observables: true },
        };
        if (spare !== undefined) {
          Object.assign(config.solver, { storage: "dense", countDegeneracy: true });
          config.solver.memory = await memoryFor(config, spare);
        }
        const { result } = await execute(config, execution);
        const { observables, degeneracy, warnings } = result;
        expect(result.stopReason).toBe("tolerance");
        expect(result.energies ?? [result.energy]).toEqual(roughly(wanted));
        if (degeneracy === null) expect(exact.degeneracy).toBeGreaterThan(spare === undefined ? 25 : 1);
        else expect(degeneracy).toBe(exact.degeneracy);
        if (degeneracy === null)
          return void expect(warnings.join()).toContain("Other states may share its level");
        expect(observables.averagedStates).toBe(degeneracy);
        expectRows(
          [{ ...observables, spinCorrelation: observables.spinCorrelation.flat() }],
          [plainObservables(exact)],
          1e-5,
        );
      },
    ),

  spectrum: (most) =>
    fc.property(
      specialModels((sites, up, down) =>
        grid(2, [-1, 0, 1]).every(([u, d]) => u * d !== 0 || within(most)(sites, up + u, down + d)),
      ),
      executions,
      fc.record({ operator: fc.constantFrom("electron", "spin", "charge"), isLocal: fc.boolean() }),
      async (drawn, execution, { operator, isLocal }) => {
        const { model, sector, sites } = drawn;
        const exact = exactSector(drawn);
        const curve = { operator, omega: [-8, 12], points: 41, broadening: 0.3 };
        const spectrum = isLocal ? { ...curve, localSites: [0, sites - 1] } : curve;
        const result = await runTask(taskNamed("spectrum"), { model, sector, solver, spectrum }, execution);
        if (!hasLevel(result, exact)) return;
        const { poles } = plainLattice(model, exact.spectrum);
        expect(result.spectra).toHaveLength(
          isLocal ? 2 : model.lattice.reduce((cells, side) => cells * side),
        );
        for (const { site, momentum, omega, values } of result.spectra) {
          const waves = isLocal ? localWave(sites, site) : planeWaves(model, operator, momentum);
          const known = plainCurve(poles(operator, waves), omega, curve.broadening);
          expect(largestDifference(values, known), `${site ?? momentum}`).toBeLessThan(1e-5);
        }
      },
    ),

  thermal: (most) =>
    fc.property(
      specialModels((sites, up, down) => within(most)(sites, (up + down) >> 1, (up + down + 1) >> 1)),
      fc.boolean(),
      async ({ model: { basis: _, ...model }, sites }, mayBeGrand) => {
        const isGrand = mayBeGrand && sites <= 4;
        const thermal = { temperatures: [0.05, 0.7, 3], ...(isGrand && { chemicalPotential: 0.5 }) };
        const { rows } = await runTask(taskNamed("thermal"), { model, solver, thermal }, {});
        expect(misses(rows, plainRows(latticeStates(model, isGrand), thermal), 1e-7, 0)).toEqual([]);
      },
    ),

  evolve: (most) =>
    fc.property(specialModels(within(most)), executions, fc.nat(3), async (drawn, execution, kind) => {
      const { model, sector, sites } = drawn;
      const exact = exactSector(drawn);
      const changes = [
        { U: 2.5 },
        { twist: model.lattice.map((side) => (side > 1 ? 0.25 : 0)) },
        model.basis === "momentum"
          ? { t: 0.5 }
          : { siteEnergies: range(sites).map((i) => (i === 0 ? 1.5 : 0)) },
        model.unitCell ? { U: 0 } : { V: 1 },
      ][kind];
      const evolve = { times: [0, 0.4, 2.5], model: changes };
      const result = await runTask(taskNamed("evolve"), { model, sector, solver, evolve }, execution);
      if (!hasLevel(result, exact)) return;
      const known = plainQuench(exact.matrix, plainHamiltonian({ ...model, ...changes }), evolve);
      expectRows(result.rows, known.rows, 1e-6);
    }),
};

describe.for(Object.keys(PROPERTIES))("%s agrees with full diagonalisation", (command) => {
  test("on special models", () => fc.assert(PROPERTIES[command](25), { numRuns: 20, endOnFailure: true }));

  test("on many larger ones", { tags: "slow", timeout: 900_000 }, () =>
    fc.assert(PROPERTIES[command](150), { numRuns: 300, endOnFailure: true }),
  );
});
