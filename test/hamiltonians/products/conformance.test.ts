import * as fc from "fast-check";
import { expect, test } from "vitest";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import { bareModel, withTerms } from "../../../hamiltonians/models/model.ts";
import { conjugateOf, OperatorSum } from "../../../hamiltonians/operators/operator-sum.ts";
import { KeyedHamiltonian } from "../../../hamiltonians/products/keyed/keyed-hamiltonian.ts";
import { expectConforms, keyedMatrix } from "../../support/conformance.ts";
import { eigenvalues, largestDifference } from "../../support/dense.ts";
import { levelsOf, matrixOfMonomials, range } from "../../support/plain-lattice.ts";
import { randomSums } from "../../support/random-sums.ts";

const onRing = (sites, terms) =>
  modelInBasis(
    withTerms(
      bareModel(
        range(sites).map((i) => [i]),
        { lattice: [sites] },
      ),
      new OperatorSum(terms),
    ),
  );

const fillings = fc.constantFrom({ up: 2, down: 2 }, { up: 2, down: 1 });

test("the site product of any sum conforms, and its sectors together have the levels of the dense matrix", async () => {
  let withRest = 0;
  const property = fc.property(randomSums(4, 4), fillings, async ({ sites, terms }, filling) => {
    const source = await onRing(sites, terms);
    const [hamiltonian, levels] = [source.at(filling), []];
    for (const plan of hamiltonian.sectors({})) {
      const sector = hamiltonian.open(plan, hamiltonian.reference(0));
      const own = (await expectConforms(sector)).filter((_, k) => !sector.isComplex || k % 2 === 0);
      for (let copy = 0; copy < plan.multiplicity; copy++) levels.push(...own);
      const last = sector.basis.configurationAt(sector.dimension - 1);
      expect(sector.dimension - 1 - sector.basis.coordinateOf(last)).toBeOneOf([0, 1]);
    }
    const exact = levelsOf(matrixOfMonomials(terms, sites, filling));
    expect(levels).toHaveLength(exact.length);
    expect(
      largestDifference(
        levels.sort((a, b) => a - b),
        exact,
      ),
    ).toBeLessThan(1e-9);
    withRest += +(source.siteTerms.rest.length > 0);
  });
  await fc.assert(property, { numRuns: 12 });
  expect(withRest).toBeGreaterThan(0);
});

test("the keyed product of a real sum of one- and two-body terms is symmetric, and has the levels of the dense matrix", () =>
  fc.assert(
    fc.property(randomSums(4, 4), fillings, async ({ sites, terms: drawn }, filling) => {
      const terms = drawn
        .filter(({ ladders }) => ladders.length <= 4)
        .flatMap((own) => [own, conjugateOf(own)]);
      const hamiltonian = (await onRing(sites, terms)).plain.at(filling);
      const [plan, reference] = [hamiltonian.plainSector(0), hamiltonian.reference(0)];
      const keyed = new KeyedHamiltonian({ hamiltonian, plan, reference }, 0, 2 ** 20);
      const matrix = keyedMatrix(keyed, hamiltonian.open(plan, reference).basis.name([]));
      const exact = levelsOf(matrixOfMonomials(terms, sites, filling));
      expect(largestDifference(eigenvalues(matrix), exact)).toBeLessThan(1e-9);
    }),
    { numRuns: 12 },
  ));
