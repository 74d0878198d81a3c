// The states that a thermal average runs over: every filling of the ensemble, and every sector of each.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { hamiltonianOf } from "../../../hamiltonians/hamiltonian-of.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import type { TaskInput } from "../../config/config.ts";
import { setUpBytes } from "../../problems/set-up-bytes.ts";
import { modelOf } from "../pieces/any-filling.ts";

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
    private readonly model: Model,
    /** Null in the grand canonical ensemble. */
    private readonly electrons: number | null,
    private readonly areSpinsAlike: boolean,
    readonly frozenElectrons: number,
  ) {}

  /** A lattice is taken in the site basis, where the double occupancy is diagonal. */
  static async of(input: TaskInput<"thermal">): Promise<Ensemble> {
    const { model, filling, areSpinsAlike } = await modelOf(input, "site");
    const electrons = input.thermal.chemicalPotential === undefined ? filling.up + filling.down : null;
    return new Ensemble(model, electrons, areSpinsAlike, 2 * (input.model.frozenCore ?? 0));
  }

  get sites(): number {
    return this.model.space.names.length;
  }

  /** What each thread takes to set the model up. */
  get setUpBytes(): number {
    const { sum, crystal } = this.model;
    return crystal === undefined ? 0 : setUpBytes(sum.terms.length, this.sites);
  }

  /** Those with the most determinants first. */
  get fillings(): Filling[] {
    const { sites, electrons, areSpinsAlike } = this;
    const counts = Array.from({ length: sites + 1 }, (_, count) => count);
    const distance = ({ up, down }: Filling): number => (2 * up - sites) ** 2 + (2 * down - sites) ** 2;
    return counts
      .flatMap((up) => (electrons === null ? counts : [electrons - up]).map((down) => ({ up, down })))
      .filter(({ up, down }) => down >= 0 && down <= (areSpinsAlike ? up : sites))
      .sort((a, b) => distance(a) - distance(b));
  }

  async at({ up, down }: Filling): Promise<FilledModel> {
    if (this.latest?.hamiltonian.up === up && this.latest.hamiltonian.down === down) return this.latest;
    this.latest = null;
    const hamiltonian = await hamiltonianOf(this.model, { up, down });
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
      multiplicity: multiplicity * (this.areSpinsAlike && up !== down ? 2 : 1),
      isDiagonal: hamiltonian.isDiagonal,
    }));
  }
}
