import { expect, test } from "vitest";
import { withTerms } from "../../../../hamiltonians/models/model.ts";
import { density } from "../../../../hamiltonians/operators/operator-sum.ts";
import { rankCostsOf } from "../../../../hamiltonians/products/site/rank-costs.ts";
import { SlabPlan } from "../../../../hamiltonians/products/site/slab-plan.ts";
import { turnsPerRound } from "../../../../hamiltonians/products/site/transposition.ts";
import { ALONE } from "../../../../solvers/runtime/ranks.ts";
import { understand } from "../../../../src/config/understand.ts";
import { loadProblem, readModel } from "../../../../src/problems/load-problem.ts";
import { modelProblem } from "../../../../src/problems/model-problem.ts";
import { planRun } from "../../../../src/run/ground/plan.ts";
import { info } from "../../../../src/tasks/info.ts";

test.for([
  { lattice: [12], up: 6, down: 6, U: 4 },
  { lattice: [12], up: 5, down: 4, U: 4, twist: [0.1] },
  { lattice: [10], up: 4, down: 5, U: 4, boundary: "open" },
])("the estimates bound the part and the slab of every rank: %j", async (model) => {
  const { sectors, hamiltonian } = await loadProblem(understand({ model }, ALONE));
  const [filling, size] = [{ ...model, sites: model.lattice[0] }, 3];
  for (const { place } of sectors.slice(0, 3)) {
    const costs = rankCostsOf(place.plan, filling, size, 1);
    for (let rank = 0; rank < size; rank++) {
      const { layout } = hamiltonian.open(place.plan, place.reference).partOn({ rank, size }).basis;
      const plan = new SlabPlan(layout, { rank, size }, turnsPerRound(layout.components * layout.up.size, 1));
      expect(layout.part.length).toBeLessThanOrEqual(costs.partLength);
      for (const { slabLength, sentLength } of plan.firstTurns.map((turn) => plan.round(turn))) {
        expect(8 * slabLength).toBeLessThanOrEqual(costs.slabBytes);
        expect(8 * sentLength).toBeLessThanOrEqual(costs.bufferBytes);
      }
    }
  }
});

test("a sector beyond 2^31 coordinates is refused with the ranks that it needs, and never made sparse", async () => {
  const config = { model: { lattice: [22], electrons: 22, U: 4 }, solver: { memory: "16GB", threads: 4 } };
  const few = await info(config, { ranks: 2 });
  const needed = Number(/it needs (\d+) ranks/.exec(few.obstacle)[1]);
  const [short, enough] = await Promise.all([needed - 1, needed].map((ranks) => info(config, { ranks })));
  expect(enough.provenSector.dimension).toBeGreaterThan(2 ** 31);
  expect([few.storage, short.obstacle, enough.obstacle]).toEqual([
    "dense",
    expect.stringContaining("ranks"),
    null,
  ]);
  expect(enough.memory.planned).toBeLessThanOrEqual(16 * 2 ** 30);
  await expect(info(config, { ranks: 1.5 })).rejects.toThrow("ranks = 1.5");
});

test("terms that no tuned kernel claims are refused by the plan over ranks", async () => {
  const input = understand({ model: { lattice: [4], up: 2, down: 2, U: 4 } }, ALONE);
  const given = await readModel(input);
  const model = withTerms(given.model, density(0, "up").times(density(1, "up")).times(density(2, "down")));
  const problem = await modelProblem(input, { ...given, model });
  const obstacleOn = async (ranks) => (await planRun(problem, { ranks })).resources.obstacle;
  expect(await obstacleOn(1)).toBeNull();
  expect(await obstacleOn(2)).toMatch(/only hoppings and pairs of densities can run over MPI ranks/);
});
