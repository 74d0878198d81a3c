import { join } from "node:path";
import { expect, test } from "vitest";
import { configOfFlags } from "../../../src/cli/flags.ts";
import { understand } from "../../../src/config/understand.ts";
import { InputError, info, readConfig, resume, solve } from "../../../src/index.ts";
import { loadProblem } from "../../../src/problems/load-problem.ts";
import { saved, scratchFolder } from "../../support/command.ts";
import { plainSpectrum } from "../../support/plain-lattice.ts";
import { study } from "../../support/sweeps.ts";

const inner = { from: 0, to: 1, t: 1 };
const outer = { from: 1, to: 0, cell: [1], t: [0.5, 0] };
const unitCell = { vectors: [[1]], positions: [[0], [1 / 3]], U: [4, 4], hoppings: [inner, outer] };
const model = { lattice: [3], up: 2, down: 1, unitCell };

const HEAD = "[model]\nlattice = [3]\nup = 2\ndown = 1\n[model.unitCell]\nvectors = [[1]]\n";
const INLINE = "[{ from = 0, to = 1, t = 1 }, { t = [0.5, 0], from = 1, to = 0, cell = [1] }]";
const ENTRY = "[[model.unitCell.hoppings]]\n";

test.each([
  `${HEAD}positions = [[0], [0.333]]\nU = 4\nhoppings = ${INLINE}`,
  `${HEAD}positions = [["0"], ["1 / 3"]]\nU = [4, 4.0]\n${ENTRY}from = 0\nto = 1\nt = 1\n${ENTRY}from = 1\nto = 0\ncell = [1]\nt = [0.5, 0]`,
  JSON.stringify({ model }),
])("a unit cell reads the same however it is typed: %#", (text) => {
  expect(readConfig(saved(text)).model).toEqual(model);
});

test("a unit cell is a flag, in JSON or TOML, and a geometry has any case", () => {
  for (const text of [
    JSON.stringify(unitCell),
    `{vectors=[[1]], positions=[[0],["1/3"]], U=4, hoppings=${INLINE}}`,
  ])
    expect(configOfFlags({ unitCell: text }).model).toEqual({ unitCell });
  expect(configOfFlags({ geometry: " Kagome" }).model).toEqual({ geometry: "kagome" });
});

test("only roundings of thirds, sixths and √3/2 are made exact", () => {
  // biome-ignore format: one table
  const [given, meant] = [
    { vectors: [[1.001, 0], [-0.5, 0.866]], positions: [[0.667, 0.1666], [0.33, 0.499], [0.335, 0.001]] },
    { vectors: [[1.001, 0], [-0.5, Math.sqrt(3) / 2]], positions: [[2 / 3, 1 / 6], [0.33, 0.499], [0.335, 0.001]] },
  ];
  expect(
    understand({ model: { lattice: [1, 1], electrons: 6, U: 1, unitCell: given } }).model.unitCell,
  ).toEqual(meant);
});

const withCell = (changes) => ({ unitCell: { ...unitCell, ...changes } });
const named = { unitCell: undefined, lattice: [2, 2], U: 4 };

// biome-ignore format: a line for each case
test.each([
  [withCell({ hoppings: [inner, { ...outer, to: 2 }] }), /hoppings\[1\] = .*to = 2.*no orbital 2/],
  [withCell({ hoppings: [inner, { ...inner, cell: [0] }] }), /hoppings\[1\].*twice.*hoppings\[0\]/],
  [withCell({ hoppings: [outer, { ...inner, cell: [-1] }] }), /hoppings\[1\].*twice.*hoppings\[0\]/],
  [withCell({ hoppings: [1, -1].map((step) => ({ ...inner, to: 0, cell: [step] })) }), /hoppings\[1\].*twice/],
  [withCell({ hoppings: [{ from: 1, to: 1, t: [0, 1] }] }), /hoppings\[0\].*on-site term cannot be complex/],
  [withCell({ energies: [0, [1, 1]] }), /energies\[1\] = \[1, 1\].*cannot be complex/],
  [withCell({ hoppings: [{ ...outer, cell: [1, 0] }] }), /hoppings\[0\].*cell as a list of length 1/],
  [withCell({ hoppings: [{ ...outer, cell: [0.5] }] }), /hoppings\[0\]\.cell\[0\] = 0.5/],
  [withCell({ hoppings: [{ from: 0, to: 1 }] }), /hoppings\[0\]\.t is missing/],
  [withCell({ hoppings: [{ ...inner, t: "0.2i" }] }), /hoppings\[0\]\.t, at character 4: .*0\.2j/],
  [withCell({ hopping: [] }), /unitCell\.hopping = .*did you mean hoppings/],
  [withCell({ electrons: 3 }), /unitCell\.electrons = 3.*above \[model\.unitCell\]/],
  [withCell({ interactions: [{ from: 0, to: 0, V: 1 }] }), /interactions\[0\].*use U/],
  [withCell({ interactions: [{ from: 0, to: 1, V: 1 }, { from: 1, to: 0, J: 1 }] }), /interactions\[1\].*twice/],
  [{ ...withCell({ interactions: [{ from: 0, to: 0, cell: [12], J: 1 }] }) }, /interactions\[0\].*one orbital/],
  [withCell({ vectors: [[1, 2], [2, 4]] }), /unitCell\.vectors = .*dependent/],
  [withCell({ vectors: [[0]] }), /unitCell\.vectors = .*dependent/],
  [withCell({ vectors: [[1, 0]] }), /unitCell\.vectors = .*d vectors of d numbers/],
  [withCell({ positions: [[0], [0, 0]] }), /positions\[1\] = \[0, 0\]/],
  [withCell({ positions: [[0], ["1/0"]] }), /positions\[1\]\[0\] = "1\/0"/],
  [withCell({ U: [4] }), /unitCell\.U = \[4\].*length 2/],
  [withCell({ U: undefined }), /model\.U is missing/],
  [{ U: 2 }, /model\.U = 2: unitCell\.U takes its place/],
  [{ lattice: [3, 3] }, /model\.lattice.*1-dimensional/],
  [{ lattice: [600] }, /1200 sites/],
  [{ up: undefined, down: undefined, electrons: 13 }, /model\.electrons = 13.*12 spin orbitals/],
  ...[{ geometry: "cubic" }, { t: 1 }, { tPrime: 0 }, { V: 1 }, { VPrime: 1 }].map((stray) =>
    [stray, new RegExp(`model\\.${Object.keys(stray)} = .*beside model\\.unitCell`)]),
  [{ basis: "momentum" }, /unitCell\.positions.*momentum basis needs one orbital/],
  [{ ...named, geometry: "kagome", basis: "momentum" }, /geometry = "kagome".*this has 3/],
  [{ ...named, V: 1, basis: "momentum" }, /model\.V = 1: the momentum basis/],
  [{ ...named, geometry: "square" }, /model\.geometry = "square": give cubic/],
  [{ ...named, geometry: "kagome", lattice: [4] }, /model\.lattice.*kagome lattice is 2-dimensional/],
  [{ ...named, lattice: undefined, bonds: [[0, 1]], VPrime: 1 }, /model\.VPrime.*beside model\.bonds/],
])("a bad lattice is refused by its entry: %#", async (changes, message) => {
  const refusal = await info({ model: { ...model, ...changes } }).catch((error) => error);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal.message).toMatch(message);
});

test("a hopping that stays on its site counts with its adjoint, and gets a warning", async () => {
  const hoppings = [{ from: 1, to: 1, t: 0.5 }];
  const { energy, warnings } = await solve({ model: { ...model, ...withCell({ hoppings }), down: 0 } });
  expect(energy).toBeCloseTo(-2, 10);
  expect(warnings.join()).toMatch(/hoppings\[0\].*-2t/);
});

test("a fingerprint of version 0.1.0 fits only while no later key changes H", async () => {
  const ring = { lattice: [2, 2], up: 1, down: 1, U: 4, basis: "site" };
  const olderOf = async (keys) =>
    (await loadProblem(understand({ model: { ...ring, ...keys } }))).olderFingerprint();
  const released = await olderOf({});
  expect(await olderOf({ geometry: "cubic", V: 0 })).toBe(released);
  for (const keys of [{ V: 1 }, { VPrime: 1 }, { geometry: "triangular" }])
    expect(await olderOf(keys)).not.toBe(released);
});

test("a checkpoint holds the unit cell", async () => {
  const checkpoint = join(scratchFolder(), "run.ckpt");
  await solve({ model, output: { checkpoint } });
  const { energy, input } = await resume(checkpoint);
  expect(input.model).toEqual(model);
  expect(energy).toBeCloseTo(plainSpectrum(model, 1)[0], 8);
});

test("a sweep runs over geometries and V, from one basis into the other, and over unit cells", {
  tags: "slow",
}, () => {
  const base = { lattice: [3, 2], up: 2, down: 1, U: 4 };
  const rows = study({
    model: base,
    sweep: { geometry: ["cubic", "triangular"], V: [0, 1], VPrime: [0, 0.5] },
  }).rows();
  expect(rows).toHaveLength(8);
  for (const { geometry, V, VPrime, energy } of rows)
    expect(energy).toBeCloseTo(plainSpectrum({ ...base, geometry, V, VPrime }, 1)[0], 7);
  const cells = [unitCell, { ...unitCell, U: [0, 8] }];
  expect(study({ model, sweep: { unitCell: cells } }).rows()).toMatchObject(
    cells.map((own) => ({
      unitCell: JSON.stringify(own),
      energy: expect.closeTo(plainSpectrum({ ...model, unitCell: own }, 1)[0], 7),
    })),
  );
});
