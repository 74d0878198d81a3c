import * as fc from "fast-check";
import { expect, test } from "vitest";
import { termsOnSites } from "../../../hamiltonians/model-in-basis.ts";
import { bareModel, withTerms } from "../../../hamiltonians/models/model.ts";
import { OperatorSum } from "../../../hamiltonians/operators/operator-sum.ts";
import { everyFilling } from "../../../src/problems/given-model.ts";
import { execute } from "../../../src/tasks/solve/execute.ts";
import { levelsOf, matrixOfMonomials, range } from "../../support/plain-lattice.ts";
import { randomSums } from "../../support/random-sums.ts";

function givenOf({ sites, terms }, isRing, fillings) {
  const names = range(sites).map((i) => (isRing ? [i] : i));
  const model = withTerms(bareModel(names, isRing ? { lattice: [sites] } : null), new OperatorSum(terms));
  return { model, basis: "site", fillings, foldsSpins: true, frozenCore: 0, warnings: [] };
}

const exactLevels = ({ sites, terms }, fillings) =>
  fillings.flatMap((filling) => levelsOf(matrixOfMonomials(terms, sites, filling))).sort((a, b) => a - b);

async function checkSums(numRuns) {
  const seen = new Set();
  const filling = fc.constantFrom([2, 2], [2, 2], [2, 1], [3, 2], [3, 3]);
  await fc.assert(
    fc.property(randomSums(4, 5), fc.boolean(), filling, async (sum, isRing, [up, down]) => {
      const given = givenOf(sum, isRing, [{ up, down }]);
      const exact = exactLevels(sum, given.fillings);
      const config = { solver: { states: 3, threads: 1 } };
      const { result, methodsUsed } = await execute(config, { given, crossovers: { diagonaliseUpTo: 8 } });
      for (const [k, energy] of result.energies.entries()) expect(energy).toBeCloseTo(exact[k], 7);
      const { isComplex, rest, areSpinsAlike } = termsOnSites(given.model);
      const reached = {
        complex: isComplex,
        alike: areSpinsAlike,
        threeBody: rest.some(({ ladders }) => ladders.length > 4),
        symmetric: rest.length > 0 && result.sectors.length > 2,
      };
      for (const [name, isSo] of Object.entries(reached)) if (isSo) seen.add(name);
      if (methodsUsed.has("davidson")) seen.add("davidson");
    }),
    { numRuns },
  );
  expect([...seen].sort()).toEqual(["alike", "complex", "davidson", "symmetric", "threeBody"]);
}

async function checkOpenFillings(numRuns) {
  await fc.assert(
    fc.property(randomSums(3, 4), fc.constantFrom(undefined, 2, 3), async (sum, electrons) => {
      const given = givenOf(sum, true, everyFilling(sum.sites, electrons));
      const exact = exactLevels(sum, given.fillings);
      const { result } = await execute({ solver: { countDegeneracy: true, threads: 1 } }, { given });
      expect(result.energy).toBeCloseTo(exact[0], 7);
      expect(result.degeneracy).toBe(exact.filter((energy) => energy < exact[0] + 1e-8).length);
      expect(exactLevels(sum, [result.sector])[0]).toBeCloseTo(exact[0], 7);
    }),
    { numRuns },
  );
}

test("any Hermitian sum has the levels of its dense matrix, under the symmetry of its terms", () =>
  checkSums(40));
test("the search covers the fillings that are left open, and counts the level over them", () =>
  checkOpenFillings(15));
test("the same for many sums", { tags: ["slow"], timeout: 600_000 }, async () => {
  await checkSums(600);
  await checkOpenFillings(300);
});
