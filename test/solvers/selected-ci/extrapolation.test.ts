import { expect, test } from "vitest";
import { extrapolate } from "../../../solvers/selected-ci/extrapolation.ts";

const along = (curve) =>
  [-0.16, -0.04, -0.01].map((correction) => ({ stored: 1, correction, energy: curve(correction) }));

test("a straight line gives its intercept, and a bent one an error that covers it", () => {
  expect(extrapolate(along((c) => -5 - 1.2 * c))).toMatchObject({
    energy: expect.closeTo(-5, 12),
    isChecked: true,
  });
  const { energy, error } = extrapolate(along((c) => -5 - c + 3 * c * c));
  expect(Math.abs(energy + 5)).toBeLessThan(error);
});

test("fewer than three points are not trusted", () => {
  expect(extrapolate(along((c) => -5 - c).slice(1))).toMatchObject({ isChecked: false, error: 0.01 });
});
