// Chooses dense or sparse storage, and the memory that is left for selections.

import { recipeOf } from "../../../solvers/coordinate/catalogue.ts";
import { MAX_DIMENSION } from "../../../solvers/matrices/operator.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import { formatBytes } from "../../../solvers/runtime/machine.ts";
import type { Problem } from "../../problems/problem.ts";
import { planDense } from "./dense-resources.ts";
import {
  baseBytes,
  type Demand,
  isMeasured,
  largestDimension,
  type Resources,
  threadsFor,
  threadsThatFit,
} from "./resources.ts";

const LEAST_SPARSE_BYTES = 4 * 2 ** 20;
/** Of the memory for selections. The threads' own heaps and the allocator's slack grow with the work. */
const USABLE_SHARE = 0.95;
/** For each real number of a sector that is selected by index: 16 while it works, and the share of those that wait. */
const INDEXED_BYTES = 24;
/** Of the spare memory, what selections get: where all sectors end on whole vectors, and where only the small ones do. */
const SELECTION_SHARE = { beforeWhole: 0.25, besideWhole: 0.7 };

/** Why sparse storage cannot serve, or null. */
function barToSparse({ input }: Problem, dense: Resources): string | null {
  const { method, storage } = input.solver;
  if (storage === "dense") return 'leave out storage = "dense"';
  if (isMeasured(input) && dense.obstacle)
    return "do without the exact solution that the paper's measures and si-gsl need";
  return method === "auto" || recipeOf(method).score
    ? null
    : "choose auto, or a method that picks by a score, for sparse storage";
}

/** Whole vectors for those sectors of a sparse run that the limits allow, or null. They leave room for the selections. */
function planWholeVectors(problem: Demand, memory: number): Resources | null {
  const { input, sectors } = problem;
  const { method, threshold, maxStored = Infinity } = input.solver;
  if (method !== "auto" || threshold !== undefined) return null;
  const planFor = (most: number, bytes: number): Resources => ({
    ...planDense({
      ...problem,
      input: { ...input, solver: { ...input.solver, memory: bytes } },
      sectors: sectors.filter(({ labels }) => labels.dimension <= most),
    }),
    wholeUpTo: most,
  });
  const dimensions = [...new Set(sectors.map(({ labels }) => labels.dimension))].sort((a, b) => b - a);
  for (const most of dimensions.filter((dimension) => dimension <= maxStored)) {
    const { obstacle, denseBytes } = planFor(most, memory);
    if (obstacle) continue;
    if (most === dimensions[0])
      return planFor(most, memory - SELECTION_SHARE.beforeWhole * (memory - denseBytes));
    const allowed =
      memory - SELECTION_SHARE.besideWhole * (memory - baseBytes(problem, threadsFor(problem), "sparse"));
    if (denseBytes <= allowed) return planFor(most, allowed);
  }
  return null;
}

/**
 * Sparse storage under a space group. Where all whole vectors fit, nothing is selected. Otherwise a selection is a
 * list of the sector's coordinates, which needs the tables of dense storage and arrays as long as the sector.
 */
function planIndexed(problem: Demand, dense: Resources, endsOnWholeVector: boolean): Resources {
  const { memory, method, threshold, maxStored = Infinity } = problem.input.solver;
  const mayBeWhole =
    method === "auto" &&
    endsOnWholeVector &&
    threshold === undefined &&
    maxStored >= largestDimension(problem);
  if (mayBeWhole && !dense.obstacle) return { ...dense, storage: "sparse", freeBytes: 0 };
  const { threads, workspace } = dense;
  const { total, heap } = problem.hamiltonian?.tableBytes(threads, 0) ?? { total: 0, heap: 0 };
  const fixed = baseBytes(problem, threads, "dense") + total;
  const needed = fixed + (INDEXED_BYTES * workspace.maxDimension + LEAST_SPARSE_BYTES) / USABLE_SHARE;
  const isTooLarge = workspace.maxDimension > MAX_DIMENSION || heap > HEAP_BYTES;
  const remedy = !problem.source?.plain
    ? `${problem.hamiltonian?.isComplex ? "H is complex" : "the tables of terms cannot hold this H"}, so no plain determinants can be selected instead`
    : "a run that names no momentum or irrep, and resumes none, can select plain determinants instead";
  const need = isTooLarge
    ? "is too large to number its coordinates"
    : `needs at least ${formatBytes(needed)} to number its coordinates`;
  return {
    ...dense,
    storage: "sparse",
    unpackLength: 0,
    wholeUpTo: 0,
    bytes: memory,
    freeBytes: USABLE_SHARE * (memory - fixed),
    obstacle:
      isTooLarge || needed > memory
        ? `solver.memory = ${formatBytes(memory)}: in the site basis, selected CI in a symmetry sector of dimension ${largestDimension(problem).toPrecision(3)} ${need}; ${remedy}.`
        : null,
  };
}

export function planResources(problem: Demand, endsOnWholeVector = true): Resources {
  const { memory, storage, method, threshold, compression, maxStored = Infinity } = problem.input.solver;
  const dense = planDense(problem);
  const isAskedFor =
    storage === "sparse" || (threshold ?? compression) !== undefined || maxStored < largestDimension(problem);
  if (!isAskedFor && !dense.obstacle) return dense;
  const bar = barToSparse(problem, dense);
  if (bar)
    return {
      ...dense,
      obstacle: isAskedFor
        ? `solver.storage: sparse storage cannot serve here; ${bar}.`
        : `${dense.obstacle}; allow more memory, or ${bar}.`,
    };
  if (problem.usesSpaceGroup) return planIndexed(problem, dense, endsOnWholeVector);
  const whole = endsOnWholeVector ? planWholeVectors(problem, memory) : null;
  const wished =
    method === "auto" || problem.observation || isMeasured(problem.input) ? threadsFor(problem) : 1;
  const least = baseBytes(problem, 2, "sparse");
  const threads =
    whole && whole.wholeUpTo >= largestDimension(problem)
      ? whole.threads
      : threadsThatFit(
          wished,
          (count) => baseBytes(problem, count, "sparse") <= least + (memory - least) / 3,
        );
  const base = Math.max(
    whole?.bytes ?? 0,
    isMeasured(problem.input) ? (memory + dense.denseBytes) / 2 : 0,
    baseBytes(problem, threads, "sparse"),
  );
  const fixed = base + 22 * (problem.hamiltonian?.orbitalNames.length ?? 0) ** 2;
  const freeBytes = USABLE_SHARE * (memory - fixed);
  const sparse = {
    ...dense,
    wholeUpTo: 0,
    ...whole,
    storage: "sparse",
    threads,
    denseBytes: dense.denseBytes,
    bytes: memory,
  } as const;
  if (freeBytes < LEAST_SPARSE_BYTES && whole && whole.wholeUpTo >= largestDimension(problem))
    return { ...sparse, freeBytes: 0 };
  const needed = formatBytes(Math.min(dense.denseBytes, fixed + LEAST_SPARSE_BYTES / USABLE_SHARE));
  const obstacle =
    freeBytes < LEAST_SPARSE_BYTES
      ? `solver.memory = ${formatBytes(memory)}: the run needs at least ${needed}; allow more${problem.observation ? `, or do without ${problem.input.output.observables ? "observables" : "expectations"}` : ""}.`
      : null;
  return { ...sparse, freeBytes, obstacle };
}
