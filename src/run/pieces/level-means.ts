// What is measured on the ground level that a task starts from. Over ranks each measurement is collective.

import type { Spin } from "../../../hamiltonians/operators/terms.ts";
import type { Expectations } from "../../../hamiltonians/states/expectations/means.ts";
import { DiagonalObserver } from "../../../hamiltonians/states/observables/diagonal-observer.ts";
import { averagedOver, siteDiagonalsOf } from "../../../hamiltonians/states/site-diagonals.ts";
import { sumOver } from "../../../solvers/runtime/ranks.ts";
import { hasExpectations } from "../../problems/given-model.ts";
import type { Problem } from "../../problems/problem.ts";
import type { MemoryPlan } from "../memory/plan.ts";
import type { Execution } from "../task.ts";
import type { GroundLevel } from "./ground-level.ts";
import type { StagedRun } from "./task.ts";

/**
 * The mean number of electrons in each orbital, or of those with one `spin`.
 *
 * One determinant stands for its orbit, so a state is first averaged over its own operations. Those that conjugate need
 * not be among the equivalences, which lead to the other states of the level: a mirror takes a named k to -k.
 */
export function occupationsOf({ states, degeneracy }: GroundLevel, spin?: Spin): Float64Array {
  let occupations: Float64Array | undefined;
  for (const state of states) {
    const { basis } = state;
    const { siteSymmetry, symmetry, equivalences } = basis.sector;
    const diagonals = averagedOver(
      siteSymmetry?.operations.map(({ sites }) => sites) ?? symmetry.permutations,
      siteDiagonalsOf(basis, state),
    );
    const both = diagonals.up.map((count, p) => count + diagonals.down[p]);
    const ofSpin = spin && (state.sector.isMirrored ? both.map((count) => count / 2) : diagonals[spin]);
    const own = sumOver(state.ranks, ofSpin ?? both);
    occupations ??= new Float64Array(own.length);
    for (const images of equivalences)
      for (const [p, image] of images.entries())
        occupations[image] += (own[p] * state.sector.multiplicity) / (degeneracy * equivalences.length);
  }
  return occupations as Float64Array;
}

/** The densities of a level in the site basis, and their correlations for all pairs of sites. */
export function siteCorrelationsOf(
  { states, degeneracy }: GroundLevel,
  sites: number,
): ReturnType<DiagonalObserver["report"]> {
  const observer = new DiagonalObserver(sites);
  for (const { basis, vector, sector } of states)
    observer.add(basis, vector, sector.multiplicity / degeneracy);
  return observer.report(states[0].ranks);
}

/** The code that measures is loaded only for a run that has expectations, since start-up counts. */
export async function measuringBytesOf(
  problem: Problem,
  { ranks }: Execution,
): Promise<((threads: number) => number) | undefined> {
  if (!hasExpectations(problem.given)) return undefined;
  const { pass } = (await import("../ground/expectations.ts")).passWithExpectations(problem, ranks?.size);
  return (threads) => pass.bytes(threads, "dense");
}

/** Null after an interruption. They are never saved, so a resumed run may ask for others. */
export async function expectationsOf(
  { monitor, withTeam }: StagedRun,
  problem: Problem,
  { states }: GroundLevel,
  { threads }: MemoryPlan,
): Promise<Expectations | null> {
  const { levelExpectations } = await import("../ground/expectations.ts");
  const isInterrupted = (): boolean => monitor.limitReached() === "interrupted";
  return withTeam(threads, (team) => levelExpectations(problem, states, team, isInterrupted));
}
