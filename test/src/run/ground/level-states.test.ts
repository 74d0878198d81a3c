import { afterEach, describe, expect, test, vi } from "vitest";
import { DiagonalisedSector } from "../../../../solvers/krylov/direct.ts";
import { IteratedSector } from "../../../../solvers/krylov/iterated-sector.ts";
import { Monitor } from "../../../../solvers/runtime/monitor.ts";
import { Search } from "../../../../solvers/search/search.ts";
import { runTask } from "../../../../src/run/lifecycle.ts";
import { taskNamed } from "../../../../src/tasks/registry.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { range } from "../../../support/plain-lattice.ts";
import { memoryFor, SAWTOOTH } from "../../../support/special-models.ts";

const [{ limitReached }, { run: search }] = [Monitor.prototype, Search.prototype];
afterEach(() => {
  vi.restoreAllMocks();
  Monitor.prototype.limitReached = limitReached;
  Search.prototype.run = search;
});

const crossovers = { diagonaliseUpTo: 0 };
/** Electrons that avoid each other in a flat band at -2. The first level has one state at each momentum, the second three. */
const SMALL = { lattice: [4], twist: [0.1], up: 3, down: 0, U: 4, unitCell: SAWTOOTH };
const LARGE = { ...SMALL, lattice: [5], up: 2, down: 1 };
/** Its lowest levels lie at different momenta. */
const RING = { lattice: [7], twist: [0.1], up: 2, down: 1, U: 4, basis: "site" };
const output = { observables: true };
const solve = async (config, signal?) => (await execute(config, { crossovers, signal })).result;

/** Calls `onLook` before each look at the limits, and tells it whether a search is running. A spy would be slow. */
function watchLimits(onLook) {
  let [looks, isSearching] = [0, true];
  Search.prototype.run = function () {
    isSearching = true;
    return search.call(this).finally(() => {
      isSearching = false;
    });
  };
  Monitor.prototype.limitReached = function (columns) {
    onLook({ look: looks++, columns: this.columnAccesses, isSearching }, this);
    return limitReached.call(this, columns);
  };
}

/** Runs with each kind of limit at `count` moments after a search, while its states are read and found again. */
async function* cutShort(run, config, count) {
  const moments = [];
  watchLimits((moment) => moment.isSearching || moments.push(moment));
  const whole = await run(config);
  expect(whole.converged).toBe(true);
  expect(moments.at(-1).columns, "vectors are found again").toBeGreaterThan(moments[0].columns);
  for (const k of range(count))
    for (const [turn, limit] of ["max-columns", "max-time", "interrupted"].entries()) {
      const { look, columns } = moments[Math.floor(((3 * k + turn) * moments.length) / (3 * count))];
      const controller = new AbortController();
      watchLimits((moment, monitor) => {
        if (moment.look < look) return;
        if (limit === "interrupted") controller.abort();
        if (limit === "max-time") monitor.startedAt = -1e10;
      });
      const limits = limit === "max-columns" ? { maxColumns: columns + 1 } : { maxTime: 1e6 };
      const result = await run({ ...config, solver: { ...config.solver, ...limits } }, controller.signal);
      expect(["tolerance", limit]).toContain(result.stopReason);
      yield { limit, result, whole };
    }
}

/** With room for so many `vectors` beyond the least memory, so that sectors lose theirs. */
async function withMemory(config, vectors) {
  const solver = { threads: 1, storage: "dense", countDegeneracy: true, ...config.solver };
  return { ...config, solver: { ...solver, memory: await memoryFor({ ...config, solver }, vectors) } };
}

async function checkObservables(model, degeneracy, vectors, count) {
  const config = await withMemory({ model, output }, vectors);
  let partial = 0;
  for await (const { limit, result, whole } of cutShort(solve, config, count)) {
    const { energy, observables, warnings } = result;
    expect([energy, result.degeneracy]).toEqual([whole.energy, degeneracy]);
    if (limit === "interrupted") expect(observables).toBeNull();
    else if (observables.averagedStates === degeneracy) expect(observables).toEqual(whole.observables);
    else {
      partial++;
      expect(warnings.join()).toContain(`A limit (${limit}) came before all ${degeneracy} states`);
      expect(observables.kineticEnergy).toBeCloseTo(-6, 7);
    }
  }
  expect(partial).toBeGreaterThan(0);
}

async function checkStates(count) {
  const config = await withMemory({ model: RING, solver: { states: 4 } }, 0);
  for await (const { result, whole } of cutShort(solve, config, count)) {
    expect(result.energies).toEqual(whole.energies);
    for (const [k, { totalSpin }] of result.levels.entries())
      expect([null, whole.levels[k].totalSpin]).toContain(totalSpin);
  }
}

async function checkTotalSpin(count) {
  const config = await withMemory(
    { model: { ...SMALL, up: 2, down: 1 }, sector: { totalSpin: 1.5 }, output },
    0,
  );
  let unknown = 0;
  for await (const { result } of cutShort(solve, config, count)) {
    expect(result.energy).toBeCloseTo(-6, 7);
    if (result.observables) expect(result.observables.spinSquared).toBeCloseTo(3.75, 7);
    if (result.converged) continue;
    unknown++;
    expect(result.warnings.join()).toContain("known to have the total spin 1.5");
  }
  expect(unknown).toBeGreaterThan(0);
}

const quench = (config, signal?) =>
  runTask(
    taskNamed("evolve"),
    { ...config, evolve: { times: [0], model: { U: 1 } } },
    { crossovers, signal },
  );

describe("a limit gives the result so far", () => {
  test("while observables are averaged", () => checkObservables(SMALL, 4, 0, 1));
  test("while the spins of several states are measured", () => checkStates(1));
  test("while a total spin is confirmed", () => checkTotalSpin(1));

  test("and costs one level, where the answer has lost the vectors of several", async () => {
    const config = { model: RING, sector: { momentum: [1] }, solver: { threads: 1, states: 3 } };
    const tight = await withMemory(config, 0);
    const { columnAccesses, energies } = await solve(tight);
    const { keep } = IteratedSector.prototype;
    vi.spyOn(IteratedSector.prototype, "keep").mockImplementation(function () {
      this.discard();
      keep.call(this);
    });
    const whole = await solve(tight);
    const cut = await solve({ ...tight, solver: { ...tight.solver, maxColumns: columnAccesses + 30 } });
    expect(cut.energies).toEqual(energies);
    expect(cut.projectedEnergy).toBeCloseTo(energies[0], 6);
    expect(cut.columnAccesses - columnAccesses).toBeLessThan((whole.columnAccesses - columnAccesses) / 2);
  });

  test("at many moments of each", { tags: "slow", timeout: 900_000 }, async () => {
    await checkObservables(SMALL, 4, 0, 15);
    await checkObservables(LARGE, 15, 20, 3);
    await checkStates(10);
    await checkTotalSpin(15);
  });

  test("while a task copies its ground level", { tags: "slow", timeout: 900_000 }, async () => {
    for await (const { limit, result } of cutShort(quench, { model: LARGE, solver: { threads: 1 } }, 2))
      expect(result).toMatchObject({ stopReason: limit, partial: true, degeneracy: null, rows: [] });
  });
});

describe("a run fails", () => {
  test.for([
    ["solve", solve],
    ["evolve", quench],
  ])("in %s if a sector hands out one state twice", async ([, run]) => {
    const { vector } = DiagonalisedSector.prototype;
    vi.spyOn(DiagonalisedSector.prototype, "vector").mockImplementation(function () {
      return vector.call(this, 0);
    });
    const config = { model: { ...SMALL, up: 1, down: 1, U: 0 }, output };
    await expect(run(config)).rejects.toThrow("the states of a level are orthonormal");
  });

  test("if a level that is found again lies higher", async () => {
    const { vector } = IteratedSector.prototype;
    vi.spyOn(IteratedSector.prototype, "vector").mockImplementation(function (level) {
      this.levels = this.levels.map((own) => ({ ...own, energy: own.energy - 1 }));
      return vector.call(this, level);
    });
    await expect(solve(await withMemory({ model: SMALL, output }, 0))).rejects.toThrow(
      "a level that is found again has the energy that it had",
    );
  });

  test("if a sector counts more states than it has", async () => {
    const { refine } = DiagonalisedSector.prototype;
    vi.spyOn(DiagonalisedSector.prototype, "refine").mockImplementation(async function () {
      const stop = await refine.call(this);
      this.levels[0].copies = 2;
      return stop;
    });
    await expect(solve({ model: { lattice: [4], up: 1, down: 1, U: 4 } })).rejects.toThrow(
      "a sector has no more states than its dimension",
    );
  });
});
