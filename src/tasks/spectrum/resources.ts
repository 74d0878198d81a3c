// What the Lanczos runs of a spectrum demand of the plan of memory.
import { GARBAGE_BYTES } from "../../../solvers/krylov/workspace.ts";
import { usefulThreads } from "../../../solvers/options.ts";
import type { TaskInput } from "../../config/config.ts";
import { givenHamiltonian, type Problem } from "../../problems/problem.ts";
import { type Demand, type MemoryPlan, mostOf, planMemory, sumOf } from "../../run/memory/plan.ts";
import type { RankPart } from "../../run/memory/rank-part.ts";
import { resultBytes } from "../../run/memory/result-bytes.ts";
import type { Room } from "./room.ts";

export const LANCZOS_VECTORS = 3;

export interface Runs extends Pick<Demand, "search"> {
  problem: Problem;
  /** The sectors that the runs work in. */
  targets: Room[];
  part: RankPart;
  /** What the vectors of the ground level take on one rank. */
  levelBytes: number;
  /** The points of all curves together. */
  points: number;
  /** What it takes to measure the level's expectations, before the runs have their vectors. */
  measuringBytes?(threads: number): number;
}

export function planRuns({
  problem,
  targets,
  part,
  levelBytes,
  points,
  search,
  measuringBytes,
}: Runs): MemoryPlan {
  const [input, own] = [problem.input as TaskInput<"spectrum">, givenHamiltonian(problem)];
  const length = mostOf(
    targets.map(({ plan, filling, length }) => (plan ? part.lengthOf(plan, filling) : length)),
  );
  const distinct = [...new Set(targets.map((target) => target.tables()))];
  const storedBytes = mostOf(distinct.map((tables) => tables.storedBytes));
  const orbitals = own.orbitalNames.length;
  const demand: Demand = {
    subject: "the spectrum",
    heldBytes:
      GARBAGE_BYTES +
      part.fetchingBytes(levelBytes / 8, own, orbitals) +
      (2 + (problem.usesSpaceGroup ? 0 : distinct.length)) * problem.inputBytes +
      own.tableBytes(1, 0).total +
      levelBytes +
      mostOf(targets.map(({ layoutBytes }) => layoutBytes)) +
      mostOf(distinct.map(({ probeBytes }) => probeBytes)),
    tables(threads, unpackLength) {
      const tables = distinct.map(({ bytes }) => bytes(threads, unpackLength));
      // On sites each run builds its own tables; otherwise those of all fillings stay.
      const totals = tables.map(({ total }) => total);
      const buffers = targets.map(({ plan, filling }) =>
        plan ? part.productBytes(plan, filling, threads, LANCZOS_VECTORS) : 0,
      );
      const total = (problem.usesSpaceGroup ? 2 * mostOf(totals) : sumOf(totals)) + 2 * mostOf(buffers);
      const measuring = (measuringBytes?.(threads) ?? 0) - 8 * LANCZOS_VECTORS * length;
      return { total: Math.max(total, measuring), heap: mostOf(tables.map(({ heap }) => heap)) };
    },
    // The stored rows of the last run may lie beside those of the next, until they are collected.
    unpackers: storedBytes > 0 ? 2 : distinct.length,
    storedBytes,
    vectors: { length, least: LANCZOS_VECTORS, most: LANCZOS_VECTORS },
    threads: { least: 1, most: usefulThreads(input.solver.threads, length) },
    // Each curve has its own frequencies beside its values.
    result: {
      bytes: resultBytes(input, input.spectrum.points, (2 * points) / input.spectrum.points),
      rows: "points of the curves",
    },
    search,
    ranks: part.ranks,
  };
  return planMemory(demand, input.solver.memory);
}
