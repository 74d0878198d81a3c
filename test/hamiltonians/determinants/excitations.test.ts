import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Excitations, NO_EXCITATION } from "../../../hamiltonians/determinants/excitations.ts";
import { StringCollector } from "../../../hamiltonians/determinants/string-table.ts";
import { cyclicOrbitals, excited, range } from "./plain-excitations.ts";

/** A few electrons, in up to three words. */
const strings = fc
  .tuple(
    fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 30, max: 70 })),
    fc.integer({ min: 1, max: 5 }),
  )
  .chain(([n, groupSize]) =>
    fc.record({
      orbitals: fc
        .array(fc.nat(groupSize - 1), { minLength: n, maxLength: n })
        .map((labels) => cyclicOrbitals(labels, groupSize)),
      occupied: fc.subarray(range(n), { maxLength: Math.min(n, n > 9 ? 3 : 9) }),
    }),
  );

function loaded(orbitals, occupied, others = []) {
  const collector = new StringCollector(orbitals, occupied.length);
  for (const string of [occupied, ...others]) collector.addOrbitals(string);
  const { table } = collector.finish();
  return {
    table,
    excitations: new Excitations(table, orbitals.labels, Infinity).load(table.indexOf(occupied)),
  };
}

const halves = (single) => (single === NO_EXCITATION ? [] : [single >> 16, single & 0xffff]);
/** Each as its orbitals p, q and perhaps r, s, and then its sign. */
const listed = (excitations) =>
  range(excitations.count).map((m) => {
    const [first, second] = [excitations.first[m], excitations.second[m]];
    return [...halves(first), ...halves(second), excitations.sign(first, second)];
  });
const asSet = (lists) => lists.map(String).sort();

function plainExcitations(occupied, n) {
  const empty = range(n).filter((q) => !occupied.includes(q));
  const singles = occupied.flatMap((p) => empty.map((q) => [p, q]));
  const doubles = singles.flatMap(([p, q]) =>
    singles.filter(([r, s]) => p < r && q < s).map(([r, s]) => [p, q, r, s]),
  );
  const signed = (steps) => [...steps, excited(occupied, n, steps).sign];
  return { singles: singles.map(signed), doubles: doubles.map(signed) };
}

test("the enumerator lists each excitation once, with the sign that `excite` gives", async () => {
  await fc.assert(
    fc.property(strings, fc.boolean(), ({ orbitals, occupied }, oneWay) => {
      const { group, labels } = orbitals;
      const { singles, doubles } = plainExcitations(occupied, labels.length);
      const { excitations } = loaded(orbitals, occupied);
      expect(listed(excitations.addSingles().addOccupations())).toEqual([
        ...singles,
        ...occupied.map((p) => [p, p, 1]),
      ]);
      const symmetric = [
        ...singles.filter(([p, q]) => labels[p] === labels[q]),
        ...doubles.filter(
          ([p, q, r, s]) => group.add(labels[p], labels[r]) === group.add(labels[q], labels[s]),
        ),
      ];
      excitations.load(0).addSymmetricSingles(oneWay).addSymmetricDoubles(group, oneWay);
      expect(asSet(listed(excitations))).toEqual(asSet(symmetric.filter(([p, q]) => !oneWay || q > p)));
    }),
    { numRuns: 40, seed: 1 },
  );
});

test("heat-bath lists give the allowed double excitations above the cut, with signed values", async () => {
  const n = 8;
  const pairs = range(n * n).map((pair) => [Math.floor(pair / n), pair % n]);
  const value = (p, q, r, s) => Math.sin(1 + p + n * (q + n * (r + n * s)));
  const lists = pairs.map(([p, r]) =>
    pairs
      .filter(([q, s]) => p < r && q < s)
      .map(([q, s]) => [(q << 8) | s, value(p, q, r, s)])
      .sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])),
  );
  const sorted = {
    doubleStart: Int32Array.from(range(n * n + 1), (pair) => lists.slice(0, pair).flat().length),
    doubleTargets: Uint16Array.from(lists.flat(), ([target]) => target),
    doubleValues: Float64Array.from(lists.flat(), ([, own]) => own),
  };
  await fc.assert(
    fc.property(fc.subarray(range(n)), fc.nat(9), (occupied, tenths) => {
      const { excitations } = loaded(cyclicOrbitals(new Array(n).fill(0), 1), occupied);
      const values = new Float64Array(excitations.first.length);
      excitations.addDoublesAbove(sorted, tenths / 10, values);
      const expected = plainExcitations(occupied, n)
        .doubles.map(([p, q, r, s, sign]) => [p, q, r, s, sign * value(p, q, r, s)])
        .filter((double) => Math.abs(double[4]) > tenths / 10);
      expect(asSet(listed(excitations).map((double, m) => double.with(4, values[m])))).toEqual(
        asSet(expected),
      );
    }),
    { numRuns: 40, seed: 2 },
  );
});

test("an excited string is found, and signed, across five words", async () => {
  const n = 150;
  const orbitals = cyclicOrbitals(new Array(n).fill(0), 1);
  await fc.assert(
    fc.property(
      fc.uniqueArray(fc.nat(n - 1), { minLength: 4, maxLength: 90, size: "max" }),
      ([a, b, c, d, ...rest]) => {
        const [p, r, q, s] = [Math.min(a, b), Math.max(a, b), Math.min(c, d), Math.max(c, d)];
        const occupied = [p, r, ...rest].sort((x, y) => x - y);
        const { orbitals: target, sign } = excited(occupied, n, [p, q, r, s]);
        const { table, excitations } = loaded(orbitals, occupied, [target]);
        const [first, second] = [(p << 16) | q, (r << 16) | s];
        expect(excitations.sign(first, second)).toBe(sign);
        expect(excitations.target(first, second, table.data)).toBe(table.indexOf(target));
        expect(excitations.target(first, NO_EXCITATION, table.data)).toBe(-1);
      },
    ),
    { numRuns: 60, seed: 3 },
  );
});
