import * as fc from "fast-check";
import { expect, test } from "vitest";
import { INERTIA_SLOTS, testInertia } from "../../../solvers/krylov/inertia.ts";
import { DIAGONAL } from "../../../solvers/krylov/vectors/space.ts";
import { Random } from "../../../solvers/runtime/random.ts";
import { eigenvalues, randomSymmetric, uniformNumbers } from "../../support/dense.ts";
import { hermitian } from "../../support/hermitian.ts";
import { PlainSpace, plainMatrix } from "../../support/plain-space.ts";

const NEVER = { abandon: () => false, pause: async () => false };
const withDiagonal = (rows, entryAt) =>
  rows.map((row, i) => row.map((value, j) => (i === j ? entryAt(i) : value)));

/** A matrix whose diagonal spreads far beyond the rest. */
function caseOf(kind, seed) {
  const components = kind === "complex" ? 2 : 1;
  const full = components === 2 ? hermitian(24, seed) : randomSymmetric(48, seed);
  const hops = withDiagonal(full, () => 0);
  const heights = Array.from({ length: 48 }, uniformNumbers(seed + 1));
  const rows = withDiagonal(hops, (i) => 30 * heights[Math.floor(i / components)] ** 2);
  const [[level], [lowestHop]] = [rows, hops].map((own) => eigenvalues(own, 1));
  const verdict = (cutoff, hiddenAmplitude, draw = seed, interruptions = NEVER) => {
    const space = new PlainSpace(INERTIA_SLOTS);
    space.resize(48 / components, components);
    const matrix = plainMatrix(rows)(space, false);
    matrix.fillDiagonal(space.local(DIAGONAL), space.local(1));
    const question = {
      cutoff,
      offDiagonalDepth: -lowestHop,
      hiddenAmplitude,
    };
    return testInertia(space, matrix, { ...question, random: new Random(draw) }, interruptions);
  };
  return { level, verdict };
}

const KINDS = ["real", "complex"];

test.each(KINDS)(
  "a %s matrix is dropped exactly if it lies above the cutoff, with bounds on its level",
  async (kind) => {
    const margins = fc.constantFrom(1e-3, 0.1, 3);
    const property = fc.property(fc.integer({ min: 1, max: 1e6 }), margins, async (seed, margin) => {
      const { level, verdict } = caseOf(kind, seed);
      expect((await verdict(level + margin, 1e-6)).bounds).toBeNull();
      const { floor, energy } = (await verdict(level - margin, 1e-6)).bounds;
      expect(floor).toBeGreaterThan(level - margin);
      expect(floor).toBeLessThan(level);
      expect(energy).toBeGreaterThan(level);
      expect(energy).toBeLessThan(level + 20 * margin);
    });
    await fc.assert(property, { numRuns: 12 });
  },
);

test.each(KINDS)(
  "a level of a %s matrix right at the cutoff is missed by less than 0.18 η of all starts",
  async (kind) => {
    const { level, verdict } = caseOf(kind, 1);
    let missed = 0;
    for (let draw = 0; draw < 150; draw++) if ((await verdict(level, 0.5, draw)).bounds) missed++;
    expect(missed / 150).toBeLessThan(0.18 * 0.5);
  },
);

test("a cutoff above a diagonal entry takes no step, and a limit leaves no verdict", async () => {
  const { level, verdict } = caseOf("real", 2);
  expect(await verdict(10, 0.05)).toEqual({ bounds: null, steps: 0 });
  expect(await verdict(level - 1, 0.05, 1, { ...NEVER, pause: async () => true })).toBeNull();
});
