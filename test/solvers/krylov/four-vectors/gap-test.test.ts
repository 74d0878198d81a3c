import { expect, test } from "vitest";
import { Iterate } from "../../../../solvers/krylov/four-vector-iterate.ts";
import { GapTest } from "../../../../solvers/krylov/four-vectors/gap-test.ts";
import { Room } from "../../../../solvers/krylov/four-vectors/room.ts";
import { planFourVectors, Workspace } from "../../../../solvers/krylov/workspace.ts";
import { Random } from "../../../../solvers/runtime/random.ts";
import { withTeam } from "../../../../solvers/runtime/team.ts";
import { eigenvalues, operatorOf, randomSymmetric } from "../../../support/dense.ts";
import { hermitian, levelsOf } from "../../../support/hermitian.ts";

const UNLIMITED = { pause: async () => null, limit: () => null, count() {} };

function withIterate(operator, use) {
  return withTeam(1, async (team) => {
    const workspace = new Workspace(team, planFourVectors([operator.dimension], "double"));
    const space = await workspace.enter(null, operator.dimension, 1);
    const room = new Room(space, workspace.store, operator, team);
    await use(new Iterate(room, new Random(1), false, UNLIMITED, false));
    workspace.release();
  });
}

const reach = (iterate, residualNorm) =>
  iterate.reach(
    () => residualNorm,
    () => false,
  );

const [REAL, COMPLEX] = [randomSymmetric(60, 3), hermitian(30, 3)];

test.each([
  ["real", operatorOf(REAL), eigenvalues(REAL, 2)],
  ["complex", { ...operatorOf(COMPLEX), isComplex: true }, levelsOf(COMPLEX, 2)],
])("on a %s matrix, the test tells on which side of an edge the second level lies", (_, operator, levels) =>
  withIterate(operator, async (iterate) => {
    await iterate.begin();
    await reach(iterate, 1e-9);
    const { energy } = iterate.quotient;
    expect(energy).toBeCloseTo(levels[0], 12);
    for (const share of [0.01, 0.9, 0.999, 1.001, 1.1]) {
      const edge = energy + share * (levels[1] - energy);
      for (let salt = 0; salt < 5000; salt += 1000) {
        const gapTest = await GapTest.from(iterate.room.work(false, true), energy, edge, salt);
        let verdict = "open";
        while (verdict === "open") verdict = await gapTest.step(() => false);
        expect(verdict).toBe(share < 1 ? "clear" : "below");
      }
    }
  }),
);

test("a descent that has ended in an excited state is taken out of it", () => {
  const blocks = [randomSymmetric(20, 1), randomSymmetric(20, 2)];
  const matrix = blocks.flatMap((block, k) =>
    block.map((row, i) => {
      const own = row.map((value, j) => value - (i === j ? 3 * k : 0));
      return k === 0 ? [...own, ...row.map(() => 0)] : [...row.map(() => 0), ...own];
    }),
  );
  return withIterate(operatorOf(matrix), async (iterate) => {
    await iterate.begin((x) => x.fill(20 ** -0.5, 0, 20), true);
    await reach(iterate, 1e-9);
    expect(iterate.quotient.energy).toBeCloseTo(eigenvalues(blocks[0], 1)[0], 12);
    expect(await iterate.test(-1e-8, 0, 100)).toBe("lower");
    await reach(iterate, 1e-9);
    expect(iterate.quotient.energy).toBeCloseTo(eigenvalues(matrix, 1)[0], 12);
  });
});
