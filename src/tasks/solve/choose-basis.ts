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

export async function planSolve(problem: Problem, request: SolveRequest = {}): Promise<SolvePlan> {
  const { crossovers = CROSSOVERS } = request;
  const { endsOnWholeVector, siteCostFactor } = crossovers;
  const own = await planRun(problem, { ...request, observe: observationFor, endsOnWholeVector });
  const { problem: posed, resources } = own;
  const { hamiltonian, input } = posed;
  if (!(hamiltonian instanceof MomentumHamiltonian && leavesBasisOpen(posed, request)))
    return { ...own, posed };
  const fits = resources.storage === "dense" && !resources.obstacle;
  const mayFit = LEAST_BYTES_PER_COORDINATE * largestDimension(posed) < input.solver.memory;
  const costs = fits && basisCosts(posed, hamiltonian, crossovers);
  const prefersSites = costs ? siteCostFactor * costs.site < costs.momentum : mayFit;
  const onSites = prefersSites && (await (await import("./on-sites.ts")).planOnSites(posed));
  // Complex amplitudes take more memory, which must not cost the result its count of the level.
  const isWorse = onSites && fits && resources.countDegeneracy && !onSites.resources.countDegeneracy;
  return { ...(onSites && !isWorse ? onSites : own), posed };
}
