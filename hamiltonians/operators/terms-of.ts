// From the operator sum of a Hamiltonian to the tables that the general product reads.
import { InputError } from "../../solvers/runtime/input-error.ts";
import { sharedArray } from "../../solvers/runtime/shared.ts";
import type { Filling } from "../determinants/determinant.ts";
import type { Orbitals } from "../determinants/label-group.ts";
import { checkedHamiltonian } from "./checks.ts";
import { integralTerms } from "./integral-terms.ts";
import { emptyIntegrals, type Integrals, integralBytes, MAX_ORBITALS } from "./integrals.ts";
import { hasTerm, type NormalTerm } from "./normal-order.ts";
import { type Monomial, monomial, type OperatorSum } from "./operator-sum.ts";
import type { Spin, SpinTerms, Terms } from "./terms.ts";

/** The most that a table of all two-body terms may take. */
const MAX_INTEGRAL_BYTES = 2 ** 32;

export const orbitalsOf = ({ ladders }: Monomial): number[] => ladders.map(({ orbital }) => orbital);
export const isCross = ({ ladders }: Monomial): boolean =>
  ladders.length === 4 && ladders[0].spin !== ladders[3].spin;

/** n(p) n(r), which in normal order is c†p cp c†r cr for two spins, and c†p c†r cr cp for one. */
export function isDensityPair(term: Monomial): boolean {
  const [a, b, c, d] = orbitalsOf(term);
  return isCross(term) ? a === b && c === d : a === d && b === c;
}

/** Whether exchanging the spins leaves the sum as it is. */
export function areSpinsAlike(sum: Map<string, NormalTerm>): boolean {
  const other = { up: "down", down: "up" } as const;
  for (const { coefficient, ladders } of sum.values()) {
    const flipped = ladders.map(({ orbital, spin, creates }) => ({ orbital, spin: other[spin], creates }));
    if (!hasTerm(sum, monomial(coefficient, ...flipped))) return false;
  }
  return true;
}

function addOneBody(terms: NormalTerm[], spin: Spin, out: Float64Array): void {
  for (const term of terms) {
    if (term.ladders.length !== 2 || term.ladders[0].spin !== spin) continue;
    const [to, from] = orbitalsOf(term);
    out[from * Math.sqrt(out.length) + to] = term.coefficient;
  }
}

const constantOf = (terms: NormalTerm[]): number =>
  terms.find(({ ladders }) => ladders.length === 0)?.coefficient ?? 0;

/** Hopping and interactions between densities need no table of four indices. */
function densityTerms(
  terms: NormalTerm[],
  { group, labels }: Orbitals,
  filling: Filling,
  isAlike: boolean,
): Terms {
  const n = labels.length;
  const table = (length: number): Float64Array => sharedArray(Float64Array, length);
  const twoBody = terms.filter(({ ladders }) => ladders.length === 4);
  const spinTerms = (spin: Spin): SpinTerms => {
    const [oneBody, own] = [
      table(n * n),
      twoBody.filter((term) => !isCross(term) && term.ladders[0].spin === spin),
    ];
    addOneBody(terms, spin, oneBody);
    const mixes = oneBody.some((value, pair) => value !== 0 && pair % (n + 1) !== 0);
    if (own.length === 0) return { electrons: filling[spin], oneBody, pairs: null, mixes };
    const energy = table(n * n);
    for (const term of own) {
      const [p, r] = orbitalsOf(term);
      energy[p * n + r] = term.coefficient;
      energy[r * n + p] = term.coefficient;
    }
    const noDoubles = {
      doubleStart: sharedArray(Int32Array, n * n + 1),
      doubleTargets: new Uint16Array(0),
      doubleValues: new Float64Array(0),
    };
    return {
      electrons: filling[spin],
      oneBody,
      pairs: { energy, assisted: table(n ** 3), ...noDoubles },
      mixes,
    };
  };
  const [up, density] = [spinTerms("up"), table(n * n)];
  for (const term of twoBody.filter(isCross))
    density[term.ladders[0].orbital * n + term.ladders[2].orbital] = term.coefficient;
  return {
    orbitals: n,
    labels: Int32Array.from(labels),
    groupSize: group.size,
    sums: group.sums,
    constant: constantOf(terms),
    up,
    down: !isAlike
      ? spinTerms("down")
      : filling.up === filling.down
        ? up
        : { ...up, electrons: filling.down },
    density,
    cross: null,
  };
}

function integralsOf(terms: NormalTerm[], n: number): Integrals {
  const kind = { isRestricted: false, hasRealOrbitals: false };
  if (n > MAX_ORBITALS || integralBytes(n, kind) > MAX_INTEGRAL_BYTES)
    throw new InputError(
      `operator: on ${n} orbitals there is room only for two-body terms that are products of densities.`,
    );
  const integrals = { ...emptyIntegrals(n, kind), constant: constantOf(terms) };
  addOneBody(terms, "up", integrals.oneBody.up);
  addOneBody(terms, "down", integrals.oneBody.down);
  for (const term of terms.filter(({ ladders }) => ladders.length === 4)) {
    const block = integrals.twoBody[isCross(term) ? "cross" : term.ladders[0].spin];
    const [a, b, c, d] = orbitalsOf(term);
    if (isCross(term)) block.values[block.placeOf(a, b, c, d)] = term.coefficient;
    else {
      // c†a c†b cc cd has the coefficient (ad|bc) - (ac|bd), and each takes half.
      block.values[block.placeOf(a, d, b, c)] = term.coefficient / 2;
      block.values[block.placeOf(a, c, b, d)] = -term.coefficient / 2;
    }
  }
  return integrals;
}

/** Of the real part of the sum. The labels must add by exclusive or. */
export function termsOf(sum: OperatorSum, orbitals: Orbitals, filling: Filling): Terms {
  const [first] = sum.terms;
  const labels = Int32Array.from(orbitals.labels);
  if (sum.terms.length === 1 && first.kind === "integrals")
    return integralTerms(first.integrals, labels, filling);
  const checked = checkedHamiltonian(sum.realPart().monomials(), orbitals);
  const [terms, isAlike] = [[...checked.values()], areSpinsAlike(checked)];
  if (terms.every((term) => term.ladders.length < 4 || isDensityPair(term)))
    return densityTerms(terms, orbitals, filling, isAlike);
  return integralTerms(integralsOf(terms, labels.length), labels, filling, isAlike);
}
