export {
  annihilation,
  type Complex,
  constant,
  creation,
  density,
  hopping,
  type OperatorSum,
  sumOf,
} from "../hamiltonians/operators/operator-sum.ts";
export { InputError } from "../solvers/runtime/input-error.ts";
export type { Progress, StopReason } from "../solvers/runtime/monitor.ts";
export type { Config, OutputConfig, SectorConfig, SolverConfig } from "./config/config.ts";
export { readConfig } from "./config/read-config.ts";
export type { ModelConfig, UnitCellConfig } from "./config/schema/model-config.ts";
export { parseOperator, type SitesConfig } from "./problems/given-sites.ts";
export type { Observables, Result } from "./results/result.ts";
export type { SolveOptions } from "./run/task.ts";
export type { EvolveConfig } from "./tasks/evolve/config/table.ts";
export type { EvolveResult } from "./tasks/evolve/result.ts";
export { type Info, type InfoOptions, info } from "./tasks/info.ts";
export { evolve, spectrum, thermal } from "./tasks/library.ts";
export { resume } from "./tasks/resume.ts";
export {
  type GroundState,
  groundState,
  groundStateOf,
  type SumConfig,
  solve,
} from "./tasks/solve/solve.ts";
export type { SpectrumConfig } from "./tasks/spectrum/config/table.ts";
export type { SpectrumResult } from "./tasks/spectrum/result.ts";
export type { Amplitude } from "./tasks/states/amplitudes.ts";
export { apply, expectation, overlap, type State, type StateOptions } from "./tasks/states/states.ts";
export type { ThermalConfig } from "./tasks/thermal/config/table.ts";
export type { ThermalResult } from "./tasks/thermal/result.ts";
