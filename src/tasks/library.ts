// The library's functions for the tasks that work in pieces.

import type { Config } from "../config/config.ts";
import { runTask } from "../run/lifecycle.ts";
import type { SolveOptions } from "../run/task.ts";
import type { EvolveResult } from "./evolve/result.ts";
import { EVOLVE } from "./evolve/task.ts";
import type { SpectrumResult } from "./spectrum/result.ts";
import { SPECTRUM } from "./spectrum/task.ts";
import type { ThermalResult } from "./thermal/result.ts";
import { THERMAL } from "./thermal/task.ts";

/** The electron, spin or charge spectra of the ground level. Bad input rejects with an `InputError`. */
export const spectrum = (
  config: Config,
  { onProgress, signal }: SolveOptions = {},
): Promise<SpectrumResult> => runTask(SPECTRUM, config, { onProgress, signal });

/** Thermal averages against temperature, each with its standard error. */
export const thermal = (config: Config, { onProgress, signal }: SolveOptions = {}): Promise<ThermalResult> =>
  runTask(THERMAL, config, { onProgress, signal });

/** Follows the ground level, or a determinant, in time after a quench. */
export const evolve = (config: Config, { onProgress, signal }: SolveOptions = {}): Promise<EvolveResult> =>
  runTask(EVOLVE, config, { onProgress, signal });
