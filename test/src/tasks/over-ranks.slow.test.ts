import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resume, solve } from "../../../src/index.ts";
import { runTask } from "../../../src/run/lifecycle.ts";
import { taskNamed } from "../../../src/tasks/registry.ts";
import { COMMAND, saved, scratchFolder } from "../../support/command.ts";
import { largestDifference } from "../../support/dense.ts";
import { fcidumpOf, randomMolecule } from "../../support/molecules.ts";
import { LIBRARIES, launch } from "../../support/mpi.ts";
import { QUANTITIES } from "../../support/thermal.ts";

const solver = { threads: 1 };
const siteEnergies = [0.3, 0, -0.2, 0.5, 0, 0.1, 0.7, 0];
const uneven = { lattice: [8], siteEnergies, up: 4, down: 4, U: 4 };
const twisted = { ...uneven, twist: [0.1], down: 2 };
/** With more translations, or fewer sites, three ranks would not all get rows. */
const ring = { lattice: [9], siteEnergies: [0, 0.1, 0.3, 0, 0.1, 0.3, 0, 0.1, 0.3], up: 5, down: 5, U: 4 };
/** Its ground level has the momenta k and -k. */
const degenerate = { ...ring, up: 4, down: 1 };

const job = (task, model, table, more = {}) => ({ task, config: { model, solver, [task]: table }, ...more });
const curves = { omega: [-6, 10], points: 33, broadening: 0.5 };
const times = [0, 0.3, 0.6];
const hot = { temperatures: [0.3, 2], samples: 4 };

const JOBS = {
  "electrons, with spin flip": job("spectrum", ring, { ...curves, momenta: [[2]] }),
  "charge, with no symmetry of sites": job("spectrum", uneven, {
    ...curves,
    operator: "charge",
    momenta: [[1]],
  }),
  "electrons, complex": job("spectrum", twisted, { ...curves, localSites: [2] }),
  "spin, of a degenerate level": job("spectrum", degenerate, { ...curves, operator: "spin", momenta: [[1]] }),
  "a quench of U, with spin flip": job("evolve", ring, { times, model: { U: 8 } }),
  "a quench to a complex H": job("evolve", uneven, { times, model: { twist: [0.2] } }),
  "an impurity, in a degenerate level": job(
    "evolve",
    { ...degenerate, siteEnergies: undefined },
    { times, model: { siteEnergies: [1, 0, 0, 0, 0, 0, 0, 0, 0] } },
  ),
  "a quench from a determinant": job("evolve", uneven, {
    times,
    initialUp: [0, 2, 4, 6],
    initialDown: [1, 3, 5, 7],
  }),
  "thermal, with and without spin flip": job("thermal", uneven, hot),
  "thermal, complex": job("thermal", { ...twisted, up: 3, down: 3 }, hot),
  "thermal, diagonal": job("thermal", { ...uneven, t: 0 }, hot),
};

/** Their ground levels are diagonalised in full, and most ranks hold nothing. */
const tiny = { lattice: [4], up: 2, down: 1, U: 4 };
const TINY = [
  job("spectrum", tiny, curves),
  job("evolve", tiny, { times, model: { siteEnergies: [1, 0, 0, 0] } }),
  job("thermal", tiny, { ...hot, chemicalPotential: 1 }),
];

const references = new Map();
function alone({ task, config: { output: _, ...config } }) {
  const key = JSON.stringify([task, config]);
  if (!references.has(key)) references.set(key, runTask(taskNamed(task), config, {}));
  return references.get(key);
}

/** MPICH's ranks spin while they wait, so on few cores a launch gets only a few jobs. */
function overRanks(library, ranks, jobs, skip) {
  if (library === "MPICH" && ranks > 1 && jobs.length > 2)
    return [jobs.slice(0, 2), jobs.slice(2)].flatMap((some) => overRanks(library, ranks, some, skip));
  const { stdout, stderr, status } = launch(
    library,
    ranks,
    ["test/support/rank-tasks.mjs", JSON.stringify(jobs)],
    skip,
  );
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const numbersOf = ({ spectra, rows, energy, initialEnergy, degeneracy }) => [
  energy ?? initialEnergy ?? 0,
  degeneracy ?? 0,
  ...(spectra?.flatMap(({ values }) => values) ?? rows.flatMap((row) => Object.values(row).flat())),
];

function expectSame(found, known, name) {
  expect(found.refusal, name).toBeUndefined();
  expect([found.converged, known.converged], name).toEqual([true, true]);
  if (known.task !== "thermal") {
    expect(numbersOf(found), name).toHaveLength(numbersOf(known).length);
    return expect(largestDifference(numbersOf(found), numbersOf(known)), name).toBeLessThan(1e-4);
  }
  for (const [t, row] of known.rows.entries()) {
    for (const key of QUANTITIES) {
      const error = Math.hypot(row[`${key}Error`], found.rows[t][`${key}Error`]);
      expect(Math.abs(found.rows[t][key] - row[key]), `${name}: ${key}`).toBeLessThan(1e-9 + 4 * error);
    }
  }
}

test.for(LIBRARIES.flatMap((library) => [1, 2, 3].map((ranks) => [library, ranks])))(
  "%s on %i ranks gives the results of one process",
  async ([library, ranks], { skip }) => {
    const [names, jobs] = [Object.keys(JOBS), [...Object.values(JOBS), ...TINY]];
    for (const [i, found] of overRanks(library, ranks, jobs, skip).entries()) {
      const name = names[i] ?? `a tiny ${jobs[i].task}`;
      expectSame(found, await alone(jobs[i]), name);
      expect(found, name).toMatchObject({ ranks, areAlike: true });
      if (name.includes("degenerate")) expect(found.degeneracy, name).toBe(2);
      // A diagonal H needs no vectors.
      if (!names[i] || name.includes("diagonal")) continue;
      expect.soft(Math.min(...found.held), name).toBeGreaterThan(0);
      expect(
        found.held.reduce((sum, own) => sum + own),
        name,
      ).toBe(found.dimension);
    }
  },
);

test.for(LIBRARIES)("%s: what is stopped on 2 ranks resumes on 3 and on none", async (library, { skip }) => {
  const folder = scratchFolder();
  const momenta = [[1], [2], [3]];
  const longer = { times: [0, 1, 2, 3, 4], model: { siteEnergies: [...siteEnergies].reverse(), U: 8 } };
  const whole = [
    job("spectrum", ring, { ...curves, operator: "spin", momenta }, { stopAt: { name: "momenta", done: 1 } }),
    job("evolve", uneven, longer, { stopAt: { name: "times", done: 2 } }),
    job("thermal", uneven, hot, { stopAt: { name: "sectors", done: 2 } }),
  ];
  const known = [];
  for (const each of whole) known.push(await alone(each));
  const limited = (limits, i) => ({
    task: whole[i].task,
    config: { ...whole[i].config, solver: { ...solver, ...limits } },
  });
  const jobs = [
    ...whole,
    ...known.map(({ columnAccesses }, i) => limited({ maxColumns: Math.floor(columnAccesses / 2) }, i)),
    ...known.map((_, i) => limited({ maxTime: 1e-3 }, i)),
  ].map((each, i) => ({
    ...each,
    config: { ...each.config, output: { checkpoint: join(folder, `${i}.ckpt`) } },
  }));
  const paths = jobs.map(({ config }) => config.output.checkpoint);
  const stopped = overRanks(library, 2, jobs, skip);
  expect(stopped.map(({ stopReason, partial }) => [stopReason, partial])).toEqual(
    ["interrupted", "max-columns", "max-time"].flatMap((reason) => whole.map(() => [reason, true])),
  );
  expect([stopped[0].spectra.length, stopped[1].rows.length]).not.toContain(0);
  for (const path of paths) copyFileSync(path, `${path}.copy`);
  const resumed = overRanks(
    library,
    3,
    paths.map((path) => ({ resume: path })),
    skip,
  );
  for (const [i, path] of paths.entries()) {
    const name = `${jobs[i].task} after ${stopped[i].stopReason}`;
    expectSame(resumed[i], known[i % 3], `${name}, on 3 ranks`);
    const onNone = await resume(`${path}.copy`);
    expectSame(onNone, known[i % 3], `${name}, on none`);
    expect([resumed[i].ranks, onNone.ranks]).toEqual([3, undefined]);
  }
});

test("what is stopped in one process resumes over ranks", async ({ skip }) => {
  const folder = scratchFolder();
  const jobs = [
    JOBS["electrons, with spin flip"],
    JOBS["a quench of U, with spin flip"],
    JOBS["thermal, complex"],
  ];
  const paths = jobs.map(({ task }) => join(folder, task));
  for (const [i, { task, config }] of jobs.entries()) {
    const maxColumns = Math.floor(0.8 * (await alone(jobs[i])).columnAccesses);
    const cut = { ...config, solver: { ...solver, maxColumns }, output: { checkpoint: paths[i] } };
    expect((await runTask(taskNamed(task), cut, {})).partial).toBe(true);
  }
  const resumed = overRanks(
    LIBRARIES[0],
    2,
    paths.map((path) => ({ resume: path })),
    skip,
  );
  for (const [i, each] of jobs.entries()) expectSame(resumed[i], await alone(each), each.task);
});

test("what cannot run over ranks is refused by name, and a plan counts a rank's part", async ({ skip }) => {
  const start = join(scratchFolder(), "momenta.ckpt");
  await solve({ model: tiny, output: { checkpoint: start } });
  const molecule = { fcidump: saved(fcidumpOf(randomMolecule({ irreps: [1, 1], up: 1, down: 1 }))) };
  const unitCell = { vectors: [[1]], positions: [[0], [0]], hoppings: [{ from: 0, to: 1, cell: [1], t: 1 }] };
  const interactions = [{ from: 0, to: 1, V: 1, J: 0.5 }];
  const withOptions = ({ task, config }, more) => ({
    task,
    config: { ...config, solver: { ...solver, ...more } },
  });
  const large = { lattice: [20], up: 10, down: 10, U: 4 };
  const tooLarge = [
    job("spectrum", large, curves),
    job("evolve", large, { times }),
    job("thermal", large, hot),
  ].map((each) => withOptions(each, { memory: "200MB" }));
  const cases = [
    [job("thermal", molecule, hot), /^model.fcidump .* a molecule cannot run over MPI ranks/],
    [job("spectrum", { ...tiny, basis: "momentum" }, curves), /^model.basis .* over MPI ranks/],
    [
      job("thermal", { ...tiny, unitCell: { ...unitCell, interactions } }, hot),
      /only hoppings and pairs of densities/,
    ],
    [
      job("evolve", { ...tiny, unitCell }, { times, model: { unitCell: { interactions } } }),
      /only hoppings and pairs of densities/,
    ],
    [withOptions(TINY[1], { start }), /momenta.ckpt: its vectors are in the momentum basis/],
    ...tooLarge.map((each) => [each, /needs at least [\d.]+ GB on each of 3 ranks/]),
  ];
  const refusals = overRanks(
    LIBRARIES[0],
    3,
    cases.map(([each]) => each),
    skip,
  ).map(({ refusal }) => refusal);
  expect(refusals).toEqual(cases.map(([, pattern]) => expect.stringMatching(pattern)));
  const gigabytes = (message) => Number(message.match(/at least ([\d.]+) GB/)[1]);
  for (const [i, each] of tooLarge.entries()) {
    const whole = await alone(each).catch(({ message }) => gigabytes(message));
    const share = gigabytes(refusals.at(i - 3)) / whole;
    expect(share).toBeGreaterThan(0.3);
    expect(share).toBeLessThan(0.5);
  }
});

test("the command prints one result, and writes its table and its report", async ({ skip }) => {
  const [table, report] = ["table.csv", "report.html"].map((name) => join(scratchFolder(), name));
  const flags =
    "spectrum --mpi --json --lattice 12 --up 5 --down 4 --U 4 --threads 2 --broadening 1 --points 9".split(
      " ",
    );
  const words = [COMMAND, ...flags, "--momenta", "[[1]]", "--out", table, "--report", report];
  const { stdout, stderr, status } = launch(LIBRARIES[0], 2, words, skip);
  expect(status, stderr).toBe(0);
  const found = JSON.parse(stdout);
  const { model, spectrum } = found.input;
  expect(found.ranks).toBe(2);
  expectSame(
    found,
    await alone(
      job("spectrum", model, { ...spectrum, omega: [0, -1].map((end) => found.spectra[0].omega.at(end)) }),
    ),
  );
  expect(readFileSync(table, "utf8").trim().split("\n")).toHaveLength(1 + 9);
  expect(readFileSync(report, "utf8")).toContain("<svg");
});
