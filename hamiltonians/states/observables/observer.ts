import type { Ranks } from "../../../solvers/runtime/ranks.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Orbitals } from "../../determinants/label-group.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { Densities } from "../densities/densities.ts";
import { completePattern, completeSlots, type PairPattern } from "../densities/pattern.ts";
import type { LevelMember } from "../expectations/means.ts";

/** The entries of the density matrices that are to be measured. Their number is known before anything is allocated. */
export interface DensityDemand {
  slots: number;
  isComplete: boolean;
  pattern(): PairPattern;
  /** Whether the imaginary parts matter, where a state of this sector has any. By default they do not. */
  needsImaginary?(plan: SectorPlan): boolean;
}

export const completeDemand = (orbitals: Orbitals): DensityDemand => ({
  slots: completeSlots(orbitals),
  isComplete: true,
  pattern: () => completePattern(orbitals),
});

/** Turns the states of a level into what is reported of one kind of model. */
export interface Observer<Report> {
  /** If it is null, `add` is given no densities. */
  demand: DensityDemand | null;
  bytes: number;
  /** What a pass of its own over a state takes. Operators are measured in the same room. */
  passBytes?(threads: number): number;
  /** One that makes such a pass is awaited, and gives false if `abandon` cut it short. */
  add(member: LevelMember, densities: Densities, team: Team, abandon: () => boolean): unknown;
  report(ranks: Ranks): Report;
}
