// The states that a thermal average runs over: every filling of the ensemble, and every sector of each.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { everyFilling } from "../../problems/given-model.ts";
import { heldBytes } from "../../problems/model-problem.ts";

export interface ThermalSector extends Filling {
  /** Its place among the sectors of its filling. */
  place: number;
  dimension: number;
  components: 1 | 2;
  /** The equivalent sectors that it stands for, those of the opposite Sz included. */
  multiplicity: number;
  isDiagonal: boolean;
}

export interface FilledModel {
  hamiltonian: Hamiltonian;
  plans: SectorPlan[];
}

export class Ensemble {
  /** Only one filling is held, since each has tables of its own. */
  private latest: FilledModel | null = null;

  private constructor(
    readonly given: GivenModel,
    private readonly source: ModelInBasis,
    /** Null in the grand canonical ensemble. */
    readonly electrons: number | null,
  ) {}

  /** A lattice is taken in the site basis, where the double occupancy is diagonal. */
  static async of(given: GivenModel, electrons: number | null): Promise<Ensemble> {
    return new Ensemble(given, await modelInBasis(given.model, "site"), electrons);
  }

  get sites(): number {
    return this.given.model.names.length;
  }

  /** What each thread takes to set the model up. */
  get setUpBytes(): number {
    return heldBytes(this.source);
  }

  /** Those with the most determinants first. */
  get fillings(): Filling[] {
    const { sites, electrons, source } = this;
    const distance = ({ up, down }: Filling): number => (2 * up - sites) ** 2 + (2 * down - sites) ** 2;
    return everyFilling(sites, electrons ?? undefined)
      .filter(({ up, down }) => down <= up || !source.areSpinsAlike)
      .sort((a, b) => distance(a) - distance(b) || a.up - b.up || a.down - b.down);
  }

  async at({ up, down }: Filling): Promise<FilledModel> {
    if (this.latest?.hamiltonian.up === up && this.latest.hamiltonian.down === down) return this.latest;
    this.latest = null;
    const hamiltonian = this.source.at({ up, down });
    this.latest = { hamiltonian, plans: hamiltonian.sectors({}) };
    return this.latest;
  }

  async sectorsAt({ up, down }: Filling): Promise<ThermalSector[]> {
    const { hamiltonian, plans } = await this.at({ up, down });
    return plans.map(({ labels, multiplicity, siteSymmetry }, place) => ({
      up,
      down,
      place,
      dimension: labels.dimension,
      components: siteSymmetry?.isComplex ? 2 : 1,
      multiplicity: multiplicity * (this.source.areSpinsAlike && up !== down ? 2 : 1),
      isDiagonal: hamiltonian.isDiagonal,
    }));
  }
}
