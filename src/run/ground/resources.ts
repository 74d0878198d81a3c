// What the search for the ground state demands of the plan of memory, where it works on whole vectors.

import { layoutBytes } from "../../../hamiltonians/bases/labelled/layout.ts";
import type { RankCosts } from "../../../hamiltonians/products/site/rank-costs.ts";
import { movesTogether, recipeOf } from "../../../solvers/coordinate/catalogue.ts";
import { DESCENT_VECTORS } from "../../../solvers/coordinate/dense-descent.ts";
import { levelVectors } from "../../../solvers/coordinate/levels/width.ts";
import { needsSolution } from "../../../solvers/coordinate/settings.ts";
import type { Precision } from "../../../solvers/krylov/four-vectors/store.ts";
import {
  GARBAGE_BYTES,
  planFourVectors,
  planWorkspace,
  type WorkspacePlan,
} from "../../../solvers/krylov/workspace.ts";
import { componentsIn, MAX_DIMENSION } from "../../../solvers/matrices/operator.ts";
import { usefulThreads } from "../../../solvers/options.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import type { Input } from "../../config/config.ts";
import type { OpenSector, Problem } from "../../problems/problem.ts";
import {
  type Demand,
  type MemoryPlan,
  mostOf,
  planMemory,
  sectorOfSize,
  sumOf,
  WORKER_BYTES,
} from "../memory/plan.ts";

export interface Resources extends MemoryPlan {
  storage: "dense" | "sparse";
  /** Sectors up to this dimension end on their whole vector, which the `workspace` holds. */
  wholeUpTo: number;
  workspace: WorkspacePlan;
  countDegeneracy: boolean;
  /** The least with which the run could be made on dense storage. */
  denseBytes: number;
  /** What a whole vector costs this rank, as a share of its bytes. */
  vectorShare: number;
  /** With --mpi, on any number of ranks. */
  split?: RankCosts;
}

export interface ObservationCost {
  bytes(threads: number, storage: Resources["storage"]): number;
}

/** All that needs memory: the problem, and the measurement of its observables, if there is one. */
export interface Workload extends Problem {
  observation: ObservationCost | null;
  needsLevel?: boolean;
  /** With --mpi: the ranks, and what one holds of the largest sector. That code is loaded only then. */
  ranks?: Demand["ranks"] & { costsOn(threads: number): RankCosts };
}

/** Whether a method of the paper will be measured against the exact solution. */
export const isMeasured = ({ solver, output }: Input): boolean =>
  solver.method !== "auto" && (output.measures === true || needsSolution(solver));

/** The tables of halves that are smaller than this are within the margin of the plan. */
const SMALL_TABLE_BYTES = 2 ** 20;

/** What four vectors need more to work on halves. It is infinite for a run that may not. */
export function bytesForHalves(
  { usesSpaceGroup, input, hamiltonian }: Workload,
  unpackLength: number,
): number {
  if (!usesSpaceGroup || !hamiltonian || input.output.checkpoint || input.output.trace) return Infinity;
  const { total } = hamiltonian.tableBytes(1, unpackLength);
  return total > SMALL_TABLE_BYTES ? total : 0;
}

/** What the model, a chosen total spin and the observables take. */
export const modelBytes = (
  { inputBytes, observation, spin }: Workload,
  threads: number,
  storage: Resources["storage"],
): number => inputBytes + (spin?.bytes(storage) ?? 0) + (observation?.bytes(threads, storage) ?? 0);

/** The real numbers in a sector's vector. */
export const lengthOf = (sector: OpenSector): number => componentsIn(sector) * sector.labels.dimension;

export const largestDimension = ({ sectors }: Problem): number =>
  mostOf(sectors.map(({ labels }) => labels.dimension));

/** As many as are useful, and as a fifth of the memory pays for. Two of those are always granted. */
export function threadsFor(
  { input: { solver }, sectors, ranks }: Workload,
  areShared = true,
): Demand["threads"] {
  const lengths = sectors.map((sector) => lengthOf(sector) / (ranks?.size ?? 1));
  // A column of descent costs as much as a few hundred coordinates of a product, so shorter vectors keep threads busy.
  const weight = movesTogether(solver.method) ? 10 : 1;
  const useful = areShared
    ? usefulThreads(solver.threads, weight * Math.min(2 * mostOf(lengths), sumOf(lengths) / 3))
    : 1;
  const most = Math.min(useful, 1 + Math.floor(solver.memory / 5 / WORKER_BYTES));
  return { least: Math.min(most, 2), most };
}

/** Counting takes one more level in each sector that holds the answer, which is little beside a wide search. */
function countsByDefault({ observation, isDiagonal, needsLevel, sectors }: Workload): boolean {
  const coordinates = sumOf(sectors.map(({ labels }) => labels.dimension));
  const isCheap = sectors.length > 10 || coordinates <= (sectors.length > 1 ? 3e5 : 3e4);
  return isDiagonal || isCheap || (needsLevel ?? false) || observation !== null;
}

/** With `fourVectors`, the plan is for those in place of Davidson's. */
export function planDense(
  problem: Workload,
  countDegeneracy = problem.input.solver.countDegeneracy ?? countsByDefault(problem),
  fourVectors?: Precision,
): Resources {
  const { input, hamiltonian, sectors, isDiagonal, usesSpaceGroup, ranks } = problem;
  const { memory, method, states = 1 } = input.solver;
  const [lengths, largest] = [sectors.map(lengthOf), largestDimension(problem)];
  const longest = mostOf(lengths);
  const extraLevels = isDiagonal ? "none" : countDegeneracy ? "counting" : "gap";
  const multiplies =
    method === "auto" || movesTogether(method) || recipeOf(method).pick === "all" || isMeasured(input);
  // Under a space group the Hamiltonian's tables tell where a coordinate lies.
  const layout = usesSpaceGroup
    ? 0
    : mostOf(
        sectors.map(({ place, labels }) => (place ? layoutBytes(place.plan.symmetry) * labels.dimension : 0)),
      );
  const tables: Demand["tables"] = (threads, unpackLength, slots) => {
    const own = hamiltonian?.tableBytes(threads, unpackLength) ?? { total: 0, heap: 0 };
    const { partLength = 0, slabBytes = 0, bufferBytes = 0 } = ranks?.costsOn(threads) ?? {};
    const heap = own.heap + slabBytes + bufferBytes;
    // Over ranks, each further WebAssembly memory that the vectors fill has tables, a slab and buffers of its own.
    const inOneMemory = ranks ? Math.floor((HEAP_BYTES - heap) / (8 * partLength)) : 0;
    const copies = inOneMemory > 0 ? (slots * heap) / inOneMemory : 0;
    // In multi-coordinate descent each thread opens the sector for itself.
    const ofOthers = movesTogether(method)
      ? (threads - 1) * (problem.inputBytes + layout + (hamiltonian?.tableBytes(1, 0).total ?? 0))
      : 0;
    return {
      total: modelBytes(problem, threads, "dense") + own.total + ofOthers + slabBytes + bufferBytes + copies,
      heap,
    };
  };
  const workspaceIn = (bytes: number, share?: number): WorkspacePlan =>
    fourVectors
      ? planFourVectors(lengths, fourVectors)
      : planWorkspace(lengths, states, extraLevels, bytes, share);
  const leastSlots =
    method === "auto"
      ? workspaceIn(0).leastBytes / (8 * longest)
      : DESCENT_VECTORS + levelVectors(method, states) + (isMeasured(input) ? 10 : 0);
  const plan = planMemory(
    {
      subject: sectorOfSize(largest),
      // A checkpoint opens the sectors that wait.
      heldBytes:
        sectors.length === 1
          ? layout
          : Math.min(GARBAGE_BYTES, 4 * layout * sectors.length) + (input.output.checkpoint ? 2 : 1) * layout,
      tables,
      unpackers: 1,
      storedBytes: hamiltonian?.storedBytes,
      // The workspace divides all that is left among basis vectors, levels and the sectors that wait.
      vectors: { length: ranks?.costsOn(1).partLength ?? longest, least: leastSlots || 1, most: Infinity },
      threads: threadsFor(problem, multiplies && !isDiagonal),
      isTooLarge: layout / 5 > MAX_DIMENSION,
      ranks,
    },
    memory,
  );
  const { threads, unpackLength, slotLength, leastBytes, freeBytes } = plan;
  if (leastBytes > memory && countDegeneracy && input.solver.countDegeneracy === undefined)
    return planDense(problem, false);
  const besideSlot = ranks
    ? tables(threads, unpackLength, 1).total - tables(threads, unpackLength, 0).total
    : 0;
  const vectorShare = ranks ? (slotLength + besideSlot / 8) / longest : 1;
  const workspace = workspaceIn(freeBytes, vectorShare);
  if (fourVectors) {
    const counted = bytesForHalves(problem, unpackLength);
    workspace.usesHalves = workspace.bytes + counted <= freeBytes;
    if (workspace.usesHalves) workspace.bytes += counted;
  }
  return {
    ...plan,
    storage: "dense",
    wholeUpTo: Infinity,
    workspace,
    countDegeneracy,
    bytes: plan.fixedBytes + (method === "auto" ? workspace.bytes : 8 * leastSlots * longest),
    denseBytes: leastBytes,
    vectorShare,
    ...(ranks && { split: ranks.costsOn(threads) }),
  };
}
