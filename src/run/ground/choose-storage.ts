// Chooses dense or sparse storage, and the memory that is left for selections.

import { isPacked } from "../../../hamiltonians/spin/packed-theorems.ts";
import { movesTogether, recipeOf } from "../../../solvers/coordinate/catalogue.ts";
import type { Problem } from "../../problems/problem.ts";
import { type MemoryPlan, planMemory, refusal, sectorOfSize } from "../memory/plan.ts";
import { planWholeSpace } from "./four-vectors.ts";
import {
  isMeasured,
  largestDimension,
  modelBytes,
  planDense,
  type Resources,
  threadsFor,
  type Workload,
} from "./resources.ts";

const LEAST_SPARSE_BYTES = 4 * 2 ** 20;
/** The share of their memory that selections may fill. The threads' own heaps and the allocator's slack grow with the work. */
const USABLE_SHARE = 0.95;
/** For each real number of a sector that is selected by index: 16 while it works, and the share of those that wait. */
const INDEXED_BYTES = 24;
/** The share of the spare memory that selections get: where all sectors end on whole vectors, and where only the small ones do. */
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

/** Selections take all that the model and the threads leave, so their one slot is a single number. */
const planSelections = (problem: Workload, threads: { least: number; most: number }): MemoryPlan =>
  planMemory(
    {
      subject: "the run",
      heldBytes: 0,
      tables: (count) => ({ total: modelBytes(problem, count, "sparse"), heap: 0 }),
      unpackers: 1,
      vectors: { length: 1, least: 0, most: Infinity },
      threads,
    },
    problem.input.solver.memory,
  );

const exactly = (threads: number): { least: number; most: number } => ({ least: threads, most: threads });

/** Whole vectors for those sectors of a sparse run that the limits allow, or null. They leave room for the selections. */
function planWholeVectors(problem: Workload, memory: number): Resources | null {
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
    const { freeBytes } = planSelections(problem, exactly(threadsFor(problem).most));
    const allowed = memory - SELECTION_SHARE.besideWhole * freeBytes;
    if (denseBytes <= allowed) return planFor(most, allowed);
  }
  return null;
}

/**
 * Sparse storage under a space group. Where all whole vectors fit, nothing is selected. Otherwise a selection is a
 * list of the sector's coordinates, which needs the tables of dense storage and arrays as long as the sector.
 */
function planIndexed(problem: Workload, dense: Resources, endsOnWholeVector: boolean): Resources {
  const { memory, method, threshold, maxStored = Infinity } = problem.input.solver;
  const mayBeWhole =
    method === "auto" &&
    endsOnWholeVector &&
    threshold === undefined &&
    maxStored >= largestDimension(problem);
  if (mayBeWhole && !dense.obstacle) return { ...dense, storage: "sparse", freeBytes: 0 };
  const length = dense.workspace.maxDimension;
  const least = (INDEXED_BYTES + LEAST_SPARSE_BYTES / length) / (8 * USABLE_SHARE);
  const plan = planMemory(
    {
      subject: `in the site basis, selected CI in ${sectorOfSize(largestDimension(problem))}`,
      heldBytes: modelBytes(problem, dense.threads, "dense"),
      tables: (threads) => problem.hamiltonian?.tableBytes(threads, 0) ?? { total: 0, heap: 0 },
      unpackers: 0,
      vectors: { length, least, most: least },
      threads: exactly(dense.threads),
    },
    memory,
  );
  const isOnWords = problem.hamiltonian !== null && isPacked(problem.hamiltonian);
  if (isOnWords && plan.obstacle && dense.obstacle && problem.input.solver.storage !== "sparse") return dense;
  const remedy = isOnWords
    ? "allow more memory, or take a smaller cluster: for this kind of model even a selection needs arrays as long as the sector"
    : !problem.source?.plain
      ? `${problem.hamiltonian?.isComplex ? "H is complex" : "the tables of terms cannot hold this H"}, so no plain determinants can be selected instead`
      : "a run that names no momentum or irrep, and resumes none, can select plain determinants instead";
  const [freeBytes, obstacle] = [USABLE_SHARE * plan.freeBytes, plan.obstacle && refusal(plan, remedy)];
  return { ...dense, ...plan, storage: "sparse", wholeUpTo: 0, bytes: memory, freeBytes, obstacle };
}

export function planResources(problem: Workload, endsOnWholeVector = true): Resources {
  const { memory, storage, method, threshold, compression, maxStored = Infinity } = problem.input.solver;
  const isAskedFor =
    storage === "sparse" || (threshold ?? compression) !== undefined || maxStored < largestDimension(problem);
  const dense = isAskedFor ? planDense(problem) : planWholeSpace(problem);
  if (!isAskedFor && !dense.obstacle) return dense;
  const bar = barToSparse(problem, dense);
  if (bar)
    return {
      ...dense,
      obstacle: isAskedFor
        ? `solver.storage: sparse storage cannot serve here; ${bar}.`
        : refusal(dense, `allow more memory, or ${bar}`),
    };
  if (problem.usesSpaceGroup) return planIndexed(problem, dense, endsOnWholeVector);
  const whole = endsOnWholeVector ? planWholeVectors(problem, memory) : null;
  const isAllWhole = whole !== null && whole.wholeUpTo >= largestDimension(problem);
  const areShared =
    method === "auto" || movesTogether(method) || problem.observation !== null || isMeasured(problem.input);
  const plan = planSelections(problem, isAllWhole ? exactly(whole.threads) : threadsFor(problem, areShared));
  const fixed =
    Math.max(
      whole?.bytes ?? 0,
      isMeasured(problem.input) ? (memory + dense.denseBytes) / 2 : 0,
      plan.fixedBytes,
    ) +
    22 * (problem.hamiltonian?.orbitalNames.length ?? 0) ** 2;
  const [freeBytes, { denseBytes }] = [USABLE_SHARE * (memory - fixed), dense];
  const sparse = {
    ...dense,
    wholeUpTo: 0,
    ...whole,
    storage: "sparse",
    threads: plan.threads,
    denseBytes,
    bytes: memory,
  } as const;
  if (freeBytes >= LEAST_SPARSE_BYTES) return { ...sparse, freeBytes, obstacle: null };
  if (isAllWhole) return { ...sparse, freeBytes: 0 };
  const leastBytes = Math.min(denseBytes, fixed + LEAST_SPARSE_BYTES / USABLE_SHARE);
  const remedy = problem.observation
    ? `allow more memory, or do without ${problem.input.output.observables ? "observables" : "expectations"}`
    : undefined;
  return { ...sparse, freeBytes, obstacle: refusal({ ...plan, leastBytes }, remedy) };
}
