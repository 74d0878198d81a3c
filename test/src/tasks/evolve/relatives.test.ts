import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { evolve, info } from "../../../../src/index.ts";
import { checkQuench } from "../../../../src/tasks/evolve/identities.ts";
import { EVOLVE } from "../../../../src/tasks/evolve/task.ts";
import { readResult } from "../../../../src/tasks/read-result.ts";
import { resumeWith } from "../../../../src/tasks/resume.ts";
import { saved, scratchFolder } from "../../../support/command.ts";
import { FockSpace, innerProduct } from "../../../support/fock.ts";
import { n, times as product, randomModels, Sz } from "../../../support/fock-models.ts";
import { probesOn } from "../../../support/fock-probes.ts";

const solver = { threads: 1 };
const times = [0, 0.7, 2];

/** Hubbard models that conserve N and Sz, at one filling or with every Sz. */
const plainModels = (maxCells) =>
  fc
    .tuple(randomModels("spinless", maxCells), fc.nat(maxCells), fc.boolean())
    .map(([drawn, pick, isOpen]) => {
      const { up, down: _, ...model } = drawn.model;
      const [down, sites] = [pick % (model.lattice[0] + 1), [...Array(model.lattice[0] + 1).keys()]];
      if (!isOpen) return { ...drawn, model: { ...model, up, down }, fillings: [{ up, down }] };
      const fillings = sites
        .map((own) => ({ up: own, down: up + down - own }))
        .filter((own) => sites.includes(own.down));
      return { ...drawn, model: { ...model, electrons: up + down, terms: [] }, fillings };
    });

const ofFamily = (family, maxCells) =>
  family === "plain" ? plainModels(maxCells) : randomModels(family, maxCells);

/** Every coupling of the second model, also those that it lacks. */
function changesTo({ up: _, down: __, electrons: ___, ...model }) {
  return {
    boundary: "periodic",
    field: 0,
    terms: [],
    chemicalPotential: 0,
    ...(model.kind !== "heisenberg" && { twist: [0] }),
    ...model,
  };
}

function evolvedBy(pairs, state, time) {
  const [re, im] = [state.re.map(() => 0), state.re.map(() => 0)];
  for (const pair of pairs) {
    const [[a, b], cos, sin] = [
      innerProduct(pair, state),
      Math.cos(pair.energy * time),
      -Math.sin(pair.energy * time),
    ];
    const [u, v] = [a * cos - b * sin, a * sin + b * cos];
    for (const j of re.keys()) {
      re[j] += u * pair.re[j] - v * pair.im[j];
      im[j] += u * pair.im[j] + v * pair.re[j];
    }
  }
  return { re, im };
}

/** The start as vectors of the `whole` space, with its keys of [evolve]. Null if the ground level is too close to the next. */
function startOf({ occupancies, fillings, terms }, whole, draw) {
  const space = new FockSpace(occupancies, fillings);
  const spread = (values) => whole.states.map((bits) => values[space.places.get(bits)] ?? 0);
  if (draw % 3 === 0) {
    const j = draw % space.dimension;
    const sitesOf = (from) =>
      [...occupancies.keys()].filter((i) => (space.states[j] >> BigInt(from + i)) & 1n);
    const vector = { re: spread({ [j]: 1 }), im: spread({}) };
    return { states: [vector], keys: { initialUp: sitesOf(0), initialDown: sitesOf(occupancies.length) } };
  }
  const [ground, next] = space.levels(terms);
  if (next?.energy - ground.energy < 1e-3) return null;
  const states = ground.vectors.map(({ re, im }) => ({ re: spread(re), im: spread(im) }));
  return { states, keys: {}, degeneracy: states.length };
}

async function checkQuenches(first, second, maxCells, parameters) {
  const models = fc
    .tuple(ofFamily(first, maxCells), ofFamily(second, maxCells))
    .filter(([a, b]) => a.occupancies.length === b.occupancies.length);
  await fc.assert(
    fc.property(models, fc.noBias(fc.nat(999)), async ([before, after], draw) => {
      const [whole, sites] = [new FockSpace(before.occupancies), [...before.occupancies.keys()]];
      const start = startOf(before, whole, draw);
      fc.pre(start !== null);
      const result = await evolve({
        model: before.model,
        solver,
        evolve: { times, model: changesTo(after.model), ...start.keys },
        output: {
          expectations: Object.fromEntries(probesOn(before.occupancies).map(([text], k) => [`o${k}`, text])),
        },
      });
      expect(result.degeneracy).toBe(start.degeneracy ?? null);
      const pairs = whole.eigenpairs(after.terms);
      const near = (value) => expect.closeTo(value, 5);
      for (const [i, row] of result.rows.entries()) {
        const states = start.states.map((state) => evolvedBy(pairs, state, times[i]));
        const mean = (terms) => whole.mean(terms, states)[0];
        const overlaps = states.flatMap((own) =>
          start.states.map((state) => Math.hypot(...innerProduct(state, own)) ** 2),
        );
        const doubles = mean(sites.flatMap((site) => product(1, n(site, "up"), n(site, "down"))));
        expect(row).toMatchObject({
          energy: near(mean(after.terms)),
          returnProbability: near(overlaps.reduce((sum, own) => sum + own) / states.length),
          doubleOccupancy: before.occupancies.includes("any") ? near(doubles / sites.length) : null,
          density: first === "heisenberg" ? null : sites.map((site) => near(mean(n(site)))),
          spinDensity: sites.map((site) => near(mean(Sz(site)))),
        });
        for (const [k, [, probe]] of probesOn(before.occupancies).entries())
          expect([row.expectations[`o${k}`], 0].flat().slice(0, 2)).toEqual(
            whole.mean(probe, states).map(near),
          );
      }
      expect(result.rows).toHaveLength(times.length);
    }),
    parameters,
  );
}

const QUENCHES = [
  ["heisenberg", "heisenberg", 6],
  ["t-J", "t-J", 4],
  ["kondo", "kondo", 2],
  ["plain", "pairing", 3],
  ["plain", "spin-orbit", 3],
  ["spin-orbit", "pairing", 3],
  ["pairing", "plain", 3],
  ["spinless", "pairing", 3],
];

test.each(QUENCHES)("a random quench from %s to %s follows the dense matrices", (first, second, cells) =>
  checkQuenches(first, second, Math.min(4, cells), { numRuns: 2 }),
);
test.each(QUENCHES)(
  "the same for many from %s to %s",
  { tags: ["slow"], timeout: 600_000 },
  (first, second, cells) => checkQuenches(first, second, cells, { numRuns: 40, endOnFailure: true }),
);

const chain = { kind: "heisenberg", lattice: [6] };

test("spins precess in a transverse field that a quench turns on", async () => {
  const { rows } = await evolve({
    model: { ...chain, up: 6, down: 0 },
    solver,
    evolve: { times, model: { field: [1.3, 0, 0] } },
  });
  for (const { time, spinDensity, returnProbability } of rows) {
    expect(spinDensity).toEqual(Array(6).fill(expect.closeTo(Math.cos(1.3 * time) / 2, 7)));
    expect(returnProbability).toBeCloseTo(Math.cos(0.65 * time) ** 12, 7);
  }
});

test("pairing fills two empty sites of spinless fermions, which have no spin density", async () => {
  const { rows } = await evolve({
    model: { sites: 2, down: 0, chemicalPotential: -1, terms: [] },
    solver,
    evolve: { times, model: { chemicalPotential: 0, terms: ["c(0,up)*c(1,up) + hc(c(0,up)*c(1,up))"] } },
  });
  for (const row of rows)
    expect(row).toMatchObject({
      density: Array(2).fill(expect.closeTo(Math.sin(row.time) ** 2, 7)),
      spinDensity: null,
      doubleOccupancy: null,
    });
});

test.each([
  [chain, { model: { kind: "t-J" } }, /evolve.model.kind = "t-J": .* keeps what each site may hold/],
  [{ lattice: [4], U: 1, electrons: 4 }, { model: { kind: "heisenberg" } }, /evolve.model.kind/],
  [{ sites: 2, electrons: 2, terms: ["SS(0,1)"] }, { model: { localSpins: [1] } }, /evolve.model.localSpins/],
  [chain, { model: { U: 3 } }, /evolve.model.U = 3: a Heisenberg model/],
  [chain, { initialUp: [0, 1], initialDown: [2, 3, 4] }, /site 5 holds a spin/],
  [{ ...chain, up: 3, down: 3 }, { initialUp: [0, 1] }, /the model has 3 electrons of spin up/],
  [
    { kind: "t-J", lattice: [4], electrons: 2 },
    { initialUp: [1], initialDown: [1] },
    /site 1 holds at most one/,
  ],
])("%j with %j is refused", (model, table, message) =>
  expect(evolve({ model, solver, evolve: { times, ...table } })).rejects.toThrow(message),
);

test("a Néel state of spins has a table, a CSV, a report and a stored result without densities", async () => {
  const report = join(scratchFolder(), "run.html");
  const config = { model: chain, solver, evolve: { times, initialUp: [0, 2, 4] } };
  const result = await evolve({ ...config, output: { report } });
  expect(result.rows[0].spinDensity).toEqual(
    [0.5, -0.5, 0.5, -0.5, 0.5, -0.5].map((own) => expect.closeTo(own, 12)),
  );
  for (const text of [EVOLVE.describe(result), readFileSync(report, "utf8")]) {
    expect(text).toContain("down on the rest");
    expect(text).not.toMatch(/double occupancy|Density by site|NaN/);
  }
  expect([...EVOLVE.rows(result)][0]).toMatchObject({
    energyPerSite: expect.closeTo(-0.25, 12),
    spinDensity1: expect.closeTo(-0.5, 12),
  });
  expect(readResult(saved(JSON.stringify(result))).rows[1]).toMatchObject({
    density: null,
    doubleOccupancy: null,
  });
  expect((await info(config)).tasks.evolve.obstacle).toBeNull();
  result.rows[1].spinDensity[0] -= 0.01;
  const filled = { up: 3, down: 3, orbitals: 6 };
  expect(() => checkQuench(result, filled)).toThrow(/Sz is conserved/);
  checkQuench(result, { ...filled, keeps: { electrons: true, Sz: false } });
});

test("a quench into a wider class resumes between two times", async () => {
  const checkpoint = join(scratchFolder(), "run.ckpt");
  const config = {
    model: { ...chain, lattice: [9] },
    solver,
    evolve: { times: [0, 10, 60], model: { terms: ["Sx(0)"] } },
  };
  const whole = await evolve(config);
  const maxColumns = Math.round(0.6 * whole.columnAccesses);
  const cut = await evolve({ ...config, solver: { ...solver, maxColumns }, output: { checkpoint } });
  expect(cut.rows).toHaveLength(2);
  const { rows } = await resumeWith(checkpoint, {}, {});
  expect(rows[2].spinDensity).toEqual(whole.rows[2].spinDensity.map((own) => expect.closeTo(own, 8)));
  expect(rows[2].returnProbability).toBeCloseTo(whole.rows[2].returnProbability, 8);
});
