import { expect, test } from "vitest";
import { hubbardHamiltonian } from "../../../../hamiltonians/hubbard-operator.ts";
import { DensityMeter } from "../../../../hamiltonians/states/densities/densities.ts";
import { bondPattern, completePattern } from "../../../../hamiltonians/states/densities/pattern.ts";
import { sharedCopy } from "../../../../solvers/runtime/shared.ts";
import { withTeam } from "../../../../solvers/runtime/team.ts";
import { largestDifference, uniformNumbers } from "../../../support/dense.ts";
import { hamiltonianOnSites } from "../../../support/models.ts";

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

test("so do both parts of a complex state under a space group", async () => {
  const [model, filling] = [
    { lattice: [12], U: 4, twist: [0.1] },
    { up: 6, down: 5 },
  ];
  const hamiltonian = await hamiltonianOnSites({ ...model, ...filling });
  const [plan] = hamiltonian.sectors({ momentum: [1] });
  const operator = hamiltonian.open(plan, hamiltonian.reference(0));
  const vector = sharedCopy(Float64Array, Array.from({ length: operator.dimension }, uniformNumbers(2)));
  const { labels, groupSize, sums } = hamiltonian.terms;
  const pattern = bondPattern(Array.from(labels, () => []));
  const measured = (threads, mayList) =>
    withTeam(threads, async (team) => {
      const meter = new DensityMeter({ labels, groupSize, sums, pattern }, team, mayList);
      const densities = await meter.measure(operator, vector, undefined, true);
      return [densities, densities.imaginary].map((part) => {
        const entries = Array.from({ length: 144 }, (_, pair) =>
          part.oneBody("down", pair % 12, Math.floor(pair / 12)),
        );
        const cross = new Array(12 ** 4).fill(0);
        part.visitCross((p, q, r, s, share) => {
          cross[((p * 12 + q) * 12 + r) * 12 + s] += share;
        });
        return [...entries, ...cross];
      });
    });
  const [plain, listed] = [await measured(1, false), await measured(2, true)];
  for (const [part, entries] of plain.entries()) {
    expect(entries.filter((value) => Math.abs(value) > 1).length).toBeGreaterThan(200);
    expect(largestDifference(listed[part], entries)).toBeLessThan(1e-7);
  }
});
