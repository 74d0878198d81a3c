// Which sectors a run works in, and with what resources. The selected products know no space group, so in the site
// basis the memory decides whether that is used.
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Problem } from "../../problems/problem.ts";
import { planResources } from "./choose-storage.ts";
import type { Observation } from "./outcome.ts";
import { type Prover, proverFor } from "./proof.ts";
import type { Resources } from "./resources.ts";

export interface Plan {
  problem: Problem;
  observation: Observation | null;
  resources: Resources;
}

export interface PlanRequest {
  /** Tells what will be measured on the level, which takes memory too. */
  observe: ((problem: Problem, ranks?: number) => Promise<Observation | null>) | null;
  /** Given where a checkpoint or the folder of a sweep has settled it. */
  usesSpaceGroup?: boolean;
  /** The place of the one sector to solve: among those of the space group, unless `usesSpaceGroup` is false. */
  onlySector?: number;
  endsOnWholeVector?: boolean;
  /** Whether no theorem may leave a sector out. */
  keepsSectors?: boolean;
  /** Whether every state of the lowest level is wanted. */
  needsLevel?: boolean;
  /** With --mpi: how many there are. */
  ranks?: number;
}

async function planOn(
  whole: Problem,
  { observe, onlySector, endsOnWholeVector, needsLevel, ranks }: PlanRequest,
  prove: Prover | null,
): Promise<Plan> {
  const problem =
    onlySector === undefined ? (prove?.(whole) ?? whole) : { ...whole, sectors: [whole.sectors[onlySector]] };
  const observation = (await observe?.(problem, ranks)) ?? null;
  const demand = { ...problem, observation, needsLevel };
  const resources = ranks
    ? (await import("./rank-resources.ts")).planOverRanks(demand, ranks)
    : planResources(demand, endsOnWholeVector);
  return { problem, observation, resources };
}

export async function planRun(problem: Problem, request: PlanRequest): Promise<Plan> {
  const { withoutSpaceGroup } = problem;
  const prove =
    request.keepsSectors || request.onlySector !== undefined ? null : proverFor(problem, request.needsLevel);
  const { usesSpaceGroup = request.onlySector === undefined ? undefined : true } = request;
  if (request.ranks && usesSpaceGroup === false)
    throw new InputError(
      "This run was begun without the space group, in sectors that cannot be split over MPI ranks; go on without --mpi.",
    );
  if (!withoutSpaceGroup || usesSpaceGroup || request.ranks) return planOn(problem, request, prove);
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
