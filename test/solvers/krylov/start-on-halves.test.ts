import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Room } from "../../../solvers/krylov/four-vectors/room.ts";
import { FourVectorStore } from "../../../solvers/krylov/four-vectors/store.ts";
import { startFromColumns } from "../../../solvers/krylov/start.ts";
import { startOnHalves } from "../../../solvers/krylov/start-on-halves.ts";
import { ThreadedSpace } from "../../../solvers/krylov/vectors/threaded-space.ts";
import { Random } from "../../../solvers/runtime/random.ts";
import { Team } from "../../../solvers/runtime/team.ts";
import { bipartiteModels, openedOn } from "../../support/bipartite.ts";
import { denseOf, eigenvalues } from "../../support/dense.ts";

const [MOST, GOAL] = [160, 1e-4];
const team = new Team(1);
const [space, store] = [new ThreadedSpace(team, 2, MOST), new FourVectorStore(team, "single", MOST)];

async function started(operator, gap, seed, lastStep = Infinity) {
  space.resize(operator.dimension, 1);
  const [room, random, quotients] = [new Room(space, store, operator, team), new Random(seed), []];
  const diagonal = (await room.fillDiagonal(1)).filter((_, j) => !operator.isComplex || j % 2 === 0);
  const outcome = await startOnHalves(room, {
    start: startFromColumns(operator, diagonal, random, Infinity),
    random,
    goal: () => GOAL,
    gap: () => gap,
    rounding: () => 1e-5,
    afterStep: async (quotient) => (quotient && quotients.push(quotient) >= lastStep ? "stop" : null),
  });
  return outcome && { ...outcome, told: quotients.at(-1), measured: await room.measure() };
}

test("the joined vector is the lowest, and a gap is shown only where there is one", async () => {
  const seen = new Set();
  const gaps = fc.constantFrom(0.01, 0.3, 1.5);
  const property = fc.property(bipartiteModels, fc.nat(99), gaps, async (model, pick, gap) => {
    const operator = await openedOn(model, pick);
    fc.pre(operator.dimension <= MOST);
    const found = await started(operator, gap, pick);
    fc.pre(found !== null);
    const levels = eigenvalues(denseOf(operator), 3);
    expect(found.measured.energy).toBeLessThan(found.told.energy + 1e-4);
    expect(found.clearBelow).toBeLessThan(levels[operator.isComplex ? 2 : 1]);
    if (found.told.residualNorm > GOAL) return;
    expect(found.measured.energy).toBeCloseTo(levels[0], 4);
    expect(found.measured.residualNorm).toBeLessThan(10 * GOAL);
    const { components, spinFlip } = operator.basis.layout;
    seen.add(`${components} ${Math.abs(spinFlip)} ${found.clearBelow > levels[0]}`);
  });
  await fc.assert(property, { numRuns: 120 });
  expect(seen.size).toBe(8);
});

test("a stop leaves the vector of the last step", async () => {
  const operator = await openedOn({ lattice: [6], boundary: "open", up: 3, down: 3, U: 4, basis: "site" }, 0);
  const [early, later] = [await started(operator, 0.1, 1, 3), await started(operator, 0.1, 1, 4)];
  expect([early.stop, early.clearBelow]).toEqual(["stop", -Infinity]);
  expect(early.measured.energy).toBeCloseTo(later.told.energy, 5);
  expect(early.measured.residualNorm).toBeCloseTo(later.told.residualNorm, 4);
});
