// A quench, from input to rows: the start → the symmetry that it shares with the new H → Krylov steps → observables.

import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { collectGarbage } from "../../../solvers/runtime/collect.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import { withTeam } from "../../../solvers/runtime/team.ts";
import type { Input } from "../../config/config.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { loadProblem } from "../../problems/load-problem.ts";
import type { Problem } from "../../problems/problem.ts";
import { basisOfStart, groundLevelOf, type LevelState, planLevel } from "../../run/pieces/ground-level.ts";
import type { TaskFunction, TaskOutcome, TaskRun } from "../../run/pieces/task.ts";
import { type Budget, budgetOf, budgetOfAnyLevel } from "./budget.ts";
import { destinationInMomenta } from "./in-momenta.ts";
import { destinationInSites } from "./in-sites.ts";
import type { Destination, DestinationOnSites, Quench } from "./quench.ts";
import { determinantOf, inputAfter, ofQuench, refuseChange, startsFromDeterminant } from "./quench-input.ts";
import type { EvolveFields, EvolveRow } from "./result.ts";
import { SectorWork } from "./sector-work.ts";
import { courseOf, finishedTimes, follow } from "./trajectories.ts";

type Run = TaskRun<"evolve">;
type Posed = Pick<Run, "input" | "execution">;

const PIECE = "quench";
/** A search on shorter vectors leaves too little behind to be worth a garbage collection. */
const WORTH_COLLECTING = 2 ** 15;

const SOLVED_AGAIN =
  "solver.start is in the momentum basis, where this quench cannot run, so the ground level was found again in the site basis.";

function problemIn({ model, ...input }: Input, basis: "momentum" | "site"): Promise<Problem> {
  return loadProblem({ ...input, model: model.lattice ? { ...model, basis } : model });
}

/** At the filling that the config gives. */
const hamiltonianBefore = ({ spin, hamiltonian }: Problem): Hamiltonian =>
  spin?.hamiltonian ?? (hamiltonian as Hamiltonian);

function afterQuench({ input, execution }: Posed, problem: Problem): Input {
  const { up, down } = input.model.fcidump === undefined ? input.model : problem.input.model;
  const sites = hamiltonianBefore(problem).orbitalNames.length;
  const after = inputAfter(
    { ...input, model: { ...input.model, up, down } },
    input.evolve.model ?? {},
    sites,
    execution.ranks,
  );
  // A second FCIDUMP tells its own electrons, unless the config does.
  return { ...after, model: { ...after.model, up: input.model.up, down: input.model.down } };
}

async function destinationOnSites(run: Posed, problem: Problem): Promise<DestinationOnSites> {
  const [before, after] = [hamiltonianBefore(problem), afterQuench(run, problem)];
  if (after.model.fcidump !== undefined) {
    const { destinationInOrbitals } = await import("./in-orbitals.ts");
    return destinationInOrbitals(before, after, !startsFromDeterminant(run.input));
  }
  const destination = await destinationInSites(after).catch(ofQuench);
  if (JSON.stringify(destination.hamiltonian.orbitalNames) !== JSON.stringify(before.orbitalNames))
    refuseChange("boundary", after.model.boundary);
  return destination;
}

/** Evolved vectors hold for one Hamiltonian, whose file may have changed since they were saved. */
function keepFingerprint({ saved, execution }: Run, { fingerprint }: Destination): void {
  const known = saved.piece<string>(PIECE);
  if (known === undefined) saved.keep(PIECE, fingerprint);
  else if (known !== fingerprint)
    throw new InputError(
      `${execution.resumed?.path}: mismatched checkpoint: its Hamiltonian after the quench is not this one; start anew.`,
    );
}

function rowOf(time: number, sums: number[], quench: Quench, degeneracy: number): EvolveRow {
  const [energy, returnProbability, doubles, ...occupations] = sums.map((sum) => sum / degeneracy);
  const sites = occupations.length / 2;
  const diagonals = { doubles, up: occupations.slice(0, sites), down: occupations.slice(sites) };
  const { up, down, doubles: onSites } = quench.onSites(diagonals, energy);
  return {
    time,
    energy,
    doubleOccupancy: onSites / sites,
    returnProbability,
    density: up.map((own, i) => own + down[i]),
    spinDensity: up.map((own, i) => (own - down[i]) / 2),
  };
}

async function evolved(
  run: Run,
  problem: Problem,
  destination: Destination,
  quench: Quench,
  level: LevelState[],
): Promise<{ stopReason: StopReason; rows: EvolveRow[] }> {
  const [{ monitor }, { times }] = [run, run.input.evolve];
  const budget = budgetOf(problem, destination, quench, level, run);
  if (budget.obstacle) throw new InputError(budget.obstacle);
  const degeneracy = level.reduce((sum, { sector }) => sum + sector.multiplicity, 0) || 1;
  keepFingerprint(run, destination);
  // The basis is planned for all the memory that the search had.
  if (level.length > 0 && budget.slotLength > WORTH_COLLECTING) collectGarbage();
  const course = courseOf(run);
  const work = { hamiltonian: destination.hamiltonian, sectors: quench.sectors };
  const stopReason =
    finishedTimes(course) === times.length
      ? "tolerance"
      : await withTeam(
          budget.threads,
          (team) =>
            SectorWork.with(work, budget, { team, monitor }, (own) => follow(run, course, own, degeneracy)),
          monitor.ranks,
        );
  const finished = course.sums.slice(0, finishedTimes(course));
  return { stopReason, rows: finished.map((sums, i) => rowOf(times[i], sums, quench, degeneracy)) };
}

async function quenchOfDeterminant(run: Posed): Promise<[Problem, Destination, Quench]> {
  const problem = await problemIn({ ...run.input, sector: {} }, "site");
  const determinant = determinantOf(run.input, hamiltonianBefore(problem));
  const destination = await destinationOnSites(run, problem);
  return [problem, destination, destination.ofDeterminant(determinant)];
}

async function fromDeterminant(run: Run): Promise<TaskOutcome<EvolveFields>> {
  const { sector, solver } = run.input;
  const [problem, destination, quench] = await quenchOfDeterminant(run);
  const { stopReason, rows } = await evolved(run, problem, destination, quench, []);
  const unused = [
    ...Object.keys(sector).map((key) => `sector.${key}`),
    ...(solver.start ? ["solver.start"] : []),
  ];
  return {
    fields: { initialEnergy: null, degeneracy: null, rows },
    stopReason,
    partial: stopReason !== "tolerance",
    warnings: [
      ...destination.warnings,
      ...unused.map((key) => `${key} was not used: the quench starts from a determinant.`),
    ],
  };
}

async function quenchOfLevel(
  run: Posed,
  isFitEnough: boolean,
): Promise<{ problem: Problem; destination: Destination; budget: Budget; solvesAgain: boolean }> {
  const { input } = run;
  const hasMomenta =
    input.model.lattice !== undefined && basisOfStart(input, run.execution.resumed) === "momentum";
  const onSites = await problemIn(hasMomenta ? { ...input, sector: {} } : input, "site");
  const inMomenta = hasMomenta
    ? await destinationInMomenta((onSites.given as GivenModel).model, afterQuench(run, onSites))
    : null;
  const problem = hasMomenta ? await problemIn(input, inMomenta ? "momentum" : "site") : onSites;
  const destination = inMomenta ?? (await destinationOnSites(run, problem));
  const budget = budgetOfAnyLevel(
    problem,
    await planLevel(problem, run.execution),
    destination,
    run,
    isFitEnough,
  );
  return { problem, destination, budget, solvesAgain: hasMomenta && !inMomenta };
}

/** The plan that `info` prints. */
export const planEvolve = async (run: Posed): Promise<Budget> =>
  startsFromDeterminant(run.input)
    ? budgetOf(...(await quenchOfDeterminant(run)), [], run)
    : (await quenchOfLevel(run, false)).budget;

async function fromGroundLevel(run: Run): Promise<TaskOutcome<EvolveFields>> {
  const { input } = run;
  const { problem, destination, budget, solvesAgain } = await quenchOfLevel(run, true);
  if (budget.obstacle) throw new InputError(budget.obstacle);
  const solver = solvesAgain ? { ...input.solver, start: undefined } : input.solver;
  const search: Run = { ...run, input: { ...input, solver } };
  const level = await groundLevelOf(search, problem);
  const warnings = [...destination.warnings, ...(solvesAgain ? [SOLVED_AGAIN] : []), ...level.warnings];
  if (!("states" in level)) {
    const fields = { initialEnergy: null, degeneracy: null, rows: [] };
    return { fields, stopReason: level.stopReason, partial: true, warnings };
  }
  const { energy, degeneracy, states } = level;
  const { stopReason, rows } = await evolved(run, problem, destination, destination.ofLevel(states), states);
  const fields = { initialEnergy: energy, degeneracy, rows };
  return { fields, stopReason, partial: stopReason !== "tolerance", warnings };
}

export const runEvolve: TaskFunction<"evolve", EvolveFields> = (run) =>
  startsFromDeterminant(run.input) ? fromDeterminant(run) : fromGroundLevel(run);
