import { expect, test } from "vitest";
import { latticeOf } from "../../../../hamiltonians/lattices/cluster.ts";
import { alongPath } from "../../../../src/tasks/spectrum/zone-path.ts";

const pathOf = (cluster, isTwisted = true) => alongPath(cluster, latticeOf(cluster).momenta, isTwisted);

/** The first of each run of equivalent momenta. */
const labelsOf = ({ stops }) =>
  stops
    .filter(({ star }, i) => star !== stops[i - 1]?.star)
    .map(({ label, isBeside }) => label + (isBeside ? "*" : ""))
    .join("  ");

test.each([
  [{ lattice: [6] }, "the zone", "−2π/3  −π/3  Γ (0)  π/3  2π/3  X (π)"],
  [{ lattice: [4, 1] }, "the zone", "−π/2  Γ (0)  π/2  X (π)"],
  [{ lattice: [4, 4] }, "Γ–X–M–Γ", "Γ (0, 0)  (π/2, 0)  X (π, 0)  (π, π/2)  M (π, π)  (π/2, π/2)  Γ (0, 0)"],
  [{ lattice: [4, 2] }, "Γ–X–M–Y–Γ", "Γ (0, 0)  (π/2, 0)  X (π, 0)  M (π, π)  (π/2, π)  Y (0, π)  Γ (0, 0)"],
  [
    { lattice: [2, 2, 2] },
    "Γ–X–M–Γ–R–X",
    "Γ (0, 0, 0)  X (π, 0, 0)  M (π, π, 0)  Γ (0, 0, 0)  R (π, π, π)  X (π, 0, 0)",
  ],
  [{ lattice: [3, 3], geometry: "triangular" }, "Γ–M–K–Γ", "Γ [0, 0]  [1, 0]  K [2, 1]  Γ [0, 0]"],
  [{ lattice: [2, 2], geometry: "honeycomb" }, "Γ–M–K–Γ", "Γ [0, 0]  M [1, 0]  Γ [0, 0]"],
])("the path of %j", (cluster, route, labels) => {
  const path = pathOf(cluster);
  expect([path.route, labelsOf(path)]).toEqual([route, labels]);
});

test("a tilted cell lists every momentum, and marks those off the path", () => {
  const { stops } = pathOf({
    lattice: [
      [3, 1],
      [-1, 3],
    ],
  });
  expect(new Set(stops.map(({ index }) => index)).size).toBe(10);
  expect(stops.filter(({ isBeside }) => !isBeside).map(({ label }) => label)).toEqual([
    "Γ (0, 0)",
    "M (π, π)",
    "Γ (0, 0)",
  ]);
});

test("a twist moves an electron's momentum, and not a momentum transfer", () => {
  const ring = { lattice: [2], boundary: "antiperiodic" };
  expect([true, false].map((isTwisted) => labelsOf(pathOf(ring, isTwisted)))).toEqual([
    "−π/2  π/2",
    "Γ (0)  X (π)",
  ]);
});
