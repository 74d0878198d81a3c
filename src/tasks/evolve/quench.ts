// What a quench is once its symmetry is known: sectors of the new H, and the states of the start in each.
import type { Determinant } from "../../../hamiltonians/determinants/determinant.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { SectorOperator } from "../../../hamiltonians/products/sector.ts";
import type { SiteSector } from "../../../hamiltonians/products/site/site-sector.ts";
import type { StateWriter } from "../../../hamiltonians/states/change-sector.ts";
import type { SiteDiagonals } from "../../../hamiltonians/states/site-diagonals.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import type { Operator } from "../../../solvers/matrices/operator.ts";
import type { Ranks } from "../../../solvers/runtime/ranks.ts";
import type { LevelState } from "../../run/pieces/ground-level.ts";

/** The part in one sector of a state of the start. The projector on the start is Σ weight |state⟩⟨state|. */
export interface StartState {
  weight: number;
  /** The weight of all the states that it stands for as it evolves; 0 if it only enters the return probability. */
  share: number;
  /** Two for a complex state in a real sector. */
  vectors: 1 | 2;
  /** Its coordinates if the level has them already, or else what writes them. Over ranks both are this rank's part. */
  source: Float64Array | ((target: Operator, ranks: Ranks) => StateWriter);
}

export interface QuenchSector {
  plan: SectorPlan;
  states: StartState[];
}

export interface Quench {
  sectors: QuenchSector[];
  /** Those of the sites, from the energy and from what the coordinates gave, summed over the states that evolve. */
  onSites(diagonals: SiteDiagonals, energy: number): SiteDiagonals;
}

/** The Hamiltonian after the quench, in one kind of basis. */
export interface Destination {
  hamiltonian: Hamiltonian;
  fingerprint: string;
  /** What its terms hold in memory. */
  inputBytes: number;
  warnings: string[];
  ofLevel(states: LevelState[]): Quench;
}

export interface DestinationOnSites extends Destination {
  ofDeterminant(determinant: Determinant): Quench;
}

export const basisOf = (operator: Operator): (SectorOperator | SiteSector)["basis"] =>
  (operator as SectorOperator | SiteSector).basis;

export const planOf = ({ sector }: LevelState): SectorPlan => sector.place?.plan as SectorPlan;

/** In a sector where the determinant is one coordinate. Its phase does not matter. */
export function determinantIn(plan: SectorPlan, determinant: Determinant): QuenchSector {
  const source =
    (target: Operator): StateWriter =>
    ({ real }) => {
      const at = basisOf(target).coordinateOf(determinant);
      if (at >= 0) real[at] = 1;
      return [];
    };
  return { plan, states: [{ weight: 1, share: 1, vectors: 1, source }] };
}
