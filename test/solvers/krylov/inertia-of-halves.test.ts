import * as fc from "fast-check";
import { expect, test } from "vitest";
import { INERTIA_SLOTS } from "../../../solvers/krylov/inertia.ts";
import { LEAST_HALF, testInertiaOfHalves } from "../../../solvers/krylov/inertia-of-halves.ts";
import { ThreadedSpace } from "../../../solvers/krylov/vectors/threaded-space.ts";
import { Random } from "../../../solvers/runtime/random.ts";
import { Team } from "../../../solvers/runtime/team.ts";
import { bipartiteModels, openedOn } from "../../support/bipartite.ts";
import { denseOf, eigenvalues } from "../../support/dense.ts";

const NEVER = { abandon: () => false, pause: async () => false };
const MOST = 160;
const team = new Team(1);
const space = new ThreadedSpace(team, INERTIA_SLOTS, MOST);

/** Null if the sector is too large or too small. */
async function caseOf(model, pick) {
  const operator = await openedOn(model, pick);
  const halves = operator.createHalves(team);
  if (operator.dimension > MOST || Math.min(...halves.lengths) < LEAST_HALF) return null;
  const rows = denseOf(operator);
  const [[level], [lowestHop]] = [rows, rows.map((row, j) => row.with(j, 0))].map((own) =>
    eigenvalues(own, 1),
  );
  const verdict = (cutoff, hiddenAmplitude, draw) =>
    testInertiaOfHalves(
      space,
      halves,
      team,
      { cutoff, offDiagonalDepth: -lowestHop, hiddenAmplitude, random: new Random(draw) },
      NEVER,
    );
  return { level, verdict };
}

test("a sector is dropped exactly if it lies above the cutoff, with bounds on its level", async () => {
  const property = fc.property(
    bipartiteModels,
    fc.nat(99),
    fc.constantFrom(1e-3, 0.1, 3),
    async (model, pick, margin) => {
      const found = await caseOf(model, pick);
      fc.pre(found !== null);
      const { level, verdict } = found;
      expect((await verdict(level + margin, 1e-6, pick)).bounds).toBeNull();
      const { floor, energy } = (await verdict(level - margin, 1e-6, pick)).bounds;
      expect(floor).toBeGreaterThan(level - margin);
      expect(floor).toBeLessThan(level);
      expect(energy).toBeGreaterThan(level);
    },
  );
  await fc.assert(property, { numRuns: 30 });
});

test("a level right at the cutoff is missed by less than 0.18 η of all starts", async () => {
  const { level, verdict } = await caseOf({ lattice: [6], boundary: "open", up: 3, down: 3, U: 4 }, 0);
  let missed = 0;
  for (let draw = 0; draw < 150; draw++) if ((await verdict(level, 0.5, draw)).bounds) missed++;
  expect(missed / 150).toBeLessThan(0.18 * 0.5);
});
