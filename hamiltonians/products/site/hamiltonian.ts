import type { Determinant, Filling } from "../../determinants/determinant.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import { diagonalOfRest, isDiagonalTerm } from "../../operators/site-terms.ts";
import type { Terms } from "../../operators/terms.ts";
import { fitsTables } from "../../operators/terms-of.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorChoice, SectorPlan } from "../../symmetry/sectors.ts";
import { identityOn } from "../../symmetry/sites/site-group.ts";
import { GeneralHamiltonian } from "../general/hamiltonian.ts";
import { isDiagonalAtFilling } from "../general/tabulated-hamiltonian.ts";
import type { OpenedSector } from "../opened-sector.ts";
import { SiteSector } from "./site-sector.ts";
import { SiteTables, siteTableBytes } from "./site-tables.ts";

/** Any terms on sites, under the symmetry of their space. Its `terms` may hold only a part of H: see `termsOf`. */
export class SiteHamiltonian extends GeneralHamiltonian {
  override readonly isComplex: boolean;
  override readonly isDiagonal: boolean;
  readonly hasSinglePrecision = true;
  private siteTables: SiteTables | null = null;
  /** The different groups among the sectors that were listed last. */
  private groups = 1;

  constructor(
    terms: Terms,
    readonly siteTerms: SiteTerms,
    space: OrbitalSpace,
    filling: Filling,
  ) {
    super(terms, space, filling);
    const { sites, isComplex, imaginary, rest } = siteTerms;
    const isFrozen = filling.up % sites === 0 && filling.down % sites === 0;
    const isTabled = fitsTables(siteTerms) || isFrozen;
    this.isComplex = isComplex;
    this.isDiagonal =
      isDiagonalAtFilling(this.terms) && (isTabled || (!imaginary && rest.every(isDiagonalTerm)));
  }

  /** Where the general product cannot hold H, the plain determinants are the sector of a group of one element. */
  override plainSector(total: number): SectorPlan {
    const plan = super.plainSector(total);
    if (fitsTables(this.siteTerms)) return plan;
    const operations = [identityOn(this.siteTerms.sites)];
    const siteSymmetry = {
      operations,
      characters: [0],
      conjugates: [false],
      spinFlip: 0,
      isComplex: this.isComplex,
    };
    return { ...plan, siteSymmetry, siteEquivalences: operations };
  }

  override energyOf(determinant: Determinant): number {
    return super.energyOf(determinant) + diagonalOfRest(this.siteTerms, determinant);
  }

  override releaseTables(): void {
    super.releaseTables();
    this.siteTables = null;
  }

  override sectors(choice: SectorChoice): SectorPlan[] {
    const plans = this.orbitals.sectors(this, this.siteTerms.areSpinsAlike && this.up === this.down, choice);
    this.groups = new Set(plans.map(({ siteSymmetry }) => siteSymmetry?.operations)).size;
    return plans;
  }

  override tableBytes(threads: number): { total: number; heap: number } {
    return siteTableBytes(this.siteTerms, this, this.groups, threads);
  }

  override open(plan: SectorPlan, reference: Determinant): OpenedSector {
    if (!plan.siteSymmetry) return super.open(plan, reference);
    this.siteTables ??= new SiteTables(this.siteTerms, this);
    return new SiteSector(this.siteTables, this.orbitals, plan, this.isDiagonal, reference);
  }
}
