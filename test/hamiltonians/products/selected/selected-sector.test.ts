import * as fc from "fast-check";
import { expect, test } from "vitest";
import { firstSelection } from "../../../../hamiltonians/products/selected/first-selection.ts";
import { readerOf } from "../../../../solvers/matrices/named-state.ts";
import { Column } from "../../../../solvers/matrices/operator.ts";
import { Monitor } from "../../../../solvers/runtime/monitor.ts";
import { sharedCopy } from "../../../../solvers/runtime/shared.ts";
import { withTeam } from "../../../../solvers/runtime/team.ts";
import { candidateStore, countOf, keepBest } from "../../../../solvers/selected-ci/candidates.ts";
import { IndexSelection } from "../../../../solvers/selected-ci/index-selection.ts";
import { understand } from "../../../../src/config/understand.ts";
import { loadProblem } from "../../../../src/problems/load-problem.ts";
import { saved } from "../../../support/command.ts";
import { expectProductMatchesColumns } from "../../../support/conformance.ts";
import { uniformNumbers } from "../../../support/dense.ts";
import { realModels, smallModels } from "../../../support/models.ts";
import { fcidumpOf, randomMolecule, smallMolecules } from "../../../support/molecules.ts";

const quadraticForm = (operator, x) => {
  const column = new Column(operator);
  return x.reduce((sum, value, j) => (value === 0 ? sum : sum + value * column.load(j).dot(x)), 0);
};

/** A selection of determinants against its plain twin, the same coordinates of the dense sector. */
async function expectTwins(model, pick, low, threads = 1) {
  const problem = await loadProblem(understand({ model }));
  const { sectors } = (await problem.withoutSpaceGroup?.()) ?? problem;
  const { place, open } = sectors[pick % sectors.length];
  await withTeam(threads, async (team) => {
    const means = { team, monitor: new Monitor() };
    const selection = await firstSelection(place, { low, saved: null, most: 0 }, team);
    await selection.open(means, false);
    const [{ operator }, whole, next] = [selection, open(), uniformNumbers(pick)];
    await expectProductMatchesColumns(operator, threads);
    const vector = sharedCopy(
      Float64Array,
      Array.from({ length: operator.dimension }, () => 2 + next()),
    );
    const spread = new Float64Array(whole.dimension);
    whole.basis.fill(operator.basis.name([readerOf(vector)]), 0, spread);
    expect(quadraticForm(operator, vector)).toBeCloseTo(quadraticForm(whole, spread), 6);

    // The survey divides by the diagonal of the determinant that names a coordinate.
    const diagonal = (j) => whole.hamiltonian.energy(whole.basis.representative(j).up, whole.basis.down);
    const chosen = [...spread.keys()].filter((j) => spread[j] !== 0);
    const twin = new IndexSelection(
      {
        dimension: whole.dimension,
        maxColumnEntries: whole.maxColumnEntries,
        column: whole.column.bind(whole),
        diagonal,
      },
      chosen,
    );
    const surveyed = async (own, amplitudes) => {
      const candidates = candidateStore(whole.dimension, own.candidateWords, 1e-20);
      const found = await own.selectionPass(
        { vector: amplitudes, energy: -500, screening: 0, candidates, memory: 2 ** 20 },
        means,
      );
      keepBest(candidates, whole.dimension);
      return {
        ...found,
        size:
          countOf(candidates) &&
          (await own.extend(candidates, [amplitudes], means)).selection.operator.dimension,
      };
    };
    const plain = await surveyed(twin, spread.filter(Boolean));
    expect(await surveyed(selection, vector)).toEqual({
      secondOrder: expect.closeTo(plain.secondOrder, 8),
      squaredResidual: expect.closeTo(plain.squaredResidual, 5),
      size: plain.size,
    });
  });
}

test("the product, the second order and the candidates of a selection equal those of its plain twin", async () => {
  const molecules = smallMolecules.map((shape) => ({ fcidump: saved(fcidumpOf(randomMolecule(shape))) }));
  await fc.assert(
    fc.property(
      fc.oneof(smallModels(5000), realModels(2000), molecules),
      fc.nat(100),
      fc.integer({ min: 1, max: 30 }),
      (model, pick, low) => expectTwins(model, pick, low),
    ),
    { numRuns: 35 },
  );
});

test.each([
  [{ lattice: [7, 5], up: 2, down: 2, U: 4 }, 0, 400],
  [{ lattice: [8, 8], up: 2, down: 1, U: -3 }, 1, 100],
  [{ lattice: [13, 11], up: 1, down: 2, U: 6, twist: [0.1, 0] }, 2, 1500],
])("so they do beyond 32, 64 and 128 orbitals: %j", { tags: "slow" }, (model, pick, low) =>
  expectTwins(model, pick, low),
);

test("so they do on two threads", { tags: "slow" }, () =>
  expectTwins({ lattice: [4, 4], up: 4, down: 3, U: 4, twist: [0.1, 0.2] }, 0, 9000, 2),
);
