export { InputError } from "../solvers/runtime/input-error.ts";
export type { Progress, StopReason } from "../solvers/runtime/monitor.ts";
export type { Config, ModelConfig, OutputConfig, SectorConfig, SolverConfig } from "./config/config.ts";
export { readConfig } from "./config/read-config.ts";
export type { Observables, Result } from "./results/result.ts";
export type { Amplitude } from "./tasks/ground-state/amplitudes.ts";
export type { SolveOptions } from "./tasks/ground-state/execute.ts";
export { type GroundState, groundState, resume, solve } from "./tasks/ground-state/solve.ts";
export { type Info, info } from "./tasks/info.ts";
