// The operators of `[output] expectations` as Hermitian observables, and how these act in a sector.
import { type FillingSteps, stepOf } from "../../../hamiltonians/models/local-space.ts";
import {
  density,
  type Monomial,
  monomial,
  productOf,
  sumOf,
} from "../../../hamiltonians/operators/operator-sum.ts";
import type { OpenedSector } from "../../../hamiltonians/products/opened-sector.ts";
import type { Expectations } from "../../../hamiltonians/states/expectations/means.ts";
import { fingerprintOf, namedParts } from "../../../hamiltonians/states/expectations/named-parts.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { GivenModel } from "../../problems/given-model.ts";

/** The garbage that a thread lets lie between sectors, and between the operators that it applies. */
export const GARBAGE_BYTES = 8 * 2 ** 20;

export interface Measured {
  /** The Hermitian parts of all expectations, each scaled to a norm of at most 1, so that no square in an error overflows. */
  operators: Monomial[][];
  /** It tells saved sums of these operators from those of others. Without operators there is none. */
  fingerprint?: string;
  /** Turns the means of the `operators`, or their errors, into those of the expectations. */
  named(values: number[]): Expectations | undefined;
  /** The same for the number of electrons, which is the last of the `operators` where H does not conserve it. */
  electrons?(values: number[]): number;
}

/** The terms that can have a mean, in a unit that bounds their norm. It is a power of two, and so rounds nothing. */
function scaled(hermitian: readonly Monomial[], steps: FillingSteps): { terms: Monomial[]; unit: number } {
  const kept = hermitian.filter((term) => steps.joins({ up: 0, down: 0 }, stepOf(term)));
  const size = kept.reduce((sum, term) => sum + Math.hypot(term.coefficient, term.imaginary), 0);
  const unit = size === 0 ? 0 : 2 ** Math.max(-1000, Math.min(1000, Math.ceil(Math.log2(size))));
  return { terms: kept.map((term) => productOf(monomial(1 / unit), term)), unit };
}

export function measuredOf(
  { expectations = {}, model }: GivenModel,
  steps: FillingSteps,
  countsElectrons: boolean,
): Measured {
  const { operators: unscaled, named } = namedParts(expectations, model.names.length);
  const counted = countsElectrons ? [sumOf(model.names.map((_, site) => density(site))).monomials()] : [];
  const parts = [...unscaled, ...counted].map((terms) => scaled(terms, steps));
  const inUnits = (values: number[]): number[] => values.map((value, k) => parts[k].unit * value);
  const operators = parts.map(({ terms }) => terms);
  return {
    operators,
    fingerprint: fingerprintOf(operators),
    named: (values) => (unscaled.length > 0 ? named(inUnits(values)) : undefined),
    ...(countsElectrons && { electrons: (values) => inUnits(values)[unscaled.length] }),
  };
}

/** Sets y = O x, for terms from `withinSector`. Both vectors are on shared memory. Over ranks it is collective. */
export async function applyInSector(
  terms: Monomial[],
  operator: OpenedSector,
  x: Float64Array,
  y: Float64Array,
  team: Team,
): Promise<void> {
  await team.collect(GARBAGE_BYTES);
  y.fill(0);
  await operator.basis.add(terms, { basis: operator.basis, vector: x }, { vector: y }, team);
}
