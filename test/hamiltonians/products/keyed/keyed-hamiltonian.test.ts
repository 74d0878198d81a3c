import * as fc from "fast-check";
import { expect, test } from "vitest";
import { KeyedHamiltonian } from "../../../../hamiltonians/products/keyed/keyed-hamiltonian.ts";
import { understand } from "../../../../src/config/understand.ts";
import { loadProblem } from "../../../../src/problems/load-problem.ts";
import { keyedMatrix } from "../../../support/conformance.ts";
import { denseOf, largestDifference } from "../../../support/dense.ts";

const SHAPES = [
  { lattice: [6] },
  { lattice: [3, 3] },
  { lattice: [4, 2] },
  { lattice: [2, 2, 2] },
  { lattice: [3, 3], geometry: "triangular" },
  { lattice: [6], boundary: "antiperiodic" },
  { lattice: [4, 2], boundary: ["antiperiodic", "periodic"], tPrime: 0.3 },
  { lattice: [5], boundary: "open" },
];
const models = fc
  .tuple(
    fc.constantFrom(...SHAPES),
    fc.constantFrom({ U: 4 }, { U: 4, V: 0.7 }, { U: 0, V: -1 }, { U: 3, t: 0 }),
    fc.constantFrom([2, 2], [2, 2], [3, 3], [3, 1], [1, 1], [3, 0]),
  )
  .map(([shape, couplings, [up, down]]) => ({ ...shape, ...couplings, up, down }));

/** Null if the sector is too large for dense matrices. */
async function sectorOf(model, pick, room) {
  const whole = await loadProblem(understand({ model }));
  const { sectors } = whole.usesSpaceGroup ? await whole.withoutSpaceGroup() : whole;
  const { place, open, labels } = sectors[pick % sectors.length];
  if (labels.dimension > 150) return null;
  const dense = open();
  const named = dense.basis.name([(_, out) => out.fill(1)]);
  return { place, dense, named, keyed: new KeyedHamiltonian(place, 0, room) };
}

test("symmetrised columns by key are those of dense storage, entry by entry", async () => {
  const seen = new Set();
  const rooms = fc.constantFrom(1, 2 ** 20);
  const property = fc.property(models, fc.nat(999), rooms, async (model, pick, room) => {
    const found = await sectorOf(model, pick, room);
    fc.pre(found !== null);
    const { place, dense, named, keyed } = found;
    expect(largestDifference(keyedMatrix(keyed, named).flat(), denseOf(dense).flat())).toBeLessThan(1e-12);
    const { permutations, spinFlip } = place.plan.symmetry;
    seen.add(`${Math.min(permutations.length, 3)} ${spinFlip}`);
  });
  await fc.assert(property, { numRuns: 150 });
  expect(seen.size).toBe(9);
});

test("a coordinate's name gives back its key, with its overlap", async () => {
  const property = fc.property(models, fc.nat(999), async (model, pick) => {
    const found = await sectorOf(model, pick, 2 ** 20);
    fc.pre(found !== null);
    const [{ named, keyed }, [{ rows, columns }]] = [found, found.named.chunks()];
    const keys = Array.from(rows, (row, i) => keyed.keysOf(named)(row, columns[i]));
    const chunk = {
      rows: Int32Array.from(keys, ([row]) => row),
      columns: Int32Array.from(keys, ([, column]) => column),
      amplitudes: [new Float64Array(keys.length).fill(1)],
    };
    keyed.toNames(chunk);
    const keyOf = keyed.keysOf(keyed.names());
    for (const [i, [row, column]] of keys.entries())
      expect(keyOf(chunk.rows[i], chunk.columns[i])).toEqual([row, column, chunk.amplitudes[0][i]]);
  });
  await fc.assert(property, { numRuns: 25 });
});
