import { expect, test } from "vitest";
import { solve } from "../../../src/index.ts";
import { describeResult } from "../../../src/report/describe-result.ts";
import { runFigures } from "../../../src/report/run-figures.ts";
import { readResult } from "../../../src/results/result-file.ts";

test("a sparse descent is drawn and summed up by its entries of x and of z", async () => {
  const result = await solve({
    model: { lattice: [4, 4], up: 5, down: 5, U: 4 },
    solver: { method: "gcd-grad-ls", storage: "sparse", maxColumns: 100, threads: 1 },
  });
  const { energy, projectedEnergy, stored, storedX } = result;
  expect(storedX).toBeLessThan(stored);
  expect(describeResult(result).replaceAll(",", "")).toContain(`${storedX} entries of x and ${stored} of z`);
  for (const [baseline, name] of [
    [-20, "extrapolated"],
    [null, "last"],
  ]) {
    const errors = runFigures({ ...result, extrapolatedEnergy: baseline }).filter(
      ({ y }) => y.field === "distance",
    );
    expect(errors.map(({ x }) => x.field)).toEqual(["columnAccesses", "storedX", "stored"]);
    expect(errors[1].y.label).toContain(name);
    expect(errors[1].points.slice(-2)).toMatchObject([
      { estimate: "variational", stored, storedX, distance: energy - (baseline ?? energy) },
      { estimate: "projected", stored, storedX, distance: Math.abs(projectedEnergy - (baseline ?? energy)) },
    ]);
  }
});

test("a stored result without storedX has as many entries of x as of z, and no figure that needs more", () => {
  const result = readResult("test/fixtures/formats/sweep-1/point-0002.json");
  expect(result.storedX).toBe(result.stored);
  const names = runFigures({ ...result, storage: "sparse" }).map(({ name }) => name);
  expect(names).toContain("convergence");
  expect(names.filter((name) => /stored|weights/.test(name))).toEqual([]);
});
