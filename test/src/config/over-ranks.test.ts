import { expect, test } from "vitest";
import { usableMemory } from "../../../solvers/runtime/machine.ts";
import { ALONE } from "../../../solvers/runtime/ranks.ts";
import { understand } from "../../../src/config/understand.ts";

const model = { lattice: [4], electrons: 4, U: 4 };

test.for([
  ["model.fcidump", { model: { fcidump: "h2.fcidump" } }],
  ["model.matrix", { model: { matrix: "a.mtx" } }],
  ["model.basis", { model: { ...model, basis: "momentum" } }],
  ["sector.totalSpin", { model, sector: { totalSpin: 0 } }],
  ["solver.method", { model, solver: { method: "gcd-grad-ls" } }],
  ["solver.storage", { model, solver: { storage: "sparse" } }],
  ["solver.threshold", { model, solver: { threshold: 1e-6 } }],
  ["solver.maxStored", { model, solver: { maxStored: 100 } }],
  ["solver.compression", { model, solver: { compression: 1e-6 } }],
  ["output.state", { model, output: { state: "state" } }],
  ["output.densityMatrices", { model, output: { densityMatrices: "rdm" } }],
])("over ranks, %s is refused by name", ([key, config]) => {
  expect(() => understand(config, ALONE)).toThrow(`${key} = `);
  expect(() => understand(config, ALONE)).toThrow("run without --mpi");
});

test("the ranks of a node share out its memory, and all take the least that any has", () => {
  const onOneNode = { ...ALONE, size: 4, gather: (values) => [values, values, values, values] };
  expect(understand({ model }, onOneNode).solver.memory).toBeCloseTo(usableMemory(4), -9);
  const withPoorer = {
    ...ALONE,
    size: 2,
    gather: (values) => [values, values.length === 1 ? [values[0] / 2] : values],
  };
  const input = understand({ model, solver: { threads: 6, memory: "2GB" } }, withPoorer);
  expect(input).toMatchObject({ model: { basis: "site" }, solver: { threads: 3, memory: 2 ** 30 } });
});
