import { expect, test } from "vitest";
import { OrthonormalityCheck } from "../../../../solvers/krylov/vectors/orthonormality.ts";
import { ALONE } from "../../../../solvers/runtime/ranks.ts";

const adding =
  (components, ...vectors) =>
  () => {
    const check = new OrthonormalityCheck(ALONE);
    for (const vector of vectors) check.add(Float64Array.from(vector), components);
  };
const half = Math.SQRT1_2;

test("orthonormal vectors pass, and a quarter turn is a new state only among real ones", () => {
  expect(adding(1, [0.6, 0.8], [-0.8, 0.6])).not.toThrow();
  expect(adding(2, [half, 0, 0, half], [half, 0, 0, -half])).not.toThrow();
  expect(adding(2, [0.6, 0.8], [-0.8, 0.6])).toThrow("orthonormal");
});

test.for([
  ["a wrong norm", [[1.001, 0]]],
  ["a number that is none", [[Number.NaN, 0]]],
  [
    "a small overlap",
    [
      [1, 0],
      [0.001, 1],
    ],
  ],
  [
    "overlaps that add up to zero",
    [
      [1, 0],
      [0, 1],
      [half, -half],
    ],
  ],
])("%s fails", ([, vectors]) => {
  expect(adding(1, ...vectors)).toThrow("the states of a level are orthonormal");
});
