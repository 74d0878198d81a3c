import * as fc from "fast-check";
import { expect, test } from "vitest";
import { determinant } from "../../../../hamiltonians/lattices/integer-matrix.ts";
import { Lattice } from "../../../../hamiltonians/lattices/lattice.ts";
import { Sites } from "../../../../hamiltonians/lattices/sites.ts";
import { fourierOf, waveTurns } from "../../../../hamiltonians/states/plane-waves/fourier.ts";

const entry = fc.integer({ min: -4, max: 4 });
const cells = fc
  .constantFrom(1, 2, 2, 3)
  .chain((axes) =>
    fc.array(fc.array(entry, { minLength: axes, maxLength: axes }), { minLength: axes, maxLength: axes }),
  )
  .filter((cell) => Math.abs(determinant(cell)) >= 2 && Math.abs(determinant(cell)) <= 24);

test("on any cell the rotations gather each plane wave in its own orbital", async () => {
  let shifted = 0;
  const property = fc.property(cells, (cell) => {
    const lattice = new Lattice(cell);
    const { rotations, toWaves } = fourierOf(lattice);
    shifted += +new Sites(cell).positions[0].some(Boolean);
    for (const [k, turns] of waveTurns(lattice).entries()) {
      const [x, y] = [Math.cos, Math.sin].map((wave) => turns.map((turn) => wave(2 * Math.PI * turn)));
      for (const { first: a, second: b, cosine, re, im } of rotations)
        [x[a], y[a], x[b], y[b]] = [
          cosine * x[a] + re * x[b] - im * y[b],
          cosine * y[a] + re * y[b] + im * x[b],
          cosine * x[b] - re * x[a] - im * y[a],
          cosine * y[b] - re * y[a] + im * x[a],
        ];
      const orbital = toWaves.sites.indexOf(k);
      expect(Math.hypot(x[orbital], y[orbital]) ** 2).toBeCloseTo(lattice.sites, 8);
    }
  });
  await fc.assert(property, { numRuns: 100 });
  expect(shifted).toBeGreaterThan(10);
});
