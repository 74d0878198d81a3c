// The ground level that a spectrum or a quench starts from: found by the search, or taken from a checkpoint.
import { readerOf } from "../../../solvers/matrices/named-state.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import { checkConfig } from "../../config/check.ts";
import type { Config, Input } from "../../config/config.ts";
import { openCheckpoint } from "../../files/checkpoint.ts";
import type { Checkpoint, StoredLabels } from "../../files/checkpoint-schema.ts";
import type { OpenSector, Problem } from "../../problems/problem.ts";
import { type Execution, execute } from "../ground-state/execute.ts";
import { keyOf } from "../ground-state/saved-run.ts";
import type { TaskRun } from "./task.ts";

/** Of `tol`. The error of a vector goes as the square root of its energy's, and enters a curve in first order. */
const TOL_SHARE = 1e-3;
const PIECE = "ground";

export interface LevelState {
  /** It stands for `multiplicity` states, which are its images under the symmetry. */
  sector: OpenSector;
  /** A unit vector of `sector.open()`, on shared memory. */
  vector: Float64Array;
}

export interface GroundLevel {
  energy: number;
  /** The multiplicities of the states add up to it. */
  degeneracy: number;
  states: LevelState[];
  warnings: string[];
}

/** Why there is no level to go on from. */
export interface NoLevel {
  stopReason: StopReason;
  warnings: string[];
}

/** The piece, as a checkpoint keeps it. The vector of state i is held as "ground i". */
interface StoredLevel extends Omit<GroundLevel, "states"> {
  sectors: StoredLabels[];
}

const UNCOUNTED =
  "Not all states of the ground level could be found, so nothing can be averaged over it. " +
  "Allow more memory, or name a sector.";

/** The basis of a lattice's checkpoint in `solver.start`, which a run must have to read its vectors. */
export function basisOfStart({ solver: { start } }: Input): "momentum" | "site" | undefined {
  if (start === undefined) return undefined;
  const checkpoint = openCheckpoint(start);
  checkpoint.close();
  return checkpoint.header.space.startsWith("the momenta") ? "momentum" : "site";
}

function restored({ saved }: TaskRun, problem: Problem, { sectors, ...level }: StoredLevel): GroundLevel {
  const states = sectors.map((labels, i): LevelState => {
    const sector = problem.sectors.find((own) => keyOf(own.labels) === keyOf(labels));
    const state = saved.state(`${PIECE} ${i}`);
    if (!sector || !state)
      throw new InputError(
        "mismatched checkpoint: its ground state is in none of these sectors; start anew.",
      );
    const operator = sector.open();
    const vector = sharedArray(Float64Array, operator.dimension);
    problem.fill(operator, state, 0, vector);
    return { sector, vector };
  });
  return { ...level, states };
}

/** A checkpoint of this very search goes on, with the sectors that it has dropped. Any other only gives a start. */
function isOfSameSearch({ header, sectors }: Checkpoint, problem: Problem): boolean {
  const { method, states = 1 } = checkConfig(header.config).solver ?? {};
  const own = new Set(problem.sectors.map(({ labels }) => keyOf(labels)));
  return (
    header.space === problem.space &&
    header.fingerprint === problem.fingerprint &&
    method === "auto" &&
    states === 1 &&
    sectors.length === own.size &&
    sectors.every(({ labels, course, piece }) => own.has(keyOf(labels)) && !course && !piece)
  );
}

async function searched(
  { name, input, saved, monitor, execution }: TaskRun,
  problem: Problem,
  resumed: Checkpoint | undefined,
): Promise<GroundLevel | NoLevel> {
  const { tol, start, states: _, ...solver } = input.solver;
  const { checkpoint, checkpointInterval } = input.output;
  const config: Config = {
    model: problem.input.model,
    sector: input.sector,
    solver: { ...solver, tol: TOL_SHARE * tol, storage: "dense", ...(!resumed && { start }) },
    output: { checkpoint, checkpointInterval, determinants: 0 },
  };
  const states: LevelState[] = [];
  const within: Execution["within"] = {
    saved: {
      config: saved.identity.config,
      task: { name, fingerprint: saved.identity.fingerprint, pieces: {} },
    },
    async read(_, { finding, multiplet }) {
      for (const stateOf of finding.stopReason === "tolerance" ? multiplet : []) {
        const { sector, vector } = await stateOf();
        const own = problem.sectors.find(({ labels }) => keyOf(labels) === keyOf(sector.labels));
        states.push({ sector: own as OpenSector, vector: sharedCopy(Float64Array, vector) });
      }
    },
  };
  const { result } = await execute(config, {
    ...execution,
    resumed,
    within,
    usesSpaceGroup: problem.usesSpaceGroup,
  });
  const { energy, stopReason, warnings } = result;
  monitor.columnAccesses = result.columnAccesses;
  monitor.iterations = result.iterations;
  if (!result.converged) return { stopReason, warnings };
  if (states.length === 0) return { stopReason: "memory", warnings: [...warnings, UNCOUNTED] };
  const degeneracy = states.reduce((sum, { sector }) => sum + sector.multiplicity, 0);
  return { energy, degeneracy, states, warnings };
}

/** The `problem` is that of the run's input, in the basis that the task has chosen. */
export async function groundLevelOf(run: TaskRun, problem: Problem): Promise<GroundLevel | NoLevel> {
  const { saved, input, execution } = run;
  const stored = saved.piece<StoredLevel>(PIECE);
  const { start } = input.solver;
  const given = stored || execution.resumed || start === undefined ? null : openCheckpoint(start);
  let level: GroundLevel | NoLevel;
  try {
    const earlier = execution.resumed ?? given;
    const resumed = earlier && isOfSameSearch(earlier, problem) ? earlier : undefined;
    level = stored ? restored(run, problem, stored) : await searched(run, problem, resumed);
  } finally {
    given?.close();
  }
  saved.isSearching = !("states" in level);
  if (!("states" in level)) return level;
  const { states, ...rest } = level;
  for (const [i, { sector, vector }] of states.entries())
    saved.hold(`${PIECE} ${i}`, {
      labels: sector.labels,
      open: () => problem.name(sector.open(), [readerOf(vector)]),
    });
  saved.keep(PIECE, { ...rest, sectors: states.map(({ sector }) => sector.labels) } satisfies StoredLevel);
  return level;
}
