// Lists the sectors, and shares out the memory and the threads, before anything large is allocated.
import { layoutBytes } from "../../../hamiltonians/bases/labelled/layout.ts";
import { DIAGONALISATION } from "../../../solvers/krylov/direct.ts";
import { LEAST_SLOTS } from "../../../solvers/krylov/traces/random-krylov.ts";
import { TILE } from "../../../solvers/krylov/vectors/vector-job.ts";
import { MAX_DIMENSION } from "../../../solvers/matrices/operator.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { formatBytes } from "../../../solvers/runtime/machine.ts";
import { THERMAL_QUANTITIES } from "../../results/task-results.ts";
import { RankPart, whereOn } from "../../run/pieces/rank-part.ts";
import { ROW_BYTES, resultBytes, resultShare } from "../../run/pieces/result-bytes.ts";
import type { TaskRun } from "../../run/pieces/task.ts";
import type { Ensemble, ThermalSector } from "./ensemble.ts";
import { GARBAGE_BYTES } from "./sector-work.ts";

/** What Node takes, and each thread with its own heap of objects, measured with some room to spare. */
const RUNTIME_BYTES = 100 * 2 ** 20;
const THREAD_BYTES = 50 * 2 ** 20;
/** Of one sector's sums at one temperature, with their copies on the way to a checkpoint. */
const SUMS_BYTES = 2000;
/** Each further thread gets its own copy of the surveys. */
const SURVEY_BYTES = 400;
/** Sampling takes thousands of products, so diagonalising pays up to this many times the ground state's crossover. */
const CROSSOVER_FACTOR = 7;
/** Few runs take more steps than this, and those compute their Lanczos vectors twice. */
const MOST_SLOTS = LEAST_SLOTS + 500;
/** From so many real numbers on, threads share one product with little loss. */
const LARGE_LENGTH = 2 ** 18;
/** With fewer real numbers in all sectors, the work is done before a thread has started. */
const LEAST_SHARED_LENGTH = 3000;

/** The space of one `SectorWorker`. */
export interface Room {
  slots: number;
  maxLength: number;
}

export interface ThermalResources {
  sectors: ThermalSector[];
  threads: number;
  /** By sector. */
  isExact: boolean[];
  /** By sector: whether it runs on one thread, beside others. The large ones follow, on all threads. */
  isSmall: boolean[];
  small: Room;
  large: Room;
}

const lengthOf = ({ components, dimension }: ThermalSector): number => components * dimension;

interface Demand {
  sector: ThermalSector;
  isExact: boolean;
  /** The real numbers of a vector that one rank holds. */
  length: number;
  /** The bytes of its filling's tables on one thread, those that each further thread adds, and those of its own arrays. */
  tables: number;
  scratch: number;
  own: number;
}

const most = (demands: Demand[], of: (demand: Demand) => number): number =>
  demands.reduce((largest, demand) => Math.max(largest, of(demand)), 0);

const maxLengthOf = (demands: Demand[]): number =>
  most(demands, ({ length, isExact }) => (isExact ? 0 : length));

/** Of one worker that does these sectors. The tables of the last filling lie until they are collected. */
const workerBytes = (demands: Demand[], threads: number, slots: number): number =>
  GARBAGE_BYTES +
  2 * most(demands, ({ tables, scratch, own }) => tables + (threads - 1) * scratch + own) +
  8 * slots * (maxLengthOf(demands) + 2 * threads * TILE);

/** As many slots as the bytes pay for. Those beyond the least stay within one WebAssembly memory, which is faster. */
function roomFor(demands: Demand[], threads: number, bytes: number, ranks = 1): Room {
  const fixed = workerBytes(demands, threads, 0);
  const slots = Math.min(bytes - fixed, 0.9 * HEAP_BYTES) / (workerBytes(demands, threads, 1) - fixed);
  return {
    slots: Math.max(LEAST_SLOTS, Math.min(MOST_SLOTS, Math.floor(slots))),
    maxLength: ranks * maxLengthOf(demands),
  };
}

export async function planThermal(
  { input, crossovers, execution }: TaskRun<"thermal">,
  ensemble: Ensemble,
): Promise<ThermalResources> {
  const { memory, threads: wished } = input.solver;
  const demands: Demand[] = [];
  const part = new RankPart(execution, ensemble.sites);
  const rows = input.thermal.temperatures.length;
  const rowBytes = (threads: number): number =>
    rows * (ROW_BYTES + demands.length * (SUMS_BYTES + SURVEY_BYTES * (threads - 1))) +
    resultBytes(input, rows, 2 * THERMAL_QUANTITIES.length);
  const baseBytes = (threads: number): number =>
    RUNTIME_BYTES +
    part.libraryBytes +
    threads * THREAD_BYTES +
    (threads + 1) * ensemble.setUpBytes +
    rowBytes(threads);
  const neededBytes = (threads: number): number =>
    baseBytes(threads) + workerBytes(demands, threads, LEAST_SLOTS);
  const refuse = (rest: string): never => {
    const largest = most(demands, ({ sector }) => sector.dimension);
    const size = largest < 1e12 ? largest : largest.toPrecision(3);
    throw new InputError(
      `solver.memory = ${formatBytes(memory)}: thermal needs at least ${formatBytes(neededBytes(1))}${whereOn(part.ranks)} for a sector of ${size} coordinates${rest}.${resultShare(rowBytes(1), neededBytes(1), `${rows} temperatures`)}`,
    );
  };
  for (const filling of ensemble.fillings) {
    await execution.pause?.();
    const sectors = await ensemble.sectorsAt(filling);
    const { hamiltonian, plans } = await ensemble.at(filling);
    const [one, two] = [1, 2].map((threads) => hamiltonian.tableBytes(threads, 0));
    const tables = one.total;
    for (const sector of sectors) {
      const plan = plans[sector.place];
      const isDense = !sector.isDiagonal && lengthOf(sector) <= CROSSOVER_FACTOR * crossovers.diagonaliseUpTo;
      const length = isDense ? lengthOf(sector) : part.lengthOf(plan, filling);
      const levels = isDense
        ? DIAGONALISATION.bytesPerEntry * length ** 2
        : sector.isDiagonal
          ? 16 * length
          : 0;
      const own =
        levels +
        (plan.siteSymmetry ? 0 : layoutBytes(plan.symmetry) * length) +
        part.productBytes(plan, filling, wished, LEAST_SLOTS);
      demands.push({
        sector,
        isExact: isDense || sector.isDiagonal,
        length,
        tables,
        scratch: two.total - one.total,
        own,
      });
    }
    if (one.heap > HEAP_BYTES || demands.some(({ length }) => length > MAX_DIMENSION))
      refuse(
        `, which is more than dense storage can hold; take a smaller model${part.ranks > 1 ? ", or more ranks" : ""}`,
      );
  }
  if (neededBytes(1) > memory) refuse("; allow more memory");
  const total = demands.reduce((sum, { length }) => sum + length, 0);
  let threads = Math.min(wished, Math.ceil(total / LEAST_SHARED_LENGTH));
  while (threads > 1 && neededBytes(threads) > (neededBytes(1) + memory) / 2) threads--;
  const free = memory - baseBytes(threads);
  // A sector that would keep its thread long after the others have finished is not small.
  const isShort = ({ sector, isExact }: Demand): boolean =>
    isExact || lengthOf(sector) <= Math.min(LARGE_LENGTH, total / threads);
  // Ranks work on one sector together.
  let small = threads > 1 && part.ranks === 1 ? demands.filter(isShort) : [];
  while (small.length > 0 && threads * workerBytes(small, 1, LEAST_SLOTS) > free) {
    const longest = most(small, ({ sector }) => lengthOf(sector));
    small = small.filter(({ sector }) => lengthOf(sector) <= longest / 2);
  }
  const chosen = new Set(small);
  return {
    sectors: demands.map(({ sector }) => sector),
    threads,
    isExact: demands.map(({ isExact }) => isExact),
    isSmall: demands.map((demand) => chosen.has(demand)),
    small: roomFor(small, 1, free / threads),
    large: roomFor(
      demands.filter((demand) => !chosen.has(demand)),
      threads,
      free,
      part.ranks,
    ),
  };
}
