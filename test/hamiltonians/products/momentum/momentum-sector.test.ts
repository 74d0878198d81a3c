import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardHamiltonian } from "../../../../hamiltonians/hubbard-operator.ts";
import { hubbardOperator } from "../../../../hamiltonians/index.ts";
import { entriesPerColumn } from "../../../../hamiltonians/products/momentum/column-statistics.ts";
import { expectConforms, expectProductMatchesColumns } from "../../../support/conformance.ts";
import { denseOf, largestDifference } from "../../../support/dense.ts";
import { smallModels } from "../../../support/models.ts";
import { siteHamiltonian, siteSpectrum } from "../../../support/site-basis.ts";

test("the sectors conform, and together have the spectrum of the site basis", async () => {
  await fc.assert(
    fc.property(smallModels(300), async (parameters) => {
      const model = hubbardHamiltonian(parameters);
      const levels = [];
      for (const members of model.orbitals.momentumClasses(model)) {
        const sector = model.sector(model.plainSector(members[0]));
        expect(sector.dimension).toBe(model.dimension(members[0]));
        expect(sector.diagonal(sector.start)).toBeCloseTo(
          Math.min(...denseOf(sector).map((column, j) => column[j])),
          10,
        );
        const spectrum = await expectConforms(sector);
        levels.push(...members.flatMap(() => spectrum));
      }
      expect(
        largestDifference(
          levels.sort((a, b) => a - b),
          siteSpectrum(parameters),
        ),
      ).toBeLessThan(1e-9);
    }),
    { numRuns: 15 },
  );
});

test("each entry is that of the site-basis Hamiltonian between plane-wave determinants", () => {
  const parameters = { lattice: [3, 2], up: 2, down: 2, U: 3 };
  const operator = hubbardOperator(parameters, [1, 1]);
  const { real, sites, ups, downs } = siteHamiltonian(parameters);
  const phase = (k, site) =>
    2 *
    Math.PI *
    ((operator.orbitals[k][0] * sites[site][0]) / 3 + (operator.orbitals[k][1] * sites[site][1]) / 2);
  // A Slater determinant of two plane waves, as phases with signs.
  const terms = ([k, q], bits) => {
    const [r, s] = [...sites.keys()].filter((site) => (bits >> site) & 1);
    return [
      [1, phase(k, r) + phase(q, s)],
      [-1, phase(k, s) + phase(q, r)],
    ];
  };
  const states = Array.from({ length: operator.dimension }, (_, j) => {
    const { up, down } = operator.determinant(j);
    expect(operator.indexOf({ up, down })).toBe(j);
    const pairs = ups.flatMap((u) =>
      downs.map((d) => terms(up, u).flatMap(([a, x]) => terms(down, d).map(([b, y]) => [a * b, x + y]))),
    );
    return [Math.cos, Math.sin].map((part) =>
      pairs.map((list) => list.reduce((sum, [sign, angle]) => sum + (sign * part(angle)) / 36, 0)),
    );
  });
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  for (const [j, column] of denseOf(operator).entries()) {
    const image = states[j].map((part) => real.map((row) => dot(row, part)));
    expect(
      largestDifference(
        column,
        states.map(([re, im]) => dot(re, image[0]) + dot(im, image[1])),
      ),
    ).toBeLessThan(1e-12);
  }
});

test.each([
  [{ lattice: [4, 3], up: 5, down: 4, U: 4 }, 2, Number.POSITIVE_INFINITY],
  [{ lattice: [13], up: 4, down: 6, U: -3 }, 3, 0],
  [{ lattice: [16, 8], up: 1, down: 2, U: 2 }, 1, 1000],
  [{ lattice: [18], up: 1, down: 9, U: 2 }, 1, Number.POSITIVE_INFINITY],
])(
  "the SIMD product of %j on %i threads, unpacking %d amplitudes at a time, equals the columns",
  async (parameters, threads, unpackLength) => {
    const model = hubbardHamiltonian(parameters);
    await expectProductMatchesColumns(model.sector(model.plainSector(1), undefined, unpackLength), threads);
  },
);

test("the statistics of columns are those of the columns", () => {
  const model = hubbardHamiltonian({ lattice: [3, 3], up: 3, down: 2, U: 4 });
  const counts = denseOf(model.sector(model.plainSector(1)))
    .map((column, j) => column.filter((value, i) => value !== 0 || i === j).length)
    .sort((a, b) => a - b);
  expect(entriesPerColumn(model, 1)).toEqual({
    min: counts[0],
    median: counts[counts.length / 2 - 1],
    max: counts.at(-1),
    sampled: false,
  });
});
