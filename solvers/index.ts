export { type Eigenpair, eigenpairs, lowestEigenpair } from "./eigenpairs.ts";
export { denseOperator } from "./matrices/dense.ts";
export type { Operator } from "./matrices/operator.ts";
export { type SparseEntries, sparseOperator } from "./matrices/sparse.ts";
export { type EigenpairOptions, METHODS, type SolverOptions } from "./options.ts";
export { InputError } from "./runtime/input-error.ts";
export type { Measures, Progress, StopReason } from "./runtime/monitor.ts";
