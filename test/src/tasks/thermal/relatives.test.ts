import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { thermal } from "../../../../src/index.ts";
import { readResult } from "../../../../src/tasks/read-result.ts";
import { resumeWith } from "../../../../src/tasks/resume.ts";
import { checkCount, checkThermal } from "../../../../src/tasks/thermal/identities.ts";
import { THERMAL } from "../../../../src/tasks/thermal/task.ts";
import { saved, scratchFolder } from "../../../support/command.ts";
import { FockSpace } from "../../../support/fock.ts";
import { FAMILY_NAMES, n, randomModels, Sz, times } from "../../../support/fock-models.ts";
import { probesOn } from "../../../support/fock-probes.ts";
import { misses, plainRows, sampled } from "../../../support/thermal.ts";

const solver = { threads: 1 };
const temperatures = [0.07, 0.7, 5];

/** The config of one of `randomModels`, with the fillings of its ensemble. With `mu` it is grand canonical by [thermal]. */
function ensembleOf(family, { model, occupancies, fillings, terms }, mu) {
  const table = { temperatures, samples: 16, ...(family === "spinless" && { spinless: true }) };
  const all = new FockSpace(occupancies);
  const every = [
    ...new Map(all.states.map((_, j) => [JSON.stringify(all.fillingOf(j)), all.fillingOf(j)])).values(),
  ].filter(({ down }) => family !== "spinless" || down === 0);
  if (family === "heisenberg") return { model, table, fillings, terms };
  if (mu === undefined) {
    const numbers = new Set(fillings.map(({ up, down }) => up + down));
    return { model, table, fillings: every.filter(({ up, down }) => numbers.has(up + down)), terms };
  }
  const { up: _, down: __, electrons: ___, chemicalPotential = 0, ...open } = model;
  const added = occupancies.flatMap((_, site) => times(chemicalPotential - mu, n(site)));
  return {
    model: open,
    table: { ...table, chemicalPotential: mu },
    fillings: every,
    terms: [...terms, ...added],
  };
}

async function checkFamily(family, maxCells, ways, parameters) {
  const potentials = fc.constantFrom(undefined, undefined, 0, 0.6);
  await fc.assert(
    fc.property(randomModels(family, maxCells), potentials, async (drawn, mu) => {
      const { model, table, fillings, terms } = ensembleOf(family, drawn, mu);
      const [space, sites] = [new FockSpace(drawn.occupancies, fillings), [...drawn.occupancies.keys()]];
      const [pairs, spin] = [space.eigenpairs(terms), sites.flatMap(Sz)];
      const known = plainRows(
        pairs.map(({ energy }) => ({ energy, count: 1, electrons: 0, spin: 0, pairs: 0, means: [] })),
        { temperatures },
      );
      const spinAt = (j) => space.fillingOf(j).up - space.fillingOf(j).down;
      const { re, im } = space.matrix(terms);
      const mixesSz = re.some((row, i) =>
        row.some((x, j) => Math.hypot(x, im[i][j]) > 1e-12 && spinAt(i) !== spinAt(j)),
      );
      const hasEverySz = family !== "spinless" && !(family === "heisenberg" && "up" in model);
      const expectations = Object.fromEntries(
        probesOn(drawn.occupancies).map(([text], k) => [`o${k}`, text]),
      );
      for (const run of ways) {
        const errors = run === sampled ? 4.5 : 0;
        const { rows } = await run({ model, solver, thermal: table, output: { expectations } });
        for (const [t, row] of rows.entries()) {
          const factors = pairs.map(({ energy }) => Math.exp((pairs[0].energy - energy) / row.temperature));
          const z = factors.reduce((sum, own) => sum + own);
          const mean = (own) =>
            space.mean(
              own,
              pairs,
              factors.map((factor) => factor / z),
            );
          const [electrons] = mean(sites.flatMap((site) => n(site)));
          const [doubles] = mean(sites.flatMap((site) => times(1, n(site, "up"), n(site, "down"))));
          const own = {
            ...known[t],
            electrons,
            energy: known[t].energy + (table.chemicalPotential ?? 0) * electrons,
            doubleOccupancy: doubles / sites.length,
            susceptibility:
              row.susceptibility && (mean(times(1, spin, spin))[0] - mean(spin)[0] ** 2) / row.temperature,
          };
          expect(misses([row], [own], 1e-8, errors)).toEqual([]);
          expect(row.doubleOccupancy === null).toBe(["heisenberg", "t-J", "spinless"].includes(family));
          if (mixesSz || !hasEverySz) expect(row.susceptibility).toBeNull();
          else if (!model.terms?.length && !model.field) expect(row.susceptibility).not.toBeNull();
          for (const [k, [, probe]] of probesOn(drawn.occupancies).entries()) {
            const [found, error] = [row.expectations, row.expectationsError].map((all) =>
              [all[`o${k}`], 0].flat(),
            );
            for (const [part, value] of mean(probe).entries())
              expect(Math.abs(found[part] - value), `o${k}`).toBeLessThan(1e-8 + errors * error[part]);
          }
        }
      }
    }),
    parameters,
  );
}

const SMALL = { heisenberg: 5, kondo: 2, spinless: 5 };

test.each(FAMILY_NAMES)("random %s models have the averages of their dense matrices", (family) =>
  checkFamily(family, SMALL[family] ?? 3, [thermal], { numRuns: 2 }),
);
// The seed is fixed, since now and then a value lies beyond its honest errors.
test.each(FAMILY_NAMES)(
  "the same for many %s models, and with sampling",
  { tags: ["slow"], timeout: 600_000 },
  (family) =>
    checkFamily(family, { heisenberg: 7, "t-J": 4, kondo: 2, spinless: 7 }[family] ?? 3, [thermal, sampled], {
      numRuns: 12,
      seed: 2,
      endOnFailure: true,
    }),
);

const kondo = { sites: 3, bonds: [[0, 1]], localSpins: [2], terms: ["SS(0,2)"] };

test.each([
  [{ kind: "heisenberg", lattice: [6] }, {}, 64],
  [{ kind: "heisenberg", lattice: [6], electrons: 6 }, {}, 64],
  [{ kind: "heisenberg", lattice: [6], up: 4, down: 2 }, {}, 15],
  [{ kind: "heisenberg", lattice: [6], up: 4, down: 2 }, { fixedSz: false }, 64],
  [{ kind: "heisenberg", lattice: [5], terms: ["Sx([0])*Sx([1])"] }, {}, 32],
  [{ kind: "t-J", lattice: [4], electrons: 3 }, {}, 32],
  [{ kind: "t-J", lattice: [4] }, { chemicalPotential: 1 }, 81],
  [{ lattice: [4], U: 0, V: 1, down: 0 }, { chemicalPotential: 1 }, 16],
  [{ lattice: [3], U: 1, up: 1, chemicalPotential: 1 }, {}, 24],
  [{ lattice: [5], down: 0, terms: ["c([0],up)*c([1],up) + hc(c([0],up)*c([1],up))"] }, {}, 32],
  [{ kind: "heisenberg", lattice: [6], down: 2 }, {}, 15],
  [kondo, { chemicalPotential: 1 }, 32],
  [{ lattice: [4], U: 1, up: 2, down: 1 }, { fixedSz: true }, 24],
  [{ lattice: [4], U: 1, up: 2, down: 0 }, {}, 28],
  [{ lattice: [4], U: 0, V: 1, up: 2, down: 0 }, { spinless: true }, 6],
  [{ lattice: [4], U: 0, V: 1 }, { spinless: true, chemicalPotential: 1 }, 16],
  [
    { lattice: [5], terms: ["c([0],up)*c([1],up) + hc(c([0],up)*c([1],up))"] },
    { spinless: true, chemicalPotential: 1 },
    32,
  ],
])("at a high temperature %j with %j has %i states", async (model, table, count) => {
  const { rows } = await thermal({ model, solver, thermal: { temperatures: [1e9], ...table } });
  expect(Math.exp(rows[0].entropy)).toBeCloseTo(count, 6);
});

test.each([
  [{ kind: "heisenberg", lattice: [4] }, { chemicalPotential: 1 }, /one electron on every site/],
  [{ kind: "heisenberg", lattice: [4] }, { fixedSz: true }, /needs one filling/],
  [{ kind: "t-J", lattice: [4], electrons: 2 }, { spinless: true }, /of the kind hubbard/],
  [{ lattice: [4], U: 1, electrons: 6 }, { spinless: true }, /4 sites cannot hold 6/],
  [{ lattice: [4], U: 1, electrons: 2 }, { fixedSz: true, chemicalPotential: 0 }, /needs one filling/],
])("%j with %j is refused", (model, table, message) =>
  expect(thermal({ model, solver, thermal: { temperatures, ...table } })).rejects.toThrow(message),
);

test("a model that looks spinless is told that every Sz was summed", async () => {
  const config = { model: { lattice: [3], U: 0, V: 1, up: 2, down: 0 }, solver, thermal: { temperatures } };
  expect((await thermal(config)).warnings.join()).toMatch(/give thermal.spinless/);
});

test("quantities without a meaning are left out of the table and the report, and stay null when stored", async () => {
  const report = join(scratchFolder(), "run.html");
  const config = {
    model: { kind: "heisenberg", lattice: [4], field: [1, 0, 0] },
    solver,
    thermal: { temperatures },
  };
  const result = await thermal({ ...config, output: { report } });
  for (const text of [THERMAL.describe(result), readFileSync(report, "utf8")]) {
    expect(text).toMatch(/specific heat/i);
    expect(text).not.toMatch(/susceptibility|double occupancy|NaN/i);
  }
  expect(readResult(saved(JSON.stringify(result))).rows[0]).toMatchObject({
    susceptibility: null,
    doubleOccupancyError: null,
  });
});

test("the identities know what the sites hold", async () => {
  const held = {
    fillings: [
      { up: 2, down: 1 },
      { up: 1, down: 2 },
    ],
    occupancies: ["spin", "single", "any"],
  };
  const count = new FockSpace(held.occupancies, held.fillings).dimension;
  checkCount([{ multiplicity: 2, dimension: count / 2 }], held);
  expect(() => checkCount([{ multiplicity: 1, dimension: count + 1 }], held)).toThrow(
    /each state of the ensemble once/,
  );
  const result = await thermal({
    model: { lattice: [3], U: 1, electrons: 3 },
    solver,
    thermal: { temperatures: [1e9] },
  });
  result.rows[0].susceptibility = null;
  expect(() => checkThermal(result, { up: 2, down: 1, orbitals: 3, ...held })).toThrow(
    /entropy lies between/,
  );
});

test("a run with pairing that a limit has cut resumes to the same digits", async () => {
  const checkpoint = join(scratchFolder(), "run.ckpt");
  const model = { lattice: [3], U: 2, terms: ["c([0],up)*c([0],down) + hc(c([0],up)*c([0],down))"] };
  const config = { model, solver, thermal: { temperatures, chemicalPotential: 0.4, samples: 2 } };
  const whole = await sampled(config);
  const maxColumns = Math.round(whole.columnAccesses / 2);
  expect(
    (await sampled({ ...config, solver: { ...solver, maxColumns }, output: { checkpoint } })).partial,
  ).toBe(true);
  expect((await resumeWith(checkpoint, {}, { crossovers: { diagonaliseUpTo: 0 } })).rows).toEqual(whole.rows);
});

test("threads and memory do not change the digits for spins", { tags: ["slow"] }, async () => {
  const config = {
    model: { kind: "heisenberg", lattice: [14], boundary: "open" },
    thermal: { temperatures: [0.2, 2], samples: 2 },
    output: { expectations: { bond: "SS(0,1)" } },
  };
  expect((await thermal({ ...config, solver: { threads: 2 } })).rows).toEqual(
    (await thermal({ ...config, solver: { ...solver, memory: "180MB" } })).rows,
  );
});
