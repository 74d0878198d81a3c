// A quench, from input to rows: the start → the symmetry that it shares with the new H → Krylov steps → observables.

import { collectGarbage } from "../../../solvers/runtime/collect.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Input } from "../../config/config.ts";
import { type GivenModel, hasExpectations } from "../../problems/given-model.ts";
import { readModel } from "../../problems/load-problem.ts";
import { modelProblem } from "../../problems/model-problem.ts";
import { givenHamiltonian, type Problem } from "../../problems/problem.ts";
import { readLattice } from "../../problems/read-lattice.ts";
import { mostOf } from "../../run/memory/plan.ts";
import { fillingOfLevel, groundLevelOf, planLevel } from "../../run/pieces/ground-level.ts";
import { degeneracyOf, type Level } from "../../run/pieces/level.ts";
import { basisOfStart, storedLevelOf } from "../../run/pieces/stored-level.ts";
import type { TaskFunction, TaskOutcome, TaskRun } from "../../run/pieces/task.ts";
import { type Budget, budgetOf, budgetOfAnyLevel } from "./budget.ts";
import { checkSameSpace, destinationInMomenta, destinationOnSites } from "./destination.ts";
import type { Destination, Quench } from "./quench.ts";
import { determinantOf, inputAfter, ofQuench, startsFromDeterminant } from "./quench-input.ts";
import type { EvolveFields, EvolveRow } from "./result.ts";
import { SectorWork } from "./sector-work.ts";
import { type Traits, traitsOf } from "./traits.ts";
import { courseOf, finishedTimes, follow } from "./trajectories.ts";

type Run = TaskRun<"evolve">;
type Posed = Pick<Run, "input" | "execution">;

const PIECE = "quench";
/** A search on shorter vectors leaves too little behind to be worth a garbage collection. */
const WORTH_COLLECTING = 2 ** 15;

const SOLVED_AGAIN =
  "solver.start is in the momentum basis, where this quench cannot run, so the ground level was found again in the site basis.";

/** The models before and after the quench, each read once. A lattice or a graph is read on its sites. */
async function modelsOf({
  input,
  execution,
}: Posed): Promise<{ before: GivenModel; after: GivenModel; traits: Traits }> {
  const onSites = (own: Input): Input =>
    own.model.lattice ? { ...own, model: { ...own.model, basis: "site" } } : own;
  // The new H may tell up from down, so no filling can stand for its mirror image.
  const before = { ...(await readModel(onSites(input))), foldsSpins: false };
  const { model } = inputAfter(
    withFilling(input, before),
    input.evolve.model ?? {},
    before.model.names.length,
    execution.ranks,
  );
  // A second FCIDUMP tells its own electrons, unless the config does.
  const { up, down } = input.model;
  const changed = onSites({ ...input, model: before.basis === "orbital" ? { ...model, up, down } : model });
  const after = await (before.basis === "orbital"
    ? readModel(changed)
    : Promise.try(readLattice, changed, before.fillings).catch(ofQuench));
  checkSameSpace(before, after, changed);
  return { before, after, traits: traitsOf(input, before, after) };
}

/** A molecule's file may have told the electrons. */
function withFilling(input: Input, { basis, fillings, frozenCore }: GivenModel): Input {
  if (basis !== "orbital" || fillings.length > 1) return input;
  const [{ up, down }] = fillings;
  return { ...input, model: { ...input.model, up: up + frozenCore, down: down + frozenCore } };
}

function problemIn(input: Input, given: GivenModel, basis = given.basis): Promise<Problem> {
  const model = input.model.lattice && basis !== "orbital" ? { ...input.model, basis } : input.model;
  return modelProblem(withFilling({ ...input, model }, given), { ...given, basis });
}

/** Evolved vectors hold for one Hamiltonian, whose file may have changed since they were saved. */
function keepFingerprint({ saved, execution }: Run, { source: { fingerprint } }: Destination): void {
  const known = saved.piece<string>(PIECE);
  if (known === undefined) saved.keep(PIECE, fingerprint);
  else if (known !== fingerprint)
    throw new InputError(
      `${execution.resumed?.path}: mismatched checkpoint: its Hamiltonian after the quench is not this one; start anew.`,
    );
}

function rowOf(
  time: number,
  means: number[],
  quench: Quench,
  { source, observables }: Destination,
  { has }: Traits,
): EvolveRow {
  const [energy, returnProbability, doubles, ...rest] = means;
  const sites = source.model.names.length;
  const diagonals = { doubles, up: rest.slice(0, sites), down: rest.slice(sites, 2 * sites) };
  const { up, down, doubles: onSites } = quench.onSites(diagonals, energy);
  return {
    time,
    energy,
    ...(source.basis !== "orbital" && { energyPerSite: energy / sites }),
    doubleOccupancy: has.doubleOccupancy ? onSites / sites : null,
    returnProbability,
    density: has.density ? up.map((own, i) => own + down[i]) : null,
    spinDensity: has.spinDensity ? up.map((own, i) => (own - down[i]) / 2) : null,
    ...(observables.fingerprint && { expectations: observables.named(rest.slice(2 * sites)) }),
  };
}

const energyScaleOf = ({ source: { model } }: Destination): number =>
  mostOf(
    Object.values(model.parts).flatMap((terms) =>
      terms.map(({ coefficient, imaginary }) => Math.hypot(coefficient, imaginary)),
    ),
  );

async function evolved(
  run: Run,
  problem: Problem,
  destination: Destination,
  quench: Quench,
  level: Level,
  traits: Traits,
): Promise<Omit<TaskOutcome<never>, "fields" | "warnings"> & { rows: EvolveRow[] }> {
  const [{ monitor }, { times }] = [run, run.input.evolve];
  const budget = budgetOf(problem, destination, quench, level, run);
  if (budget.obstacle) throw new InputError(budget.obstacle);
  const degeneracy = degeneracyOf(level) || 1;
  keepFingerprint(run, destination);
  // The basis is planned for all the memory that the search had.
  if (level.length > 0 && budget.slotLength > WORTH_COLLECTING) collectGarbage();
  const course = courseOf(run, destination.observables.fingerprint);

  const stopReason =
    finishedTimes(course) === times.length
      ? "tolerance"
      : await run.withTeam(budget.threads, (team) =>
          SectorWork.with(quench, destination.observables, budget, { team, monitor }, (own) =>
            follow(run, course, own, degeneracy),
          ),
        );
  const rows = course.sums.slice(0, finishedTimes(course)).map((sums, i) => {
    const means = sums.map((sum) => sum / degeneracy);
    return rowOf(times[i], means, quench, destination, traits);
  });
  return {
    stopReason,
    partial: stopReason !== "tolerance",
    energyScale: energyScaleOf(destination),
    filled: traits.filled,
    rows,
  };
}

async function quenchOfDeterminant(run: Posed): Promise<[Problem, Destination, Quench, Traits]> {
  const { before, after, traits } = await modelsOf(run);
  const determinant = determinantOf(run.input, before);
  const filling = { up: determinant.up.length, down: determinant.down.length };
  const problem = await problemIn({ ...run.input, sector: {} }, { ...before, fillings: [filling] });
  const destination = await destinationOnSites(after, filling);
  return [problem, destination, destination.ofDeterminant(determinant), traits];
}

async function fromDeterminant(run: Run): Promise<TaskOutcome<EvolveFields>> {
  const { sector, solver } = run.input;
  const [problem, destination, quench, traits] = await quenchOfDeterminant(run);
  const { rows, ...ending } = await evolved(run, problem, destination, quench, [], traits);
  const [{ up, down }, core] = [destination.hamiltonian, problem.given?.frozenCore ?? 0];
  const unused = [
    ...Object.keys(sector).map((key) => `sector.${key}`),
    ...(solver.start ? ["solver.start"] : []),
  ];
  return {
    fields: { initialEnergy: null, degeneracy: null, up: up + core, down: down + core, rows },
    ...ending,
    warnings: [
      ...destination.warnings,
      ...unused.map((key) => `${key} was not used: the quench starts from a determinant.`),
    ],
  };
}

async function quenchOfLevel(
  run: Posed,
  isFitEnough: boolean,
): Promise<{
  problem: Problem;
  destination: Destination;
  budget: Budget;
  solvesAgain: boolean;
  traits: Traits;
}> {
  const { input } = run;
  const hasMomenta =
    input.model.lattice !== undefined && basisOfStart(input, run.execution.resumed) === "momentum";
  const { before, after, traits } = await modelsOf(run);
  const { resumed } = run.execution;
  if (hasMomenta && hasExpectations(after) && resumed && storedLevelOf(resumed))
    throw new InputError(
      `${resumed.path}: its vectors are in the momentum basis, where a quench measures no expectations; leave them out, or start anew.`,
    );
  const inMomenta = hasMomenta ? await destinationInMomenta(before, after) : null;
  const problem = await problemIn(input, before, inMomenta ? "momentum" : before.basis);
  const filling = givenHamiltonian(problem);
  const destination =
    inMomenta ??
    (await destinationOnSites(after, filling, { ...before, model: problem.source?.model ?? before.model }));
  const budget = budgetOfAnyLevel(
    problem,
    await planLevel(problem, run.execution),
    destination,
    run,
    isFitEnough,
  );
  return { problem, destination, budget, solvesAgain: hasMomenta && !inMomenta, traits };
}

/** The plan that `info` prints. */
export async function planEvolve(run: Posed): Promise<Budget> {
  if (!startsFromDeterminant(run.input)) return (await quenchOfLevel(run, false)).budget;
  const [problem, destination, quench] = await quenchOfDeterminant(run);
  return budgetOf(problem, destination, quench, [], run);
}

async function fromGroundLevel(run: Run): Promise<TaskOutcome<EvolveFields>> {
  const { input } = run;
  const { problem, destination, budget, solvesAgain, traits } = await quenchOfLevel(run, true);
  if (budget.obstacle) throw new InputError(budget.obstacle);
  const solver = solvesAgain ? { ...input.solver, start: undefined } : input.solver;
  const search: Run = { ...run, input: { ...input, solver } };
  const level = await groundLevelOf(search, problem);
  const warnings = [...destination.warnings, ...(solvesAgain ? [SOLVED_AGAIN] : []), ...level.warnings];
  if (!("states" in level)) {
    const fields = { initialEnergy: null, degeneracy: null, up: null, down: null, rows: [] };
    return { fields, stopReason: level.stopReason, partial: true, warnings };
  }
  const { energy, degeneracy, states } = level;
  const { rows, ...ending } = await evolved(
    run,
    problem,
    destination,
    destination.ofLevel(states),
    states,
    traits,
  );
  const fields = { initialEnergy: energy, degeneracy, ...fillingOfLevel(problem, level), rows };
  return { fields, ...ending, warnings };
}

export const runEvolve: TaskFunction<"evolve", EvolveFields> = (run) =>
  startsFromDeterminant(run.input) ? fromDeterminant(run) : fromGroundLevel(run);
