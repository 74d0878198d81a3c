import { expect, test } from "vitest";
import { drawSvg } from "../../../../src/figures/draw.ts";
import { solve } from "../../../../src/index.ts";
import { readResult } from "../../../../src/tasks/read-result.ts";
import { describeResult } from "../../../../src/tasks/solve/describe-result.ts";
import { runFigures } from "../../../../src/tasks/solve/run-figures.ts";
import { saved } from "../../../support/command.ts";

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

test("a map of a triangular lattice is to scale, so that the corners of its zone are equally far from the centre", () => {
  const result = readResult("test/fixtures/formats/sweep-1/point-0002.json");
  const corner = (4 * Math.PI) / 3;
  const q = [
    [0, 0],
    [corner, 0],
    [corner / 2, (corner * Math.sqrt(3)) / 2],
  ];
  const input = { ...result.input, model: { lattice: [3, 3], geometry: "triangular" } };
  const map = runFigures({ ...result, input, observables: { q, spinStructureFactor: [0, 1, 1] } }).at(-1);
  expect(map.outline).toHaveLength(6);
  const dots = [...drawSvg(map).matchAll(/<circle[^>]*>/g)].map(([circle]) =>
    [/cx="([^"]*)/, /cy="([^"]*)/].map((attribute) => Number(attribute.exec(circle)[1])),
  );
  const [, first, second] = dots.map(([x, y]) => Math.hypot(x - dots[0][0], y - dots[0][1]));
  expect(first).toBeGreaterThan(100);
  expect(second).toBeCloseTo(first, 1);
});

test.each(["dense", "sparse"])(
  "a measured run on %s storage is drawn against the exact energy",
  async (storage) => {
    const model = { lattice: [6], up: 3, down: 3, U: 4 };
    const solver = { method: "cpm", storage, maxColumns: 30, threads: 1 };
    const result = await solve({ model, solver, output: { measures: true } });
    const { y, points } = runFigures(result).find(({ name }) => name === "distance");
    expect(y.label).toBe("distance from the exact energy");
    const { energy: exact } = await solve({ model, solver: { threads: 1 } });
    expect(points.at(-2).distance).toBeCloseTo(result.energy - exact, 8);
    expect(result.storedX).toBeLessThanOrEqual(storage === "sparse" ? 30 : result.stored);
  },
);

test("the exact energy of a matrix's largest eigenvalue has its sign", async () => {
  const matrix = saved("%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n4\n");
  const solver = { method: "gcd-grad-ls", which: "largest", threads: 1 };
  expect((await solve({ model: { matrix }, solver, output: { measures: true } })).exactEnergy).toBeCloseTo(
    5,
    9,
  );
});
