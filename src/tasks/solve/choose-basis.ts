// The plan of `solve`. A result in momenta may come from work in the site basis, where that is cheaper or alone fits the memory.

import { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import { CROSSOVERS, type Crossovers } from "../../../solvers/runtime/crossovers.ts";
import type { Problem } from "../../problems/problem.ts";
import { type Plan, type PlanRequest, planRun } from "../../run/ground/plan.ts";
import { largestDimension } from "../../run/ground/resources.ts";
import { basisCosts } from "./basis-costs.ts";
import { observationFor } from "./observation.ts";

/** Each further leading determinant costs a part of a column, so a long list is read off a vector in momenta. */
const MOST_DETERMINANTS = 200;
/** No solver has less than two vectors in single precision. */
const LEAST_BYTES_PER_COORDINATE = 8;

export interface SolvePlan extends Plan {
  /** The problem as the config poses it, in whose basis the result is. `problem` is another if the work is done on sites. */
  posed: Problem;
}

export interface SolveRequest extends Omit<PlanRequest, "observe" | "endsOnWholeVector"> {
  crossovers?: Crossovers;
  /** Whether the caller gives or takes the whole state, as one that resumes a checkpoint does. */
  handlesState?: boolean;
}

/** Whether nothing that is asked for needs the vector, the columns or the steps of the momentum basis. */
function leavesBasisOpen(problem: Problem, { handlesState, onlySector, ranks }: SolveRequest): boolean {
  const { model, solver, output } = problem.input;
  const { method, storage, threshold, compression, maxStored = Infinity } = solver;
  const inMomenta = [
    [model.basis, onlySector, ranks, problem.spin, problem.givenReference],
    [solver.start, solver.maxColumns, output.checkpoint, output.state, output.trace],
  ];
  const isSelective =
    storage === "sparse" || (threshold ?? compression) !== undefined || maxStored < largestDimension(problem);
  return (
    method === "auto" &&
    !(isSelective || handlesState || problem.hasSeveralFillings || problem.isDiagonal) &&
    inMomenta.flat().every((value) => value === undefined || value === null) &&
    (output.determinants ?? 0) <= MOST_DETERMINANTS
  );
}

const isDense = ({ resources }: Plan): boolean => resources.storage === "dense" && !resources.obstacle;

/** Whether a plan on sites is worth making, beside this one in momenta. */
function prefersSites(plan: Plan, hamiltonian: MomentumHamiltonian, crossovers: Crossovers): boolean {
  const [{ problem, resources }, { memory, maxTime = Infinity }] = [plan, plan.problem.input.solver];
  if (LEAST_BYTES_PER_COORDINATE * largestDimension(problem) > memory) return false;
  const { site, momentum } = basisCosts(problem, hamiltonian, crossovers);
  if (isDense(plan)) return crossovers.siteCostFactor * site < momentum;
  // Selected CI that is cut short still gives an extrapolation, and a vector of sites gives only a poor bound.
  return resources.obstacle !== null || site / resources.threads < maxTime;
}

export async function planSolve(problem: Problem, request: SolveRequest = {}): Promise<SolvePlan> {
  const { crossovers = CROSSOVERS } = request;
  const { endsOnWholeVector } = crossovers;
  const own = await planRun(problem, { ...request, observe: observationFor, endsOnWholeVector });
  const [posed, { hamiltonian }] = [own.problem, own.problem];
  const onSites =
    hamiltonian instanceof MomentumHamiltonian &&
    leavesBasisOpen(posed, request) &&
    prefersSites(own, hamiltonian, crossovers) &&
    (await (await import("./on-sites.ts")).planOnSites(posed));
  if (!onSites) return { ...own, posed };
  // Complex amplitudes take more memory, which must not cost the result its count of the level.
  const isWorse = isDense(own) && own.resources.countDegeneracy && !onSites.resources.countDegeneracy;
  return { ...(isWorse ? own : onSites), posed };
}
