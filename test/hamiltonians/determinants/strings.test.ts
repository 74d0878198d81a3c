import * as fc from "fast-check";
import { expect, test } from "vitest";
import { countStrings, lowestStrings } from "../../../hamiltonians/determinants/census.ts";
import { completeTable } from "../../../hamiltonians/determinants/excitation-table.ts";
import { binomial, Ranking } from "../../../hamiltonians/determinants/ranking.ts";
import { StringSet } from "../../../hamiltonians/determinants/string-set.ts";
import { orbitalsOf } from "../../../hamiltonians/determinants/strings.ts";
import { bitstringOf, excite, occupiedOrbitals } from "../../../hamiltonians/index.ts";
import { Lattice } from "../../../hamiltonians/lattices/lattice.ts";
import { Heap } from "../../../solvers/runtime/heap.ts";

const occupations = (orbitals, maxLength) =>
  fc.uniqueArray(fc.nat(orbitals - 1), { minLength: 1, maxLength }).map((list) => list.sort((a, b) => a - b));
const ringOf = (sites) => ({
  group: new Lattice([sites]).group,
  labels: Array.from({ length: sites }, (_, k) => k),
});

test("an excitation has the sign of the permutation that sorts its result, across word boundaries", async () => {
  await fc.assert(
    fc.property(occupations(160, 100), fc.nat(), fc.nat(159), (occupied, pick, to) => {
      const from = occupied[pick % occupied.length];
      const bits = bitstringOf(occupied, 160);
      const moved = occupied.map((p) => (p === from ? to : p));
      const blocked = new Set(moved).size < moved.length;
      const inversions = moved.flatMap((p, i) => moved.slice(i).filter((q) => q < p)).length;
      expect(excite(bits, from, to)).toBe(blocked ? 0 : (-1) ** inversions);
      expect(occupiedOrbitals(bits)).toEqual(blocked ? occupied : moved.sort((a, b) => a - b));
    }),
    { numRuns: 400 },
  );
});

test("the rank of a string counts those of a smaller value", async () => {
  await fc.assert(
    fc.property(occupations(140, 8), (occupied) => {
      const ranking = new Ranking(140, occupied.length);
      expect(ranking.rank(occupied)).toBeLessThan(ranking.size);
      expect(ranking.rank(occupied)).toBe(occupied.reduce((sum, p, i) => sum + binomial(p, i + 1), 0));
    }),
  );
});

test("binomials are exact up to 2^53", () => {
  expect([binomial(56, 28), binomial(128, 127), binomial(4, 5)]).toEqual([7648690600760440, 128, 0]);
});

test.each([
  [6, 3],
  [33, 2],
  [65, 64],
  [130, 1],
])("the excitation table of %i orbitals and %i electrons lists every excitation", (orbitals, electrons) => {
  const strings = new StringSet(ringOf(orbitals), electrons);
  const { entries, stride } = completeTable(strings, ringOf(orbitals), "source", new Heap());
  for (let index = 0; index < strings.size; index += 3) {
    const occupied = orbitalsOf(strings, index);
    const expected = occupied.flatMap((from) =>
      Array.from({ length: orbitals }, (_, to) => {
        const bits = bitstringOf(occupied, orbitals);
        const sign = to === from ? 0 : excite(bits, from, to);
        return sign === 0 ? [] : [2 * strings.indexOf(occupiedOrbitals(bits)) + (sign < 0 ? 1 : 0)];
      }).flat(),
    );
    expect([...entries.subarray(index * stride, (index + 1) * stride)].sort()).toEqual(expected.sort());
  }
});

test("the census agrees with a list of all strings", async () => {
  await fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 1, maxLength: 9 }),
      fc.nat(9),
      (energies, count) => {
        const [orbitals, electrons] = [ringOf(energies.length), count % (energies.length + 1)];
        const strings = new StringSet(orbitals, electrons);
        const [counts, lowest, sums] = [
          countStrings(orbitals, electrons),
          lowestStrings(orbitals, electrons, energies),
          strings.sums(energies),
        ];
        for (const label of energies.keys()) {
          const block = [...sums.subarray(strings.blockStart[label], strings.blockStart[label + 1])];
          expect([counts[label], lowest.energies[label]]).toEqual([block.length, Math.min(...block)]);
          const first = strings.blockStart[label] + block.indexOf(Math.min(...block));
          if (block.length > 0) expect(lowest.stringOf(label)).toEqual(orbitalsOf(strings, first));
        }
      },
    ),
  );
});
