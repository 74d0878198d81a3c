import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError, resume, solve, spectrum } from "../../../../src/index.ts";
import { run, scratchFolder, start } from "../../../support/command.ts";
import { largestDifference } from "../../../support/dense.ts";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const RING = { lattice: [8], up: 4, down: 3, U: 4 };
const HONEYCOMB = { lattice: [3, 1], geometry: "honeycomb", up: 1, down: 1, U: 4, twist: [0.2, 0] };
const WATER = { fcidump: "test/fixtures/psi4/water.fcidump", frozenCore: 2 };

function expectSameCurves({ spectra }, known, within = 1e-5) {
  expect(spectra).toHaveLength(known.spectra.length);
  for (const [i, { values }] of known.spectra.entries())
    expect(largestDifference(spectra[i].values, values)).toBeLessThan(within);
}

test.each([
  ["a ring", { ...RING, lattice: [6] }, 1],
  ["a twisted honeycomb", HONEYCOMB, 2],
])("the weights of %s obey the sum rules", async (_, model, orbitals) => {
  const { observables, energy } = await solve({
    model,
    solver: { tol: 1e-11 },
    output: { observables: true },
  });
  const of = async (operator, more) =>
    (await spectrum({ model: { ...model, ...more }, spectrum: { operator } })).spectra;
  const withOneMore = await solve({ model: { ...model, up: model.up + 1 } });
  const withOneDown = await solve({ model: { ...model, down: model.down + 1 } });
  const lowestAddition = Math.min(withOneMore.energy, withOneDown.energy) - energy;
  for (const [k, { poles, weights }] of (await of("electron")).entries()) {
    expect(sum(weights)).toBeCloseTo(orbitals, 7);
    if (model.up !== model.down) continue;
    const removal = sum(weights.filter((_, n) => poles[n] < lowestAddition - 1e-6));
    expect(removal).toBeCloseTo(observables.momentumDistribution[k] / 2, 5);
  }
  for (const operator of ["spin", "charge"])
    for (const [k, { weights }] of (await of(operator)).entries())
      expect(sum(weights)).toBeCloseTo(observables[`${operator}StructureFactor`][k], 5);
});

test.each(["momentum", "site"])("free electrons have their band in the %s basis", async (basis) => {
  const { spectra } = await spectrum({ model: { lattice: [6], up: 2, down: 2, U: 0, basis } });
  for (const { momentum, poles, weights, omega } of spectra) {
    expect(poles).toEqual([expect.closeTo(-2 * Math.cos((Math.PI * momentum[0]) / 3), 7)]);
    expect(weights).toEqual([expect.closeTo(1, 7)]);
    expect(omega).toEqual(spectra[0].omega);
    expect(omega[0] < poles[0] && poles[0] < omega.at(-1)).toBe(true);
  }
});

test("half filling needs only the runs that add an electron", async () => {
  const config = { model: { lattice: [6], electrons: 6, U: 4, V: 1 }, spectrum: { omega: [-6, 14] } };
  const mirrored = await spectrum(config);
  const whole = await spectrum({ ...config, sector: { spinFlip: 1 } });
  expectSameCurves(mirrored, whole);
  expect(mirrored.columnAccesses).toBeLessThan(0.7 * whole.columnAccesses);
});

test("a level of one total spin has the same electron spectrum for every Sz", { tags: "slow" }, async () => {
  const of = (up, down) =>
    spectrum({
      model: { lattice: [6], up, down, U: 4 },
      sector: { totalSpin: 1 },
      spectrum: { omega: [-6, 10] },
    });
  expectSameCurves(await of(3, 3), await of(4, 2));
});

test("a molecule's orbitals keep their numbers beside a frozen core", async () => {
  const { spectra } = await spectrum({ model: WATER });
  expect(spectra.map(({ site }) => site)).toEqual([3, 4, 5, 6, 7]);
  for (const { weights } of spectra) expect(sum(weights)).toBeCloseTo(1, 7);
});

test.each([
  [{ model: RING, spectrum: { momenta: [[0, 1]] } }, "one for each cell vector"],
  [{ model: RING, spectrum: { localSites: [8] } }, "from 0 to 7"],
  [{ model: RING, spectrum: { localSites: [0], momenta: [[0]] } }, "only one of them"],
  [{ model: WATER, spectrum: { momenta: [[0]] } }, "only a lattice has momenta"],
  [{ model: WATER, spectrum: { localSites: [1] } }, "no active orbital"],
  [{ model: { lattice: [4, 4], electrons: 16, U: 8 }, solver: { memory: "200MB" } }, /needs at least \d+/],
])("bad input is refused before any work: %#", async (config, cause) => {
  const reports = [];
  const error = await spectrum(config, { onProgress: (progress) => reports.push(progress) }).catch((e) => e);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(cause);
  expect(reports).toEqual([]);
});

test("a signal or a limit gives the finished spectra, and resume does only the rest", async () => {
  const checkpoint = join(scratchFolder(), "spectrum.ckpt");
  const config = { model: { ...RING, down: 4 }, spectrum: { omega: [-6, 10], points: 51, broadening: 0.3 } };
  const whole = await spectrum(config);
  const controller = new AbortController();
  const onProgress = ({ pieces }) => pieces?.done > 0 && controller.abort();
  const cut = await spectrum(
    { ...config, output: { checkpoint } },
    { onProgress, signal: controller.signal },
  );
  expect(cut).toMatchObject({ partial: true, converged: false, stopReason: "interrupted" });
  expect(cut.spectra.map(({ momentum }) => momentum)).toEqual([[0], [4]]);
  const finished = await resume(checkpoint);
  expect(finished).toMatchObject({ partial: false, converged: true, columnAccesses: whole.columnAccesses });
  expectSameCurves(finished, whole, 1e-9);
  const early = await spectrum({ ...config, solver: { maxColumns: 10 }, output: { checkpoint } });
  expect(early).toMatchObject({ partial: true, stopReason: "max-columns", energy: null, spectra: [] });
  expectSameCurves(await resume(checkpoint), whole);
});

test("single precision on threads stays within the accuracy", {
  tags: "slow",
  timeout: 100_000,
}, async () => {
  const model = { lattice: [12], up: 6, down: 5, U: 6 };
  const table = { momenta: [[2]], omega: [-6, 12], broadening: 0.3 };
  const exact = await spectrum({ model, spectrum: table, solver: { tol: 1e-12, threads: 1 } });
  for (const basis of ["site", "momentum"])
    expectSameCurves(await spectrum({ model: { ...model, basis }, spectrum: table }), exact, 5e-5);
});

test("a run that is killed goes on from its last piece", { tags: "slow", timeout: 100_000 }, async () => {
  const checkpoint = join(scratchFolder(), "spectrum.ckpt");
  // This tol rules out single precision, whose rounding alone moves these curves by 2e-5.
  const flags = "spectrum --lattice 12 --electrons 12 --U 8 --omega -8,16 --tol 1e-12 --json";
  const { child, ended } = start(flags, ["--checkpoint", checkpoint]);
  child.stderr.on("data", (text) => /[1-9] of 12 momenta/.test(String(text)) && child.kill("SIGKILL"));
  await ended;
  const done = [];
  const finished = await resume(checkpoint, {}, { onProgress: ({ pieces }) => done.push(pieces.done) });
  expect(done[0]).toBeGreaterThan(0);
  expectSameCurves(finished, JSON.parse(run(flags).stdout));
});
