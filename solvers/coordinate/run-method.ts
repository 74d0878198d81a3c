import { exactSolution } from "../krylov/one-operator.ts";
import type { Operator } from "../matrices/operator.ts";
import { type DescentContext, runDescent } from "./dense-descent.ts";
import type { DescentOutcome } from "./descent.ts";
import type { Solution } from "./measures.ts";
import { type DescentSettings, needsSolution } from "./settings.ts";

type Request = DescentSettings & { measures?: boolean };
type Context = DescentContext & { memory: number };

/** The exact solution, if the method is measured against one or needs one, and the settings to run with. */
export async function solutionFor(
  operator: Operator,
  settings: Request,
  context: Context,
): Promise<{ settings: DescentSettings; solution?: Solution }> {
  if (!settings.measures && !needsSolution(settings)) return { settings };
  const [{ monitor }, before] = [context, context.monitor.seconds];
  const solution = await exactSolution(operator, { ...context, monitor: monitor.aside() });
  monitor.yardstickSeconds += monitor.seconds - before;
  if (solution) return { settings, solution };
  // The limit that was reached ends any method at its start.
  const { tol, seed, shift } = settings;
  return { settings: { method: "gcd-grad-ls", stopOn: "error", tol, seed, shift } };
}

export async function runMethod(
  operator: Operator,
  request: Request,
  context: Context,
): Promise<DescentOutcome> {
  const { settings, solution } = await solutionFor(operator, request, context);
  return runDescent(operator, settings, { ...context, solution });
}
