// Shares out the memory and the threads of the Lanczos runs.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import { BATCH_ENTRIES } from "../../../hamiltonians/operators/term-batches.ts";
import { UNPACK_LENGTH } from "../../../hamiltonians/products/momentum/tables.ts";
import { GARBAGE_BYTES } from "../../../solvers/krylov/workspace.ts";
import { MAX_DIMENSION } from "../../../solvers/matrices/operator.ts";
import { usefulThreads } from "../../../solvers/options.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import { formatBytes } from "../../../solvers/runtime/machine.ts";
import type { TaskInput } from "../../config/config.ts";
import type { Problem } from "../../problems/problem.ts";
import { RUNTIME_BYTES, WORKER_BYTES } from "../../run/ground/resources.ts";
import { type RankPart, whereOn } from "../../run/pieces/rank-part.ts";
import { resultBytes, resultShare } from "../../run/pieces/result-bytes.ts";
import { givenHamiltonian } from "./bases.ts";
import type { ProbeBasis, ProbeTarget } from "./probe-basis.ts";

export const LANCZOS_VECTORS = 3;

export interface Demand {
  problem: Problem;
  basis: ProbeBasis;
  targets: Pick<ProbeTarget, "filling" | "length" | "layoutBytes" | "plan">[];
  /** A target without a plan has the length of a rank's part already. */
  part: RankPart;
  /** Of the ground level's vectors, on one rank. */
  levelBytes: number;
  /** Of all curves. */
  points: number;
}

export interface Resources {
  threads: number;
  unpackLength: number;
  /** The real numbers in the longest part of a vector, and the ranks that hold one each. */
  length: number;
  ranks: number;
  leastBytes: number;
  /** The share of those that the curves take. */
  curveBytes: number;
  /** Whether no memory would be enough. */
  isTooLarge: boolean;
}

const most = (values: number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

export function planRuns({ problem, basis, targets, part, levelBytes, points }: Demand): Resources {
  const [{ memory, threads: allowed }, own] = [problem.input.solver, givenHamiltonian(problem)];
  const length = most(
    targets.map(({ plan, filling, length }) => (plan ? part.lengthOf(plan, filling) : length)),
  );
  const fillings = [
    ...new Map(targets.map(({ filling }) => [`${filling.up} ${filling.down}`, filling])).values(),
  ];
  const orbitals = own.orbitalNames.length;
  const stringsIn = ({ up, down }: Filling): number => binomial(orbitals, up) + binomial(orbitals, down);
  const strings = most(fillings.map(stringsIn));
  const input = problem.input as TaskInput<"spectrum">;
  // Each curve has its own frequencies beside its values.
  const curveBytes = resultBytes(input, input.spectrum.points, (2 * points) / input.spectrum.points);
  const fixed =
    RUNTIME_BYTES +
    GARBAGE_BYTES +
    part.libraryBytes +
    part.fetchingBytes(levelBytes / 8, own, orbitals) +
    curveBytes +
    (2 + (problem.usesSpaceGroup ? 0 : fillings.length)) * problem.inputBytes +
    own.tableBytes(1, 0).total +
    levelBytes +
    8 * LANCZOS_VECTORS * length +
    most(targets.map(({ layoutBytes }) => layoutBytes)) +
    4 * Math.min(BATCH_ENTRIES + strings, (orbitals + 1) * strings);
  const costOf = (threads: number, unpackLength: number): { bytes: number; heap: number } => {
    const tables = fillings.map((filling) => basis.tableBytes(filling, threads, unpackLength));
    // On sites each run builds its own tables; otherwise those of all fillings stay.
    const totals = tables.map(({ total }) => total);
    const total = problem.usesSpaceGroup ? 2 * most(totals) : totals.reduce((sum, bytes) => sum + bytes, 0);
    const buffers = targets.map(({ plan, filling }) =>
      plan ? part.productBytes(plan, filling, threads, LANCZOS_VECTORS) : 0,
    );
    return {
      bytes: fixed + WORKER_BYTES * (threads - 1) + total + 2 * most(buffers),
      heap: most(tables.map(({ heap }) => heap)),
    };
  };
  const least = costOf(1, 0);
  const spare = Math.min((memory - least.bytes) / (2 * fillings.length), HEAP_BYTES - least.heap);
  const unpackLength = Math.max(0, Math.min(UNPACK_LENGTH, Math.floor(spare / 8))) || 0;
  let threads = usefulThreads(allowed, length);
  for (; threads > 1; threads = Math.floor(0.9 * threads)) {
    const { bytes, heap } = costOf(threads, unpackLength);
    if (bytes <= memory && heap <= HEAP_BYTES) break;
  }
  const isTooLarge = length > MAX_DIMENSION || least.heap > HEAP_BYTES;
  return {
    threads,
    unpackLength,
    length,
    ranks: part.ranks,
    leastBytes: least.bytes,
    curveBytes,
    isTooLarge,
  };
}

/** Why the work cannot be done, or null. */
export function obstacleOf(
  { leastBytes, curveBytes, isTooLarge, ranks }: Resources,
  memory: number,
): string | null {
  if (leastBytes <= memory && !isTooLarge) return null;
  const remedy = isTooLarge
    ? `and more than dense storage can number; choose a smaller model${ranks > 1 ? ", or more ranks" : ""}`
    : "on dense storage; allow more";
  return `solver.memory = ${formatBytes(memory)}: the spectrum needs at least ${formatBytes(leastBytes)}${whereOn(ranks)} ${remedy}.${resultShare(curveBytes, leastBytes, "points of the curves")}`;
}
