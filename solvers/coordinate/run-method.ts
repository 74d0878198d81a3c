import { exactSolution } from "../krylov/one-operator.ts";
import type { Operator } from "../matrices/operator.ts";
import { type DescentContext, type DescentOutcome, runDescent } from "./descent.ts";
import { type DescentSettings, needsSolution } from "./settings.ts";

/** One of the paper's methods, after the exact solution if it is measured against one or needs one. */
export async function runMethod(
  operator: Operator,
  settings: DescentSettings & { measures?: boolean },
  context: DescentContext & { memory: number },
): Promise<DescentOutcome> {
  if (!settings.measures && !needsSolution(settings)) return runDescent(operator, settings, context);
  const solution = await exactSolution(operator, { ...context, monitor: context.monitor.aside() });
  if (solution) return runDescent(operator, settings, { ...context, solution });
  // The limit that was reached ends any method at its start.
  const { tol, seed, shift } = settings;
  return runDescent(operator, { method: "cd-cyc-ls", tol, seed, shift }, context);
}
