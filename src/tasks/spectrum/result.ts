// The result of `spectrum`. docs/spectra.md explains each field.
import type { Expectations } from "../../../hamiltonians/states/expectations/means.ts";
import type { TaskResult } from "../../results/frame.ts";
import type { FoundFilling } from "../../results/named-means.ts";

export interface Spectrum {
  /** It has one of these two. */
  momentum?: number[];
  site?: number;
  /** The poles are in rising order. */
  poles: number[];
  weights: number[];
  omega: number[];
  values: number[];
}

export interface SpectrumFields extends FoundFilling {
  /** These are the ground level's, and null if it was not found. */
  energy: number | null;
  degeneracy: number | null;
  /** Only the level of a lattice or a graph has it. */
  energyPerSite?: number;
  /** If they were asked for; null if the run stopped before they were measured. */
  expectations?: Expectations | null;
  /** Among the electron spectra of the result: the highest pole that removes an electron, and the lowest that adds one. */
  edges?: [removal: number, addition: number] | null;
  /** In the order asked for. A partial result has only those that are finished. */
  spectra: Spectrum[];
}

export type SpectrumResult = TaskResult<"spectrum"> & SpectrumFields;
