import * as fc from "fast-check";
import { expect, test } from "vitest";
import { labelsOf, legendLabels, valueText, valueTexts } from "../../../src/report/labels.ts";

test.each([
  [1 / 6, "1/6"],
  [-2 / 3, "-2/3"],
  [0.1 + 0.2, "0.3"],
  [0.25, "0.25"],
  [Math.PI, "3.142"],
  [1e-7, "1e-7"],
  [123456, "123456"],
  [[1 / 6, 0], "[1/6, 0]"],
  ["0.16666666666666666*Sz(0)", "0.16666666666666666*Sz(0)"],
])("%j is written %s", (value, text) => expect(valueText(value)).toBe(text));

test("values that differ get texts that differ", async () => {
  const steps = fc.uniqueArray(fc.integer({ min: -999, max: 999 }), { minLength: 2 });
  await fc.assert(
    fc.property(steps, fc.integer({ min: 0, max: 8 }), (list, power) => {
      expect(new Set(valueTexts(list.map((step) => 4 + step / 10 ** power))).size).toBe(list.length);
    }),
  );
});

test("a label has only what differs, and gives way to the file's name if it is too long", () => {
  const all = [
    { U: 4, method: "pm", batch: null },
    { U: 4, method: "mcd", batch: 8 },
  ];
  expect(labelsOf(all)).toEqual(["pm", "mcd, batch = 8"]);
  expect(legendLabels(["x".repeat(99), "y"], ["a", "b"])).toEqual(["1: a", "2: b"]);
});
