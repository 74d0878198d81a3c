// HUBBARD_FCI_HARD_COUNT sets the number of models. HUBBARD_FCI_HARD_ONLY keeps some of them, by index or
// by kind, with semicolons between. HUBBARD_FCI_HARD_FOLDER keeps their files.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { hardModel, hardRecipes, KINDS } from "../../../support/hard-models.ts";
import { faultsOf, shortEstimate, shortExtrapolation } from "../../../support/judge.ts";
import { trial } from "../../../support/trials.ts";

const { HUBBARD_FCI_HARD_COUNT = 1000, HUBBARD_FCI_HARD_ONLY, HUBBARD_FCI_HARD_FOLDER } = process.env;

const folder = HUBBARD_FCI_HARD_FOLDER ?? mkdtempSync(join(tmpdir(), "hubbard-fci-"));
mkdirSync(folder, { recursive: true });
afterAll(() => HUBBARD_FCI_HARD_FOLDER ?? rmSync(folder, { recursive: true }));

const SIZES = fc.oneof(
  { arbitrary: fc.constant([50, 300]), weight: 10 },
  { arbitrary: fc.constant([200, 500]), weight: 9 },
  { arbitrary: fc.constant([500, 1250]), weight: 1 },
);

const only = HUBBARD_FCI_HARD_ONLY?.split(";");
const recipes = (await fc.sample(hardRecipes(SIZES), { numRuns: Number(HUBBARD_FCI_HARD_COUNT) }))
  .map((recipe, index) => ({ ...recipe, index, kind: KINDS[index % KINDS.length] }))
  .filter(({ index, kind }) => !only || only.includes(`${index}`) || only.includes(kind));
const built = [];

const count = (trials, holds) => trials.filter(holds).length;

const COLUMNS = {
  runs: (trials) => trials.length,
  converged: (trials) => count(trials, ({ converged }) => converged),
  wrong: (trials) => count(trials, ({ wrong }) => wrong.length > 0),
  extrapolated: (trials) => count(trials, ({ extrapolation }) => extrapolation !== null),
  "beyond 3": (trials) => trials.flatMap(shortExtrapolation).length,
  estimated: (trials) => count(trials, ({ estimate }) => estimate !== null),
  uncovered: (trials) => trials.flatMap(shortEstimate).length,
  seconds: (trials) => trials.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(1),
};

function tableOf(mode, trials) {
  const line = (name, cellOf) =>
    name.padEnd(24) +
    Object.keys(COLUMNS)
      .map((column) => `${cellOf(column)}`.padStart(column.length + 2))
      .join("");
  const row = (name, own) => line(name, (column) => COLUMNS[column](own));
  const ofKind = (kind) => trials.filter((own) => own.kind === kind);
  const kinds = [...new Set(trials.map(({ kind }) => kind))];
  return [line(mode, String), ...kinds.map((kind) => row(kind, ofKind(kind))), row("all", trials)].join("\n");
}

async function campaign(mode, shouldConverge) {
  const trials = [];
  for (const recipe of recipes) {
    built[recipe.index] ??= hardModel(recipe, folder);
    // A matrix file is never solved on four vectors.
    if (mode.startsWith("four") && built[recipe.index].model.matrix) continue;
    const own = await trial(built[recipe.index], mode);
    trials.push(own);
    const isUnfinished = !own.converged && (shouldConverge || own.seconds > 10);
    const notes = [...faultsOf(own), ...(isUnfinished ? [`stopped by ${own.stopReason}`] : [])];
    if (notes.length > 0)
      process.stdout.write(
        `${mode} ${recipe.index} (${own.kind}): ${notes.join("; ")}\n  ${JSON.stringify(own.run)}\n`,
      );
  }
  process.stdout.write(`${tableOf(mode, trials)}\n\n`);
  return Object.fromEntries(Object.entries(COLUMNS).map(([column, total]) => [column, total(trials)]));
}

// The least shares of the runs that converge, and that extrapolate.
test.each([
  ["dense-default", 0.99, 0],
  ["dense-large", 0.9, 0],
  ["dense-bounded", 0.9, 0],
  ["dense-screened", 0.9, 0],
  ["four-counted", 0.9, 0],
  ["four-singles", 0.6, 0],
  ["four-doubles", 0.8, 0],
  ["sparse-free", 0.98, 0],
  ["sparse-capped", 0, 0.1],
  ["vast-free", 0.1, 0],
  ["vast-capped", 0, 0.1],
])("%s: no hard model gets a wrong answer or a short error bar", async (mode, converging, extrapolating) => {
  const all = await campaign(mode, converging > 0.5);
  expect(all.runs).toBeGreaterThan(0);
  expect.soft(all.wrong, "wrong or crashed").toBe(0);
  expect.soft(all["beyond 3"], "beyond three errors").toBeLessThanOrEqual(0.01 * all.extrapolated);
  expect.soft(all.uncovered, "beyond the estimate").toBeLessThanOrEqual(0.01 * all.estimated);
  if (converging > 0)
    expect.soft(all.converged, "converged").toBeGreaterThanOrEqual(Math.floor(converging * all.runs));
  if (extrapolating > 0)
    expect
      .soft(all.extrapolated, "extrapolated")
      .toBeGreaterThanOrEqual(Math.floor(extrapolating * all.runs));
});
