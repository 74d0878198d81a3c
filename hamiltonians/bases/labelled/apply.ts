// An operator sum on a state of labelled orbitals, projected on a sector.

import { onSharedMemory } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Monomial } from "../../operators/operator-sum.ts";
import { batchesOf } from "../../operators/term-batches.ts";
import { job } from "./apply-job.ts";
import type { LaidOutState, Layout } from "./layout.ts";

/** Coordinates in a task: enough to outweigh handing it out. */
const TASK_SIZE = 4096;

function taskCuts({ rowStart }: Layout): Int32Array {
  const cuts = [0];
  for (let up = 1; up < rowStart.length; up++)
    if (rowStart[up] - rowStart[cuts[cuts.length - 1]] >= TASK_SIZE || up === rowStart.length - 1)
      cuts.push(up);
  return Int32Array.from(cuts);
}

/** Adds the part of O|source⟩ that lies in the target's sector. A target with no imaginary part takes only the real one. */
export async function addProjection(
  terms: readonly Monomial[],
  source: LaidOutState,
  target: LaidOutState,
  team: Team,
): Promise<void> {
  if (target.basis.dimension === 0) return;
  const [layouts, cuts] = [
    { source: source.basis.layout, target: target.basis.layout },
    taskCuts(target.basis.layout),
  ];
  const [u, v] = [source.vector, source.imaginary].map((x) => x && onSharedMemory(x));
  for (const batch of batchesOf(terms, source.basis, target.basis)) {
    const { coefficients: a, imaginaryParts: b } = batch;
    // (a + ib)(u + iv) = (au - bv) + i(av + bu).
    const products = [
      [a, u, target.vector],
      [b.map((part) => -part), v, target.vector],
      [a, v, target.imaginary],
      [b, u, target.imaginary],
    ];
    for (const [coefficients, x, y] of products) {
      if (!x || !y || !coefficients?.some(Boolean)) continue;
      const loadedJob = team.load(job, { ...batch, ...layouts, coefficients, x, y, cuts });
      await loadedJob.run(null, cuts.length - 1);
      loadedJob.release();
    }
  }
}
