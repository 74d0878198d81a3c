import { expect, test } from "vitest";
import { Ranking } from "../../../../hamiltonians/determinants/ranking.ts";
import { lowDeterminantCount } from "../../../../hamiltonians/products/momentum/kinetic-census.ts";

test("it counts exactly where the energies are whole steps", () => {
  const band = Float64Array.of(7, -20, 0, 0, 31, -3, 7, 12);
  const energiesOf = (electrons) => {
    const all: number[] = [];
    new Ranking(band.length, electrons).forEach((occupied) => {
      all.push(occupied.reduce((sum, k) => sum + band[k], 0));
    });
    return all.map((energy) => energy - Math.min(...all));
  };
  for (const [up, down] of [
    [3, 3],
    [5, 1],
    [7, 4],
  ]) {
    const listed = energiesOf(up).flatMap((a) => energiesOf(down).filter((b) => a + b < 64));
    expect(lowDeterminantCount(band, { up, down }, 64)).toBe(listed.length);
  }
});
