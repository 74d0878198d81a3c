import { expect, test } from "vitest";
import { wavevectorsOf } from "../../../hamiltonians/lattices/brillouin-zone.ts";
import { Lattice } from "../../../hamiltonians/lattices/lattice.ts";
import { HEXAGONAL } from "../../support/plain-lattice.ts";

const rounded = (wavevectors) =>
  wavevectors.map((k) => k.map((value) => Math.round(1e6 * value) + 0).join()).sort();

test("the 3 × 3 triangular cluster has Γ, the two corners K, and six points halfway to the next Γ", () => {
  const q = wavevectorsOf(new Lattice([3, 3], [], false), HEXAGONAL, 0);
  const expected = [0, ...new Array(6).fill(1 / Math.sqrt(3)), 1, 1];
  expect(q.map((k) => Math.hypot(...k) / ((4 * Math.PI) / 3)).sort((a, b) => a - b)).toEqual(
    expected.map((size) => expect.closeTo(size, 12)),
  );
});

test("k·a is 2π times the integer and the twist, up to whole turns of each primitive vector", () => {
  const [lattice, twist] = [new Lattice([4, 3], [0.1, -0.3], false), [0.1, -0.3]];
  for (const [i, k] of wavevectorsOf(lattice, HEXAGONAL, 1).entries())
    for (const [axis, side] of [4, 3].entries()) {
      const angle = k[0] * HEXAGONAL[axis][0] + k[1] * HEXAGONAL[axis][1];
      expect(Math.cos(angle - (2 * Math.PI * (lattice.momenta[i][axis] + twist[axis])) / side)).toBeCloseTo(
        1,
        12,
      );
    }
});

test("skewed vectors of the cubic lattice give its own zone, edges included", () => {
  const skewed = [
    [1, 0, 0],
    [7, 1, 0],
    [-3, 12, 1],
  ];
  const cubic = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  expect(rounded(wavevectorsOf(new Lattice([4, 4, 4], [], false), skewed, 0))).toEqual(
    rounded(wavevectorsOf(new Lattice([4, 4, 4]), cubic, 0)),
  );
});
