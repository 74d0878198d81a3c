import * as fc from "fast-check";
import { expect, test } from "vitest";
import { zoneCorners } from "../../../src/report/brillouin-zone.ts";

test("the triangular lattice's zone has its corners at 4π/3", () => {
  const corners = zoneCorners([
    [1, 0],
    [0.5, Math.sqrt(3) / 2],
  ]);
  expect(corners.map((corner) => Math.hypot(...corner))).toEqual(
    Array(6).fill(expect.closeTo((4 * Math.PI) / 3, 9)),
  );
});

test("a zone has the area of the reciprocal cell", async () => {
  const entry = fc.integer({ min: -40, max: 40 }).map((tenths) => tenths / 10);
  await fc.assert(
    fc.property(entry, entry, entry, entry, (a, b, c, d) => {
      const area = Math.abs(a * d - b * c);
      fc.pre(area > 0.05);
      const corners = zoneCorners([
        [a, b],
        [c, d],
      ]);
      const triangles = corners.map(
        ([x, y], i) => Math.abs(x * corners[(i + 1) % 6][1] - y * corners[(i + 1) % 6][0]) / 2,
      );
      expect(triangles.reduce((sum, part) => sum + part) * area).toBeCloseTo(4 * Math.PI ** 2, 6);
    }),
  );
});
