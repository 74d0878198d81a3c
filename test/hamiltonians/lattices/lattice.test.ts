import { expect, test } from "vitest";
import { Lattice } from "../../../hamiltonians/lattices/lattice.ts";
import { pointGroup } from "../../../hamiltonians/symmetry/point-group.ts";

test("momenta run over the sides, the first fastest, and wrap around", () => {
  const lattice = new Lattice([3, 2]);
  expect(lattice.momenta.join(" ")).toBe("0,0 1,0 2,0 0,1 1,1 2,1");
  expect(lattice.indexOf([-1, 5])).toBe(5);
});

test("a side of 1 is dropped, and a side of 2 has its bond twice", () => {
  expect(new Lattice([8, 1]).dispersion(1, 0.3)).toEqual(new Lattice([8]).dispersion(1, 0.3));
  expect([...new Lattice([2]).dispersion(1, 0)]).toEqual([-2, 2]);
});

test.each([
  [[6], [], 2],
  [[4, 3], [], 4],
  [[4, 4], [], 8],
  [[4, 4], [0, 0.5], 4],
  [[4, 4], [0.2, 0.2], 2],
  [[4, 4], [0.1, 0.2], 1],
  [
    [
      [3, 1],
      [-1, 3],
    ],
    [],
    4,
  ],
  [[3, 3, 3], [], 48],
])("%j with twist %j has %i operations, which keep the dispersion", (shape, twist, order) => {
  const lattice = new Lattice(shape, twist);
  const band = lattice.dispersion(1, 0.37);
  expect(pointGroup(lattice)).toHaveLength(order);
  for (const { orbitals } of pointGroup(lattice)) {
    for (const [k, image] of orbitals.entries()) expect(band[image]).toBeCloseTo(band[k], 12);
  }
});
