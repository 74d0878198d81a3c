// Which sectors a run works in, and with what resources. The selected products know no space group, so in the site
// basis the memory decides whether that is used.
import type { Problem } from "../../problems/problem.ts";
import { observationFor } from "./observation.ts";
import type { Observation } from "./outcome.ts";
import { type Prover, proverFor } from "./proof.ts";
import { planResources, type Resources } from "./resources.ts";

export interface Plan {
  problem: Problem;
  observation: Observation | null;
  resources: Resources;
}

export interface PlanRequest {
  /** Given where a checkpoint or the folder of a sweep has settled it. */
  usesSpaceGroup?: boolean;
  /** The place of the one sector to solve: among those of the space group, unless `usesSpaceGroup` is false. */
  onlySector?: number;
  endsOnWholeVector?: boolean;
  /** Whether no theorem may leave a sector out. */
  keepsSectors?: boolean;
  /** Whether every state of the lowest level is wanted. */
  needsLevel?: boolean;
}

async function planOn(
  whole: Problem,
  { onlySector, endsOnWholeVector, needsLevel }: PlanRequest,
  prove: Prover | null,
): Promise<Plan> {
  const problem =
    onlySector === undefined ? (prove?.(whole) ?? whole) : { ...whole, sectors: [whole.sectors[onlySector]] };
  const observation = await observationFor(problem);
  return {
    problem,
    observation,
    resources: planResources({ ...problem, observation, needsLevel }, endsOnWholeVector),
  };
}

export async function planRun(problem: Problem, request: PlanRequest = {}): Promise<Plan> {
  const { withoutSpaceGroup } = problem;
  const prove = request.keepsSectors || request.onlySector !== undefined ? null : proverFor(problem);
  const { usesSpaceGroup = request.onlySector === undefined ? undefined : true } = request;
  if (!withoutSpaceGroup || usesSpaceGroup) return planOn(problem, request, prove);
  if (usesSpaceGroup === false) return planOn(await withoutSpaceGroup(), request, prove);
  const symmetric = await planOn(problem, request, prove);
  const { obstacle, wholeUpTo, denseBytes } = symmetric.resources;
  if (!obstacle && symmetric.problem.sectors.every(({ labels }) => labels.dimension <= wholeUpTo))
    return symmetric;
  const plain = await planOn(await withoutSpaceGroup(), request, prove);
  const isBarred = plain.resources.obstacle !== null;
  if (isBarred && (!obstacle || plain.resources.storage === "dense")) return symmetric;
  return {
    ...plain,
    resources: { ...plain.resources, denseBytes: Math.min(denseBytes, plain.resources.denseBytes) },
  };
}
