import * as fc from "fast-check";
import { expect, test } from "vitest";
import { hubbardHamiltonian } from "../../../../hamiltonians/hubbard-operator.ts";
import { hasNoLevelBelow } from "../../../../solvers/search/lowdin-bound.ts";
import { denseOf, eigenvalues } from "../../../support/dense.ts";
import { smallModels } from "../../../support/models.ts";

test("the low columns never prove a floor above a sector's lowest level, and do prove floors close below it", async () => {
  const seen = { proved: 0, unproved: 0, symmetric: 0, attractive: 0 };
  const property = fc.property(
    smallModels(1300),
    fc.nat(),
    fc.integer({ min: 1, max: 12 }),
    (model, pick, extra) => {
      const hamiltonian = hubbardHamiltonian(model);
      fc.pre(!hamiltonian.isDiagonal);
      const plans = hamiltonian.sectors({});
      const plan = plans[pick % plans.length];
      const [lowest] = eigenvalues(denseOf(hamiltonian.open(plan, hamiltonian.reference(plan.total))), 1);
      const split = hamiltonian.kineticSplit();
      const proves = (floor, more) => {
        const count = split.coordinatesBelow(plan, floor, Number.POSITIVE_INFINITY).length + more;
        return hasNoLevelBelow(floor, split.columnsOf(plan, split.lowestCoordinates(plan, count)));
      };
      for (const more of [0, extra, plan.labels.dimension])
        for (const above of [1e-6, 0.01, 0.3, 2]) expect(proves(lowest + above, more)).toBe(false);
      seen[proves(lowest - 0.0123 * Math.abs(model.U), extra) ? "proved" : "unproved"]++;
      // V has no inverse on all coordinates, so some floors stay unproved.
      if (!proves(lowest - 1e-3, plan.labels.dimension)) return;
      if (plan.symmetry.permutations.length > 1) seen.symmetric++;
      if (model.U < 0) seen.attractive++;
    },
  );
  await fc.assert(property, { numRuns: 150 });
  for (const [name, count] of Object.entries(seen)) expect(count, name).toBeGreaterThan(3);
});
