// Operator sums on states: to another filling or sector, and expectation values.
import { InputError } from "../../solvers/runtime/input-error.ts";
import { sharedArray, sharedCopy } from "../../solvers/runtime/shared.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import type { Basis } from "../bases/basis.ts";
import { checkedTerms, checkKeepsFilling } from "../operators/checks.ts";
import { type Monomial, monomial, type OperatorSum } from "../operators/operator-sum.ts";
import { batchesOf } from "../operators/term-batches.ts";
import type { SectorChoice } from "../symmetry/sectors.ts";
import { job } from "./apply-job.ts";
import type { State } from "./state.ts";
import { targetBasis } from "./target-basis.ts";

/** Coordinates in a task: enough to outweigh handing it out. */
const TASK_SIZE = 4096;

function taskCuts({ layout: { rowStart } }: Basis): Int32Array {
  const cuts = [0];
  for (let up = 1; up < rowStart.length; up++)
    if (rowStart[up] - rowStart[cuts[cuts.length - 1]] >= TASK_SIZE || up === rowStart.length - 1)
      cuts.push(up);
  return Int32Array.from(cuts);
}

/** Adds the part of O|x⟩ that lies in `target` to y, which is on shared memory. */
export async function addProjection(
  terms: readonly Monomial[],
  { basis, vector }: State,
  { basis: target, vector: y }: State,
  team: Team,
): Promise<void> {
  if (target.dimension === 0) return;
  const x = vector.buffer instanceof SharedArrayBuffer ? vector : sharedCopy(Float64Array, vector);
  const cuts = taskCuts(target);
  for (const batch of batchesOf(terms, basis, target)) {
    const loadedJob = team.load(job, { ...batch, source: basis.layout, target: target.layout, x, y, cuts });
    await loadedJob.run(null, cuts.length - 1);
    loadedJob.release();
  }
}

/** The part of O|x⟩ that lies in `target`. The terms are in normal order, and each leads to the target's filling. */
export async function project(
  terms: readonly Monomial[],
  { basis, vector, imaginary }: State,
  target: Basis,
  team: Team,
): Promise<State> {
  const projected = { basis: target, vector: sharedArray(Float64Array, target.dimension) };
  await addProjection(terms, { basis, vector }, projected, team);
  const other = imaginary && (await project(terms, { basis, vector: imaginary }, target, team));
  return { ...projected, imaginary: other?.vector };
}

/** O|x⟩, not normalised, in the filling and momentum that the terms lead to. What `choice` names is projected on. */
export function apply(
  operator: OperatorSum,
  state: State,
  team: Team,
  choice: SectorChoice = {},
): Promise<State> {
  const terms = [...checkedTerms(operator.monomials(), state.basis.space.names.length).values()];
  return project(terms, state, targetBasis(terms, state, choice), team);
}

function dot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < left.length; j++) sum += left[j] * right[j];
  return sum;
}

/** Re ⟨left|right⟩, in one basis. */
const realProduct = (left: State, right: State): number =>
  dot(left.vector, right.vector) +
  (left.imaginary && right.imaginary ? dot(left.imaginary, right.imaginary) : 0);

/** Re ⟨left|right⟩, for states on the same orbitals in any two bases. */
export async function overlap(left: State, right: State, team: Team): Promise<number> {
  const [own, other] = [left.basis, right.basis];
  if (own === other) return realProduct(left, right);
  if (
    JSON.stringify([own.space.names, own.space.labels]) !==
    JSON.stringify([other.space.names, other.space.labels])
  )
    throw new InputError(
      "overlap: the two states have different orbitals; give states of one lattice or molecule.",
    );
  if (own.filling.up !== other.filling.up || own.filling.down !== other.filling.down) return 0;
  return realProduct(left, await project([monomial(1)], right, own, team));
}

/** Re ⟨x|O|x⟩ / ⟨x|x⟩. Terms that change the momentum or irrep give nothing. */
export async function expectation(operator: OperatorSum, state: State, team: Team): Promise<number> {
  const { basis } = state;
  const terms = [...checkedTerms(operator.monomials(), basis.space.names.length).values()];
  for (const term of terms) checkKeepsFilling(term);
  const squaredNorm = realProduct(state, state);
  if (squaredNorm === 0)
    throw new InputError("expectation: the state is zero, so it has no expectation values.");
  return realProduct(state, await project(terms, state, basis, team)) / squaredNorm;
}
