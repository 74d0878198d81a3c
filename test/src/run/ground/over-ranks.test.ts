import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ALONE } from "../../../../solvers/runtime/ranks.ts";
import { info } from "../../../../src/tasks/info.ts";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { LIBRARIES, launch } from "../../../support/mpi.ts";

const TOL = 1e-9;
const NOT_DIAGONAL = ["k", "momentumDistribution", "dWaveCorrelation", "dWaveStructureFactor"];
const NO_SPIN = { totalSpin: null, spins: null, spinSquared: null };

const caseOf = (model, { sector, solver, ...rest } = {}) => ({
  config: {
    model,
    sector,
    solver: { tol: TOL, threads: 1, memory: "1GB", ...solver },
    output: { observables: true, determinants: 6 },
  },
  ...rest,
});

const RING = { lattice: [11], up: 4, down: 4, U: 4, V: 0.5 };
const GRAPH = {
  bonds: [0, 1, 2, 3, 4, 5, 6]
    .map((i) => [i, i + 1, 1 + i / 10])
    .concat([
      [0, 2, 0.7],
      [3, 7, -0.4],
    ]),
  siteEnergies: [0.3, 0, -0.2, 0.5, 0.1, 0, -0.4, 0.2],
  up: 4,
  down: 3,
  U: 3,
};
const TWISTED = { lattice: [5, 2], up: 3, down: 3, U: 4, twist: [0.13, 0], boundary: ["periodic", "open"] };
const CASES = {
  theorem: caseOf({ lattice: [8], up: 4, down: 4, U: 4, boundary: "open" }),
  screened: caseOf(RING, { crossovers: { screenFrom: 0 } }),
  complex: caseOf({ ...TWISTED, siteEnergies: [0, 0.3, 0, 0.2, 0, 0.5, 0, 0.3, 0.1, 0.4] }),
  twisted: caseOf({ ...RING, twist: [0.13] }, { crossovers: { screenFrom: 0 } }),
  degenerate: caseOf({ lattice: [11], up: 4, down: 3, U: 4 }, { solver: { states: 3 } }),
  oneMomentum: caseOf(RING, { sector: { momentum: [2] } }),
  graph: caseOf(GRAPH, { solver: { referenceUp: [0, 2, 4, 6], referenceDown: [1, 3, 6] } }),
  emptyRank: caseOf({ lattice: [3, 3], up: 4, down: 4, U: 8 }),
  diagonalised: caseOf(
    { ...GRAPH, up: 4, down: 0, bonds: GRAPH.bonds.slice(0, 7) },
    { crossovers: { diagonaliseUpTo: 100 } },
  ),
  diagonal: caseOf({ lattice: [11], up: 4, down: 3, U: 4, V: 1, t: 0 }),
  fullBand: caseOf({ lattice: [4], up: 4, down: 0, U: 4 }),
  threads: caseOf(
    { lattice: [12], up: 6, down: 5, U: 6, boundary: "open" },
    { solver: { threads: 2, countDegeneracy: false, tol: TOL } },
  ),
};
const WITHOUT_PRODUCTS = ["diagonalised", "diagonal", "fullBand"];

const ofOneProcess = new Map();
function aloneOn({ config, crossovers }) {
  const inSites = { ...config, model: { ...config.model, basis: "site" } };
  if (!ofOneProcess.has(config))
    ofOneProcess.set(
      config,
      execute(inSites, { crossovers }).then(({ result }) => result),
    );
  return ofOneProcess.get(config);
}

const near = (value, digits) =>
  typeof value === "number"
    ? expect.closeTo(value, digits)
    : Array.isArray(value)
      ? value.map((each) => near(each, digits))
      : value;

function expectSame(name, found, expected) {
  const { sector, sectorProof, degeneracy, converged, searched, referenceEnergy } = expected;
  expect(found, name).toMatchObject({
    sector,
    sectorProof,
    degeneracy,
    converged,
    searched,
    referenceEnergy: near(referenceEnergy, 10),
  });
  expect(Math.abs(found.energy - expected.energy), name).toBeLessThan(TOL);
  expect(found.energies, name).toEqual(near(expected.energies, 8));
  const { referenceWeight, ...averages } = expected.observables;
  const diagonal = Object.entries(averages).filter(([key]) => !NOT_DIAGONAL.includes(key));
  // Each state of a diagonal H's level is as good as any other.
  const isOneState = name !== "diagonal";
  expect(found.observables, name).toEqual({
    ...Object.fromEntries(diagonal.map(([key, value]) => [key, near(value, 4)])),
    ...NO_SPIN,
    referenceWeight: isOneState ? near(referenceWeight, 4) : expect.any(Number),
  });
  expect(found.warnings.at(-1), name).toMatch(/Left out: totalSpin/);
  if (!isOneState) return;
  expect(found.projectedEnergy, name).toEqual(near(expected.projectedEnergy, 3));
  // Determinants that a symmetry outside the sector's group relates weigh the same, and come in any order.
  const weightsOf = ({ leadingDeterminants }) => leadingDeterminants.map(({ weight }) => weight);
  expect(weightsOf(found), name).toEqual(near(weightsOf(expected), 4));
  if (!["theorem", "graph", "diagonalised"].includes(name)) return;
  const namesOf = ({ leadingDeterminants }) => leadingDeterminants.map(({ up, down }) => [up, down]);
  expect([found.reference, namesOf(found)], name).toEqual([expected.reference, namesOf(expected)]);
}

function solveOver(library, ranks, cases, skip) {
  const { stdout, stderr } = launch(
    library,
    ranks,
    ["test/support/rank-solves.mjs", JSON.stringify(cases)],
    skip,
  );
  expect(stdout, stderr).not.toBe("");
  return JSON.parse(stdout);
}

const solveCommand = (library, flags, skip) =>
  launch(library, 2, ["dist/bin/main.js", "solve", "--mpi", "--quiet", ...flags.split(" ")], skip);

test("two ranks give the result of one process, and the first alone writes it", async ({ skip }) => {
  const folder = mkdtempSync(join(tmpdir(), "ranks-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const flags = `--lattice 8 --boundary open --electrons 8 --U 4 --tol ${TOL} --threads 1 --observables --determinants 6`;
  const { stdout, status } = solveCommand("Open MPI", `${flags} --json --trace ${folder}/trace.csv`, skip);
  const result = JSON.parse(stdout);
  expect([status, result.ranks, result.input.model.basis]).toEqual([0, 2, "site"]);
  expectSame("theorem", result, await aloneOn(CASES.theorem));
  const columns = readFileSync(`${folder}/trace.csv`, "utf8").trim().split("\n");
  // A second writer would repeat the header, or start the count anew.
  const counts = columns.slice(1).map((line) => Number.parseInt(line, 10));
  expect(counts.every((count, i) => count >= (counts[i - 1] ?? 0))).toBe(true);
});

const JOBS = LIBRARIES.flatMap((library) => [1, 2, 3].map((ranks) => [ranks, library]));

test.for(JOBS)(
  "%i ranks of %s give the results of one process",
  { tags: "slow", timeout: 600_000 },
  async ([ranks, library], { skip }) => {
    // MPICH's ranks spin while they wait, so on few cores one launch would not end in time.
    const cases = Object.values(CASES);
    const reports = [cases.slice(0, 2), cases.slice(2, 5), cases.slice(5)].flatMap((some) =>
      solveOver(library, ranks, some, skip),
    );
    const byName = Object.fromEntries(Object.keys(CASES).map((name, i) => [name, reports[i]]));
    for (const [name, { result, methods, byRank }] of Object.entries(byName)) {
      expectSame(name, result, await aloneOn(CASES[name]));
      expect(result.ranks).toBe(ranks);
      expect(byRank, name).toMatchObject(byRank.map(() => ({ energy: result.energy, isOwnPart: true })));
      expect(methods.includes("davidson"), name).toBe(!WITHOUT_PRODUCTS.includes(name));
      if (ranks > 1 && ![...WITHOUT_PRODUCTS, "emptyRank"].includes(name))
        expect(
          byRank.slice(0, 2).every(({ held, sentBytes }) => held > 0 && sentBytes > 0),
          name,
        ).toBe(true);
    }
    for (const name of ["screened", "twisted"]) expect(byName[name].methods).toContain("lanczos-screening");
    expect(byName.complex.byRank.reduce((sum, { held }) => sum + held, 0)).toBe(
      2 * byName.complex.result.sector.dimension,
    );
    expect(byName.threads.byRank[0].threads).toBe(2);
    expect(byName.complex.result.leadingDeterminants[0]).toHaveProperty("imaginary");
    expect(byName.degenerate.result).toMatchObject({
      degeneracy: 2,
      levels: [0, 1, 2].map(() => ({ totalSpin: null })),
    });
    expect(byName.emptyRank.byRank.some(({ held }) => held === 0)).toBe(ranks > 1);
  },
);

test("ranks with different and tight memory park alike, stop alike, and send what info says", {
  tags: "slow",
}, async ({ skip }) => {
  const search = caseOf({ ...RING, up: 5 }, { solver: { countDegeneracy: true } });
  const least = (await info(search.config, { ranks: 3 })).memory.needed;
  const limited = caseOf(CASES.threads.config.model, { solver: { maxColumns: 5e6 } });
  const late = caseOf(
    { ...RING, lattice: [12] },
    { solver: { maxTime: 0.3 }, crossovers: { screenFrom: 0 } },
  );
  const cases = [{ ...search, memories: [2 ** 30, least, 2 ** 29] }, limited, late];
  const [tight, counted, stopped] = solveOver("Open MPI", 3, cases, skip);
  expect(tight.result.input.solver.memory).toBe(least);
  expectSame("tight", tight.result, await aloneOn(search));
  expect([counted, stopped].map(({ result }) => result.stopReason)).toEqual(["max-columns", "max-time"]);
  // The product that makes the last energy exact is not counted.
  const products = 1 + counted.result.columnAccesses / counted.result.sector.dimension;
  const { sentPerProduct } = await info(limited.config, { ranks: 3 });
  const sent = counted.byRank.reduce((sum, { sentBytes }) => sum + sentBytes, 0);
  expect(sent / 3 / products / sentPerProduct).toBeCloseTo(1, 1);
});

test.for(LIBRARIES)(
  "under %s a refusal has status 2 and one message",
  { tags: "slow" },
  (library, { skip }) => {
    const refusals = {
      "--basis momentum": 'model.basis = "momentum"',
      "--memory 50MB": "on each of 2 ranks",
      "--trace /no/such/folder/trace.csv": "/no/such/folder",
    };
    for (const [flags, words] of Object.entries(refusals)) {
      const { status, stdout, stderr } = solveCommand(
        library,
        `--lattice 6 --electrons 6 --U 4 ${flags}`,
        skip,
      );
      expect(
        [status, stdout, stderr.split("\n").filter((line) => line.includes(words)).length],
        stderr,
      ).toEqual([2, "", 1]);
    }
  },
);

test("a report does without the observables that are not diagonal", { tags: "slow" }, async () => {
  const folder = mkdtempSync(join(tmpdir(), "ranks-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const output = { observables: true, report: join(folder, "page.html") };
  const { result } = await execute(
    { model: { lattice: [3, 3], electrons: 4, U: 4 }, output },
    { ranks: ALONE },
  );
  expect(result.warnings.at(-1)).toContain("momentumDistribution, dWaveCorrelation");
  expect(existsSync(output.report)).toBe(true);
  const page = readFileSync(output.report, "utf8");
  expect([/Spin structure factor/.test(page), /Momentum distribution n/.test(page)]).toEqual([true, false]);
});
