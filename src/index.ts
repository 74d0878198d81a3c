export {
  annihilation,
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
  ModelConfig,
  OutputConfig,
  SectorConfig,
  SolverConfig,
  UnitCellConfig,
} from "./config/config.ts";
export { readConfig } from "./config/read-config.ts";
export type { Observables, Result } from "./results/result.ts";
export type { SolveOptions } from "./tasks/ground-state/execute.ts";
export { resume } from "./tasks/ground-state/resume.ts";
export {
  type GroundState,
  groundState,
  groundStateOf,
  type SumConfig,
  solve,
} from "./tasks/ground-state/solve.ts";
export { type Info, info } from "./tasks/info.ts";
export type { Amplitude } from "./tasks/states/amplitudes.ts";
export { apply, expectation, overlap, type State, type StateOptions } from "./tasks/states/states.ts";
