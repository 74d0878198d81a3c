import * as fc from "fast-check";
import { expect, test } from "vitest";
import { eigenpairs } from "../../../solvers/index.ts";
import { WholeVectorSolver } from "../../../solvers/krylov/whole-vector-solver.ts";
import { planWorkspace, Workspace } from "../../../solvers/krylov/workspace.ts";
import { amplitudesIn } from "../../../solvers/matrices/operator.ts";
import { CROSSOVERS } from "../../../solvers/runtime/crossovers.ts";
import { Monitor } from "../../../solvers/runtime/monitor.ts";
import { Team } from "../../../solvers/runtime/team.ts";
import { hiddenAmplitude } from "../../../solvers/search/error-bounds.ts";
import { Search } from "../../../solvers/search/search.ts";
import { eigenvalues, largestDifference, operatorOf, randomSymmetric } from "../../support/dense.ts";
import { expectEigenpairs, hermitian, levelsOf } from "../../support/hermitian.ts";

const complexOperator = (rows, promises = {}) => ({ ...operatorOf(rows), isComplex: true, ...promises });

function twice(block) {
  const zeros = block.map(() => 0);
  return [...block.map((row) => [...row, ...zeros]), ...block.map((row) => [...zeros, ...row])];
}

async function searched(operators, states, warm = []) {
  const [tol, monitor] = [1e-9, new Monitor()];
  const plan = planWorkspace(
    operators.map(({ dimension }) => dimension),
    states,
    "counting",
    1e9,
  );
  const context = {
    workspace: new Workspace(new Team(1), plan),
    monitor,
    tol,
    seed: 1,
    crossovers: { ...CROSSOVERS, diagonaliseUpTo: 0 },
    hiddenAmplitude: hiddenAmplitude(plan.maxDimension),
  };
  const solvers = operators.map((operator, k) => {
    const { isComplex, isDiagonal = false } = operator;
    const sector = { dimension: amplitudesIn(operator), isComplex, isDiagonal, multiplicity: 1 };
    return new WholeVectorSolver(
      { ...sector, keepsStart: false, warm: warm[k], open: () => operator },
      context,
      k,
    );
  });
  const search = new Search(solvers, { tol, states, window: 1e-8 }, monitor);
  expect(await search.run()).toBe("tolerance");
  return { search, solvers, monitor };
}

test("each level of a Hermitian operator is found once, by diagonalising or by iterating", async () => {
  const property = fc.property(
    fc.constantFrom(1, 3, 12, 45),
    fc.integer({ min: 1, max: 1e6 }),
    fc.boolean(),
    fc.boolean(),
    async (n, seed, isDegenerate, isStored) => {
      const rows = isDegenerate ? twice(hermitian(n, seed)) : hermitian(n, seed);
      const found = await eigenpairs(complexOperator(rows, { isStored }), { count: 4 });
      const values = found.map(({ value }) => value);
      expect(values).toHaveLength(Math.min(4, rows.length / 2));
      expect(largestDifference(values, levelsOf(rows, values.length))).toBeLessThan(1e-8);
      expectEigenpairs(
        rows,
        values,
        found.map(({ vector }) => [...vector]),
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 16 });
});

test("the largest levels of a Hermitian operator are each found once", async () => {
  const rows = hermitian(10, 2);
  const found = await eigenpairs(complexOperator(rows), { count: 2, which: "largest" });
  expect(
    largestDifference(
      found.map(({ value }) => value),
      levelsOf(rows, 10).slice(8).reverse(),
    ),
  ).toBeLessThan(1e-9);
});

test("real and complex sectors take turns in one search", async () => {
  const [first, second, real] = [twice(hermitian(41, 1)), hermitian(81, 2, 4), randomSymmetric(101, 3, 0.3)];
  const offset = levelsOf(first, 1)[0] - eigenvalues(real, 1)[0];
  const tied = real.map((row, i) => row.map((value, j) => value + (i === j ? offset : 0)));
  const { search, solvers, monitor } = await searched(
    [complexOperator(first), operatorOf(tied), complexOperator(second)],
    6,
  );
  const expected = [...levelsOf(first, 6), ...levelsOf(second, 6), ...eigenvalues(tied, 6)].sort(
    (a, b) => a - b,
  );
  expect(monitor.methodsUsed).not.toContain("diagonalisation");
  expect(search.degeneracy()).toBe(3);
  expect(
    largestDifference(
      search.lowestStates(6).map(({ level }) => level.energy),
      expected.slice(0, 6),
    ),
  ).toBeLessThan(1e-8);
  const { vector, projectedEnergyAt } = await solvers[0].state(0, 0);
  expectEigenpairs(first, expected.slice(0, 1), [[...vector]]);
  const heaviest = vector.indexOf(Math.max(...vector));
  for (const projected of [
    projectedEnergyAt(heaviest),
    projectedEnergyAt(heaviest ^ 1),
    solvers[0].projectedEnergy,
  ])
    expect(projected).toBeCloseTo(expected[0], 4);
});

test("a complex sector goes on from its snapshot", async () => {
  const operator = complexOperator(hermitian(80, 5));
  const cold = await searched([operator], 1);
  const { record, vectors } = cold.solvers[0].snapshot();
  const fill = (level, _, out) => vectors[level](0, out);
  const warm = await searched([operator], 1, [{ levels: vectors.length, record, fill }]);
  expect(warm.solvers[0].levels[0].energy).toBeCloseTo(cold.solvers[0].levels[0].energy, 10);
  expect(warm.monitor.iterations).toBeLessThan(cold.monitor.iterations / 4);
});

test("a diagonal complex sector counts amplitudes", async () => {
  const diagonal = [2, 2, 1, 1, 3, 3, 1, 1];
  const rows = diagonal.map((value, i) => diagonal.map((_, j) => (i === j ? value : 0)));
  const { search, solvers } = await searched([complexOperator(rows, { isDiagonal: true })], 3);
  expect(search.degeneracy()).toBe(2);
  expect(search.lowestStates(3).map(({ level }) => level.energy)).toEqual([1, 1, 2]);
  expect((await solvers[0].state(0, 1)).vector.indexOf(1)).toBe(6);
});

test.each([
  [hermitian(4, 1), { method: "gcd-ls-ls" }, "need a real operator"],
  [randomSymmetric(3, 1, 1), {}, "twice the number"],
  [randomSymmetric(4, 1, 1), {}, "i times column"],
])("a complex operator that cannot be served is refused (%#)", async (rows, options, text) => {
  await expect(eigenpairs(complexOperator(rows), options)).rejects.toThrow(text);
});
