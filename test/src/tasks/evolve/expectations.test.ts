import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardModel } from "../../../../hamiltonians/models/hubbard-sites.ts";
import { evolve, info, parseOperator, resume, solve, spectrum } from "../../../../src/index.ts";
import { EVOLVE } from "../../../../src/tasks/evolve/task.ts";
import { readResult } from "../../../../src/tasks/read-result.ts";
import { saved, scratchFolder } from "../../../support/command.ts";
import { largestDifference } from "../../../support/dense.ts";
import { range } from "../../../support/plain-lattice.ts";
import { expectRows, plainQuench } from "../../../support/plain-quench.ts";
import { randomSums, randomTerms } from "../../../support/random-sums.ts";
import { matrixOver, randomOpenings, textOf, typedModel } from "../../../support/sums-in-tasks.ts";

const solver = { threads: 1 };
const pairsOf = (expectations) => Object.values(expectations).flatMap((mean) => [mean, 0].flat().slice(0, 2));
const meansIn = ({ rows }) => rows.flatMap(({ expectations }) => pairsOf(expectations));
const expectClose = (found, known) => expect(largestDifference(found, known)).toBeLessThan(1e-5);

/** It also checks the means that a spectrum gives of the level. False if that cannot be told from the next one. */
async function expectQuench(before, after, fillings, operators, start?) {
  const table = { times: [0, 0.7, 2], ...start };
  const matrices = [before.terms, after.terms, ...operators].map((terms) =>
    matrixOver({ sites: before.sites, terms }, fillings),
  );
  const known = plainQuench(matrices[0], matrices[1], table, matrices.slice(2));
  if (known.gap < 1e-3) return false;
  const output = { expectations: Object.fromEntries(operators.map((terms, k) => [`o${k}`, textOf(terms)])) };
  const config = { model: typedModel(before, fillings), solver, output };
  const result = await evolve({ ...config, evolve: { ...table, model: { terms: [textOf(after.terms)] } } });
  expectRows(result.rows, known.rows, 1e-6);
  expectClose(meansIn(result), known.means.flat(2));
  expect(result.rows[1].energyPerSite).toBe(result.rows[1].energy / before.sites);
  expect(fillings).toContainEqual({ up: result.up, down: result.down });
  if (start) return true;
  const level = await spectrum({ ...config, spectrum: { operator: "spin", localSites: [0], points: 2 } });
  expectClose(pairsOf(level.expectations), known.means[0].flat());
  return true;
}

async function checkQuenches(sites, numRuns) {
  let compared = 0;
  const sums = randomSums(sites, sites);
  const operators = fc.array(fc.array(randomTerms(sites), { minLength: 3, maxLength: 5 }), {
    minLength: 2,
    maxLength: 2,
  });
  await fc.assert(
    fc.property(sums, sums, randomOpenings, operators, fc.nat(99), async (first, after, open, own, draw) => {
      const { sum, fillings } = open(first);
      const { up, down } = fillings[draw % fillings.length];
      const start = draw % 4 === 0 && { initialUp: range(up), initialDown: range(down, sites - down) };
      if (await expectQuench(sum, after, fillings, own, start)) compared++;
    }),
    { numRuns, endOnFailure: true },
  );
  expect(compared).toBeGreaterThanOrEqual(Math.floor(numRuns / 3));
}

test("random operators in quenches between typed sums have the means of dense matrices", () =>
  checkQuenches(3, 2));

test("the same for many sums", { tags: ["slow"], timeout: 900_000 }, async () => {
  await checkQuenches(3, 200);
  await checkQuenches(4, 20);
});

test.each([
  ["the momenta k and -k, in real sectors", { up: 2, down: 1 }, { U: 1 }],
  ["spin flip", { up: 1, down: 1 }, { U: 1, siteEnergies: [1, 0, 0, 0] }],
  ["an impurity in a degenerate level", { up: 2, down: 1 }, { U: 4, siteEnergies: [1, 0, 0, 0] }],
  ["a twist", { up: 2, down: 1 }, { U: 4, twist: [0.2] }],
])("operators that are odd under time reversal are measured with %s", async (_, filling, couplings) => {
  const ring = (own) => ({ sites: 4, terms: hubbardModel({ lattice: [4], t: 1, ...own }).terms });
  const operators = ["cdag(1,up)*c(0,up)", "1j*n(0,down)*cdag(1,up)*c(0,up) + Sp(0)*Sm(2)"].map((text) =>
    parseOperator(text, { orbitals: 4 }).monomials(),
  );
  expect(await expectQuench(ring({ U: 4 }), ring(couplings), [filling], operators)).toBe(true);
});

const pinned = { lattice: [4], electrons: 4, U: "2*g", parameters: { g: 2, h: 1 }, terms: ["h*Sz(0)"] };
const times = [0, 1, 2];

test("couplings, terms and expectations follow the parameters of a quench, also when it is resumed", async () => {
  const checkpoint = join(scratchFolder(), "run.ckpt");
  const changes = { parameters: { g: 1, h: -2 }, field: "h/4", chemicalPotential: 1 };
  const output = { expectations: { pin: "h*Sz(0)" } };
  const known = await evolve({
    model: { lattice: [4], electrons: 4, U: 4, terms: ["Sz(0)"] },
    solver,
    evolve: { times, model: { U: 2, terms: ["-2*Sz(0)", "0.5*Sz([0]) - n([0])"] } },
    output: { expectations: { pin: "-2*Sz(0)" } },
  });
  const config = { model: pinned, evolve: { times, model: changes }, output: { ...output, checkpoint } };
  expect((await evolve({ ...config, solver: { ...solver, maxTime: 1e-9 } })).stopReason).toBe("max-time");
  const resumed = await resume(checkpoint);
  expectRows(
    resumed.rows,
    known.rows.map(({ expectations: _, ...row }) => row),
    1e-6,
  );
  expectClose(meansIn(resumed), meansIn(known));
  expect(readResult(saved(JSON.stringify(resumed))).rows).toEqual(JSON.parse(JSON.stringify(resumed.rows)));
});

test("a resumed run with other expectations does not take the sums that lack them", async () => {
  const checkpoint = join(scratchFolder(), "run.ckpt");
  copyFileSync("test/fixtures/formats/evolve-2.ckpt", checkpoint);
  for (const m of ["SS(0,1)", "SS(0,2)"]) {
    const output = { expectations: { m } };
    const resumed = await resume(checkpoint, { output });
    const { model, evolve: table } = resumed.input;
    expectClose(meansIn(resumed), meansIn(await evolve({ model, solver, evolve: table, output })));
    expect((await resume(checkpoint)).columnAccesses).toBe(resumed.columnAccesses);
  }
});

test("a start in plane waves takes a field there, and is found again on sites for expectations", async () => {
  const [start, checkpoint] = ["start", "run"].map((name) => join(scratchFolder(), name));
  const model = { lattice: [4], up: 2, down: 2, U: 4 };
  await solve({ model, solver, output: { checkpoint: start } });
  const config = { model, evolve: { times, model: { U: 1, field: 0.7, chemicalPotential: 0.3 } } };
  const output = { expectations: { bond: "SS(0,1)" } };
  const known = await evolve({ ...config, solver, output });
  const inWaves = await evolve({ ...config, solver: { ...solver, start }, output: { checkpoint } });
  expect(inWaves.basis).toBe("momentum");
  expectRows(known.rows, inWaves.rows, 1e-5);
  const onSites = await evolve({ ...config, solver: { ...solver, start }, output });
  expect([onSites.basis, onSites.warnings]).toEqual(["site", [expect.stringMatching(/found again/)]]);
  expectClose(meansIn(onSites), meansIn(known));
  await expect(resume(checkpoint, { output })).rejects.toThrow(/momentum basis.*expectations/);
});

test("the filling is told as solve tells it", async () => {
  for (const field of [0, -0.5, 9]) {
    const config = { model: { lattice: [3], electrons: 3, U: 4, field }, solver };
    const { up, down } = (await solve(config)).sector;
    expect(await evolve({ ...config, evolve: { times: [0] } })).toMatchObject({ up, down });
  }
});

test("an energy near 0 is judged on the scale of the typed terms", async () => {
  const terms = ["1e11*(cdag(0,up)*c(1,up) + hc(cdag(0,up)*c(1,up)) + 0.7*(n(1) - n(2)))"];
  const { rows } = await evolve({
    model: { sites: 3, up: 1, down: 0, terms },
    solver,
    evolve: { times: [0, 1e-11], initialUp: [0] },
  });
  expect(rows[1].returnProbability).toBeCloseTo(1 - Math.sin(Math.hypot(1, 0.35)) ** 2 / (1 + 0.35 ** 2), 8);
});

test("names stay text in the table, the CSV, the report and a stored result", async () => {
  const report = join(scratchFolder(), "run.html");
  const expectations = {
    energy: "2",
    density0: "3",
    h: "4",
    7: "7",
    "a<b>": "5j",
    constructor: "6",
    m: "Sp(0)",
  };
  const result = await evolve({ model: pinned, solver, evolve: { times }, output: { expectations, report } });
  const [[flat], [row]] = [EVOLVE.rows(result), result.rows];
  const near = (value) => expect.closeTo(value, 8);
  expect(Object.keys(flat)[0]).toBe("time");
  expect(flat).toMatchObject({
    energy: row.energy,
    density0: row.density[0],
    "expectations.energy": near(2),
    "expectations.density0": near(3),
    "expectations.h": near(4),
    "expectations.7": near(7),
    "expectations.constructor": near(6),
    "a<b>.im": near(5),
    "m.re": 0,
  });
  expect(EVOLVE.describe(result)).toMatch(/filling +2 up, 2 down[\s\S]*⟨a<b>.im⟩/);
  const page = readFileSync(report, "utf8");
  expect([page.includes("a<b>"), page.includes("Expectation of a&#60;b&#62;.im")]).toEqual([false, true]);
  result.rows[1].expectations.m = 0;
  expect(() => readResult(saved(JSON.stringify(result)))).toThrow(/rows.1.expectations/);
});

test("the plan counts what measuring takes", { tags: ["slow"] }, async () => {
  const config = {
    model: { lattice: [16], up: 8, down: 8, U: 4 },
    solver,
    evolve: { times, initialUp: range(8), initialDown: range(8) },
  };
  const needed = async (output) => (await info({ ...config, output })).tasks.evolve.memory.needed;
  expect((await needed({ expectations: { bonds: "SS([0],[1])" } })) - (await needed({}))).toBeGreaterThan(
    2 ** 20,
  );
});

const impurity = (sites) => ({ siteEnergies: range(sites).map((i) => +(i === 0)) });

test.for([
  [{ lattice: [3, 3], up: 2, down: 0 }, { tPrime: 0.4 }],
  [{ lattice: [3, 3], up: 2, down: 0 }, impurity(9)],
  [
    { lattice: [3, 3], up: 1, down: 1, t: -1 },
    { U: 1, V: 1 },
  ],
  [{ lattice: [3, 3], up: 1, down: 1, twist: [0.5, 0.5] }, impurity(9)],
  [{ lattice: [3, 2], up: 2, down: 1, twist: [0.2, 0] }, { twist: [0, 0] }],
  [{ lattice: [3, 3], geometry: "triangular", up: 2, down: 0, t: -1 }, { twist: [0.1, 0.1] }],
  [{ lattice: [2, 2], geometry: "honeycomb", up: 2, down: 0 }, { V: 2 }],
])("the space group of %j is averaged over", { tags: ["slow"] }, async ([keys, changes]) => {
  const model = { U: 4, t: 1, ...keys };
  const [before, after] = [model, { ...model, ...changes }].map(hubbardModel);
  const sites = before.names.length;
  const texts = ["cdag(1,up)*c(0,up)", "1j*n(4)*cdag(1,up)*c(3,up) + Sp(0)*Sm(2)"];
  const operators = texts.map((text) => parseOperator(text, { orbitals: sites }).monomials());
  const matrices = [before.terms, after.terms, ...operators].map((terms) =>
    matrixOver({ sites, terms }, [model]),
  );
  const known = plainQuench(matrices[0], matrices[1], { times }, matrices.slice(2));
  const output = { expectations: { a: texts[0], b: texts[1] } };
  expectClose(
    meansIn(await evolve({ model, solver, evolve: { times, model: changes }, output })),
    known.means.flat(2),
  );
});

test("on threads, a start at one momentum carries the current that solve finds", {
  tags: ["slow"],
}, async () => {
  const config = {
    model: { lattice: [12], up: 5, down: 4, U: 4 },
    sector: { momentum: [2] },
    solver: { threads: 2 },
    output: { expectations: { hop: "cdag(1,up)*c(0,up)", first: "n(0)" } },
  };
  const { rows } = await evolve({ ...config, evolve: { times: [0, 0.3], model: impurity(12) } });
  const known = (await solve({ ...config, solver: { ...config.solver, tol: 1e-11 } })).expectations;
  expect(Math.abs(known.hop[1])).toBeGreaterThan(1e-3);
  expectClose(pairsOf(rows[0].expectations), pairsOf(known));
  expect(rows[1].expectations.first).toBeCloseTo(rows[1].density[0], 10);
});
