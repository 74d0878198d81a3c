import { expect, test } from "vitest";
import { thermal } from "../../../../src/index.ts";
import { expectationParts } from "../../../../src/tasks/thermal/result.ts";
import { QUANTITIES, sampled } from "../../../support/thermal.ts";

const SEEDS = 100;
const temperatures = [0.02, 0.1, 0.3, 1, 3, 20];
/** Errors below this are the floor for rounding, which nearly every value lies within. */
const FLOOR = 1e-5;
const chain = { lattice: [6], up: 3, down: 3, U: 4, boundary: ["open"] };
const expectations = { moment: "Sz(0)", bond: "SS(1,2)", hop: "cdag(0,up)*c(1,up)" };

const numbersOf = (row) => [
  ...QUANTITIES.map((label) => ({ label, value: row[label], error: row[`${label}Error`] })),
  ...expectationParts(row),
];

test.each([
  ["an open chain, default samples", { ...chain, lattice: [5], down: 2 }, {}],
  ["an open chain, 3 samples", chain, { samples: 3 }],
  [
    "a twisted ring at large U, 10 samples",
    { lattice: [5], up: 2, down: 2, U: 12, twist: [0.15] },
    { samples: 10 },
  ],
  [
    "a grand canonical chain, 10 samples",
    { lattice: [4], U: 6, boundary: ["open"] },
    { chemicalPotential: 1.5, samples: 10 },
  ],
  [
    "a pinned chain in a field, with expectations",
    { lattice: [5], electrons: 5, U: 4, boundary: ["open"], field: 0.4, terms: ["0.3*Sz(0)"] },
    {},
  ],
  [
    "a complex ring with its own chemical potential, 3 samples",
    {
      lattice: [4],
      U: 3,
      chemicalPotential: 1,
      terms: ["0.3j*cdag([1],up)*c([0],up) - 0.3j*cdag([0],up)*c([1],up)"],
    },
    { samples: 3 },
  ],
])(
  "about 95 in 100 values lie within two standard errors: %s",
  async (name, model, table) => {
    const config = { model, thermal: { temperatures, ...table }, output: { expectations } };
    const { rows: exact } = await thermal(config);
    const values = [];
    for (let seed = 1; seed <= SEEDS; seed++)
      for (const [t, row] of (await sampled({ ...config, solver: { seed, threads: 1 } })).rows.entries())
        for (const [k, { label, value, error }] of numbersOf(row).entries())
          values.push({
            key: label,
            T: row.temperature,
            error,
            miss: Math.abs(value - numbersOf(exact[t])[k].value),
          });
    const shareOf = (list) =>
      list.filter(({ miss, error }) => miss <= 2 * error + 1e-12).length / list.length;
    const noisy = values.filter(({ error }) => error > FLOOR);
    const groups = [...numbersOf(exact[0]).map(({ label }) => label), ...temperatures]
      .map((label) => [label, noisy.filter(({ key, T }) => key === label || T === label)])
      .filter(([, list]) => list.length >= SEEDS);
    console.log(name, groups.map(([label, list]) => `${label} ${shareOf(list).toFixed(3)}`).join(", "));
    for (const [label, list] of groups) expect(shareOf(list), label).toBeGreaterThan(0.88);
    expect(shareOf(noisy)).toBeGreaterThan(0.92);
    // Nor may the errors be too wide: about 68 in 100 lie within one.
    expect(noisy.filter(({ miss, error }) => miss <= error).length / noisy.length).toBeLessThan(0.82);
    expect(shareOf(values.filter(({ error }) => error <= FLOOR))).toBeGreaterThan(0.92);
  },
  600_000,
);

test("the error covers a variance of Sz that has no noise of the first order", async () => {
  const model = { lattice: [80], boundary: ["open"], U: 0, electrons: 1, field: 1e-3 };
  const exact = 1 / (4 * 2 * Math.cosh(1e-3 / (2 * 2)) ** 2);
  for (let seed = 1; seed <= 30; seed++) {
    const { rows } = await sampled({
      model,
      solver: { seed, threads: 1 },
      thermal: { temperatures: [2], samples: 4 },
    });
    expect(Math.abs(rows[0].susceptibility - exact)).toBeLessThan(3 * rows[0].susceptibilityError);
  }
});
