import { expect, test } from "vitest";
import { CROSSOVERS } from "../../../../solvers/runtime/crossovers.ts";
import { understand } from "../../../../src/config/understand.ts";
import { groundState, info } from "../../../../src/index.ts";
import { loadProblem } from "../../../../src/problems/load-problem.ts";
import { planSolve } from "../../../../src/tasks/solve/choose-basis.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";

const square = (up, U, rest = {}) => ({ lattice: [4, 4], up, down: up, U, ...rest });

async function basisOf(config, request = {}) {
  const { problem } = await planSolve(await loadProblem(understand(config)), request);
  return problem.source?.basis;
}

test("strong coupling goes to the sites; weak coupling and small models stay in momenta", async () => {
  const scaled = { lattice: [16], up: 8, down: 8, U: 8e-3, t: 1e-3 };
  for (const model of [square(8, 8), square(8, -8), square(7, 8), scaled])
    expect(await basisOf({ model }), JSON.stringify(model)).toBe("site");
  const small = { lattice: [6], up: 3, down: 3, U: 50 };
  for (const model of [
    square(5, 4),
    square(6, 1),
    square(8, 0),
    { lattice: [5, 3], up: 6, down: 5, U: 2 },
    small,
  ])
    expect(await basisOf({ model }), JSON.stringify(model)).toBe("momentum");
});

test("a run that needs the vector or the steps in momenta stays there, and a given basis is obeyed", async () => {
  const model = { lattice: [6], up: 3, down: 3, U: 4 };
  const crossovers = { ...CROSSOVERS, siteCostFactor: 0 };
  const three = [[0], [1], [5]];
  expect(await basisOf({ model }, { crossovers })).toBe("site");
  for (const config of [
    { model: { ...model, basis: "momentum" } },
    { output: { state: "state" } },
    { output: { checkpoint: "run.ckpt" } },
    { output: { trace: "trace.csv" } },
    { output: { determinants: 1000 } },
    { solver: { start: "run.ckpt" } },
    { solver: { maxColumns: 100 } },
    { solver: { storage: "sparse" } },
    { solver: { method: "gcd-grad-ls" } },
    { solver: { referenceUp: three, referenceDown: three } },
    { sector: { totalSpin: 1 } },
  ])
    expect(await basisOf({ model, ...config }, { crossovers }), JSON.stringify(config)).toBe("momentum");
  for (const request of [{ handlesState: true }, { onlySector: 0 }])
    expect(await basisOf({ model }, { crossovers, ...request })).toBe("momentum");
});

test("where only the vectors on sites fit the memory they are taken, whatever they cost", async () => {
  const model = { lattice: [18], up: 9, down: 9, U: 0.1 };
  const [inMomenta, onSites] = await Promise.all(
    ["momentum", "site"].map(async (basis) => (await info({ model: { ...model, basis } })).memory.needed),
  );
  const request = { crossovers: { ...CROSSOVERS, siteCostFactor: Infinity } };
  expect(await basisOf({ model, solver: { memory: 2 * inMomenta } }, request)).toBe("momentum");
  expect(await basisOf({ model, solver: { memory: 0.98 * inMomenta } }, request)).toBe("site");
  expect(await basisOf({ model, solver: { memory: 0.98 * inMomenta, maxTime: 0.1 } }, request)).toBe(
    "momentum",
  );
  expect(await basisOf({ model, solver: { memory: 0.5 * onSites } }, request)).toBe("momentum");
});

test("info tells the basis of the run, and describes the problem in momenta", async () => {
  const model = { lattice: [12], up: 6, down: 6, U: 100, tPrime: 0.2, twist: [0.5] };
  const [chosen, given] = await Promise.all(
    [{}, { basis: "momentum" }].map((own) => info({ model: { ...model, ...own } })),
  );
  const { methodsUsed } = await execute({ model }, { signal: AbortSignal.abort() });
  expect([chosen.workingBasis, given.workingBasis, methodsUsed.has("work-on-sites")]).toEqual([
    "site",
    "momentum",
    true,
  ]);
  for (const key of ["sectors", "reference", "referenceEnergy", "entriesPerColumn", "dimension", "momentum"])
    expect(chosen[key]).toEqual(given[key]);
  // The library's state must be the one that its result describes.
  const { state, result } = await groundState({ model }, { signal: AbortSignal.abort() });
  const [{ up, down, amplitude }] = result.leadingDeterminants;
  const bits = (names) => names.reduce((sum, [k]) => sum + (1n << BigInt(k)), 0n);
  const own = Iterator.from(state?.amplitudes() ?? []).find(
    (one) => one.up === bits(up) && one.down === bits(down),
  );
  expect(own?.amplitude).toBeCloseTo(amplitude, 12);
});
