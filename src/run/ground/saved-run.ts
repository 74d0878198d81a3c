// Which run a checkpoint fits, and what that run takes over from it.
import { realParts } from "../../../solvers/matrices/named-state.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { checkConfig } from "../../config/check.ts";
import type { Checkpoint, StoredLabels } from "../../files/checkpoint-schema.ts";
import type { Problem } from "../../problems/problem.ts";
import { fromStored, type SavedSector } from "./saved-sector.ts";

export const keyOf = ({ up, down, conserved, momentum, irrep, spinFlip, dimension }: StoredLabels): string =>
  JSON.stringify([
    momentum,
    irrep,
    spinFlip,
    dimension,
    ...(up === undefined ? [conserved ?? []].flat() : [up, down]),
  ]);

const mismatch = ({ path }: Checkpoint, cause: string, remedy: string): InputError =>
  new InputError(`${path}: mismatched checkpoint: ${cause}; ${remedy}.`);

/** For each of the problem's sectors, what the checkpoint has of it. */
function matchSectors(problem: Problem, checkpoint: Checkpoint): (SavedSector | undefined)[] {
  const { header, sectors } = checkpoint;
  if (header.space !== problem.space)
    throw mismatch(
      checkpoint,
      `it is of ${header.space}, and this run of ${problem.space}`,
      "give one of the same model",
    );
  const saved = new Map(sectors.map((sector) => [keyOf(sector.labels), fromStored(sector)]));
  return problem.sectors.map(({ labels }) => saved.get(keyOf(labels)));
}

const energyOf = ({ record, history }: SavedSector): number =>
  (record ?? history?.settled)?.levels[0]?.energy ?? 0;

/** Whether a field or terms may have taken the spin flip from one of the two runs. */
const mayLoseSpinFlip = ({ input }: Problem, { header }: Checkpoint): boolean =>
  [input.model, checkConfig(header.config).model ?? {}].some(
    ({ field, terms }) => (field ?? terms) !== undefined,
  );

/** A state is saved by its determinants, so one of another space group or spin flip, or of none, is still a start. */
function lowestThatFits(problem: Problem, checkpoint: Checkpoint): (SavedSector | undefined)[] {
  const isAnyFlip = mayLoseSpinFlip(problem, checkpoint);
  const isAnyGroup = problem.usesSpaceGroup || checkpoint.header.usesSpaceGroup;
  if (!isAnyFlip && !isAnyGroup) return [];
  const keys = ["up", "down", "conserved", ...(isAnyGroup ? [] : (["momentum", "irrep"] as const))] as const;
  const fits = (saved: StoredLabels, own: StoredLabels): boolean =>
    keys.every((key) => String(saved[key]) === String(own[key])) &&
    (saved.spinFlip === own.spinFlip || (isAnyFlip && !(saved.spinFlip && own.spinFlip)));
  return problem.sectors.map(
    ({ labels }) =>
      checkpoint.sectors
        .filter((sector) => sector.state && fits(sector.labels, labels))
        .map(fromStored)
        .sort((a, b) => energyOf(a) - energyOf(b))[0],
  );
}

/** Only the vectors, since the Hamiltonian may be another. */
export function sectorsToStartFrom(
  problem: Problem,
  checkpoint: Checkpoint,
  mayStartCold = false,
): (SavedSector | undefined)[] {
  if (mayStartCold && checkpoint.header.space !== problem.space) return [];
  const exact = matchSectors(problem, checkpoint);
  const matched = mayStartCold || exact.some(Boolean) ? exact : lowestThatFits(problem, checkpoint);
  if (!mayStartCold && !matched.some(Boolean))
    throw mismatch(
      checkpoint,
      "it has none of this run's sectors",
      "give one with the same sectors and kind of method",
    );
  const isReal = checkpoint.header.usesSpaceGroup && !problem.usesSpaceGroup;
  return matched.map(
    (sector) =>
      sector && {
        state: sector.state && isReal ? realParts(sector.state) : sector.state,
        dropped: false,
        record: null,
        history: null,
      },
  );
}

export function sectorsToResume(problem: Problem, checkpoint: Checkpoint): (SavedSector | undefined)[] {
  const [{ header, sectors }, matched] = [checkpoint, matchSectors(problem, checkpoint)];
  if (header.fingerprint !== problem.fingerprint && header.fingerprint !== problem.olderFingerprint())
    throw mismatch(checkpoint, "its Hamiltonian is not this one", "restore the model, or use solve --start");
  const { method, states = 1 } = checkConfig(header.config).solver ?? {};
  const isSame = method === problem.input.solver.method && states === (problem.input.solver.states ?? 1);
  if (!isSame || (sectors.length > 0 && (sectors.length !== matched.length || !matched.every(Boolean))))
    throw mismatch(
      checkpoint,
      "its sectors, method or states are not these",
      "change only the limits, or use solve --start",
    );
  return matched;
}
