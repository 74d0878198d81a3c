// A worker gets a model and the addresses of its sectors, all plain data, and builds only the filling that it works in.

import type { Determinant, Filling } from "../../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { OpenedSector } from "../../../hamiltonians/products/opened-sector.ts";
import type { SectorChoice, SectorLabels, SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";

export interface SectorAddress extends Filling, Pick<SectorPlan, "labels" | "total"> {
  /** By default, the lowest determinant of its total label. */
  reference?: Determinant;
}

/** It tells the sectors of one filling apart. */
export const symmetryName = ({ momentum, irrep, spinFlip }: SectorLabels): string =>
  JSON.stringify([momentum, irrep, spinFlip]);

export class SectorOpener {
  /** Only one filling is held, since each has tables of its own. */
  private latest: { hamiltonian: Hamiltonian; plans: SectorPlan[] } | null = null;

  /** Only the sectors of `choice` are listed. */
  constructor(
    readonly source: ModelInBasis,
    private readonly choice: SectorChoice = {},
  ) {}

  at({ up, down }: Filling): { hamiltonian: Hamiltonian; plans: SectorPlan[] } {
    if (this.latest?.hamiltonian.up === up && this.latest.hamiltonian.down === down) return this.latest;
    this.latest = null;
    const hamiltonian = this.source.at({ up, down });
    this.latest = { hamiltonian, plans: hamiltonian.sectors(this.choice) };
    return this.latest;
  }

  open(address: SectorAddress, unpackLength?: number): OpenedSector {
    const [{ hamiltonian, plans }, name] = [this.at(address), symmetryName(address.labels)];
    const isNamed = ({ labels }: SectorPlan): boolean => symmetryName(labels) === name;
    // A reference of the user's may have chosen another among equivalent momenta.
    const plan =
      plans.find(isNamed) ??
      [...hamiltonian.sectors(this.choice, address.total), hamiltonian.plainSector(address.total)].find(
        isNamed,
      );
    if (!plan) throw new RangeError(`The model has no sector ${name}.`);
    return hamiltonian.open(plan, address.reference ?? hamiltonian.reference(plan.total), unpackLength);
  }
}
