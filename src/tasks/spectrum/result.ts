// The result of `spectrum`. docs/spectra.md explains each field.
import type { TaskResult } from "../../results/frame.ts";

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

export interface SpectrumFields {
  /** These are the ground level's, and null if it was not found. */
  energy: number | null;
  degeneracy: number | null;
  /** In the order asked for. A partial result has only those that are finished. */
  spectra: Spectrum[];
}

export type SpectrumResult = TaskResult<"spectrum"> & SpectrumFields;
