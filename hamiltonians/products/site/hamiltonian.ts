import type { Operator } from "../../../solvers/matrices/operator.ts";
import type { Determinant, Filling } from "../../determinants/determinant.ts";
import type { OperatorSum } from "../../operators/operator-sum.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorChoice, SectorPlan } from "../../symmetry/sectors.ts";
import { GeneralHamiltonian } from "../general/hamiltonian.ts";
import { isDiagonalAtFilling } from "../general/tabulated-hamiltonian.ts";
import { SiteSector } from "./site-sector.ts";
import { SiteTables, siteTableBytes } from "./site-tables.ts";

/** Hopping, real or complex, and any interaction on sites, under the symmetry of its space. `terms` is its real part. */
export class SiteHamiltonian extends GeneralHamiltonian {
  override readonly isComplex: boolean;
  override readonly isDiagonal: boolean;
  readonly hasSinglePrecision = true;
  private siteTables: SiteTables | null = null;
  /** Among the sectors that were listed last. */
  private groups = 1;

  constructor(
    sum: OperatorSum,
    readonly siteTerms: SiteTerms,
    space: OrbitalSpace,
    filling: Filling,
  ) {
    super(sum, space, filling);
    this.isComplex = siteTerms.imaginary !== null;
    const isFrozen = filling.up % siteTerms.sites === 0 && filling.down % siteTerms.sites === 0;
    this.isDiagonal = isDiagonalAtFilling(this.terms) && (!this.isComplex || isFrozen);
  }

  override sectors(choice: SectorChoice, preferred?: number): SectorPlan[] {
    const plans = this.orbitals.sectors(
      this,
      this.siteTerms.areSpinsAlike && this.up === this.down,
      choice,
      preferred,
    );
    this.groups = new Set(plans.map(({ siteSymmetry }) => siteSymmetry?.operations)).size;
    return plans;
  }

  override tableBytes(threads: number): { total: number; heap: number } {
    return siteTableBytes(this.siteTerms, this, this.groups, threads);
  }

  override open(plan: SectorPlan, reference: Determinant): Operator {
    if (!plan.siteSymmetry) return super.open(plan, reference);
    this.siteTables ??= new SiteTables(this.siteTerms, this);
    return new SiteSector(this.siteTables, this.orbitals, plan, this.isDiagonal, reference);
  }
}
