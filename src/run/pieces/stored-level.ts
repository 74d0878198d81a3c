// The ground level as a task's checkpoint keeps it, and what any checkpoint can give to a search for it.
import { checkConfig } from "../../config/check.ts";
import type { Input } from "../../config/config.ts";
import { openCheckpoint } from "../../files/checkpoint.ts";
import type { Checkpoint, StoredLabels } from "../../files/checkpoint-schema.ts";
import type { Problem } from "../../problems/problem.ts";
import { keyOf } from "../ground/saved-run.ts";

export const GROUND = "ground";

/** The piece. The vector of state i is held as "ground i". */
export interface StoredLevel extends Pick<Problem, "space" | "fingerprint" | "usesSpaceGroup"> {
  energy: number;
  degeneracy: number;
  warnings: string[];
  sectors: StoredLabels[];
  /** The `solver.tol` of the task, and the sectors among which the level is the lowest. */
  tol: number;
  searched: string;
}

export const storedLevelOf = ({ header }: Checkpoint): StoredLevel | undefined =>
  header.task?.pieces[GROUND] as StoredLevel | undefined;

export const searchedIn = ({ sectors }: Problem): string => sectors.map(({ labels }) => keyOf(labels)).join();

export const basisOfSpace = ({ space }: Pick<Problem, "space">): "momentum" | "site" =>
  space.startsWith("the momenta") ? "momentum" : "site";

/** A task chooses its basis itself, so only its ground level tells in which the vectors are. */
export function basisOf(checkpoint: Checkpoint): "momentum" | "site" | undefined {
  const level = storedLevelOf(checkpoint);
  if (!level && checkpoint.sectors.every(({ piece }) => piece !== undefined)) return undefined;
  return basisOfSpace(level ?? checkpoint.header);
}

/** The basis that a run on a lattice must have to read the vectors of the checkpoint that it resumes, or of `solver.start`. */
export function basisOfStart({ solver }: Input, resumed?: Checkpoint): "momentum" | "site" | undefined {
  if (resumed) return basisOf(resumed);
  if (solver.start === undefined) return undefined;
  const checkpoint = openCheckpoint(solver.start);
  checkpoint.close();
  return basisOf(checkpoint);
}

/** Whether the level is that of this problem, and was found at least as exactly as it asks. */
export const isLevelOf = (level: StoredLevel, problem: Problem): boolean =>
  level.space === problem.space &&
  level.fingerprint === problem.fingerprint &&
  level.searched === searchedIn(problem) &&
  level.tol <= problem.input.solver.tol;

/** A checkpoint of this very search goes on, with the sectors that it has dropped. Any other only gives a start. */
export function isOfSameSearch({ header, sectors }: Checkpoint, problem: Problem): boolean {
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

/** As if `solve` had written it: the ground states are all that is left of a task's vectors. */
export function asStart(checkpoint: Checkpoint): Checkpoint {
  const { header, sectors } = checkpoint;
  const { space, usesSpaceGroup } = storedLevelOf(checkpoint) ?? header;
  return {
    ...checkpoint,
    header: { ...header, space, usesSpaceGroup },
    sectors: sectors.filter(({ piece }) => piece === undefined || piece.startsWith(`${GROUND} `)),
  };
}
