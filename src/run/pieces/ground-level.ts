// The ground level that a spectrum or a quench starts from: found by the search, or taken from a checkpoint.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { fillingsJoinedTo } from "../../../hamiltonians/symmetry/orbital-space.ts";
import { type NamedState, readerOf } from "../../../solvers/matrices/named-state.ts";
import { componentsIn } from "../../../solvers/matrices/operator.ts";
import { partOf } from "../../../solvers/matrices/split.ts";
import { collectGarbage } from "../../../solvers/runtime/collect.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { formatBytes } from "../../../solvers/runtime/machine.ts";
import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import { mostOver } from "../../../solvers/runtime/ranks.ts";
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import { unlessLost } from "../../../solvers/search/sector-solver.ts";
import type { Input } from "../../config/config.ts";
import { openCheckpoint } from "../../files/checkpoint.ts";
import type { Checkpoint, StoredLabels } from "../../files/checkpoint-schema.ts";
import { refuseOverwriting } from "../../files/output.ts";
import { naming } from "../../problems/naming.ts";
import type { OpenSector, Problem } from "../../problems/problem.ts";
import { findGround, originOf } from "../ground/find-ground.ts";
import { levelStates } from "../ground/level-states.ts";
import type { Outcome, Run } from "../ground/outcome.ts";
import { type Plan, type PlanRequest, planRun } from "../ground/plan.ts";
import { keyOf } from "../ground/saved-run.ts";
import { refusal } from "../memory/plan.ts";
import type { Execution } from "../task.ts";
import { degeneracyOf, type Level, SectorState } from "./level.ts";
import {
  asStart,
  GROUND,
  isLevelOf,
  isOfSameSearch,
  type StoredLevel,
  searchedIn,
  storedLevelOf,
} from "./stored-level.ts";
import type { StagedRun } from "./task.ts";

/** The search gets this share of `tol`. The error of a vector goes as the square root of its energy's, and enters a curve in first order. */
const TOL_SHARE = 1e-3;
/** A tolerance below this share of the energy is lost in rounding. A search that stalls all the same is eased by a factor. */
const [ROUNDING, EASING] = [100 * Number.EPSILON, 32];
/** The search leaves this share of its spare memory for the copies of a degenerate level. */
const LEVEL_SHARE = 1 / 3;
/** A search that took less is not worth a garbage collection. */
const BULKY_BYTES = 2 ** 22;

export interface GroundLevel {
  energy: number;
  /** The multiplicities of the states add up to it. */
  degeneracy: number;
  states: Level;
  warnings: string[];
}

/**
 * That of its first state, with a frozen core. Of two mirror images it is the one with more up, as `solve` tells it.
 * A number that H does not conserve is null.
 */
export function fillingOfLevel(
  { given, source, hasSeveralFillings }: Problem,
  { states }: GroundLevel,
): Record<keyof Filling, number | null> {
  const [{ up, down, orbitals }, core] = [states[0].place.hamiltonian, given?.frozenCore ?? 0];
  const joined = fillingsJoinedTo(orbitals, { up, down });
  const [keptUp, keptDown] = [joined.every((own) => own.up === up), joined.every((own) => own.down === down)];
  if (!keptUp || !keptDown) return { up: keptUp ? up : null, down: keptDown ? down : null };
  const isTurned = hasSeveralFillings && source?.areSpinsAlike && up < down;
  return { up: core + (isTurned ? down : up), down: core + (isTurned ? up : down) };
}

/** Why there is no level to go on from. */
export interface NoLevel {
  stopReason: StopReason;
  warnings: string[];
}

export interface LevelPlan {
  /** Those that the level may lie in. */
  sectors: OpenSector[];
  /** The longest of their vectors or of a rank's parts, and the least memory in which the search can hand one over. */
  vectorBytes: number;
  leastBytes: number;
  /** What it takes with all the memory that it can use. */
  mostBytes: number;
}

const UNCOUNTED =
  "Not all states of the ground level could be found, so nothing can be averaged over it. " +
  "Allow more memory, or name a sector.";

/** For one total spin the search works in another filling. */
const givenSectors = ({ sectors, spin }: Problem): OpenSector[] =>
  spin ? sectors.map(spin.givenSectorOf) : sectors;

const sectorWith = (problem: Problem, labels: StoredLabels): OpenSector | undefined =>
  givenSectors(problem).find((own) => keyOf(own.labels) === keyOf(labels));

/** The search must count the level, whatever the config says. */
function searchSolver({
  solver: { start: _, states: __, countDegeneracy, ...solver },
}: Input): Input["solver"] {
  return { ...solver, storage: "dense", ...(countDegeneracy && { countDegeneracy }) };
}

/** The search stays in the problem's own sectors, and measures nothing. */
function planSearch(
  problem: Problem,
  solver: Input["solver"],
  request: Omit<PlanRequest, "observe">,
): Promise<Plan> {
  const { input, usesSpaceGroup } = problem;
  const output = { checkpoint: input.output.checkpoint };
  return planRun(
    { ...problem, withoutSpaceGroup: null, input: { ...input, solver, output } },
    { ...request, observe: null, usesSpaceGroup, needsLevel: true },
  );
}

/** It does no work, and refuses nothing. */
export async function planLevel(
  problem: Problem,
  { ranks, pause }: Pick<Execution, "ranks" | "pause">,
): Promise<LevelPlan> {
  await pause?.();
  const solver = { ...searchSolver(problem.input), memory: Number.MAX_SAFE_INTEGER };
  const plan = await planSearch(problem, solver, { ranks: ranks?.size });
  const sectors = givenSectors(plan.problem);
  const vectorBytes =
    8 *
    (plan.resources.split?.partLength ??
      Math.max(...sectors.map((sector) => componentsIn(sector) * sector.labels.dimension)));
  const { denseBytes, bytes } = plan.resources;
  return { sectors, vectorBytes, leastBytes: denseBytes + vectorBytes, mostBytes: bytes + vectorBytes };
}

function restored(
  { monitor }: StagedRun,
  problem: Problem,
  { energy, degeneracy, warnings, sectors }: StoredLevel,
  stateNamed: (name: string) => NamedState | null | undefined,
): GroundLevel {
  const states = sectors.map((labels, i) => {
    const [sector, state] = [sectorWith(problem, labels), stateNamed(`${GROUND} ${i}`)];
    if (!sector || !state)
      throw new InputError(
        "mismatched checkpoint: its ground state is in none of these sectors; start anew.",
      );
    const operator = partOf(sector.open(), monitor.ranks);
    const vector = sharedArray(Float64Array, operator.dimension);
    naming.fill(operator, state, 0, vector);
    return new SectorState(sector, vector, monitor.ranks);
  });
  return { energy, degeneracy, warnings, states };
}

async function searchedOnce(
  task: StagedRun,
  problem: Problem,
  solver: Input["solver"],
  from: { resumed?: Checkpoint; start?: Checkpoint },
): Promise<GroundLevel | (NoLevel & { isProven?: boolean })> {
  const { input, monitor, execution, crossovers, stages } = task;
  await execution.pause?.();
  const plan = await planSearch(problem, solver, {
    ranks: execution.ranks?.size,
    endsOnWholeVector: crossovers.endsOnWholeVector,
  });
  if (plan.resources.obstacle) throw new InputError(plan.resources.obstacle);
  const origin = originOf(plan.problem, { ...from, mayStartCold: execution.mayStartCold });
  const states: SectorState[] = [];
  let shortage = UNCOUNTED;
  let limit: StopReason | undefined;
  async function copyLevel(run: Run, outcome: Outcome): Promise<undefined> {
    const count = outcome.multiplet.length;
    let { bytes } = run.resources;
    for await (const { state } of levelStates(run, outcome)) {
      const vectorBytes = mostOver(monitor.ranks, state.vector.byteLength);
      bytes += vectorBytes;
      if (bytes > input.solver.memory) {
        const more = formatBytes((count - states.splice(0).length) * vectorBytes);
        shortage = `The ${count} vectors of the ground level do not fit the memory by about ${more}. Allow more, or name a sector.`;
        return;
      }
      const sector = sectorWith(problem, state.sector.labels) as OpenSector;
      states.push(new SectorState(sector, sharedCopy(Float64Array, state.vector), monitor.ranks));
    }
  }
  monitor.beginStage(stages.search);
  const { energy, stopReason, warnings } = await findGround(task, plan, origin, async (run, outcome) => {
    if (outcome.finding.stopReason === "tolerance" && outcome.multiplet.length > 0)
      limit = await unlessLost(copyLevel(run, outcome));
    return { ...outcome.finding, warnings: [...problem.warnings, ...outcome.finding.warnings] };
  });
  monitor.beginStage(stages.pieces);
  if (stopReason !== "tolerance") return { stopReason, warnings };
  if (limit) return { stopReason: limit, warnings };
  if (states.length === 0)
    return {
      stopReason: "memory",
      warnings: [...warnings, shortage],
      isProven: plan.problem.proof !== undefined,
    };
  return { energy, degeneracy: degeneracyOf(states), states, warnings };
}

async function searched(
  run: StagedRun,
  problem: Problem,
  earlier?: Checkpoint,
): Promise<GroundLevel | NoLevel> {
  const { tol, memory } = run.input.solver;
  const { vectorBytes, leastBytes } = await planLevel(problem, run.execution);
  const ranks = { size: run.monitor.ranks.size, canSplit: true };
  if (leastBytes > memory)
    throw new InputError(refusal({ subject: "the search for the ground level", memory, leastBytes, ranks }));
  const solver = {
    ...searchSolver(run.input),
    tol: Math.min(tol, Math.max(TOL_SHARE * tol, ROUNDING * Math.abs(problem.sectors[0].referenceEnergy))),
    memory: Math.floor(memory - vectorBytes - LEVEL_SHARE * (memory - leastBytes)),
  };
  const resumed = earlier && isOfSameSearch(earlier, problem) ? earlier : undefined;
  const start = resumed || run.execution.resumed || !earlier?.sectors.length ? undefined : earlier;
  for (;;) {
    const level = await searchedOnce(run, problem, solver, { resumed, start });
    // The rows that the search has stored would take the room of the task's own.
    for (const { place } of problem.sectors)
      if (place?.hamiltonian.planFor) place.hamiltonian.releaseTables();
    if (vectorBytes > BULKY_BYTES) collectGarbage();
    if ("states" in level) return level;
    // A theorem's one state is no start where other levels lie too close to be told from it.
    if (level.isProven) solver.countDegeneracy = true;
    else if (level.stopReason === "stalled" && solver.tol < tol)
      solver.tol = Math.min(tol, EASING * solver.tol);
    else return level;
  }
}

/** The level of a task's checkpoint in `solver.start` is taken as it is, if it is that of this problem. */
async function startedFrom(run: StagedRun, problem: Problem, path: string): Promise<GroundLevel | NoLevel> {
  refuseOverwriting([["output.checkpoint", run.input.output.checkpoint]], {
    "the checkpoint to start from": path,
  });
  const given = openCheckpoint(path, run.execution.ranks);
  try {
    const stored = storedLevelOf(given);
    return stored && isLevelOf(stored, problem)
      ? restored(run, problem, stored, (name) => given.sectors.find(({ piece }) => piece === name)?.state)
      : await searched(run, problem, asStart(given));
  } finally {
    given.close();
  }
}

/** The `problem` is that of the run's input, in the basis that the task has chosen. */
export async function groundLevelOf(run: StagedRun, problem: Problem): Promise<GroundLevel | NoLevel> {
  const { saved, input, execution } = run;
  const [stored, { start, tol }] = [saved.piece<StoredLevel>(GROUND), input.solver];
  const level = stored
    ? restored(run, problem, stored, (name) => saved.state(name))
    : start === undefined || execution.resumed
      ? await searched(run, problem, execution.resumed)
      : await startedFrom(run, problem, start);
  if (!("states" in level)) return level;
  const { states, ...rest } = level;
  for (const [i, state] of states.entries())
    saved.hold(`${GROUND} ${i}`, {
      labels: state.sector.labels,
      open: () => naming.name(state.operator(), [readerOf(state.vector)]),
    });
  if (stored) return level;
  const { space, fingerprint, usesSpaceGroup } = problem;
  const sectors = states.map(({ sector }) => sector.labels);
  const origin = { space, fingerprint, usesSpaceGroup, tol, searched: searchedIn(problem) };
  saved.keep(GROUND, { ...rest, ...origin, sectors } satisfies StoredLevel);
  return level;
}
