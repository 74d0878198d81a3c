import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { readWannier90 } from "../../../src/files/wannier90.ts";
import { readConfig, solve } from "../../../src/index.ts";
import { run, saved } from "../../support/command.ts";
import { eigenvalues, uniformNumbers } from "../../support/dense.ts";

const STEPS = [-1, 0, 1];
const CELLS = STEPS.flatMap((x) => STEPS.map((y) => [x, y, 0]));
const degeneracyOf = ([x, y]) => 1 + Math.abs(x) + 2 * Math.abs(y);

/** H(R)[m][n] for two orbitals, with no symmetry but H(-R) = H(R)†. */
const H = (() => {
  const random = uniformNumbers(7);
  const raw = CELLS.map(() => [0, 1].map(() => [0, 1].map(() => [random(), random()])));
  return raw.map((block, r) =>
    block.map((row, m) =>
      row.map(([re, im], n) =>
        [re + raw[8 - r][n][m][0], im - raw[8 - r][n][m][1]].map((x) => +x.toFixed(6)),
      ),
    ),
  );
})();

const columns = (width, values) => values.map((value) => String(value).padStart(width)).join("");
const LINES = [
  " written on  8Jan2027 at 12:00:00",
  columns(12, [2]),
  columns(12, [9]),
  columns(5, CELLS.map(degeneracyOf)),
  ...CELLS.flatMap((cell, r) =>
    [0, 1].flatMap((n) =>
      [0, 1].map(
        (m) =>
          columns(5, [...cell, m + 1, n + 1]) +
          columns(
            12,
            H[r][m][n].map((x) => x.toFixed(6)),
          ),
      ),
    ),
  ),
];
const fileOf = (lines = LINES) => saved(`${lines.join("\n")}\n`, "x_hr.dat");

/** Of H(k) = Σ exp(2πi k·R) H(R) / degeneracy, as Wannier90 defines it. */
function bandsAt(k) {
  const part = (m, n, i) =>
    CELLS.reduce((sum, cell, r) => {
      const [phase, [re, im]] = [2 * Math.PI * (k[0] * cell[0] + k[1] * cell[1]), H[r][m][n]];
      const product = [
        re * Math.cos(phase) - im * Math.sin(phase),
        re * Math.sin(phase) + im * Math.cos(phase),
      ];
      return sum + product[i] / degeneracyOf(cell);
    }, 0);
  const entry = (a, b) =>
    a >> 1 === b >> 1 ? part(a & 1, b & 1, 0) : (a > b ? 1 : -1) * part(a & 1, b & 1, 1);
  const doubled = eigenvalues([0, 1, 2, 3].map((a) => [0, 1, 2, 3].map((b) => entry(a, b))));
  return [doubled[0], doubled[2]];
}

// biome-ignore format: a table
const CELL = { vectors: [[1, 0], [0.3, 1]], positions: [[0, 0], [0.4, 0.1]] };

const oneElectron = (unitCell, more = {}, states = 2) =>
  solve({
    model: { lattice: [1, 1], up: 1, down: 0, U: 0, unitCell: { ...CELL, ...unitCell }, ...more },
    solver: { threads: 1, states },
  });

const closeTo = (values) => values.map((value) => expect.closeTo(value, 8));

test("one electron on a cluster has the bands at the cluster's momenta", async () => {
  const { energies } = await oneElectron({ wannier90: fileOf() }, { lattice: [3, 2] }, 12);
  const levels = [0, 1, 2].flatMap((x) => [0, 1].flatMap((y) => bandsAt([x / 3, y / 2])));
  expect(energies).toEqual(closeTo(levels.toSorted((a, b) => a - b)));
});

test("a twist of one cell is Wannier90's k, with its sign, in two dimensions or three", async () => {
  const [wannier90, k] = [fileOf(), [0.13, 0.31]];
  expect(bandsAt(k)[0]).not.toBeCloseTo(bandsAt([-0.13, -0.31])[0], 2);
  expect((await oneElectron({ wannier90 }, { twist: k })).energies).toEqual(closeTo(bandsAt(k)));
  // biome-ignore format: a table
  const layered = { wannier90, vectors: [[1, 0, 0], [0, 1, 0], [0, 0, 5]], positions: [[0, 0, 0], [0, 0, 0]] };
  const { energies } = await oneElectron(layered, { lattice: [1, 1, 1], twist: [...k, 0.2] });
  expect(energies).toEqual(closeTo(bandsAt(k)));
});

const CHAIN = [
  "a chain",
  "1",
  "5",
  "2 1 1",
  "1 2",
  "-2 0 0 1 1 0.02 0",
  "-1 0 0 1 1 -1 0",
  "0 0 0 1 1 0.005 0",
];
const chainFile = () => fileOf([...CHAIN, "1 0 0 1 1 -1 0", "2 0 0 1 1 2.0D-2 0"]);
const LINE = { vectors: [[1]], positions: [[0]] };

test("a cutoff drops weighted hoppings but no energy, and bounds the bands' shift", async () => {
  const wannier90 = chainFile();
  const at = (cutoff) => oneElectron({ ...LINE, wannier90, cutoff }, { lattice: [6] }, 1);
  const [whole, cut] = [await at(0.01), await at(0.015)];
  expect([whole.energy, cut.energy]).toEqual(closeTo([-1.975, -1.995]));
  expect(whole.warnings).toEqual([]);
  expect(cut.warnings).toEqual([
    expect.stringMatching(/dropped 1 of the 2 hoppings.* size 0.0100.* than 0.0200\./),
  ]);
});

test("an export has the file's hoppings", { tags: "slow" }, async () => {
  const model = { lattice: [4], electrons: 4, U: 2, unitCell: { ...LINE, wannier90: chainFile() } };
  const config = saved(JSON.stringify({ model }));
  run("export", [config, "--out", `${config}.fcidump`]);
  const solver = { threads: 1 };
  const { energy } = await solve({ model: { fcidump: `${config}.fcidump` }, solver });
  expect(energy).toBeCloseTo((await solve({ model, solver })).energy, 7);
});

test("shifts in a file beside it are said to be left out", async () => {
  const wannier90 = fileOf();
  writeFileSync(wannier90.replace("_hr.dat", "_wsvec.dat"), "## written with use_ws_distance=.true.\n");
  expect((await oneElectron({ wannier90 })).warnings).toEqual([
    expect.stringMatching(/x_wsvec.dat is not applied/),
  ]);
});

test("partners may differ in their last digit, and then give their mean", () => {
  const pair = (last) =>
    fileOf(["", "1", "2", "1 1", "-1 0 0 1 1 0.500000 0.1", `1 0 0 1 1 0.50000${last} -0.1`]);
  expect(readWannier90(pair(1), 1).map(({ value }) => value)).toEqual([
    [expect.closeTo(0.5000005, 12), 0.1],
    [expect.closeTo(0.5000005, 12), -0.1],
  ]);
  expect(() => readWannier90(pair(2), 1)).toThrow(/line 5: H is not Hermitian.* line 6/);
});

test.each([
  [LINES.slice(0, 30), /line 30: the file ends after 26 of its 36 elements/],
  [LINES.slice(0, 3), /line 3: the file ends before its first element/],
  [LINES.slice(1), /line 2: the file has 9 Wannier functions, but .* has 2/],
  [LINES.with(39, LINES[39].slice(0, 30)), /line 40: .*five whole numbers/],
  [LINES.with(39, LINES[39].slice(0, -4)), /line 8: H is not Hermitian.* line 40/],
  [LINES.with(2, "nine"), /line 3: "nine" is not the number of lattice vectors/],
  [LINES.with(2, "10"), /line 5: .*1 of the 10 degeneracies/],
  [LINES.with(3, LINES[3].replace("4", "0")), /line 4: .*degeneracies/],
  [LINES.with(3, LINES[3].replace("4", "1")), /line 5: H is not Hermitian/],
  [LINES.toSpliced(5, 1), /line 8: .*R = -1 -1 0 has only 3 of its 4/],
  [LINES.with(5, LINES[4]), /line 6: .*line 5 has this element already/],
  [LINES.with(4, "-1 -1 0 3 1 0 0"), /line 5: .*from 1 to 2/],
  [LINES.with(4, "-1 -1 0 1 1 ******** 0"), /line 5: /],
  [LINES.with(20, "0 0 0 1 1 1 0.1"), /line 21: .*complex/],
  [LINES.map((line) => line.replace(/^ +1 +1 +0 /, "2 1 0 ")), /line 5: .*no line "1 1 0 1 1"/],
  [[...LINES, LINES[4]], /line 41: .*have ended/],
])("a cut or inconsistent file is refused with its line (%#)", (lines, message) => {
  expect(() => readWannier90(fileOf(lines), 2)).toThrow(message);
});

test("keys that do not fit the file are refused", async () => {
  const wannier90 = fileOf();
  await expect(oneElectron({ wannier90, hoppings: [] })).rejects.toThrow(
    /hoppings: wannier90 takes its place/,
  );
  await expect(oneElectron({ wannier90, energies: 1 })).rejects.toThrow(
    /energies: wannier90 takes its place/,
  );
  await expect(oneElectron({ wannier90, cutoff: -1 })).rejects.toThrow(/cutoff = -1: /);
  await expect(oneElectron({ cutoff: 0.1 })).rejects.toThrow(/cutoff = 0.1: it is for/);
  await expect(oneElectron({ wannier90: `${wannier90}x` })).rejects.toThrow(/cannot be read/);
  const line = { wannier90, vectors: [[1]], positions: [[0], [0]] };
  await expect(oneElectron(line, { lattice: [2] })).rejects.toThrow(/line \d+: .*leaves the 1-dimensional/);
});

test("the path is relative to the config, and a checkpoint and a sweep notice a changed file", {
  tags: "slow",
}, () => {
  const path = chainFile();
  const folder = join(dirname(path), "study");
  const [config, checkpoint, out] = ["a.json", "a.ckpt", "out"].map((name) => join(folder, name));
  mkdirSync(folder);
  const model = { lattice: [6], electrons: 6, U: 4, unitCell: { ...LINE, wannier90: "../x_hr.dat" } };
  writeFileSync(config, JSON.stringify({ model }));
  writeFileSync(`${config}s`, JSON.stringify({ model, sweep: { U: [1] } }));
  expect(readConfig(config).model.unitCell.wannier90).toBe(path);
  const commands = [
    ["resume", checkpoint],
    ["sweep", `${config}s`, "--out", out],
  ];
  run("solve", [config, "--checkpoint", checkpoint]);
  expect(commands.map((words) => run(words).status)).toEqual([0, 0]);
  writeFileSync(
    path,
    [...CHAIN.with(7, "0 0 0 1 1 0.006 0"), "1 0 0 1 1 -1 0", "2 0 0 1 1 0.02 0"].join("\n"),
  );
  expect(commands.map((words) => run(words))).toMatchObject([
    { status: 2, stderr: expect.stringMatching(/mismatched checkpoint/) },
    { status: 2, stderr: expect.stringMatching(/file has changed/) },
  ]);
});
