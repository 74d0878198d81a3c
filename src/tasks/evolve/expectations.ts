// The operators of `[output] expectations`, as a quench measures them.

import { type Monomial, monomial, productOf } from "../../../hamiltonians/operators/operator-sum.ts";
import { Means, type MemberSize } from "../../../hamiltonians/states/expectations/means.ts";
import {
  fingerprintOf,
  type NamedParts,
  namedParts,
} from "../../../hamiltonians/states/expectations/named-parts.ts";
import { withinSector } from "../../../hamiltonians/states/expectations/within-sector.ts";
import type { OrbitalSpace } from "../../../hamiltonians/symmetry/orbital-space.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import type { SiteOperation } from "../../../hamiltonians/symmetry/site-symmetry.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { mostOf, sumOf } from "../../run/memory/plan.ts";

/**
 * A Hermitian operator within a sector. A real sector holds the state x + iy as two vectors, and can apply only what is
 * even under its time reversal. There the mean is x·even x + y·even y + 2 x·odd y, where `odd` is i times the rest.
 */
export interface SectorObservable {
  even: Monomial[];
  odd: Monomial[];
}

export class QuenchObservables {
  /** The Hermitian parts of all expectations. */
  readonly operators: Monomial[][];
  readonly named: NamedParts["named"];
  readonly fingerprint?: string;

  constructor({ expectations = {}, model }: GivenModel) {
    ({ operators: this.operators, named: this.named } = namedParts(expectations, model.names.length));
    this.fingerprint = fingerprintOf(this.operators);
  }

  /** A state that evolves stands for its images under the `symmetry`, so each operator is averaged over that group. */
  within(space: OrbitalSpace, plan: SectorPlan, symmetry: SiteOperation[]): SectorObservable[] {
    const averaged = (terms: Monomial[]): Monomial[] =>
      terms.length === 0 ? [] : withinSector(terms, space, { ...plan, siteEquivalences: symmetry });
    return this.operators.map((terms) => ({
      even: averaged(terms),
      odd: plan.siteSymmetry?.isComplex
        ? []
        : averaged(terms.map((term) => productOf(monomial([0, 1]), term))),
    }));
  }

  /** Each of the `sectors` keeps its averaged terms, and one operator at a time is applied, into a slot that is there. */
  bytes(space: OrbitalSpace, size: MemberSize, sectors: number, threads: number): number {
    if (this.operators.length === 0) return 0;
    const means = new Means(this.operators, space);
    const bytesAt = (length: number): number[] =>
      this.operators.map((_, index) => means.bytesOf(index, { ...size, length }, threads));
    return sectors * sumOf(bytesAt(0)) + mostOf(bytesAt(size.length).map((own) => own - 8 * size.length));
  }
}
