import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { understand } from "../../../src/config/understand.ts";
import { info, resume, solve } from "../../../src/index.ts";
import { withFreeNames } from "../../../src/results/columns.ts";
import { summaryRows } from "../../../src/results/summary.ts";
import { mergeSectors } from "../../../src/sweep/merge.ts";
import { pointsOf, requireGoodPoint } from "../../../src/sweep/points.ts";
import { fcidumpLines, matrixMarketLines } from "../../../src/tasks/export.ts";
import { readResult } from "../../../src/tasks/read-result.ts";
import { execute } from "../../../src/tasks/solve/execute.ts";
import { run, saved, scratchFolder } from "../../support/command.ts";
import { likeRows, study } from "../../support/sweeps.ts";

const solver = { threads: 1 };
const SLOW = { tags: "slow" };

async function rowsOf(config) {
  const entries = [];
  for (const { model, values } of pointsOf(config))
    entries.push({
      values: withFreeNames(values),
      result: await solve({ model, solver, output: config.output }),
    });
  return summaryRows(entries);
}

// Two sites with no hopping, where E = U × (double occupancies) - h Sz.
const ATOMS = { lattice: [2], t: 0, U: 4 };

test("in a field a filling does not stand for its mirror image", async () => {
  const model = { ...ATOMS, field: 1 };
  const all = await rowsOf({ model, sweep: { up: [0, 1, 2], down: [0, 1, 2] } });
  expect(all[4]).toMatchObject({ up: 1, down: 1, chargeGap: 3, spinGap: -1 });
  const some = await rowsOf({ model, sweep: { up: [1], down: [0, 1, 2] } });
  expect(some[1].chargeGap).toBeUndefined();
});

test("with Sz open the gaps are those of the ground states, and with N open there are none", async () => {
  const [, half] = await rowsOf({ model: { ...ATOMS, field: 1 }, sweep: { electrons: [1, 2, 3] } });
  expect(half).toMatchObject({ up: 2, down: 0, energy: -1, energyPerSite: -0.5, chargeGap: 5 });
  expect(half.spinGap).toBeUndefined();
  const rows = await rowsOf({ model: ATOMS, sweep: { chemicalPotential: [-1, 1, 5] } });
  expect(rows.map(({ up, down, chargeGap }) => [up + down, chargeGap])).toEqual(
    [0, 2, 4].map((n) => [n, undefined]),
  );
});

test("no name replaces another column, and a mean that is complex at one point has two at all", async () => {
  const expectations = { energy: "n([0])", x: "2*x", z: "1 + energy*1j", "z.re": "7", constructor: "8" };
  const model = { ...ATOMS, up: 2, down: 1 };
  const rows = await rowsOf({ model, output: { expectations }, sweep: { energy: [0, 5], x: [3] } });
  expect(rows).toMatchObject(
    [0, 5].map((value) => ({
      ...{ energy: 4, "parameters.energy": value, "expectations.energy": expect.closeTo(3, 9) },
      ...{ x: 3, "expectations.x": expect.closeTo(6, 9), constructor: expect.closeTo(8, 9) },
      ...{
        "z.re": expect.closeTo(1, 9),
        "z.im": expect.closeTo(value, 9),
        "expectations.z.re": expect.closeTo(7, 9),
      },
    })),
  );
});

test("a text that is bad at every point is refused, and one that is bad at some is not", () => {
  const check = (term, sweep) => () => {
    const config = { model: { ...ATOMS, electrons: 2, terms: [term] }, sweep };
    requireGoodPoint(config, pointsOf(config));
  };
  expect(check("h*Sz(0", { h: [0, 1, 2, 3] })).toThrow("a closing ) is missing");
  expect(check("Sz(0)/(h*(h - 3))", { h: [0, 1, 2, 3] })).not.toThrow();
  expect(check("", { terms: ["Sz(0)", "Sz("] })).toThrow('sweep.terms has "Sz("');
  expect(check("Sz(3)", { lattice: [[2], [4], [2], [2]] })).not.toThrow();
});

test("the sectors of several fillings merge into the result of the search", async () => {
  const config = {
    model: { lattice: [3], U: 4, chemicalPotential: -1.5, terms: ["0.2*SS([0],[1])"] },
    solver: { ...solver, countDegeneracy: true },
    output: { expectations: { squared: "Sz(0)**2", moment: "Sz(0)" } },
  };
  const parts = [];
  for (const onlySector of (await info(config)).sectors.keys())
    parts.push((await execute(config, { onlySector })).result);
  expect(mergeSectors(parts)).toMatchObject({
    ...{ up: 1, down: 0, degeneracy: 2, searched: true, energyPerSite: expect.closeTo(-0.5 / 3, 9) },
    expectations: { squared: expect.closeTo(1 / 12, 9), moment: expect.closeTo(0, 9) },
  });
});

test(
  "a sweep is run, split, run again and reported, and its folder is refused for other expectations",
  SLOW,
  () => {
    const config = {
      model: { lattice: [4], electrons: 4, U: 4, terms: ["h*Sz(0)"] },
      output: { expectations: { "m<b>": "scale*Sz(0)" } },
      sweep: { h: "0:0.5:0.5", field: [0, 1.5], scale: [2] },
    };
    const { rows, sweep, out, folder } = study(config);
    const found = rows();
    expect(found.map(({ up }) => up)).toEqual([2, 3, 2, 3]);
    expect(found[1]["m<b>"]).toBeCloseTo(0.5, 5);
    expect(rows()).toEqual(found);
    expect(study(config).rows("--split sectors")).toEqual(likeRows(found));
    expect(sweep("--expectations n=n(0)").stderr).toContain("output.expectations differs");
    const page = join(folder, "page.html");
    expect(run("report --out", [page, out]).status).toBe(0);
    expect(readFileSync(page, "utf8")).toContain("expectation-m&#60;b&#62;.svg");
    expect(readFileSync(page, "utf8")).not.toContain("m<b>");
  },
);

test("a stored result of the first release gains its filling and its energy per site", () => {
  const result = readResult("test/fixtures/formats/sweep-sectors-1/point-0001.sector-1.json");
  expect(result).toMatchObject({ up: 1, down: 1, energyPerSite: result.energy / 4 });
});

const HOP = "cdag([1],up)*c([0],up)*n([0],down) + cdag([1],down)*c([0],down)*n([0],up)";

test.for([
  [`0.4*(${HOP} + hc(${HOP})) + 0.3*n([0])*n([2])`, true],
  ["0.5*SS(0,2)", false],
  ["0.3*Sz(0)", false],
  ["2 + n(0)*n(1)*n(2)", false],
])("an exported file with %s has the model's energy, or is refused", async ([term, isMolecular]) => {
  const model = { lattice: [4], up: 2, down: 1, U: 3, chemicalPotential: 0.3, terms: [term] };
  const [input, { energy }] = [understand({ model }), await solve({ model, solver })];
  const energyOf = async (key, lines) =>
    (await solve({ model: { [key]: saved([...(await lines)].join("")) }, solver })).energy;
  expect(await energyOf("matrix", matrixMarketLines(input))).toBeCloseTo(energy, 7);
  if (isMolecular) expect(await energyOf("fcidump", fcidumpLines(input))).toBeCloseTo(energy, 7);
  else await expect(fcidumpLines(input)).rejects.toThrow("an FCIDUMP holds only terms");
});

test("no file is exported for an open number of electrons", async () => {
  const input = understand({ model: { lattice: [4], U: 3, chemicalPotential: 1 } });
  await expect(fcidumpLines(input)).rejects.toThrow("one number of electrons");
  await expect(matrixMarketLines(input)).rejects.toThrow("one filling");
});

const OPEN_SZ = { lattice: [7], boundary: "open", electrons: 5, U: 4, terms: ["0.3*Sz(0)"] };

test("fillings-2.ckpt, of a search over every Sz, goes on to the result of a new run", async () => {
  const path = join(scratchFolder(), "run.ckpt");
  copyFileSync("test/fixtures/formats/fillings-2.ckpt", path);
  const { energy, up, down } = await solve({ model: OPEN_SZ, solver });
  expect(await resume(path)).toMatchObject({ converged: true, energy: expect.closeTo(energy, 7), up, down });
});

test.for(["dense", "sparse"])(
  "a search over every Sz is resumed and restarted on %s storage",
  SLOW,
  async (storage) => {
    const checkpoint = join(scratchFolder(), "run.ckpt");
    const own = { ...solver, storage };
    const { energy, up, columnAccesses } = await solve({ model: OPEN_SZ, solver: own });
    const limited = { ...own, maxColumns: Math.floor(columnAccesses / 2) };
    expect((await solve({ model: OPEN_SZ, solver: limited, output: { checkpoint } })).converged).toBe(false);
    expect(await resume(checkpoint)).toMatchObject({
      converged: true,
      energy: expect.closeTo(energy, 7),
      up,
    });
    const model = { ...OPEN_SZ, field: 2 };
    const [cold, warm] = [
      await solve({ model, solver: own }),
      await solve({ model, solver: { ...own, start: checkpoint } }),
    ];
    expect(cold.up).not.toBe(up);
    expect(warm).toMatchObject({ energy: expect.closeTo(cold.energy, 7), up: cold.up });
  },
);

test.for(["site", "momentum"])("in the %s basis a start may have a field or lack it", SLOW, async (basis) => {
  const plain = { lattice: [8], up: 3, down: 3, U: 4, basis };
  const checkpoint = join(scratchFolder(), "run.ckpt");
  const { energy } = await solve({ model: plain, solver, output: { checkpoint } });
  const [other, started] = [join(scratchFolder(), "run.ckpt"), (start) => ({ ...solver, start })];
  const inField = await solve({
    model: { ...plain, field: 1 },
    solver: started(checkpoint),
    output: { checkpoint: other },
  });
  const back = await solve({ model: plain, solver: started(other) });
  expect([inField.energy, back.energy]).toEqual([expect.closeTo(energy, 7), expect.closeTo(energy, 7)]);
});

test("only hoppings and pairs of densities are planned over ranks", async () => {
  const obstacleOf = async (term) =>
    (await info({ model: { lattice: [4], electrons: 4, U: 4, terms: [term] } }, { ranks: 2 })).obstacle;
  expect(await obstacleOf("Sz(0)*Sz(1) + n(2)")).toBeNull();
  expect(await obstacleOf("SS(0,1)")).toContain("only hoppings and pairs of densities");
});
