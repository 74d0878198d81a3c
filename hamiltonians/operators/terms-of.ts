// From the terms of a Hamiltonian on sites to the tables that the general, the selected and the keyed product read.
import { sharedArray } from "../../solvers/runtime/shared.ts";
import type { Filling } from "../determinants/determinant.ts";
import { integralTerms } from "./integral-terms.ts";
import { emptyIntegrals, type Integrals, integralBytes, MAX_ORBITALS } from "./integrals.ts";
import { SPINS } from "./operator-sum.ts";
import type { SiteTerms } from "./site-terms.ts";
import type { Spin, SpinTerms, Terms } from "./terms.ts";

/** The most that a table of all two-body terms may take. */
const MAX_INTEGRAL_BYTES = 2 ** 32;
const UNSYMMETRIC = { isRestricted: false, hasRealOrbitals: false };
const EMPTY = { up: 0, down: 0 };

/** Whether the tables can hold H whole: it must be real, with no term that acts on more than two electrons. */
export const fitsTables = ({ sites, rest, isComplex }: SiteTerms): boolean =>
  !isComplex &&
  rest.every(({ ladders }) => ladders.length === 4) &&
  (rest.length === 0 || (sites <= MAX_ORBITALS && integralBytes(sites, UNSYMMETRIC) <= MAX_INTEGRAL_BYTES));

/** Hopping and interactions between densities need no table of four indices. */
function densityTerms({ sites: n, constant, hopping, same, opposite, areSpinsAlike }: SiteTerms): Terms {
  const spinTerms = (spin: Spin): SpinTerms => ({
    electrons: 0,
    oneBody: hopping[spin],
    mixes: hopping[spin].some((value, pair) => value !== 0 && pair % (n + 1) !== 0),
    pairs: same[spin].some(Boolean)
      ? {
          energy: same[spin],
          assisted: sharedArray(Float64Array, n ** 3),
          doubleStart: sharedArray(Int32Array, n * n + 1),
          doubleTargets: new Uint16Array(0),
          doubleValues: new Float64Array(0),
        }
      : null,
  });
  const up = spinTerms("up");
  return {
    orbitals: n,
    labels: new Int32Array(n),
    groupSize: 1,
    sums: new Int16Array(1),
    constant,
    up,
    down: areSpinsAlike ? up : spinTerms("down"),
    density: opposite,
    cross: null,
  };
}

function integralsOf({ sites: n, constant, hopping, same, opposite, rest }: SiteTerms): Integrals {
  const integrals = { ...emptyIntegrals(n, UNSYMMETRIC), constant, oneBody: hopping };
  const set = (block: Spin | "cross", [a, b, c, d]: number[], value: number): void => {
    const table = integrals.twoBody[block];
    if (block === "cross") table.values[table.placeOf(a, b, c, d)] = value;
    else {
      // c†a c†b cc cd has the coefficient (ad|bc) - (ac|bd), and each takes half.
      table.values[table.placeOf(a, d, b, c)] = value / 2;
      table.values[table.placeOf(a, c, b, d)] = -value / 2;
    }
  };
  for (let p = 0; p < n; p++) {
    for (let r = 0; r < n; r++) {
      set("cross", [p, p, r, r], opposite[p * n + r]);
      for (const spin of p < r ? SPINS : []) set(spin, [p, r, r, p], same[spin][p * n + r]);
    }
  }
  for (const { coefficient, ladders } of rest) {
    const block = ladders[0].spin === ladders[3].spin ? ladders[0].spin : "cross";
    set(
      block,
      ladders.map(({ orbital }) => orbital),
      coefficient,
    );
  }
  return integrals;
}

/** With no electrons yet. Unless H `fitsTables`, they hold only the real hoppings and the pairs of densities. */
export const termsOf = (terms: SiteTerms): Terms =>
  terms.rest.length > 0 && fitsTables(terms)
    ? integralTerms(integralsOf(terms), new Int32Array(terms.sites), EMPTY, terms.areSpinsAlike)
    : densityTerms(terms);

export const sharesOrbitals = ({ up, down }: Terms): boolean => up.oneBody === down.oneBody;

/** The same tables for other numbers of electrons. */
export function atFilling(terms: Terms, filling: Filling): Terms {
  const up = { ...terms.up, electrons: filling.up };
  const areAlike = sharesOrbitals(terms) && filling.up === filling.down;
  return { ...terms, up, down: areAlike ? up : { ...terms.down, electrons: filling.down } };
}
