// The one plan of memory. A task states its demand before it allocates anything large, and gets its threads, its
// vectors and its room for unpacking, or a refusal. With --mpi all bytes are those of one rank.
import { UNPACK_LENGTH } from "../../../hamiltonians/products/momentum/tables.ts";
import { MAX_DIMENSION } from "../../../solvers/matrices/operator.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import { formatBytes } from "../../../solvers/runtime/machine.ts";

/** What Node itself takes, each further thread, and koffi with an MPI library. They are measured, with room to spare. */
export const [RUNTIME_BYTES, WORKER_BYTES, MPI_BYTES] = [90 * 2 ** 20, 20 * 2 ** 20, 30 * 2 ** 20];

/** A row that is not stored costs many times as much in each product, so stored rows may take this share of the spare memory. */
const STORED_SHARE = 0.8;

export interface Demand {
  /** What a refusal says needs the memory, such as "the spectrum". */
  subject: string;
  /** The bytes that stay whatever the plan chooses. Node, the threads and the result are counted by the plan. */
  heldBytes: number;
  /** The bytes that grow with the plan's choices, in all and within the one WebAssembly memory of a product. */
  tables(threads: number, unpackLength: number, slots: number): { total: number; heap: number };
  /** How many products keep unpacked amplitudes at the same time. */
  unpackers: number;
  /** Where that room goes to the stored rows of H instead: what all of them would take. */
  storedBytes?: number;
  /** The real numbers in one slot, and the slots without which the task cannot run and beyond which it gains nothing. */
  vectors: { length: number; least: number; most: number };
  threads: { least: number; most: number };
  /** `rows` names them in a refusal, such as "500 times". */
  result?: { bytes: number; rows: string };
  /** The search for the ground level, which has the same memory before the task's own work. */
  search?: { leastBytes: number; mostBytes: number };
  /** Whether something else than a slot has more entries than can be numbered. */
  isTooLarge?: boolean;
  /** With --mpi: how many ranks there are, and whether the product of H can be split over them. */
  ranks?: { size: number; canSplit: boolean };
}

/** What a refusal tells. */
interface Need extends Pick<Demand, "subject" | "result" | "isTooLarge" | "ranks"> {
  memory: number;
  leastBytes: number;
}

export interface MemoryPlan extends Need {
  threads: number;
  /** The amplitudes that a product may unpack at a time. */
  unpackLength: number;
  slots: number;
  /** The real numbers in a slot, on one rank and on all together. */
  slotLength: number;
  wholeLength: number;
  /** What the task takes at most, what it takes beside its slots, and what that leaves for them. */
  bytes: number;
  fixedBytes: number;
  freeBytes: number;
  /** Why the task cannot run, or null. */
  obstacle: string | null;
}

const UNSPLITTABLE =
  "model: only hoppings and pairs of densities can run over MPI ranks; leave out the other terms, or run without --mpi.";

export const sumOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
export const mostOf = (values: number[]): number => values.reduce((most, value) => Math.max(most, value), 0);

export const sectorOfSize = (dimension: number): string =>
  `a sector of ${dimension < 1e12 ? dimension : dimension.toPrecision(3)} coordinates`;

/** The largest count from `least` to `most` that fits, found by bisection. `least` is granted in any case. */
export function mostThatFit(least: number, most: number, fits: (count: number) => boolean): number {
  if (!(most > least)) return least;
  if (fits(most)) return most;
  let [low, high] = [least, most];
  while (high - low > 1) {
    // `least` need not be whole.
    const middle = Math.min(high - 1, Math.ceil((low + high) / 2));
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** The one message for work that does not fit. */
export function refusal(
  { subject, memory, leastBytes, isTooLarge, ranks, result }: Need,
  remedy?: string,
): string {
  if (ranks && !ranks.canSplit) return UNSPLITTABLE;
  const where = ranks && ranks.size > 1 ? ` on each of ${ranks.size} ranks` : "";
  const beyond = isTooLarge ? ", and has vectors or tables that dense storage cannot hold" : "";
  const usual = isTooLarge ? `take a smaller model${ranks ? ", or more ranks" : ""}` : "allow more memory";
  const rows =
    result && result.bytes > leastBytes / 10
      ? ` The ${result.rows} take ${formatBytes(result.bytes)} of that, so fewer would need less.`
      : "";
  return `solver.memory = ${formatBytes(memory)}: ${subject} needs at least ${formatBytes(leastBytes)}${where}${beyond}; ${remedy ?? usual}.${rows}`;
}

export function planMemory(demand: Demand, memory: number): MemoryPlan {
  const { subject, tables, unpackers, vectors, result, search, ranks } = demand;
  const held = RUNTIME_BYTES + (ranks ? MPI_BYTES : 0) + demand.heldBytes + (result?.bytes ?? 0);
  const costOf = (threads: number, unpackLength: number, slots: number): { bytes: number; heap: number } => {
    const { total, heap } = tables(threads, unpackLength, slots);
    return {
      bytes: held + WORKER_BYTES * (threads - 1) + total + (slots && 8 * slots * vectors.length),
      heap,
    };
  };
  const fits = ({ bytes, heap }: { bytes: number; heap: number }): boolean =>
    bytes <= memory && heap <= HEAP_BYTES;
  const least = costOf(demand.threads.least, 0, vectors.least);

  // Further threads, unpacking and further slots each get an equal part of what is to spare, if they have a use for it.
  const wantsSlots = vectors.most > vectors.least;
  const part = Math.max(0, memory - least.bytes) / (1 + +(unpackers > 0) + +wantsSlots) || 0;
  const unpackBytes = unpackers && Math.min(part / unpackers, HEAP_BYTES - least.heap);
  const storedBytes = Math.min(demand.storedBytes ?? 0, (STORED_SHARE * (memory - least.bytes)) / unpackers);
  const unpackLength =
    Math.max(
      0,
      Math.floor(demand.storedBytes ? storedBytes / 8 : Math.min(UNPACK_LENGTH, unpackBytes / 8)),
    ) || 0;
  const threads = mostThatFit(
    demand.threads.least,
    demand.threads.most,
    (count) =>
      fits(costOf(count, unpackLength, vectors.least)) &&
      (!wantsSlots || costOf(count, 0, vectors.least).bytes <= least.bytes + part),
  );
  const fixedBytes = costOf(threads, unpackLength, 0).bytes;
  const freeBytes = memory - fixedBytes;
  const slots = mostThatFit(
    vectors.least,
    Math.min(vectors.most, Math.floor(freeBytes / (8 * vectors.length))),
    (count) => fits(costOf(threads, unpackLength, count)),
  );

  const leastBytes = Math.max(least.bytes, search?.leastBytes ?? 0);
  const isTooLarge = demand.isTooLarge || vectors.length > MAX_DIMENSION || least.heap > HEAP_BYTES;
  const need = { subject, memory, leastBytes, isTooLarge, ranks, result };
  return {
    ...need,
    threads,
    unpackLength,
    slots,
    slotLength: vectors.length,
    wholeLength: (ranks?.size ?? 1) * vectors.length,
    bytes: Math.max(costOf(threads, unpackLength, slots).bytes, Math.min(memory, search?.mostBytes ?? 0)),
    fixedBytes,
    freeBytes,
    obstacle: isTooLarge || leastBytes > memory || ranks?.canSplit === false ? refusal(need) : null,
  };
}
