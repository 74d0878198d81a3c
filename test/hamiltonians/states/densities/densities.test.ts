import { expect, test } from "vitest";
import { hubbardHamiltonian } from "../../../../hamiltonians/hubbard-operator.ts";
import { DensityMeter } from "../../../../hamiltonians/states/densities/densities.ts";
import { completePattern } from "../../../../hamiltonians/states/densities/pattern.ts";
import { sharedCopy } from "../../../../solvers/runtime/shared.ts";
import { withTeam } from "../../../../solvers/runtime/team.ts";
import { largestDifference, uniformNumbers } from "../../../support/dense.ts";

test.each([3, 4])(
  "listed moves on two threads equal their plain twin, with %i down electrons",
  async (down) => {
    const model = hubbardHamiltonian({ lattice: [4, 4], up: 4, down, U: 4, twist: [0.1, 0] });
    const [plan] = model.sectors({ momentum: [1, 0] });
    const operator = model.open(plan, model.reference(plan.total));
    const vector = sharedCopy(Float64Array, Array.from({ length: operator.dimension }, uniformNumbers(2)));
    const { labels, groupSize, sums } = model.terms;
    const measured = (threads, mayList) =>
      withTeam(threads, async (team) => {
        const densities = await new DensityMeter(
          { labels, groupSize, sums, pattern: completePattern(model.orbitals) },
          team,
          mayList,
        ).measure(operator, vector);
        const entries = new Float64Array(2 * 16 ** 4);
        const into = (block) => (p, q, r, s, share) => {
          entries[(((block * 16 + p) * 16 + q) * 16 + r) * 16 + s] += share;
        };
        densities.visitCross(into(0));
        densities.visitSame("down", into(1));
        return entries;
      });
    const plain = await measured(1, false);
    expect(plain.filter(Boolean).length).toBeGreaterThan(7000);
    expect(largestDifference(await measured(2, true), plain)).toBeLessThan(1e-8);
  },
);
