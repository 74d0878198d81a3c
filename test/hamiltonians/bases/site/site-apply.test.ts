import * as fc from "fast-check";
import { expect, test } from "vitest";
import { addOnSitesPlainly } from "../../../../hamiltonians/bases/site/site-apply.ts";
import { modelInBasis } from "../../../../hamiltonians/model-in-basis.ts";
import { hubbardModel } from "../../../../hamiltonians/models/hubbard-sites.ts";
import { sharedArray } from "../../../../solvers/runtime/shared.ts";
import { withTeam } from "../../../../solvers/runtime/team.ts";
import { termsOfProbe, unitProbe } from "../../../../src/tasks/spectrum/probe.ts";
import { ProbeBasis } from "../../../../src/tasks/spectrum/probe-basis.ts";
import { largestDifference, uniformNumbers } from "../../../support/dense.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

test("an operator on a sector of a space group agrees with its plain twin", () =>
  withTeam(2, async (team) => {
    let compared = 0;
    const property = fc.property(
      randomUnitCells(600, 9),
      fc.constantFrom("addition", "removal", "spin", "charge"),
      fc.constantFrom("up", "down"),
      fc.integer({ min: 1, max: 1000 }),
      async (model, kind, spin, seed) => {
        const onSites = await modelInBasis(hubbardModel({ U: 0, ...model }));
        const hamiltonian = onSites.at(model);
        const [plans, basis, next] = [hamiltonian.sectors({}), new ProbeBasis(onSites), uniformNumbers(seed)];
        const plan = plans[seed % plans.length];
        const operator = hamiltonian.open(plan, hamiltonian.reference(0));
        const source = {
          operator,
          basis: operator.basis,
          vector: sharedArray(Float64Array, operator.dimension),
        };
        source.vector.set(source.vector.map(next));
        const amplitudes = new Float64Array(2 * hamiltonian.orbitalNames.length).map(next);
        for (const probe of basis.parts(plan, { kind, spin, amplitudes }).slice(0, 3).map(unitProbe)) {
          const target = basis.target({ hamiltonian, plan }, probe);
          if (!target) continue;
          const sector = target.open(0);
          expect(sector.dimension).toBe(target.length);
          const [fast, plain] = [0, 1].map(() => sharedArray(Float64Array, sector.dimension));
          await sector.basis.add(target.terms, source, { vector: fast }, team);
          addOnSitesPlainly(termsOfProbe(probe), source, { basis: sector.basis, vector: plain });
          expect(largestDifference(fast, plain)).toBeLessThan(1e-12);
          if (Math.hypot(...plain) > 0.01) compared++;
        }
      },
    );
    await fc.assert(property, { numRuns: 15 });
    expect(compared).toBeGreaterThan(15);
  }));
