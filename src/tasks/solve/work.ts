// The work of `solve`: model → sectors → product → method → state → result.

import { InputError } from "../../../solvers/runtime/input-error.ts";
import { onFirstRank } from "../../files/shared-files.ts";
import { Trace } from "../../files/trace.ts";
import { conservedCounts } from "../../problems/filling-labels.ts";
import { loadProblem } from "../../problems/load-problem.ts";
import { modelProblem } from "../../problems/model-problem.ts";
import type { Problem } from "../../problems/problem.ts";
import { packedFromFor } from "../../problems/spinless.ts";
import type { Description, Finding, Result } from "../../results/result.ts";
import { findGround, originOf } from "../../run/ground/find-ground.ts";
import type { Eigenstate, Outcome, Run } from "../../run/ground/outcome.ts";
import { isMeasured } from "../../run/ground/resources.ts";
import { signedDescription, signedFinding, signedProgress } from "../../run/ground/sign.ts";
import { configToSave } from "../../run/saved-work.ts";
import type { OpenRun, Unframed } from "../../run/task.ts";
import { planSolve, type SolvePlan } from "./choose-basis.ts";
import { describeState } from "./describe-state.ts";
import { History } from "./history.ts";

export interface Solved {
  result: Unframed<Result>;
  state: Eigenstate;
}

async function planOf(
  { config, input, execution, crossovers }: OpenRun,
  keepsState: boolean,
): Promise<SolvePlan> {
  const { onlySector, usesSpaceGroup, resumed, ranks, given } = execution;
  // A run goes on in the sectors that it has saved.
  const saved = resumed?.sectors.length ? resumed.header.usesSpaceGroup === true : undefined;
  // The library may add a down electron to a state that it keeps.
  const isAlone = !ranks && !resumed && onlySector === undefined;
  const packedFrom = keepsState ? Infinity : isAlone ? packedFromFor(input, crossovers) : undefined;
  const problem = await (given
    ? modelProblem(input, given)
    : loadProblem(input, config.solver?.tol !== undefined, packedFrom));
  return planSolve(problem, {
    onlySector,
    usesSpaceGroup: usesSpaceGroup ?? saved,
    crossovers,
    handlesState: keepsState || resumed !== undefined,
    ranks: ranks?.size,
  });
}

/** The electrons of the state found, and its energy for each site. */
function countsOf({ given }: Problem, { sector: { place } }: Eigenstate, energy: number): Partial<Result> {
  if (!given || !place) return {};
  const [{ up, down }, { frozenCore }] = [place.hamiltonian, given];
  return {
    ...(given.basis !== "orbital" && { energyPerSite: energy / given.model.names.length }),
    ...conservedCounts(given, { up: up + frozenCore, down: down + frozenCore }),
  };
}

/** What was found, in the basis of the problem as it was `posed`. */
async function reportOf(
  run: Run,
  posed: Problem,
  outcome: Outcome,
  state: Eigenstate,
): Promise<{ finding: Finding; description: Description; warnings: string[] }> {
  const { finding } = outcome;
  if (posed === run.problem)
    return { finding, description: describeState(run, outcome, state), warnings: [] };
  const { describeInMomenta, posedFinding } = await import("./on-sites.ts");
  return { finding: posedFinding(posed, finding), ...(await describeInMomenta(posed, run, finding, state)) };
}

async function resultOf(
  run: Run,
  found: Outcome,
  { posed, observation }: SolvePlan,
  history: History,
): Promise<Solved> {
  const { problem, resources, monitor } = run;
  const { input } = problem;
  const seconds = monitor.seconds - monitor.yardstickSeconds;
  const outcome =
    (input.solver.states ?? 1) > 1 && !resources.split
      ? await (await import("../../run/ground/level-total-spins.ts")).withLevelSpins(run, found)
      : found;
  const observed = await observation?.measure(run, outcome);
  const state = await outcome.state();
  const report = await reportOf(run, posed, outcome, state);
  const { energy, levels, warnings, sectors, ...finding } = signedFinding(input, report.finding);
  const { projectedEnergy, leadingProjectedEnergy, referenceEnergy, referenceWeight, ...description } =
    signedDescription(input, report.description);
  const { columnAccesses, iterations } = monitor;
  const { stored, storedX = stored } = finding;
  const result: Unframed<Result> = {
    energy,
    ...countsOf(problem, state, energy),
    projectedEnergy,
    leadingProjectedEnergy,
    referenceEnergy,
    converged: finding.stopReason === "tolerance",
    ...finding,
    sectorProof: problem.proof?.theorem ?? null,
    storedX,
    ...((input.solver.states ?? 1) > 1 && { energies: levels.map((level) => level.energy), levels }),
    storage: resources.storage,
    iterations,
    warnings: [...problem.warnings, ...warnings, ...report.warnings, ...(observed?.warnings ?? [])],
    ...(observed &&
      input.output.observables && {
        observables: observed.observables && { referenceWeight, ...observed.observables },
      }),
    ...(observed?.expectations !== undefined && { expectations: observed.expectations }),
    ...description,
    sectors,
    history: history.endingAt({
      columnAccesses,
      seconds,
      energy,
      projectedEnergy,
      leadingProjectedEnergy,
      stored,
      storedX,
    }),
    input:
      outcome.shift === undefined ? input : { ...input, solver: { ...input.solver, shift: outcome.shift } },
  };
  if (input.output.state === undefined) return { result, state };
  const { saveState } = await import("./save-state.ts");
  result.warnings.push(...saveState(input.output.state, state, result.basis));
  return { result, state };
}

export async function runSolve(run: OpenRun, keepsState = false): Promise<Solved> {
  const { config, monitor, saved, execution } = run;
  const [{ ranks }, { resumed, onProgress }] = [monitor, execution];
  const plan = await planOf(run, keepsState);
  if (plan.resources.obstacle) throw new InputError(plan.resources.obstacle);
  const { input, space, fingerprint, usesSpaceGroup } = plan.problem;
  const worksOnSites = plan.posed !== plan.problem;
  if (worksOnSites) monitor.methodsUsed.add("work-on-sites");
  const start =
    input.solver.start === undefined || resumed
      ? undefined
      : (await import("../../files/checkpoint.ts")).openCheckpoint(input.solver.start, ranks);
  let trace: Trace | null = null;
  try {
    const origin = originOf(plan.problem, { ...execution, start });
    const { trace: path } = input.output;
    if (path !== undefined)
      trace = onFirstRank(ranks, () => new Trace(path, isMeasured(input), resumed !== undefined));
    const history = new History();
    monitor.beginStage((own) => {
      // The solver projects on a determinant of sites, which is not the result's reference.
      const progress = signedProgress(input, worksOnSites ? { ...own, projectedEnergy: null } : own);
      if (!progress.isScreening) {
        trace?.add(progress);
        history.add({ ...progress, seconds: progress.seconds - monitor.yardstickSeconds });
      }
      onProgress?.(progress);
    });
    await saved.begin({ config: configToSave(config, input), space, fingerprint, usesSpaceGroup });
    const solved = await findGround(run, plan, origin, (own, outcome) =>
      resultOf(own, outcome, plan, history),
    );
    trace?.add({ ...solved.result, columnAccesses: monitor.columnAccesses, seconds: monitor.seconds });
    if (trace?.warning) solved.result.warnings.push(trace.warning);
    return solved;
  } finally {
    trace?.close();
    start?.close();
  }
}
