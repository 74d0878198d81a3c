// The sites of a model whose configurations are packed words, with the symmetry of its terms and the fillings that they join.
import type { Filling } from "../../determinants/determinant.ts";
import type { Crystal } from "../../lattices/crystal.ts";
import type { FillingSteps } from "../../models/local-space.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { OrbitalName } from "../../symmetry/orbital-space.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";
import { identityOn, type SiteGroup } from "../../symmetry/sites/site-group.ts";
import { SiteSpace, type StateCounter } from "../../symmetry/sites/site-space.ts";
import { Census } from "./census.ts";
import { wordGroupOf } from "./group-tables.ts";
import { Orbits } from "./orbits.ts";
import type { Packing } from "./packing.ts";

/** The eigenvalue of exchanging up and down in every c†, in turns, where the label `spinFlip` is +1 for an even spin. */
export const flipTurnsOf = ({ up, down }: Filling, spinFlip: number): number | null =>
  spinFlip === 0 ? null : (up * down + +(spinFlip < 0)) / 2;

/** The terms with a site energy that tells a spin from a site that can be empty, so that no symmetry exchanges the two. */
function withSpinsMarked(terms: SiteTerms, { occupancies }: Packing): SiteTerms {
  const mark = Math.PI * (1 + terms.hopping.up.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
  const marked = (table: Float64Array): Float64Array =>
    table.map((value, at) =>
      at % (terms.sites + 1) === 0 && occupancies[at % terms.sites] === "spin" ? value + mark : value,
    );
  return { ...terms, hopping: { up: marked(terms.hopping.up), down: marked(terms.hopping.down) } };
}

export class PackedSpace extends SiteSpace {
  private readonly census: Census;
  private readonly identityAlone: SiteOperation[];

  constructor(
    names: OrbitalName[],
    terms: SiteTerms,
    crystal: Crystal | null,
    readonly packing: Packing,
    readonly steps: FillingSteps,
  ) {
    super(names, withSpinsMarked(terms, packing), crystal);
    this.census = new Census(packing);
    this.identityAlone = [identityOn(names.length)];
  }

  get localSpace(): Packing["occupancies"] {
    return this.packing.occupancies;
  }

  /** All those that H joins to this one. */
  fillingsLike(filling: Filling): Filling[] {
    const all = this.steps.classOf({ up: filling.up, down: filling.down }, this.packing.occupancies);
    return this.packing.kind === "spinless" ? all.filter(({ down }) => down === 0) : all;
  }

  /** Spins are moved with no phase and no sign. */
  override movedElectrons(filling: Filling): number {
    return this.packing.kind === "spins" ? 0 : super.movedElectrons(filling);
  }

  override flipsSpin(filling: Filling): boolean {
    return this.packing.kind !== "spinless" && super.flipsSpin(filling);
  }

  override counterOf(group: SiteGroup, filling: Filling): StateCounter {
    const fillings = this.fillingsLike(filling);
    return {
      electrons: this.movedElectrons(filling),
      conjugates: false,
      dimension: (character, spinFlip) =>
        this.census.dimension(fillings, group.operations, character, flipTurnsOf(filling, spinFlip)),
    };
  }

  override plainSector(filling: Filling, total: number): SectorPlan {
    const [plan, operations] = [super.plainSector(filling, total), this.identityAlone];
    const siteSymmetry = {
      operations,
      characters: [0],
      conjugates: [false],
      spinFlip: 0,
      isComplex: this.terms.isComplex,
    };
    const labels = { ...plan.labels, dimension: this.orbitCount(filling, operations, false) };
    return { ...plan, labels, siteSymmetry, siteEquivalences: operations };
  }

  /** The states with this `spinFlip`, and no other symmetry. */
  flipDimension(filling: Filling, spinFlip: number): number {
    const trivial = { elements: [0], turns: new Float64Array(1) };
    return this.census.dimension(
      this.fillingsLike(filling),
      this.identityAlone,
      trivial,
      flipTurnsOf(filling, spinFlip),
    );
  }

  orbitCount(filling: Filling, operations: SiteOperation[], hasFlip: boolean): number {
    return this.census.orbits(this.fillingsLike(filling), operations, hasFlip);
  }

  orbitsOf(filling: Filling, operations: SiteOperation[], hasFlip: boolean): Orbits {
    const group = wordGroupOf(this.packing, operations, hasFlip);
    return new Orbits(
      this.packing,
      group,
      this.fillingsLike(filling),
      this.orbitCount(filling, operations, hasFlip),
    );
  }
}
