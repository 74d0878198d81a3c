import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { EXPERIMENTS } from "../../../src/reproduce/catalogue.ts";
import { methodLabelled } from "../../../src/reproduce/experiment.ts";
import { withSpectrum } from "../../../src/reproduce/random-matrix.ts";
import { SIX_ELECTRONS } from "../../../src/reproduce/setups.ts";
import { storageCurves } from "../../../src/reproduce/storage.ts";
import { summarise } from "../../../src/reproduce/tables.ts";
import { runTrials } from "../../../src/reproduce/trial.ts";
import { run, scratchFolder } from "../../support/command.ts";
import { denseOf, eigenvalues, largestDifference } from "../../support/dense.ts";

test("a random matrix has the given spectrum, spread over all entries", () => {
  const values = Array.from({ length: 51 }, (_, i) => i * i);
  const matrix = denseOf(withSpectrum(values, 1));
  expect(largestDifference(eigenvalues(matrix), values)).toBeLessThan(1e-9);
  expect(Math.max(...matrix.map((column, j) => column[j]))).toBeLessThan(1500);
});

test("workers give the paper's counts for six electrons", { tags: "slow" }, async () => {
  const paper = { "GCD-LS-LS": 30996, "SCD-Grad-LS(2)": 48136, "Grad-vecLS": 7075600 };
  const settings = { shift: 100, stopOn: "eps-obj", tol: 1e-6, seed: 1 };
  const trials = Object.keys(paper).map((label) => ({
    settings: { ...methodLabelled(label), ...settings },
    maxColumns: 1e7,
  }));
  const outcomes = await runTrials(SIX_ELECTRONS, trials, { threads: 2, onTrial() {} });
  const ratios = Object.values(paper).map((accesses, i) => outcomes[i].columnAccesses / accesses);
  expect(largestDifference(ratios, [1, 1, 1])).toBeLessThan(0.05);
});

test("in hubbard-storage, compression trades accuracy for entries of z", { tags: "slow" }, async () => {
  const study = { ...SIX_ELECTRONS, compressions: [0, 0.03], maxColumns: 1e4 };
  const { rows, figures } = await storageCurves({ seed: 1, threads: 1, onTrial() {} }, study);
  const [whole, compressed] = rows;
  expect(Math.abs(whole.variationalError)).toBeLessThan(1e-3);
  expect(compressed.variationalError).toBeGreaterThan(5 * whole.variationalError);
  expect(compressed.stored).toBeLessThan(whole.stored);
  expect(figures).toHaveLength(7);
  for (const { points, x, y } of figures) {
    const drawn = points.filter((point) => point[x.field] > 0 && point[y.field] > 0);
    expect([...new Set(drawn.map(({ run }) => run))]).toEqual(["compression 0", "compression 0.03"]);
  }
  const curve = figures.find(({ name }) => name === "variational-z").points;
  expect(curve.at(-1).distance / compressed.variationalError).toBeCloseTo(1, 1);
});

test("runs that fail count as endless in the median", () => {
  const outcomes = (...costs) =>
    costs.map((cost) => ({ columnAccesses: cost || 1, stopReason: cost ? "tolerance" : "stalled" }));
  expect(summarise(outcomes(30, 0, 10), 20)).toMatchObject({
    columnAccesses: 30,
    ratio: 1.5,
    least: 10,
    most: null,
    failed: 1,
  });
  expect(summarise(outcomes(0, 0, 10), 20)).toMatchObject({ columnAccesses: null, stopReason: "stalled" });
});

test("the command lists its experiments, and refuses what it does not know", () => {
  const { stdout } = run("reproduce");
  for (const { name } of EXPERIMENTS) expect(stdout).toContain(name);
  expect(run("reproduce hubard-6")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("did you mean hubbard-6"),
  });
  expect(run("reproduce hubbard-6 --runs 0")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--runs = 0"),
  });
});

test("sampling-power writes its figures, in which sampling by the gradient beats uniform sampling", {
  tags: "slow",
}, () => {
  const folder = scratchFolder();
  const { rows } = JSON.parse(run("reproduce sampling-power --json --out", [folder]).stdout);
  expect(rows[1].relativeError).toBeLessThan(rows[0].relativeError / 100);
  expect(readFileSync(join(folder, "sampling-power-k2.svg"), "utf8")).toMatch(/^<svg.*t = 4096/s);
  expect(readFileSync(join(folder, "sampling-power-k2.csv"), "utf8")).toMatch(
    /^power,iteration,relativeError\n/,
  );
});
