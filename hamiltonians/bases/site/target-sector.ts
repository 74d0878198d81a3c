// The sector on sites in which an operator sum leaves a state. It has all the symmetry that the two share.

import type { Filling } from "../../determinants/determinant.ts";
import { keyOf, type NormalTerm, normalOrder } from "../../operators/normal-order.ts";
import { type Monomial, spinFlipOf } from "../../operators/operator-sum.ts";
import { lengthOfPlan, type SectorPlan } from "../../symmetry/sectors.ts";
import { componentsOf, imageOfTerm } from "../../symmetry/site-symmetry.ts";
import { sectorAfter } from "../../symmetry/sites/sector-after.ts";
import { isWhole, reduced } from "../../symmetry/turns.ts";
import type { DeterminantBasis } from "../determinant-basis.ts";
import { fillingAfter, requireRoom, type StringBasis, stringBytes } from "../string-basis.ts";

/** Two coefficients that differ by this share of their size differ by rounding. */
const ROUNDING = 1e-13;

/** The λ, in turns, for which the image of each term makes exp(2πi λ) times the sum; null if there is none. */
function eigenphaseUnder(terms: NormalTerm[], imageOf: (term: Monomial) => Monomial): number | null {
  const images = normalOrder(terms.map(imageOf));
  // Each ratio is the image's coefficient over the term's own.
  const ratios = terms.map(({ ladders, coefficient: a, imaginary: b }) => {
    const { coefficient: re = 0, imaginary: im = 0 } = images.get(keyOf(ladders)) ?? {};
    const size = Math.hypot(a, b);
    return [(re * (a / size) + im * (b / size)) / size, (im * (a / size) - re * (b / size)) / size];
  });
  const [re, im] = ratios[0] ?? [1, 0];
  const isOnePhase =
    Math.abs(Math.hypot(re, im) - 1) < ROUNDING &&
    ratios.every((ratio) => Math.hypot(ratio[0] - re, ratio[1] - im) < ROUNDING);
  return isOnePhase ? reduced(Math.atan2(im, re) / (2 * Math.PI)) : null;
}

/** At the `filling` that the terms lead to. A state that `isComplex` has an imaginary part in a real sector. */
export function sectorOfImage(
  terms: NormalTerm[],
  basis: DeterminantBasis,
  filling: Filling,
  isComplex = false,
): SectorPlan {
  const { space, sector } = basis;
  const keepsFilling = filling.up === basis.filling.up && filling.down === basis.filling.down;
  const flipPhase = keepsFilling && sector.symmetry.spinFlip ? eigenphaseUnder(terms, spinFlipOf) : null;
  // Conjugation serves only to keep a real state real under a real operator.
  const staysReal =
    !isComplex &&
    sector.siteSymmetry &&
    componentsOf(sector.siteSymmetry) === 1 &&
    terms.every((term) => !term.imaginary);
  return sectorAfter(space, sector, {
    filling,
    total: 0,
    spinFlip: flipPhase === null ? 0 : sector.symmetry.spinFlip * (isWhole(flipPhase) ? 1 : -1),
    eigenphase: (operation) =>
      operation.conjugates && !staysReal
        ? null
        : eigenphaseUnder(terms, (term) => imageOfTerm(term, operation)),
  });
}

/** Refuses a sector that does not fit the memory. */
export function targetSector(terms: NormalTerm[], basis: StringBasis): SectorPlan {
  const [{ space }, filling] = [basis, fillingAfter(terms, basis)];
  const target = sectorOfImage(terms, basis, filling);
  const length = lengthOfPlan(target);
  requireRoom(length, 8 * length + stringBytes(space, filling));
  return target;
}
