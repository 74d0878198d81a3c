import * as fc from "fast-check";
import { expect, test } from "vitest";
import { SHARED } from "../../../hamiltonians/determinants/allocator.ts";
import {
  completeTable,
  countsToStarts,
  emptyTable,
  TableBuilder,
  withRoom,
} from "../../../hamiltonians/determinants/excitation-table.ts";
import { StringSet } from "../../../hamiltonians/determinants/string-set.ts";
import { orbitalsOf } from "../../../hamiltonians/determinants/strings.ts";
import { cyclicOrbitals, excited, range } from "./plain-excitations.ts";

/** Every filling of a few orbitals, with each excitation that `excite` allows, p→p included. */
const cases = fc
  .tuple(fc.array(fc.nat(), { minLength: 1, maxLength: 7 }), fc.integer({ min: 1, max: 4 }), fc.nat())
  .map(([picks, groupSize, filling]) => {
    const [n, labels] = [picks.length, picks.map((pick) => pick % groupSize)];
    const orbitals = cyclicOrbitals(labels, groupSize);
    const strings = new StringSet(orbitals, filling % (n + 1));
    const all = range(strings.size).flatMap((source) =>
      range(n * n).flatMap((pair) => {
        const { sign, orbitals: occupied } = excited(orbitalsOf(strings, source), n, [
          Math.floor(pair / n),
          pair % n,
        ]);
        if (sign === 0) return [];
        const target = strings.indexOf(occupied);
        return [{ source, pair, entry: 2 * target + (sign < 0 ? 1 : 0), label: strings.labelOf[target] }];
      }),
    );
    return { n, orbitals, groupSize, strings, all };
  });
const check = (predicate) => fc.assert(fc.property(cases, predicate), { numRuns: 40, seed: 1 });
const grouped = (all, lists, listOf, item) =>
  range(lists).map((list) => all.filter((own) => listOf(own) === list).map(item));
const read = (start, item) =>
  range(start.length - 1).map((list) =>
    range(start[list + 1] - start[list]).map((k) => item(start[list] + k)),
  );

test("by source, a string's list for a label has its excitations into that label", async () => {
  await check(({ orbitals, groupSize, strings, all }) => {
    const { start, stride, entries } = completeTable(strings, orbitals, "source");
    const lists = range(strings.size).flatMap((s) =>
      read(start.subarray(s * (groupSize + 1), (s + 1) * (groupSize + 1)), (k) => entries[s * stride + k]),
    );
    const offDiagonal = all.filter(({ source, entry }) => entry >> 1 !== source);
    expect(lists).toEqual(
      grouped(
        offDiagonal,
        strings.size * groupSize,
        ({ source, label }) => source * groupSize + label,
        ({ entry }) => entry,
      ),
    );
  });
});

test("by pair, a list has the strings of one label that allow it, also where no ranks are stored", async () => {
  await check(({ n, orbitals, groupSize, strings, all }) => {
    const { start, entries, sources } = completeTable(
      { ...strings, indexOfRank: undefined },
      orbitals,
      "pair",
    );
    expect(read(start, (k) => [sources[k], entries[k]])).toEqual(
      grouped(
        all,
        groupSize * n * n,
        ({ source, pair }) => strings.labelOf[source] * n * n + pair,
        ({ source, entry }) => [source, entry],
      ),
    );
  });
});

test("by label, the builder sorts any choice of excitations, whichever string comes first", async () => {
  await check(({ n, groupSize, strings, all }) => {
    const chosen = all.filter((_, i) => i % 3 !== 0);
    const pass = (table, isCounting) => {
      const builder = new TableBuilder(table, strings, n, isCounting);
      for (const s of range(strings.size).reverse()) {
        const own = chosen.filter(({ source }) => source === s);
        builder.entries.set(own.map(({ entry }) => entry));
        builder.pairs.set(own.map(({ pair }) => pair));
        builder.write(s, own.length);
      }
      return table;
    };
    const counted = pass(emptyTable("label", groupSize * strings.size, SHARED), true);
    const { start, entries, pairs } = pass(
      withRoom(counted, countsToStarts(counted.start), true, SHARED),
      false,
    );
    expect(read(start, (k) => [pairs[k], entries[k]])).toEqual(
      grouped(
        chosen,
        groupSize * strings.size,
        ({ source, label }) => label * strings.size + source,
        ({ pair, entry }) => [pair, entry],
      ),
    );
  });
});
