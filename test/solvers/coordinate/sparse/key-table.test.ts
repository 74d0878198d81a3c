import * as fc from "fast-check";
import { expect, test } from "vitest";
import { KeyTable } from "../../../../solvers/coordinate/sparse/key-table.ts";
import { drawsFrom, range } from "../../../support/draws.ts";

test("the kernel, its plain twin and a Map find the same entries while the tables grow", async () => {
  let [found, missed] = [0, 0];
  await fc.assert(
    fc.property(fc.nat(), fc.constantFrom(9, 700, 2 ** 31 - 2), (seed, columns) => {
      const [draw, table, known] = [drawsFrom(seed), new KeyTable(6, 2 ** 22, 2, 400), new Map()];
      const pool = range(900).map(() => draw.integer(0, columns));
      for (let j = 0; j < 1500; j++) {
        const key = [draw.integer(0, draw.integer(0, 4)), draw.pick(...pool)];
        if (!known.has(`${key}`)) expect(table.add(...key, j)).toBe(Boolean(known.set(`${key}`, j)));
      }
      const sought = range(40).map(() => [draw.pick(...pool), draw.real(-1, 1)]);
      const runs = range(20).map(() => [
        draw.integer(0, 11),
        draw.integer(0, 20),
        draw.integer(0, 20),
        draw.integer(0, 20),
      ]);
      for (const { keyed } of table.columns) {
        keyed.columns.set(sought.map(([column]) => column));
        keyed.values.set(sought.map(([, value]) => value));
        for (const run of runs) keyed.addRun(...run);
      }
      const [fast, plain, expected] = [...table.columns, []];
      table.lookUp(fast);
      table.lookUpPlainly(plain);
      fast.keyed.forEach((row, column, value) => {
        if (known.has(`${row},${column}`)) expected.push([known.get(`${row},${column}`), value]);
      });
      for (const { count, rows, values } of [fast, plain])
        expect(range(count).map((e) => [rows[e], values[e]])).toEqual(expected);
      found += fast.count;
      missed += fast.keyed.count - fast.count;
    }),
    { numRuns: 15 },
  );
  expect(Math.min(found, missed)).toBeGreaterThan(200);
});

test("a table with no room refuses a key, and keeps the others", () => {
  const table = new KeyTable(1, 1000, 1, 1);
  const added = range(100).filter((column) => table.add(0, column, column));
  expect(added.length).toBeLessThan(100);
  expect(range(100).filter((column) => table.find(0, column) === column)).toEqual(added);
});
