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
export type {
  Config,
  EvolveConfig,
  ModelConfig,
  OutputConfig,
  SectorConfig,
  SolverConfig,
  SpectrumConfig,
  ThermalConfig,
  UnitCellConfig,
} from "./config/config.ts";
export { readConfig } from "./config/read-config.ts";
export { parseOperator, type SitesConfig } from "./problems/given-sites.ts";
export type { Observables, Result } from "./results/result.ts";
export type { EvolveResult, SpectrumResult, ThermalResult } from "./results/task-results.ts";
export type { SolveOptions } from "./run/ground/execute.ts";
export { type Info, type InfoOptions, info } from "./tasks/info.ts";
export { resume } from "./tasks/resume.ts";
export { evolve, spectrum, thermal } from "./tasks/run-task.ts";
export {
  type GroundState,
  groundState,
  groundStateOf,
  type SumConfig,
  solve,
} from "./tasks/solve/solve.ts";
export type { Amplitude } from "./tasks/states/amplitudes.ts";
export { apply, expectation, overlap, type State, type StateOptions } from "./tasks/states/states.ts";
