import * as fc from "fast-check";
import { expect, test } from "vitest";
import { largestDifference } from "../../support/dense.ts";
import { expectEigenpairs, hermitian, levelsOf } from "../../support/hermitian.ts";
import { searchOnRanks, searchOnSpace } from "../../support/search-on-space.ts";

test("on a complex space each level of a Hermitian matrix is found once, with orthonormal states", async () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 1e6 }),
    fc.integer({ min: 1, max: 4 }),
    async (seed, states) => {
      const rows = hermitian(40, seed);
      const found = await searchOnSpace({ sectors: [rows], components: 2, states });
      expect(found).toMatchObject({ stopReason: "tolerance", degeneracy: 1 });
      expect(found.methodsUsed).toContain("gap-stop");
      expect(largestDifference(found.energies, levelsOf(rows, states))).toBeLessThan(1e-9);
      expect(found.projectedEnergy).toBeCloseTo(found.energies[0], 3);
      expectEigenpairs(rows, found.energies, found.vectors);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 5 });
});

test("a degenerate complex level is counted by its complex dimension", async () => {
  const block = hermitian(20, 7);
  const zeros = block.map(() => 0);
  const rows = [...block.map((row) => [...row, ...zeros]), ...block.map((row) => [...zeros, ...row])];
  const found = await searchOnSpace({ sectors: [rows], components: 2, states: 2 });
  expect(found).toMatchObject({ stopReason: "tolerance", degeneracy: 2 });
  expect(largestDifference(found.energies, levelsOf(rows, 2))).toBeLessThan(1e-9);
  expectEigenpairs(rows, found.energies, found.vectors);
});

test("on a real space the embedding shows ψ and iψ as two states", async () => {
  const rows = hermitian(30, 3);
  const found = await searchOnSpace({ sectors: [rows], components: 1, states: 1 });
  expect(found).toMatchObject({ stopReason: "tolerance", degeneracy: 2 });
  expect(found.energies[0]).toBeCloseTo(levelsOf(rows, 1)[0], 9);
});

test("ranks that each hold a part of every vector agree, and find what one process does", async () => {
  const sectors = [hermitian(36, 1, 20), hermitian(41, 2)];
  const problem = { sectors, components: 2, states: 2 } as const;
  const [whole, parts] = [await searchOnSpace(problem), await searchOnRanks(problem, 3)];
  const [first, ...others] = parts.map(({ vectors: _, ...result }) => result);
  expect(others).toEqual([first, first]);
  expect(first).toMatchObject({ stopReason: "tolerance", degeneracy: 1, dropped: [true, false] });
  expect(largestDifference(first.energies, levelsOf(sectors[1], 2))).toBeLessThan(1e-9);
  expect(parts.map(({ vectors }) => vectors[0].length / 2)).toEqual([4, 14, 23]);
  const joined = [0, 1].map((k) => parts.flatMap(({ vectors }) => vectors[k]));
  expectEigenpairs(sectors[1], first.energies, joined);
  // The start does not depend on the ranks, so neither does the work.
  expect(first.products).toBe(whole.products);
});
