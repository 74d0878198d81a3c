import { understand } from "../../src/config/understand.ts";
import { loadProblem } from "../../src/problems/load-problem.ts";
import { planRun } from "../../src/run/ground/plan.ts";
import { planDense } from "../../src/run/ground/resources.ts";
import { observationFor } from "../../src/tasks/solve/observation.ts";

/** The `memory` that just holds four vectors of this precision. For "single" it is the least with which the config runs at all. */
export async function memoryOfFour(config, precision) {
  const whole = await loadProblem(understand(config), config.solver?.tol !== undefined);
  const { problem, observation, resources } = await planRun(whole, { observe: observationFor });
  const own = { ...problem, observation };
  const isOffered = resources.denseBytes < planDense(own, false).denseBytes;
  return Math.ceil(
    (isOffered && precision === "double" ? planDense(own, false, precision) : resources).denseBytes,
  );
}

export const onFourVectors = async (config, precision) => ({
  ...config,
  solver: { ...config.solver, memory: await memoryOfFour(config, precision) },
});
