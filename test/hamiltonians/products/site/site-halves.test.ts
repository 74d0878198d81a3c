import * as fc from "fast-check";
import { expect, test } from "vitest";
import { diagonalise } from "../../../../solvers/matrices/small-matrices.ts";
import { Heap } from "../../../../solvers/runtime/heap.ts";
import { sharedArray } from "../../../../solvers/runtime/shared.ts";
import { Team, withTeam } from "../../../../solvers/runtime/team.ts";
import { bipartiteModels, openedOn } from "../../../support/bipartite.ts";
import { denseOf, largestDifference, uniformNumbers } from "../../../support/dense.ts";
import { range } from "../../../support/draws.ts";

/** H on both halves, the first before the second. */
async function matrixOf(halves, heap) {
  const rows = [];
  for (const from of [0, 1]) {
    const [x, y] = [from, 1 - from].map((half) => heap.allocate(Float32Array, halves.lengths[half]));
    const diagonal = sharedArray(Float64Array, x.length);
    await halves.fillDiagonal(from, 0, diagonal);
    for (const j of x.keys()) {
      x.fill(0)[j] = 1;
      await halves.cross(from, x, y.fill(Number.NaN));
      const own = range(x.length).map((i) => (i === j ? diagonal[j] : 0));
      rows.push(from === 0 ? [...own, ...y] : [...y, ...own]);
    }
  }
  return rows;
}

test("the halves of a sector together have the levels of its columns", async () => {
  const [seen, heap] = [new Set(), new Heap()];
  const property = fc.property(bipartiteModels, fc.nat(99), async (model, pick) => {
    const operator = await openedOn(model, pick);
    fc.pre(operator.dimension < 150);
    const matrix = await matrixOf(operator.createHalves(new Team(1)), heap);
    expect(matrix).toHaveLength(operator.dimension);
    expect(
      largestDifference(
        matrix.flat(),
        matrix.flatMap((_, i) => matrix.map((row) => row[i])),
      ),
    ).toBeLessThan(1e-5);
    expect(largestDifference(diagonalise(matrix).values, diagonalise(denseOf(operator)).values)).toBeLessThan(
      1e-5,
    );
    const { components, spinFlip } = operator.basis.layout;
    seen.add(`${components} ${Math.abs(spinFlip)} ${model.up % 2}`);
  });
  await fc.assert(property, { numRuns: 90 });
  expect(seen.size).toBe(8);
});

test.each([
  { lattice: [12], up: 5, down: 5 },
  { lattice: [6, 2], boundary: "open", up: 4, down: 2 },
])("many panels on two threads give what plain loops give, and T is symmetric: %j", async (model) => {
  const operator = await openedOn({ ...model, U: 4, basis: "site" }, 5);
  await withTeam(2, async (team) => {
    const [halves, heap, next] = [operator.createHalves(team), new Heap(), uniformNumbers(1)];
    const vectors = halves.lengths.map((length) => heap.allocate(Float32Array, length));
    for (const vector of vectors) vector.set(Array.from(vector, next));
    const forms = [];
    for (const from of [0, 1]) {
      const other = vectors[1 - from];
      const [fast, plain] = [
        heap.allocate(Float32Array, other.length),
        sharedArray(Float32Array, other.length),
      ];
      await halves.cross(from, vectors[from], fast);
      await halves.cross(from, vectors[from], plain);
      expect(largestDifference([...fast], [...plain])).toBeLessThan(1e-4);
      forms.push(fast.reduce((sum, value, j) => sum + value * other[j], 0));
    }
    expect(forms[0]).toBeCloseTo(forms[1], 2);
    expect(Math.abs(forms[0])).toBeGreaterThan(1);
  });
});

test.each([{ tPrime: 0.1 }, { down: 2 }, { t: 1e-9 }, { terms: "SS(0, 2)" }])(
  "%j leaves a ring no halves",
  async (change) => {
    const operator = await openedOn({ lattice: [6], up: 3, down: 3, U: 4, basis: "site", ...change }, 0);
    expect(operator.createHalves(new Team(1))).toBeNull();
  },
);
