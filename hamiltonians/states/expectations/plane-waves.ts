// Terms on sites, for a state in plane waves: c(r) = Σ exp(ik·r) c(k) / √sites, where k has the twist.
import { Sites } from "../../lattices/sites.ts";
import { normalOrder } from "../../operators/normal-order.ts";
import { adjointOf, type Monomial, spinFlipOf } from "../../operators/operator-sum.ts";
import type { MomentumSpace } from "../../symmetry/momentum-space.ts";
import { imageOfTerm, type SiteOperation } from "../../symmetry/site-symmetry.ts";
import type { Symmetry } from "../../symmetry/symmetry.ts";
import type { Densities, TwoBodyVisitor } from "../densities/densities.ts";
import { movingBy, pointOperationsOf } from "./within-sector.ts";

export class PlaneWaves {
  private readonly sites: Sites;
  private readonly turns: number[][];
  private readonly translations: SiteOperation[] = [];

  constructor(readonly space: MomentumSpace) {
    const { lattice } = space;
    this.sites = new Sites(lattice.cell);
    this.turns = lattice.momenta.map((_, k) => lattice.turns(k));
  }

  /** The coefficients of the c(k) in c(site), with the real part at 2k and the imaginary one after it. */
  waveOf(site: number): Float64Array {
    const [r, n] = [this.sites.positions[site], this.turns.length];
    return new Float64Array(2 * n).map((_, at) => {
      const angle = 2 * Math.PI * this.turns[at >> 1].reduce((sum, value, axis) => sum + value * r[axis], 0);
      return (at & 1 ? Math.sin(angle) : Math.cos(angle)) / Math.sqrt(n);
    });
  }

  /** A state of one momentum gives a term and its translations the same mean, so each is moved to begin at site 0. */
  gathered(terms: readonly Monomial[]): Monomial[] {
    return [
      ...normalOrder(terms.map((term) => this.movedHome(term, term.ladders[0]?.orbital ?? 0))).values(),
    ];
  }

  /** The fewest terms with the same real part of their mean: one for all that the sector's own symmetry, or the adjoint, makes of a term. */
  distinct(terms: readonly Monomial[], { permutations, spinFlip }: Symmetry): Monomial[] {
    const operations = terms.length > 0 ? pointOperationsOf(this.space, permutations) : [];
    const firstImageOf = (term: Monomial): Monomial => {
      const images = operations
        .map((operation) => imageOfTerm(term, operation))
        .flatMap((own) => [own, adjointOf(own)])
        .flatMap((own) => (spinFlip ? [own, spinFlipOf(own)] : own))
        .flatMap((own) =>
          own.ladders.flatMap(({ orbital }) => [...normalOrder([this.movedHome(own, orbital)])]),
        );
      return images.reduce((first, image) => (image[0] < first[0] ? image : first))[1];
    };
    return [...normalOrder(terms.map(firstImageOf)).values()];
  }

  /** The real part of the mean of a term in normal order that moves one electron or two. */
  meanOf({ coefficient, imaginary, ladders }: Monomial, densities: Densities): number {
    const [a, b, c, d] = ladders.map(({ orbital }) => this.waveOf(orbital));
    const { spin } = ladders[0];
    let [re, im] = [0, 0];
    if (ladders.length === 2) {
      for (let k = 0; k < this.turns.length; k++) {
        re += densities.oneBody(spin, k, k) * realOf(a, k, b, k);
        im += densities.oneBody(spin, k, k) * imaginaryOf(a, k, b, k);
      }
      return coefficient * re - imaginary * im;
    }
    // The waves of c†q and c_p, and those of c†s and c_r.
    const isSame = ladders[3].spin === spin;
    const [ofQ, ofP, ofS, ofR] = isSame ? [a, d, b, c] : [a, b, c, d];
    const visit: TwoBodyVisitor = (p, q, r, s, value) => {
      const u = realOf(ofQ, q, ofP, p);
      const v = imaginaryOf(ofQ, q, ofP, p);
      const x = realOf(ofS, s, ofR, r);
      const y = imaginaryOf(ofS, s, ofR, r);
      re += value * (u * x - v * y);
      im += value * (u * y + v * x);
    };
    if (isSame) densities.visitSame(spin, visit);
    else densities.visitCross(visit);
    return coefficient * re - imaginary * im;
  }

  /** The translation of a term that takes this site to site 0. */
  private movedHome(term: Monomial, site: number): Monomial {
    const { positions } = this.sites;
    const step = (): number[] => positions[0].map((value, axis) => value - positions[site][axis]);
    this.translations[site] ??= movingBy(this.space.lattice, this.sites, step);
    return imageOfTerm(term, this.translations[site]);
  }
}

/** The two parts of left(q)* · right(p). */
const realOf = (left: Float64Array, q: number, right: Float64Array, p: number): number =>
  left[2 * q] * right[2 * p] + left[2 * q + 1] * right[2 * p + 1];
const imaginaryOf = (left: Float64Array, q: number, right: Float64Array, p: number): number =>
  left[2 * q] * right[2 * p + 1] - left[2 * q + 1] * right[2 * p];
