import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { info, thermal } from "../../../../src/index.ts";
import { readResult } from "../../../../src/tasks/read-result.ts";
import { resumeWith } from "../../../../src/tasks/resume.ts";
import { expectationParts } from "../../../../src/tasks/thermal/result.ts";
import { THERMAL } from "../../../../src/tasks/thermal/task.ts";
import { saved, scratchFolder } from "../../../support/command.ts";
import { matrixOfMonomials } from "../../../support/plain-lattice.ts";
import { randomSums, randomTerms } from "../../../support/random-sums.ts";
import { misses, plainRows, plainStates, QUANTITIES, sampled } from "../../../support/thermal.ts";

const solver = { threads: 1 };
const ring = { lattice: [4], electrons: 3, U: 4 };
const table = { temperatures: [0.5, 2] };

const textOf = (terms) =>
  terms
    .map(({ coefficient, imaginary, ladders }) =>
      [
        `(${coefficient} + ${imaginary}j)`,
        ...ladders.map(({ orbital, spin, creates }) => `${creates ? "cdag" : "c"}(${orbital},${spin})`),
      ].join("*"),
    )
    .join(" + ");

async function checkSums(maxSites, ways, parameters) {
  const cases = randomSums(3, maxSites).chain((sum) =>
    fc.record({
      sum: fc.constant(sum),
      operators: fc.array(fc.array(randomTerms(sum.sites), { minLength: 1, maxLength: 3 }), {
        minLength: 2,
        maxLength: 2,
      }),
      electrons: fc.constantFrom(sum.sites < 5 ? undefined : 4, 2, 3),
      isRing: fc.constantFrom(true, true, false),
    }),
  );
  await fc.assert(
    fc.property(cases, async ({ sum: { sites, terms }, operators, electrons, isRing }) => {
      const config = {
        model: {
          ...(isRing ? { lattice: [sites], t: 0 } : { sites }),
          ...(electrons === undefined ? { chemicalPotential: 0 } : { electrons }),
          terms: [textOf(terms)],
        },
        solver,
        thermal: { temperatures: [0.05, 0.7, 5], samples: 16 },
        output: { expectations: Object.fromEntries(operators.map((own, k) => [`o${k}`, textOf(own)])) },
      };
      const states = plainStates(
        (filling) => matrixOfMonomials(terms, sites, filling),
        sites,
        electrons,
        (filling) => operators.map((own) => matrixOfMonomials(own, sites, filling)),
      );
      const known = plainRows(states, config.thermal);
      for (const run of ways) {
        const errors = run === sampled ? 4 : 0;
        const { rows } = await run(config);
        expect(misses(rows, known, 1e-8, errors)).toEqual([]);
        for (const [t, { expectations, expectationsError, energy, energyPerSite }] of rows.entries()) {
          expect(energyPerSite).toBe(energy / sites);
          for (const [k, mean] of known[t].means.entries()) {
            const [found, error] = [expectations, expectationsError].map((own) => [own[`o${k}`], 0].flat());
            for (const part of [0, 1])
              expect(Math.abs(found[part] - mean[part])).toBeLessThan(1e-8 + errors * error[part]);
          }
        }
      }
    }),
    parameters,
  );
}

test("random sums and operators have the averages of their dense matrices", () =>
  checkSums(3, [thermal], { numRuns: 4 }));
// The seed is fixed, since one value in 16,000 lies beyond four honest errors.
test("the same for many sums, and with sampling", { tags: ["slow"], timeout: 600_000 }, () =>
  checkSums(5, [thermal, sampled], { numRuns: 120, seed: 2, endOnFailure: true }),
);

test("free spins in a field have Curie's moment and variance, down to T = 0", async () => {
  const { rows } = await thermal({
    model: { lattice: [3], electrons: 3, t: 0, U: 1e3, field: 0.6 },
    solver,
    thermal: { temperatures: [0.1, 1, 1e-200] },
    output: {
      expectations: { m: "Sz(1)", huge: "1e100*Sz(1)", raise: "Sp(0)", flip: "Sp(0)*Sm(1) + Sm(0)*Sp(1)" },
    },
  });
  for (const { temperature, susceptibility, expectations, expectationsError } of rows) {
    const m = Math.tanh(0.3 / temperature) / 2;
    expect(susceptibility).toBeCloseTo((3 * (0.25 - m * m)) / temperature, 10);
    expect(expectations).toMatchObject({ m: expect.closeTo(m, 12), raise: [0, 0], flip: 0 });
    expect(expectations.huge / 1e100).toBeCloseTo(m, 12);
    expect(expectationsError).toEqual({ m: 0, huge: 0, raise: [0, 0], flip: 0 });
  }
});

test("the model's chemical potential differs from that of [thermal] only by -μN in the energy", async () => {
  const model = { lattice: [3], U: 4, field: 0.2 };
  const inH = { model: { ...model, chemicalPotential: 1.5 }, solver, thermal: table };
  const [own, other] = [
    await thermal(inH),
    await thermal({ model, solver, thermal: { ...table, chemicalPotential: 1.5 } }),
  ];
  const shifted = other.rows.map((row) => ({ ...row, energy: row.energy - 1.5 * row.electrons }));
  expect(misses(own.rows, shifted, 1e-10, 0)).toEqual([]);
  expect(THERMAL.describe(own)).toMatch(/grand canonical, μ = 1.5[\s\S]*includes -μN[\s\S]*electrons/);
  for (const config of [inH, { model, thermal: other.input.thermal }])
    expect((await info(config)).tasks.thermal.obstacle).toBeNull();
  await expect(thermal({ ...inH, thermal: other.input.thermal })).rejects.toThrow(
    /model.chemicalPotential is given too/,
  );
});

test("with a filling, the model's chemical potential only shifts the energy", async () => {
  const [plain, own] = [
    await thermal({ model: ring, solver, thermal: table }),
    await thermal({ model: { ...ring, chemicalPotential: 2 }, solver, thermal: table }),
  ];
  expect(
    misses(
      own.rows,
      plain.rows.map((row) => ({ ...row, energy: row.energy - 6 })),
      1e-10,
      0,
    ),
  ).toEqual([]);
  expect(THERMAL.describe(own)).toMatch(/canonical, with every Sz/);
});

test("a resumed run with other expectations does not take the sums that lack them", async () => {
  const checkpoint = join(scratchFolder(), "run.ckpt");
  const config = { model: ring, solver, thermal: { ...table, samples: 3 } };
  const again = (expectations) =>
    resumeWith(checkpoint, { output: { expectations } }, { crossovers: { diagonaliseUpTo: 0 } });
  await sampled({ ...config, output: { checkpoint } });
  for (const expectations of [{ a: "SS(0,1)" }, { a: "SS(0,2)" }]) {
    const resumed = await again(expectations);
    expect(resumed.rows).toEqual((await sampled({ ...config, output: { expectations } })).rows);
    const [found, exact] = [resumed, await thermal({ ...config, output: { expectations } })].map(
      ({ rows }) => expectationParts(rows[0])[0],
    );
    expect(Math.abs(found.value - exact.value)).toBeLessThan(4 * found.error);
    expect((await again(expectations)).columnAccesses).toBe(resumed.columnAccesses);
  }
});

test("names stay text in the table, the CSV, the report and a stored result", async () => {
  const report = join(scratchFolder(), "run.html");
  const expectations = { energy: "n(0)", m: "Sz(0)", mError: "n(1)", "a<b>": "1j*n(0)", 7: "7", U: "n(2)" };
  const result = await thermal({
    model: { ...ring, field: 1 },
    solver,
    thermal: table,
    output: { expectations, report },
  });
  const [[flat], [row]] = [THERMAL.rows(result), result.rows];
  expect(Object.keys(flat)).toHaveLength(1 + 2 * (QUANTITIES.length + 1 + 7));
  expect(flat).toMatchObject({
    energy: row.energy,
    m: row.expectations.m,
    mError: 0,
    "expectations.energy": expect.closeTo(0.75, 10),
    "expectations.mError": expect.closeTo(0.75, 10),
    "expectations.U": expect.closeTo(0.75, 10),
    "expectations.7": expect.closeTo(7, 10),
    "a<b>.im": expect.closeTo(0.75, 10),
  });
  expect(THERMAL.describe(result)).toContain("⟨a<b>.im⟩");
  const page = readFileSync(report, "utf8");
  expect([page.includes("a<b>"), page.includes("Expectation of a&#60;b&#62;.im")]).toEqual([false, true]);
  expect(readResult(saved(JSON.stringify(result))).rows).toEqual(JSON.parse(JSON.stringify(result.rows)));
  row.expectationsError.m = [0, 0];
  expect(() => readResult(saved(JSON.stringify(result)))).toThrow(/rows.0.expectationsError/);
});

test("the plan counts the values of each operator in a diagonal sector", { tags: ["slow"] }, async () => {
  const config = {
    model: {
      sites: 12,
      electrons: 12,
      terms: ["Sz(0)"],
      siteEnergies: [..."0123456789ab"].map((digit) => Number.parseInt(digit, 12)),
    },
    solver,
    thermal: table,
  };
  const expectations = Object.fromEntries([..."0123456789"].map((site) => [`n${site}`, `n(${site})`]));
  const needed = async (output) => (await info({ ...config, output })).tasks.thermal.memory.needed;
  expect((await needed({ expectations })) - (await needed({}))).toBeGreaterThan(10 * 8 * 924 ** 2);
});

test("threads do not change the digits of expectations", { tags: ["slow"] }, async () => {
  const config = {
    model: { lattice: [9], electrons: 9, U: 4, boundary: ["open"], field: 0.3 },
    thermal: { temperatures: [0.2, 2], samples: 2 },
    output: { expectations: { bond: "SS(0,1)", hop: "cdag(0,up)*c(2,up)" } },
  };
  expect((await thermal({ ...config, solver: { threads: 2 } })).rows).toEqual(
    (await thermal({ ...config, solver })).rows,
  );
});
