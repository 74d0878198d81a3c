// What selected CI is told of the run, and of each sector.
import type { NamedState } from "../matrices/named-state.ts";
import type { Operator } from "../matrices/operator.ts";
import type { Crossovers } from "../runtime/crossovers.ts";
import type { Team } from "../runtime/team.ts";
import type { SectorHistory } from "./history.ts";
import type { FirstSelection, Selection } from "./selection.ts";

export interface SelectedCiSettings {
  tol: number;
  seed: number;
  states: number;
  /** Bytes for the whole process. */
  memory: number;
  /** The least PT2 contribution for which a coordinate is stored. By default the memory decides. */
  threshold?: number;
  maxStored?: number;
  crossovers: Crossovers;
}

export interface SectorToSelect {
  /** It counts amplitudes, real or complex, as do `maxStored` and all sizes of selections. */
  dimension: number;
  multiplicity: number;
  /** The projected energy is taken against the operator's `start`. */
  keepsStart: boolean;
  /** It only sets the order of the work. */
  lowestDiagonal: number;
  /** Why second order cannot be believed in this basis, whatever the rounds show, as a clause. */
  doubt?: string;
  first(request: FirstSelection, team: Team): Promise<Selection>;
  /** Writes one level of a saved state into `out`, in the coordinates of a selection's operator. */
  fill(operator: Operator, state: NamedState, level: number, out: Float64Array): void;
  /** Without a history, the state is of another problem or another storage. */
  saved?: { state: NamedState | null; history?: SectorHistory };
}
