// What the Lanczos runs of a spectrum demand of the plan of memory.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import { BATCH_ENTRIES } from "../../../hamiltonians/operators/term-batches.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import { GARBAGE_BYTES } from "../../../solvers/krylov/workspace.ts";
import { usefulThreads } from "../../../solvers/options.ts";
import type { TaskInput } from "../../config/config.ts";
import { givenHamiltonian, type Problem } from "../../problems/problem.ts";
import { type Demand, type MemoryPlan, mostOf, planMemory, sumOf } from "../../run/memory/plan.ts";
import type { RankPart } from "../../run/memory/rank-part.ts";
import { resultBytes } from "../../run/memory/result-bytes.ts";

export const LANCZOS_VECTORS = 3;

export interface Runs extends Pick<Demand, "search"> {
  problem: Problem;
  basis: {
    tableBytes(filling: Filling, threads: number, unpackLength: number): { total: number; heap: number };
  };
  /** The sectors that the runs work in. One without a plan has the length of a rank's part already. */
  targets: { filling: Filling; length: number; layoutBytes: number; plan?: SectorPlan | null }[];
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
  basis,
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
  const fillings = [
    ...new Map(targets.map(({ filling }) => [`${filling.up} ${filling.down}`, filling])).values(),
  ];
  const orbitals = own.orbitalNames.length;
  const strings = mostOf(fillings.map(({ up, down }) => binomial(orbitals, up) + binomial(orbitals, down)));
  const demand: Demand = {
    subject: "the spectrum",
    heldBytes:
      GARBAGE_BYTES +
      part.fetchingBytes(levelBytes / 8, own, orbitals) +
      (2 + (problem.usesSpaceGroup ? 0 : fillings.length)) * problem.inputBytes +
      own.tableBytes(1, 0).total +
      levelBytes +
      mostOf(targets.map(({ layoutBytes }) => layoutBytes)) +
      4 * Math.min(BATCH_ENTRIES + strings, (orbitals + 1) * strings),
    tables(threads, unpackLength) {
      const tables = fillings.map((filling) => basis.tableBytes(filling, threads, unpackLength));
      // On sites each run builds its own tables; otherwise those of all fillings stay.
      const totals = tables.map(({ total }) => total);
      const buffers = targets.map(({ plan, filling }) =>
        plan ? part.productBytes(plan, filling, threads, LANCZOS_VECTORS) : 0,
      );
      const total = (problem.usesSpaceGroup ? 2 * mostOf(totals) : sumOf(totals)) + 2 * mostOf(buffers);
      const measuring = (measuringBytes?.(threads) ?? 0) - 8 * LANCZOS_VECTORS * length;
      return { total: Math.max(total, measuring), heap: mostOf(tables.map(({ heap }) => heap)) };
    },
    unpackers: fillings.length,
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
