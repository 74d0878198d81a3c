import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError } from "../../../../solvers/runtime/input-error.ts";
import { mapPaths } from "../../../../src/config/paths.ts";
import { evolve, resume, solve } from "../../../../src/index.ts";
import exact from "../../../fixtures/quenches-exact.json" with { type: "json" };
import { saved, scratchFolder } from "../../../support/command.ts";
import { fcidumpOf, randomMolecule } from "../../../support/molecules.ts";
import { expectRows, plainMatrix, plainQuench } from "../../../support/plain-quench.ts";

const ring = { lattice: [6], up: 3, down: 3, U: 2 };
const neel = { initialUp: [0, 2, 4], initialDown: [1, 3, 5] };
const total = (values) => values.reduce((sum, value) => sum + value);

test.each(exact.entries)(
  "it gives the exact quench of $config.model.lattice",
  async ({ config, expect: known }) => {
    expectRows((await evolve(config)).rows, known.rows, 1e-6);
  },
);

test("a long quench keeps its norm and its energy, and a looser tolerance takes fewer products", async () => {
  const config = {
    model: { ...ring, twist: [0.1] },
    evolve: { times: [0, 20, 60], ...neel, model: { V: 1 } },
  };
  const [tight, loose] = [await evolve(config), await evolve({ ...config, solver: { tol: 1e-3 } })];
  for (const { energy, density } of tight.rows) {
    expect(energy).toBeCloseTo(6, 8);
    expect(total(density)).toBeCloseTo(6, 8);
  }
  expectRows(loose.rows, tight.rows, 1e-3);
  expect(loose.columnAccesses).toBeLessThan(0.9 * tight.columnAccesses);
});

test("close times cost no more products than the last alone", async () => {
  const run = (times) => evolve({ model: ring, evolve: { times, ...neel } });
  const [many, one] = [await run([0, 0, 0.5, 1, 1, 2, 3, 4]), await run([4])];
  expect([many.columnAccesses, many.rows.at(-1)]).toEqual([one.columnAccesses, one.rows[0]]);
});

test.each([
  ["a determinant", { model: { ...ring, boundary: "open" }, evolve: { times: [0, 1, 2, 25], ...neel } }],
  [
    "a degenerate level",
    { model: { ...ring, down: 2 }, evolve: { times: [0, 1, 2, 25], model: { twist: [0.2] } } },
  ],
])("from %s, limits and resume equal an unbroken run", async (_, config) => {
  const checkpoint = join(scratchFolder(), "run.chk");
  const whole = await evolve(config);
  const search = (await evolve({ ...config, evolve: { ...config.evolve, times: [0] } })).columnAccesses;
  const steps = whole.columnAccesses - search;
  const limit = (share) => ({ solver: { maxColumns: Math.round(search + share * steps) } });
  const first = await evolve({ ...config, ...limit(0.6), output: { checkpoint } });
  expect(first).toMatchObject({ partial: true, stopReason: "max-columns", rows: whole.rows.slice(0, 3) });
  expect(await resume(checkpoint, limit(0.9))).toMatchObject({ partial: true });
  const last = await resume(checkpoint);
  expect(last).toMatchObject({ partial: false, converged: true });
  expectRows(last.rows, whole.rows, 1e-8);
  expect(last.columnAccesses).toBeLessThan(search + 1.5 * steps);
  expect(await resume(checkpoint)).toMatchObject({ rows: last.rows, columnAccesses: last.columnAccesses });
});

test("a signal gives the finished rows", async () => {
  const controller = new AbortController();
  const onProgress = ({ pieces }) => pieces?.done === 2 && controller.abort();
  const config = { model: { ...ring, boundary: "open" }, evolve: { times: [0, 1, 1000], ...neel } };
  const result = await evolve(config, { signal: controller.signal, onProgress });
  expect(result).toMatchObject({
    partial: true,
    stopReason: "interrupted",
    rows: [{ time: 0 }, { time: 1 }],
  });
});

test.each([
  [{ U: 5, tPrime: 0.3 }, false],
  [{ V: 1 }, true],
  [{ twist: [0.5] }, true],
  [{ U: 0 }, true],
])("a checkpoint in momenta starts the quench to %o", async (changes, solvesAgain) => {
  const [start, checkpoint] = ["solve.chk", "evolve.chk"].map((name) => join(scratchFolder(), name));
  const [model, table] = [
    { lattice: [5], up: 2, down: 1, U: 3 },
    { times: [0, 1, 30], model: changes },
  ];
  await solve({ model, output: { checkpoint: start } });
  const known = plainQuench(plainMatrix(model), plainMatrix({ ...model, ...changes }), table);
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: ({ pieces }) => pieces && controller.abort() };
  const first = await evolve({ model, evolve: table, solver: { start }, output: { checkpoint } }, options);
  expect([first.partial, first.warnings.join().includes("found again")]).toEqual([true, solvesAgain]);
  expectRows((await resume(checkpoint)).rows, known.rows, 1e-6);
});

test("a level of one momentum or spin is averaged over its own states only", async () => {
  const model = { lattice: [5], up: 2, down: 1, U: 3 };
  const table = { times: [0, 2], model: { siteEnergies: [1, 0, 0, 0, 0] } };
  const { momentum } = (await solve({ model })).sector;
  const [free, one, other] = await Promise.all(
    [{}, { momentum }, { momentum: [5 - momentum[0]] }].map((sector) =>
      evolve({ model, sector, evolve: table }),
    ),
  );
  const [own, opposite] = [one, other].map(({ rows }) => rows[1].density);
  expect([free.degeneracy, one.degeneracy]).toEqual([2, 1]);
  expect(Math.abs(own[1] - own[4])).toBeGreaterThan(1e-3);
  expectRows([free.rows[1]], [{ density: own.map((value, i) => (value + opposite[i]) / 2) }], 1e-7);
  // Members of a multiplet have the same charges.
  const [lowered, highest] = await Promise.all(
    [model, { ...model, up: 3, down: 0 }].map((own) =>
      evolve({ model: own, sector: { totalSpin: 1.5 }, evolve: table }),
    ),
  );
  expectRows(
    lowered.rows,
    highest.rows.map(({ spinDensity: _, ...row }) => row),
    1e-6,
  );
});

test.each([
  [{ times: [1, 0] }, "evolve.times"],
  [{ model: { lattice: [8] } }, "evolve.model.lattice"],
  [{ model: { geometry: "kagome" } }, "evolve.model.geometry"],
  [{ model: { up: 2 } }, "evolve.model.up"],
  [{ model: { electrons: 5 } }, "evolve.model.electrons"],
  [{ model: { bonds: [[0, 1]] } }, "evolve.model.bonds"],
  [{ model: { siteEnergies: [1] } }, "evolve.model.siteEnergies"],
  [{ model: { twist: [0.1, 0.2] } }, "evolve.model.twist"],
  [{ initialUp: [0, 1, 2] }, "evolve.initialDown is missing"],
  [{ ...neel, initialUp: [0, 0, 2] }, "evolve.initialUp"],
  [{ ...neel, initialDown: [0, 1, 6] }, "evolve.initialDown"],
  [{ ...neel, initialUp: [0, 1] }, "evolve.initialUp"],
])("%o is refused before any work", async (table, key) => {
  const onProgress = () => expect.unreachable();
  const error = await evolve({ model: ring, evolve: { times: [1], ...table } }, { onProgress }).catch(
    (own) => own,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(key);
});

test("a spin without electrons needs no sites", async () => {
  const model = { lattice: [2], boundary: "open", up: 1, down: 0, U: 0 };
  const { rows } = await evolve({ model, evolve: { times: [0.7], initialUp: [0] } });
  expect(rows[0].returnProbability).toBeCloseTo(Math.cos(0.7) ** 2, 12);
});

test("what does not fit is refused before the search, and less memory gives the same rows", async () => {
  const large = {
    model: { lattice: [16], up: 8, down: 8, U: 4 },
    evolve: { times: [1] },
    solver: { memory: "300MB" },
  };
  await expect(evolve(large, { onProgress: () => expect.unreachable() })).rejects.toThrow(
    /a quench .* needs at least/,
  );
  const config = {
    model: { lattice: [8], up: 4, down: 4, U: 4 },
    evolve: { times: [1], initialUp: [0, 1, 2, 5], initialDown: [1, 3, 4, 7] },
  };
  const [ample, tight] = [await evolve(config), await evolve({ ...config, solver: { memory: "115.2MB" } })];
  expect(tight.columnAccesses).toBeGreaterThan(ample.columnAccesses);
  expectRows(tight.rows, ample.rows, 1e-8);
});

test("a second FCIDUMP is a path like the first, must match it, and may not change before a resume", async () => {
  const table = (fcidump) => ({ evolve: { times: [1], model: { fcidump } } });
  expect(mapPaths(table("a"), (path) => `/${path}`)).toEqual(table("/a"));
  const textOf = (own) => fcidumpOf(randomMolecule({ irreps: [1, 1, 1], up: 1, down: 1, ...own }));
  const model = { fcidump: saved(textOf({})) };
  for (const own of [{ up: 2 }, { irreps: [1, 1] }])
    await expect(evolve({ model, ...table(saved(textOf(own))) })).rejects.toThrow(/evolve.model.fcidump/);
  const [second, checkpoint] = [saved(textOf({ seed: 2 })), join(scratchFolder(), "run.chk")];
  await evolve({ model, ...table(second), output: { checkpoint } });
  writeFileSync(second, textOf({ seed: 3 }));
  await expect(resume(checkpoint)).rejects.toThrow(/after the quench is not this one/);
});

test.each([
  { lattice: [5], up: 2, down: 1, U: 3 },
  { lattice: [3, 3], up: 2, down: 0, U: 0, geometry: "triangular" },
])("naming the ground level's own irrep changes nothing on $lattice", async (model) => {
  const table = { times: [1], model: { twist: model.lattice.map(() => 0.1), V: 2 } };
  const { irrep } = (await solve({ model: { ...model, basis: "site" } })).sector;
  const { rows } = await evolve({ model, sector: { irrep }, evolve: table });
  expectRows(
    rows,
    plainQuench(plainMatrix(model), plainMatrix({ ...model, ...table.model }), table).rows,
    1e-6,
  );
});
