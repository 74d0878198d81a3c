import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { groundState, solve } from "../../../../src/index.ts";
import { COMMAND, numpy, run, saved, scratchFolder } from "../../../support/command.ts";
import { fullDiskFor } from "../../../support/faults.ts";
import { study } from "../../../support/sweeps.ts";

const RING = { lattice: [6], up: 2, down: 2, U: 4 };
const MATRIX = "%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n4\n";

const READ_STATES = `
import glob, json, numpy as np
def read(path):
    amplitudes, determinants, orbitals = (np.load(path.replace("amplitudes", name)) for name in ["amplitudes", "determinants", "orbitals"])
    strings = [[str(sum(int(word) << 64 * i for i, word in enumerate(string))) for string in pair] for pair in determinants]
    return {"amplitudes": amplitudes.tolist(), "strings": strings, "orbitals": orbitals.tolist()}
print(json.dumps([read(path) for path in sorted(glob.glob("*.amplitudes.npy"))]))`;

test("NumPy reads the determinants and amplitudes that the library gives", { tags: "slow" }, async ({
  skip,
}) => {
  const [python, folder, expected] = [numpy(skip), scratchFolder(), []];
  const configs = [
    { model: { lattice: [3, 2], up: 2, down: 2, U: 4 } },
    { model: { lattice: [10], up: 3, down: 3, U: 4 }, solver: { maxStored: 90 } },
    { model: RING, solver: { method: "gcd-grad-ls" } },
    { model: { fcidump: "test/fixtures/psi4/water.fcidump", frozenCore: 1 } },
    { model: { lattice: [40], up: 1, down: 0, U: 4, basis: "site" } },
    // Three 32-bit words, and more determinants than one write takes.
    { model: { lattice: [92], up: 1, down: 1, U: 4, basis: "site" }, solver: { maxColumns: 1e5 } },
  ];
  for (const [i, config] of configs.entries()) {
    const { amplitudes, orbitals } = await groundState({
      ...config,
      output: { state: join(folder, `${i}`) },
    });
    const all = [...amplitudes()];
    expect(all.reduce((sum, { amplitude }) => sum + amplitude ** 2, 0)).toBeCloseTo(1, 9);
    const strings = all.map(({ up, down }) => [`${up}`, `${down}`]);
    expected.push({ amplitudes: all.map(({ amplitude }) => amplitude), strings, orbitals });
  }
  expect(expected.at(-1).amplitudes.length).toBeGreaterThan(2 ** 13);
  expect(JSON.parse(python(READ_STATES, folder))).toEqual(expected);
});

test("a complex H gives complex128, with the amplitudes of the library", async ({ skip }) => {
  const [python, folder] = [numpy(skip), scratchFolder()];
  const { amplitudes } = await groundState({
    model: { ...RING, basis: "site", twist: [0.1] },
    output: { state: join(folder, "ring") },
  });
  const code =
    "import numpy as np; a = np.load('ring.amplitudes.npy'); print([a.real.tolist(), a.imag.tolist()])";
  const all = [...amplitudes()];
  expect(Math.max(...all.map(({ imaginary }) => imaginary))).toBeGreaterThan(0.01);
  expect(JSON.parse(python(code, folder))).toEqual(
    ["amplitude", "imaginary"].map((part) => all.map((own) => own[part])),
  );
});

test("a matrix gives its eigenvector, also from a block or a selection", async ({ skip }) => {
  const [python, folder, size] = [numpy(skip), scratchFolder(), 40];
  const diagonal = Array.from({ length: size }, (_, j) => Math.abs(j - 25));
  // The even rows and the odd ones are not coupled.
  const entries = diagonal.flatMap((value, j) => [[j, j, value], ...(j >= 2 ? [[j, j - 2, 0.5]] : [])]);
  const lines = entries.map(([i, j, value]) => `${i + 1} ${j + 1} ${value}\n`).join("");
  const matrix = saved(
    `%%MatrixMarket matrix coordinate real symmetric\n${size} ${size} ${entries.length}\n${lines}`,
  );
  const energies = [];
  for (const [i, solver] of [{}, { which: "largest" }, { maxStored: 8 }].entries())
    energies.push(
      (await solve({ model: { matrix }, solver, output: { state: join(folder, `${i}`) } })).energy,
    );
  const code = "import numpy as np; print([np.load(f'{i}.amplitudes.npy').tolist() for i in range(3)])";
  const quotients = JSON.parse(python(code, folder)).map((x) => [
    x.length,
    entries.reduce((sum, [i, j, value]) => sum + (i === j ? 1 : 2) * value * x[i] * x[j], 0),
  ]);
  expect(quotients).toEqual(energies.map((energy) => [size, expect.closeTo(energy, 9)]));
});

test("the example of the page on states prints what it says", ({ skip }) => {
  const [python, cwd, page] = [numpy(skip), scratchFolder(), readFileSync("docs/states.md", "utf8")];
  const [[, words], [, code]] = [/```sh\nhubbard-fci (.*)/.exec(page), /```python\n([^`]*)```/.exec(page)];
  const { energy } = JSON.parse(
    execFileSync(process.execPath, [COMMAND, ...words.split(" "), "--json", "--quiet"], { cwd }),
  );
  const promised = [...code.matchAll(/\) {2}# (.*)$/gm)].map(([, text]) => text);
  expect(python(code, cwd).trimEnd().split("\n")).toEqual(promised);
  expect(promised.at(-1)).toBe(energy.toFixed(3));
});

test("a path that cannot be written, or that is an input or another output, is refused before the run", async () => {
  const matrix = saved(MATRIX, "m.amplitudes.npy");
  const state = matrix.replace(".amplitudes.npy", "");
  const refusal = (config) => expect(solve(config, { onProgress: () => expect.unreachable() })).rejects;
  await refusal({ model: RING, output: { state: join(state, "deeper") } }).toThrow(
    /output\.state.*cannot be written/,
  );
  await refusal({ model: { matrix }, output: { state } }).toThrow(/output\.state.*Hamiltonian's file/);
  await refusal({ model: RING, output: { state, trace: matrix } }).toThrow(/output\.state.*output\.trace/);
  expect(readFileSync(matrix, "utf8")).toBe(MATRIX);
  writeFileSync(matrix, JSON.stringify({ model: RING }));
  expect(run("solve", [matrix, "--state", state])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("the config file"),
  });
});

test("a failed write is a warning, and keeps the earlier files together", async () => {
  const folder = scratchFolder();
  const state = join(folder, "s");
  writeFileSync(`${state}.amplitudes.npy`, "earlier");
  const onProgress = fullDiskFor(`${state}.orbitals.npy`);
  expect(await solve({ model: RING, output: { state } }, { onProgress })).toMatchObject({
    converged: true,
    warnings: [expect.stringMatching(/The state .* could not be written/)],
  });
  expect(readdirSync(folder).sort()).toEqual(["s.amplitudes.npy"]);
  expect(readFileSync(`${state}.amplitudes.npy`, "utf8")).toBe("earlier");
});

test("each point of a sweep has its own state, and each matrix its own tolerance", () => {
  const { folder, out, sweep, read } = study({
    output: { state: "s" },
    sweep: { matrix: ["large", "small"] },
  });
  writeFileSync(join(folder, "large"), MATRIX);
  writeFileSync(join(folder, "small"), MATRIX.replace(/^\d$/gm, "$&e-6"));
  expect(sweep().status).toBe(0);
  expect(readdirSync(out).filter((name) => name.endsWith(".npy"))).toEqual([
    "point-0001.s.amplitudes.npy",
    "point-0002.s.amplitudes.npy",
  ]);
  const [large, small] = [1, 2].map((i) => JSON.parse(read(`point-000${i}.json`)).input.solver.tol);
  expect(large).toBe(1e-8);
  expect(small).toBeLessThan(1e-13);
});

test("the result and the files tell the basis", async ({ skip }) => {
  const [python, folder, bases] = [numpy(skip), scratchFolder(), []];
  const configs = [
    { model: RING },
    { model: { ...RING, basis: "site" } },
    { model: { ...RING, boundary: "open" }, solver: { maxStored: 5 } },
    { model: { ...RING, basis: "site" }, sector: { totalSpin: 1 } },
    { model: { bonds: [[0, 1]], up: 1, down: 1, U: 4 } },
    { model: { fcidump: "test/fixtures/psi4/water.fcidump", frozenCore: 3 } },
  ];
  for (const [i, config] of configs.entries())
    bases.push((await solve({ ...config, output: { state: join(folder, `${i}`) } })).basis);
  expect(bases).toEqual(["momentum", "site", "site", "site", "site", undefined]);
  const code = "import numpy as np; print(*(np.load(f'{i}.basis.npy') for i in range(6)))";
  expect(python(code, folder).trim()).toBe("momentum site site site site orbital");
});
