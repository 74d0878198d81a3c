import type { NamedState } from "../matrices/named-state.ts";
import { InputError } from "../runtime/input-error.ts";
import { formatBytes } from "../runtime/machine.ts";
import { sharedArray } from "../runtime/shared.ts";
import type { Team } from "../runtime/team.ts";
import { GROWTH } from "./growth.ts";
import type { SelectedVectors, Selection } from "./selection.ts";
import type { SectorToSelect, SelectedCiSettings } from "./settings.ts";
import { bytesPerCoordinate } from "./variational-step.ts";

interface Request {
  saved: NamedState | null;
  /** Whether `saved` is this sector's own selection, from a checkpoint. */
  isResumed: boolean;
  /** The most vectors to take from `saved`. */
  levels: number;
  /** In bytes: what is allowed, and what solving within a selection takes. */
  memory: number;
  needOf(selection: Selection): number;
}

/** The selection that selected CI starts from, shrunk until it fits. It holds the `most` largest entries of `saved`. */
export async function firstSelection(
  sector: SectorToSelect,
  { maxStored = Infinity, crossovers }: SelectedCiSettings,
  { saved, isResumed, levels, memory, needOf }: Request,
  team: Team,
): Promise<{ stored: SelectedVectors; most: number }> {
  let low = isResumed ? 0 : Math.min(crossovers.firstSelection, Math.ceil(maxStored / 16));
  // A state from elsewhere leaves room to adapt, and for the points of an extrapolation.
  const fitting = Math.min(maxStored, memory / bytesPerCoordinate(1)) / (isResumed ? 1 : GROWTH ** 2);
  let most = Math.floor(Math.min(saved?.count ?? 0, fitting));
  let selection = await sector.first({ low, saved, most }, team);
  for (let need = needOf(selection); need > memory; need = needOf(selection)) {
    if (low + most === 0)
      throw new InputError(
        `solver.memory: the least selection needs ${formatBytes(need - memory)} more than that; allow more.`,
      );
    [low, most] = [low, most].map((count) => Math.floor(count * Math.max(0.25, (0.9 * memory) / need)));
    selection = await sector.first({ low, saved, most }, team);
    await team.collect(0, need);
  }
  const { operator } = selection;
  const vectors = Array.from({ length: Math.min(saved?.levels ?? 0, levels) }, (_, level) => {
    const vector = sharedArray(Float64Array, operator.dimension);
    sector.fill(operator, saved as NamedState, level, vector);
    return vector;
  });
  return { stored: { selection, vectors }, most };
}
