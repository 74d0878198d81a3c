import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { Densities } from "../densities/densities.ts";
import type { PairPattern } from "../densities/pattern.ts";

/** Turns the density matrices of a level's states into what is reported of one kind of model. */
export interface Observer<Report> {
  /** Known before anything is allocated: the pattern's size and kind, and the observer's own bytes. */
  slots: number;
  isComplete: boolean;
  bytes: number;
  pattern(): PairPattern;
  /** Whether the imaginary parts matter, where a state of this sector has any. By default they do not. */
  needsImaginary?(plan: SectorPlan): boolean;
  /** The weights of all states add up to 1. */
  add(densities: Densities, weight: number, plan: SectorPlan): void;
  report(): Report;
}
