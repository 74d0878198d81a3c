import { wholeBasis } from "../../bases/labelled/labelled-basis.ts";
import { countStrings, type LowestStrings, lowestStrings } from "../../determinants/census.ts";
import type { Determinant, Filling } from "../../determinants/determinant.ts";
import { firstLowest } from "../../determinants/ties.ts";
import type { ContactForm } from "../../operators/contact-form.ts";
import { contactTerms } from "../../operators/contact-terms.ts";
import type { Spin, Terms } from "../../operators/terms.ts";
import type { MomentumSpace } from "../../symmetry/momentum-space.ts";
import type { SectorChoice, SectorPlan } from "../../symmetry/sectors.ts";
import { orderOf } from "../../symmetry/symmetry.ts";
import type { EntriesPerColumn } from "../entries-per-column.ts";
import type { Hamiltonian } from "../hamiltonian.ts";
import type { OpenedSector } from "../opened-sector.ts";
import { Sector } from "../sector.ts";
import { entriesPerColumn } from "./column-statistics.ts";
import type { FilledBand } from "./filled-band.ts";
import { KineticSplit } from "./low-columns.ts";
import { MomentumSector } from "./momentum-sector.ts";
import { MomentumTables, tableBytes, UNPACK_LENGTH } from "./tables.ts";

/** A band with a contact interaction, on the factorised product. */
export class MomentumHamiltonian implements Hamiltonian, FilledBand {
  readonly orbitalNames: number[][];
  readonly up: number;
  readonly down: number;
  readonly band: Float64Array;
  readonly coupling: number;
  readonly hartree: number;
  readonly isDiagonal: boolean;
  readonly isComplex = false;
  readonly hasSinglePrecision = true;
  private readonly flipsSpin: boolean;
  private counts: Record<Spin, Float64Array> | null = null;
  private lowest: Record<Spin, LowestStrings> | null = null;
  private builtTerms: Terms | null = null;
  private builtTables: MomentumTables | null = null;

  constructor(
    readonly orbitals: MomentumSpace,
    { band, coupling, uniform }: ContactForm,
    { up, down }: Filling,
  ) {
    this.orbitalNames = orbitals.names;
    this.up = up;
    this.down = down;
    // At one filling a uniform energy is a constant, which the electrons can carry in equal shares.
    const constant = uniform ? uniform.constant + uniform.up * up + uniform.down * down : 0;
    const isEmpty = up + down === 0;
    this.band = constant === 0 || isEmpty ? band : band.map((energy) => energy + constant / (up + down));
    this.flipsSpin = up === down && uniform?.up === uniform?.down;
    this.coupling = coupling;
    this.hartree = isEmpty ? constant : coupling * up * down;
    this.isDiagonal = coupling === 0 || up % band.length === 0 || down % band.length === 0;
  }

  get stringCounts(): Record<Spin, Float64Array> {
    this.counts ??= this.bySpin((electrons) => countStrings(this.orbitals, electrons));
    return this.counts;
  }

  get terms(): Terms {
    this.builtTerms ??= { ...contactTerms(this, this.orbitals.group, this), constant: this.hartree };
    return this.builtTerms;
  }

  get orbitalEnergies(): Record<Spin, Float64Array> {
    return { up: this.band, down: this.band };
  }

  get stringOrder(): Int32Array[] {
    return this.up === this.down ? this.orbitals.pointGroup.map(({ orbitals }) => orbitals) : [];
  }

  get maxColumnEntries(): number {
    const sites = this.band.length;
    return 1 + this.up * (sites - this.up) * Math.min(this.down, sites - this.down);
  }

  /** The most kinetic energy plus the most interaction energy. */
  get upperBound(): number {
    const { band, up, down, coupling } = this;
    const falling = band.toSorted().reverse();
    const kinetic = [...falling.subarray(0, up), ...falling.subarray(0, down)].reduce(
      (sum, value) => sum + value,
      0,
    );
    const doubles = coupling > 0 ? Math.min(up, down) : Math.max(0, up + down - band.length);
    return kinetic + coupling * band.length * doubles;
  }

  dimension(momentum: number): number {
    return this.orbitals.dimension(this, momentum);
  }

  sectors(choice: SectorChoice, preferred?: number): SectorPlan[] {
    return this.orbitals.sectors(this, this.flipsSpin, choice, preferred);
  }

  plainSector(total: number): SectorPlan {
    return this.orbitals.plainSector(this, total);
  }

  entriesPerColumn(total: number): EntriesPerColumn {
    return entriesPerColumn(this, total);
  }

  tableBytes(threads: number, unpackLength = UNPACK_LENGTH): { total: number; heap: number } {
    return tableBytes(this, threads, unpackLength);
  }

  open(plan: SectorPlan, reference: Determinant, unpackLength?: number): OpenedSector {
    if (orderOf(plan.symmetry) === 1) return this.sector(plan, reference, unpackLength);
    const tables = this.tables(unpackLength);
    return new Sector(tables, wholeBasis(this.orbitals, plan, tables), reference);
  }

  releaseTables(): void {
    this.builtTables = null;
  }

  kineticSplit(unpackLength?: number): KineticSplit {
    return new KineticSplit(this.tables(unpackLength));
  }

  /** For a plan with no symmetry but its momentum. */
  sector(plan: SectorPlan, reference = this.reference(plan.total), unpackLength?: number): MomentumSector {
    return new MomentumSector(this.tables(unpackLength), this.orbitals, plan, reference);
  }

  energyOf({ up, down }: Determinant): number {
    return [...up, ...down].reduce((sum, k) => sum + this.band[k], this.hartree);
  }

  /** The Hartree–Fock determinant of a momentum: among equals, that of the first up momentum and the lowest orbitals. */
  reference(momentum: number): Determinant {
    this.lowest ??= this.bySpin((electrons) => lowestStrings(this.orbitals, electrons, this.band));
    const { up, down } = this.lowest;
    const { group } = this.orbitals;
    const label = firstLowest(
      Array.from(up.energies, (energy, g) => energy + down.energies[group.subtract(momentum, g)]),
    );
    return { up: up.stringOf(label), down: down.stringOf(group.subtract(momentum, label)) };
  }

  /** All sectors of a run share them. */
  private tables(unpackLength = UNPACK_LENGTH): MomentumTables {
    if (this.builtTables?.unpackLength !== unpackLength)
      this.builtTables = new MomentumTables(this, unpackLength);
    return this.builtTables;
  }

  private bySpin<T>(compute: (electrons: number) => T): Record<Spin, T> {
    const up = compute(this.up);
    return { up, down: this.up === this.down ? up : compute(this.down) };
  }
}
