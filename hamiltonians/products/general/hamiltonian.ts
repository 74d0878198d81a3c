import { wholeBasis } from "../../bases/labelled/labelled-basis.ts";
import type { Determinant, Filling } from "../../determinants/determinant.ts";
import { fockEnergies, lowestDeterminant, lowestOfLabel } from "../../operators/reference.ts";
import { determinantEnergy, type Spin, type Terms } from "../../operators/terms.ts";
import { atFilling } from "../../operators/terms-of.ts";
import type { OrbitalName, OrbitalSpace } from "../../symmetry/orbital-space.ts";
import { type SectorChoice, type SectorPlan, totalOf } from "../../symmetry/sectors.ts";
import type { EntriesPerColumn } from "../entries-per-column.ts";
import type { Hamiltonian } from "../hamiltonian.ts";
import type { OpenedSector } from "../opened-sector.ts";
import { Sector } from "../sector.ts";
import { sampledEntries } from "./column-statistics.ts";
import { DenseHamiltonian, denseTableBytes } from "./dense-hamiltonian.ts";
import { isDiagonalAtFilling } from "./tabulated-hamiltonian.ts";

/** Any one- and two-body terms, such as those of a molecule or of a lattice in the site basis. */
export class GeneralHamiltonian implements Hamiltonian {
  readonly terms: Terms;
  readonly orbitalNames: OrbitalName[];
  readonly up: number;
  readonly down: number;
  readonly isDiagonal: boolean;
  readonly isComplex: boolean = false;
  readonly orbitalEnergies: Record<Spin, Float64Array>;
  private readonly lowest: Determinant;
  private tables: DenseHamiltonian | null = null;

  constructor(
    terms: Terms,
    readonly orbitals: OrbitalSpace,
    { up, down }: Filling,
  ) {
    this.terms = atFilling(terms, { up, down });
    this.orbitalNames = orbitals.names;
    this.up = up;
    this.down = down;
    this.isDiagonal = isDiagonalAtFilling(this.terms);
    this.lowest = lowestDeterminant(this.terms);
    this.orbitalEnergies = fockEnergies(this.terms, this.lowest);
  }

  sectors(choice: SectorChoice): SectorPlan[] {
    return this.orbitals.sectors(this, this.terms.up === this.terms.down, choice);
  }

  plainSector(total: number): SectorPlan {
    return this.orbitals.plainSector(this, total);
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

  releaseTables(): void {
    this.tables = null;
  }

  open(plan: SectorPlan, reference: Determinant): OpenedSector {
    this.tables ??= DenseHamiltonian.of(this.terms, this.orbitals);
    return new Sector(this.tables, wholeBasis(this.orbitals, plan, this.tables), reference);
  }
}
