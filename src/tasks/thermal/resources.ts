// Lists the sectors of a thermal average, and states what they demand of the plan of memory.
import { layoutBytes } from "../../../hamiltonians/bases/labelled/layout.ts";
import { Means, type MemberSize } from "../../../hamiltonians/states/expectations/means.ts";
import { DIAGONALISATION } from "../../../solvers/krylov/direct.ts";
import { LEAST_SLOTS } from "../../../solvers/krylov/traces/random-krylov.ts";
import { TILE } from "../../../solvers/krylov/vectors/vector-job.ts";
import { MAX_DIMENSION } from "../../../solvers/matrices/operator.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import { heldBytes } from "../../problems/model-problem.ts";
import {
  type Demand,
  type MemoryPlan,
  mostOf,
  planMemory,
  sectorOfSize,
  sumOf,
} from "../../run/memory/plan.ts";
import { RankPart } from "../../run/memory/rank-part.ts";
import { ROW_BYTES, resultBytes } from "../../run/memory/result-bytes.ts";
import type { TaskRun } from "../../run/pieces/task.ts";
import { smallPieces } from "../../run/pool/pool.ts";
import { type Ensemble, ensembleOf, sectorsAt, type ThermalSector } from "./ensemble.ts";
import { GARBAGE_BYTES } from "./expectations.ts";
import { THERMAL_QUANTITIES } from "./result.ts";
import type { WorkSettings } from "./sector-work.ts";

/** Small matrices and sums fill the heap of objects: by so much for the run, and again for each thread. It is measured. */
const OBJECT_BYTES = 30 * 2 ** 20;
/** One sector's sums at one temperature, with their copies on the way to a checkpoint. */
const SUMS_BYTES = 2000;
/** What each Hermitian part of an expectation adds to them. */
const OBSERVED_BYTES = 300;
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

export interface ThermalPlan extends MemoryPlan {
  sectors: ThermalSector[];
  /** By sector. */
  isExact: boolean[];
  /** By sector: whether it runs on one thread, beside others. The large ones follow, on all threads. */
  isSmall: boolean[];
  small: Pick<WorkSettings, "slots" | "maxLength" | "storeLength">;
  large: Pick<WorkSettings, "slots" | "maxLength" | "storeLength">;
}

const lengthOf = ({ components, dimension }: ThermalSector): number => components * dimension;

interface SectorCost {
  sector: ThermalSector;
  isExact: boolean;
  /** The real numbers of a vector that one rank holds. */
  length: number;
  /** The bytes of its filling's tables and its own arrays on one thread, and those that each further thread adds. */
  bytes: number;
  scratch: number;
  /** What the rows of its H would take, where they can be stored. */
  stored: number;
}

const maxLengthOf = (costs: SectorCost[]): number =>
  mostOf(costs.map(({ length, isExact }) => (isExact ? 0 : length)));

/** A sector holds the terms of all operators and applies one at a time. A diagonal one also keeps their values. */
function measuringBytes(
  means: Means,
  count: number,
  size: MemberSize,
  threads: number,
  isDiagonal: boolean,
): number {
  const each = Array.from({ length: count }, (_, k) => k);
  const terms = sumOf(each.map((k) => means.bytesOf(k, { ...size, length: 0, isSplit: false }, 0)));
  const values = isDiagonal ? 8 * count * size.length : 0;
  return terms + values + mostOf(each.map((k) => means.bytesOf(k, size, threads)));
}

export async function planThermal(
  { input, crossovers, execution }: Pick<TaskRun<"thermal">, "input" | "crossovers" | "execution">,
  given?: Ensemble,
): Promise<ThermalPlan> {
  const ensemble = given ?? (await ensembleOf(input));
  const [{ memory, threads: wished }, { opener, fillings }] = [input.solver, ensemble];
  const part = RankPart.of(execution, opener.source.at(fillings[0]));
  const { operators } = ensemble.measured;
  const means = new Means(operators, opener.source.space);
  const costs: SectorCost[] = [];
  let isTooLarge = false;
  for (const filling of fillings) {
    await execution.pause?.();
    const { hamiltonian, plans } = opener.at(filling);
    const [one, two] = [1, 2].map((threads) => hamiltonian.tableBytes(threads, 0));
    for (const sector of sectorsAt(ensemble, filling)) {
      const plan = plans[sector.place];
      const isDense = !sector.isDiagonal && lengthOf(sector) <= CROSSOVER_FACTOR * crossovers.diagonaliseUpTo;
      const length = isDense ? lengthOf(sector) : part.lengthOf(plan, filling);
      const levels = isDense
        ? DIAGONALISATION.bytesPerEntry * length ** 2
        : sector.isDiagonal
          ? 16 * length
          : 0;
      const layout = plan.siteSymmetry ? 0 : layoutBytes(plan.symmetry) * length;
      const size = { filling, length, images: plan.equivalences.length, isSplit: part.size > 1 };
      const measuring = measuringBytes(means, operators.length, size, wished, sector.isDiagonal);
      const bytes =
        one.total + levels + layout + measuring + part.productBytes(plan, filling, wished, LEAST_SLOTS);
      costs.push({
        sector,
        isExact: isDense || sector.isDiagonal,
        length,
        bytes,
        scratch: two.total - one.total,
        stored: hamiltonian.storedBytes ?? 0,
      });
      isTooLarge ||= one.heap > HEAP_BYTES || length > MAX_DIMENSION;
    }
    if (isTooLarge) break;
  }
  const [rows, setUpBytes] = [input.thermal.temperatures.length, heldBytes(opener.source)];
  const subject = `with ${sectorOfSize(mostOf(costs.map(({ sector }) => sector.dimension)))}, thermal`;
  /** These sectors are done by so many `workers`, which share the threads. */
  const planFor = (own: SectorCost[], threads: Demand["threads"], workers = 1): MemoryPlan => {
    const [length, stored] = [maxLengthOf(own), mostOf(own.map((cost) => cost.stored))];
    const tables: Demand["tables"] = (count, storeLength, slots) => {
      const each = count / workers;
      // The tables of the last filling lie until they are collected.
      const ofWorker =
        GARBAGE_BYTES +
        2 * mostOf(own.map(({ bytes, scratch }) => bytes + (each - 1) * scratch)) +
        16 * storeLength;
      const ofThread = OBJECT_BYTES + setUpBytes + 16 * slots * TILE;
      return {
        total: workers * ofWorker + count * ofThread + (count - 1) * rows * costs.length * SURVEY_BYTES,
        heap: 0,
      };
    };
    // Slots beyond the least stay within one WebAssembly memory, which is faster.
    const most = Math.min(
      MOST_SLOTS,
      Math.floor((0.9 * HEAP_BYTES) / (8 * (length + (2 * TILE * threads.most) / workers))),
    );
    const bytes =
      rows * (ROW_BYTES + costs.length * (SUMS_BYTES + operators.length * OBSERVED_BYTES)) +
      resultBytes(input, rows, 2 * (THERMAL_QUANTITIES.length + 1 + operators.length));
    return planMemory(
      {
        subject,
        heldBytes: OBJECT_BYTES + setUpBytes,
        tables,
        unpackers: stored > 0 ? 2 * workers : 0,
        storedBytes: stored,
        vectors: { length: workers * length, least: LEAST_SLOTS, most },
        threads,
        result: { bytes, rows: `${rows} temperatures` },
        isTooLarge,
        ranks: part.ranks,
      },
      memory,
    );
  };
  const useful = Math.ceil(sumOf(costs.map(({ length }) => length)) / LEAST_SHARED_LENGTH);
  const plan = planFor(costs, { least: 1, most: Math.min(wished, useful) });
  const [{ threads }, all] = [plan, { least: plan.threads, most: plan.threads }];
  const small = smallPieces(
    costs,
    ({ length }) => length,
    { threads, ranks: part },
    (own) => !planFor(own, all, threads).obstacle,
    ({ length, isExact }, share) => isExact || length <= Math.min(LARGE_LENGTH, share),
  );
  const chosen = new Set(small);
  const [ofSmall, ofLarge] = [
    planFor(small, all, threads),
    planFor(
      costs.filter((cost) => !chosen.has(cost)),
      all,
    ),
  ];
  return {
    ...plan,
    bytes: Math.max(small.length > 0 ? ofSmall.bytes : 0, ofLarge.bytes),
    sectors: costs.map(({ sector }) => sector),
    isExact: costs.map(({ isExact }) => isExact),
    isSmall: costs.map((cost) => chosen.has(cost)),
    small: { slots: ofSmall.slots, maxLength: maxLengthOf(small), storeLength: ofSmall.unpackLength },
    large: { slots: ofLarge.slots, maxLength: ofLarge.wholeLength, storeLength: ofLarge.unpackLength },
  };
}
