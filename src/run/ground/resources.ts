// The memory and the threads of a run, which are shared out before anything large is allocated.

import { needsSolution } from "../../../solvers/coordinate/settings.ts";
import type { WorkspacePlan } from "../../../solvers/krylov/workspace.ts";
import { componentsIn } from "../../../solvers/matrices/operator.ts";
import { usefulThreads } from "../../../solvers/options.ts";
import type { Input } from "../../config/config.ts";
import type { OpenSector, Problem } from "../../problems/problem.ts";
import type { RankShare } from "./rank-share.ts";

/** What Node itself takes, measured with some room to spare. */
export const RUNTIME_BYTES = 90 * 2 ** 20;
export const WORKER_BYTES = 20 * 2 ** 20;

export interface Resources {
  storage: "dense" | "sparse";
  threads: number;
  /** The amplitudes that the product may unpack at a time. */
  unpackLength: number;
  /** Sectors up to this dimension end on their whole vector, which the `workspace` holds. */
  wholeUpTo: number;
  workspace: WorkspacePlan;
  countDegeneracy: boolean;
  /** What the run takes at most, and the least with which it could run on dense storage. */
  bytes: number;
  denseBytes: number;
  /** What is left for vectors, or for selections. */
  freeBytes: number;
  /** With --mpi, on any number of ranks. All bytes above are then those of one rank. */
  split?: RankShare;
  /** Why the run cannot be made, or null. */
  obstacle: string | null;
}

export interface ObservationCost {
  bytes(threads: number, storage: Resources["storage"]): number;
}

/** All that needs memory: the problem, and the measurement of its observables, if there is one. */
export interface Demand extends Problem {
  observation: ObservationCost | null;
  needsLevel?: boolean;
  /** With --mpi: how many there are, and what one holds. That code is loaded only then. */
  ranks?: { size: number; shareOn(threads: number, tableBytes: number): RankShare };
}

/** Whether a method of the paper will be measured against the exact solution. */
export const isMeasured = ({ solver, output }: Input): boolean =>
  solver.method !== "auto" && (output.measures === true || needsSolution(solver));

export const baseBytes = (
  { inputBytes, observation, spin }: Demand,
  threads: number,
  storage: Resources["storage"],
): number =>
  RUNTIME_BYTES +
  WORKER_BYTES * (threads - 1) +
  inputBytes +
  (spin?.bytes(storage) ?? 0) +
  (observation?.bytes(threads, storage) ?? 0);

/** The real numbers in a sector's vector. */
export const lengthOf = (sector: OpenSector): number => componentsIn(sector) * sector.labels.dimension;

export const largestDimension = ({ sectors }: Problem): number =>
  Math.max(...sectors.map(({ labels }) => labels.dimension));

/** As many as are useful, and as a fifth of the memory pays for. */
export function threadsFor({ input: { solver }, sectors, ranks }: Demand): number {
  const lengths = sectors.map((sector) => lengthOf(sector) / (ranks?.size ?? 1));
  const work = Math.min(2 * Math.max(...lengths), lengths.reduce((sum, value) => sum + value) / 3);
  return Math.min(usefulThreads(solver.threads, work), 1 + Math.floor(solver.memory / 5 / WORKER_BYTES));
}

/** The most threads up to `wished`, or nearly, that `fit`. Two are always granted. */
export function threadsThatFit(wished: number, fit: (threads: number) => boolean): number {
  let threads = wished;
  while (threads > 2 && !fit(threads)) threads = Math.floor(0.9 * threads);
  return threads;
}
