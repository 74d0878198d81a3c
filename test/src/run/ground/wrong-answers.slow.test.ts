// Large inputs that tempt a solver to call a wrong answer converged.
import { test } from "vitest";
import { drawsFrom, range } from "../../../support/draws.ts";
import { chainEntries } from "../../../support/hard-matrices.ts";
import { expectLevels, savedMatrix } from "../../../support/known-levels.ts";
import { chainSpectrum } from "../../../support/spectrum.ts";

const ROWS = 40_000;

const expectChain = (diagonal, off, storage) =>
  expectLevels(savedMatrix(chainEntries(diagonal, off)), { storage }, [
    chainSpectrum(diagonal, off).level(0),
  ]);

test.each([1, 2])("a barrier's close doublet is resolved, with the seed %i", (seed) => {
  const siteEnergies = [0, 0, 0, 0, 8, 8, 8, 8, 8, 8, 0, 0, 0, 0];
  const model = { lattice: [14], boundary: "open", up: 3, down: 2, U: 4, siteEnergies };
  return expectLevels(model, { seed }, [-5.386106674482418]);
});

test("a weak link's close doublet is resolved", () => {
  const bonds = range(9).map((i) => [i, i + 1, i === 4 ? 1e-4 : 1]);
  return expectLevels({ bonds, up: 5, down: 4, U: 4 }, { seed: 1 }, [-5.8409438698300065]);
});

test("sparse storage finds the deepest well of an Anderson chain", () => {
  const draw = drawsFrom(4);
  const diagonal = range(ROWS).map(() => draw.real(-2, 2));
  return expectChain(diagonal, new Array(ROWS).fill(-1), "sparse");
});

test.each([
  ["dense", 0],
  ["dense", 1e-4],
  ["sparse", 0],
  ["sparse", 1e-4],
])("%s storage finds a block with a high diagonal, linked by %d to a long chain", (storage, link) => {
  const diagonal = [...range(ROWS).map((i) => (i === 0 ? -1 : 9.5 * Math.sqrt(i / ROWS))), 1000, 1000];
  return expectChain(diagonal, [...new Array(ROWS).fill(0.2), link, 1002], storage);
});
