import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { LabelGroup, type Orbitals } from "../../determinants/label-group.ts";
import { fockEnergies, lowestDeterminant, lowestOfLabel } from "../../operators/reference.ts";
import { determinantEnergy, type Spin, type Terms } from "../../operators/terms.ts";
import { noSymmetry, SectorCounter, type Symmetry } from "../../symmetry/symmetry.ts";
import type { EntriesPerColumn } from "../entries-per-column.ts";
import {
  chosenSectors,
  type Model,
  type OrbitalName,
  type SectorChoice,
  type SectorPlan,
  spinFlipsOf,
  totalOf,
} from "../hamiltonian.ts";
import { Sector, wholeBasis } from "../sector.ts";
import { sampledEntries } from "./column-statistics.ts";
import { DenseHamiltonian, denseTableBytes } from "./dense-hamiltonian.ts";
import { isDiagonalAtFilling } from "./tabulated-hamiltonian.ts";

/** A model that is nothing but its terms, such as a molecule or a lattice in the site basis. Its labels add by exclusive or. */
export class TermModel implements Model {
  readonly orbitals: Orbitals;
  readonly up: number;
  readonly down: number;
  readonly isDiagonal: boolean;
  readonly lowest: Determinant;
  readonly orbitalEnergies: Record<Spin, Float64Array>;
  /** The product unpacks all at once, whatever this says. */
  sourceLength = 0;
  private readonly plain: Symmetry;
  private readonly counter: SectorCounter;
  private hamiltonian: DenseHamiltonian | null = null;

  /** The label g is called `firstIrrep` + g; with null, sectors have no irrep. */
  constructor(
    readonly terms: Terms,
    readonly orbitalNames: OrbitalName[],
    private readonly firstIrrep: number | null,
  ) {
    this.orbitals = { group: new LabelGroup(terms.groupSize, terms.sums), labels: terms.labels };
    this.up = terms.up.electrons;
    this.down = terms.down.electrons;
    this.isDiagonal = isDiagonalAtFilling(terms);
    this.lowest = lowestDeterminant(terms);
    this.orbitalEnergies = fockEnergies(terms, this.lowest);
    this.plain = noSymmetry(this.orbitals);
    this.counter = new SectorCounter(this.orbitals, this.up, this.down);
  }

  orbitalNamed(name: OrbitalName): number {
    return this.orbitalNames.findIndex((own) => String(own) === String(name));
  }

  sectors(choice: SectorChoice): SectorPlan[] {
    if (choice.momentum)
      throw new InputError(
        `sector.momentum = ${JSON.stringify(choice.momentum)}: only a periodic lattice in the momentum basis has one; leave it out.`,
      );
    const flips = spinFlipsOf(this.terms.up === this.terms.down);
    const plans = Array.from({ length: this.terms.groupSize }, (_, total) =>
      flips.map((spinFlip) => this.plainSector(total, spinFlip)),
    );
    return chosenSectors(
      plans.flat().filter(({ labels }) => labels.dimension > 0),
      choice,
    );
  }

  plainSector(total: number, spinFlip = 0): SectorPlan {
    const symmetry = { ...this.plain, spinFlip };
    const irrep = this.firstIrrep === null ? null : this.firstIrrep + total;
    const labels = {
      momentum: null,
      irrep,
      spinFlip: spinFlip || null,
      dimension: this.counter.dimension(total, symmetry),
    };
    return { labels, total, symmetry, multiplicity: 1, equivalences: symmetry.permutations };
  }

  reference(total: number): Determinant {
    return lowestOfLabel(
      this.terms,
      this,
      total,
      totalOf(this.orbitals, this.lowest) === total ? [this.lowest] : [],
    );
  }

  energyOf(determinant: Determinant): number {
    return determinantEnergy(this.terms, determinant);
  }

  entriesPerColumn(total: number): EntriesPerColumn {
    return sampledEntries(this, total);
  }

  tableBytes(threads: number): { total: number; heap: number } {
    return denseTableBytes(this.terms, this.orbitals, threads);
  }

  open({ total, symmetry }: SectorPlan, reference: Determinant): Sector {
    this.hamiltonian ??= DenseHamiltonian.of(this.terms, this.orbitals);
    return new Sector(this.hamiltonian, wholeBasis(this.hamiltonian, total, symmetry), reference);
  }
}
