import { expect, test } from "vitest";
import { jsonPieces } from "../../../src/files/pieces.ts";

test("the pieces are short, and together are what JSON.stringify gives", () => {
  const value = {
    missing: undefined,
    'a "key"\n': ["\u2028😀", null, undefined, Number.NaN, -0, 1e-300, true, [], {}],
    rows: Array.from({ length: 5000 }, (_, i) => ({ time: i / 7, list: [i, -i / 3], none: undefined })),
  };
  const pieces = [...jsonPieces(value)];
  expect(pieces.join("")).toBe(`${JSON.stringify(value)}\n`);
  expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThan(20_000);
});
