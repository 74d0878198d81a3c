import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { clusterFigures } from "../../../../src/report/cluster-figure.ts";
import { correlationFigures } from "../../../../src/report/correlation-figures.ts";
import { groundStateSections } from "../../../../src/tasks/solve/page.ts";
import { run, saved, scratchFolder } from "../../../support/command.ts";

const chain = (solver = {}) =>
  solve({
    model: { lattice: [5], boundary: "open", up: 2, down: 2, U: 4 },
    solver: { threads: 1, ...solver },
    output: { observables: true },
  });

test("correlations are those with the middle site", async () => {
  const { input, observables } = await chain();
  const [spin] = correlationFigures(clusterFigures(input.model)[0], observables);
  expect(spin.points.map(({ spinCorrelation }) => spinCorrelation)).toEqual(
    observables.spinCorrelation[2].map((value) => expect.closeTo(value, 8)),
  );
  expect(spin.links).toHaveLength(4);
});

test("a hundred points give a small page with short numbers, every row and every warning", async () => {
  const result = await chain();
  const entries = Array.from({ length: 100 }, (_, i) => ({
    name: `point-${i}`,
    values: { U: (i % 5) / 7, V: Math.floor(i / 5) / 6 },
    result: { ...result, warnings: i === 7 ? ["<b>Mind this."] : [] },
  }));
  const page = groundStateSections(entries).join("\n");
  expect(page.length).toBeLessThan(1e6);
  expect(page.match(/<figure/g).length).toBeLessThan(50);
  expect(page.match(/<td>point-\d+/g)).toHaveLength(100);
  expect(page).toMatch(/U = 2\/7, V = 1\/6: &[^;]+;b&[^;]+;Mind this/);
  expect(page.replace(/<[^>]*>/g, " ")).not.toMatch(/\.\d{12}/);
});

test("files of one model are told apart by their methods, and --against must name a difference", {
  tags: "slow",
}, async () => {
  const files = [];
  for (const method of ["auto", "gcd-grad-ls"]) files.push(saved(JSON.stringify(await chain({ method }))));
  const out = join(scratchFolder(), "page.html");
  expect(run("report", [...files, "--out", out]).status).toBe(0);
  expect(readFileSync(out, "utf8")).toMatch(
    /Variational error against seconds.*From the exact energy.*>gcd-grad-ls</,
  );
  expect(run("report", [...files, "--out", out, "--against", "U"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("give one of method"),
  });
});
