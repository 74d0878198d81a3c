import { InputError } from "../../../solvers/runtime/input-error.ts";
import { convolve, countStrings, type LowestStrings, lowestStrings } from "../../determinants/census.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import type { Orbitals } from "../../determinants/label-group.ts";
import { firstLowest } from "../../determinants/ties.ts";
import { Lattice, perCellVector } from "../../lattices/lattice.ts";
import { checkParameters, type HubbardParameters, hasOpenSide, twistOf } from "../../models/parameters.ts";
import { hubbardTerms } from "../../operators/contact-terms.ts";
import type { Spin, Terms } from "../../operators/terms.ts";
import { symmetrySectors } from "../../symmetry/momentum-space.ts";
import { type PointOperation, pointGroup } from "../../symmetry/point-group.ts";
import { noSymmetry, orderOf, SectorCounter } from "../../symmetry/symmetry.ts";
import type { EntriesPerColumn } from "../entries-per-column.ts";
import type { Model, OrbitalName, SectorChoice, SectorPlan } from "../hamiltonian.ts";
import { Sector, type SectorOperator, wholeBasis } from "../sector.ts";
import { entriesPerColumn } from "./column-statistics.ts";
import { MomentumSector } from "./momentum-sector.ts";
import { HubbardTables, SOURCE_LENGTH, tableBytes } from "./tables.ts";

/**
 * H = Σ ε(k) n(k, σ) + (U/N) Σ c†(p-q, ↑) c†(k+q, ↓) c(k, ↓) c(p, ↑). Momenta are indices into
 * `lattice.momenta`. Nothing that grows with the space is built until a sector is opened.
 */
export class HubbardModel implements Model {
  readonly lattice: Lattice;
  readonly orbitals: Orbitals;
  readonly orbitalNames: number[][];
  readonly counter: SectorCounter;
  readonly up: number;
  readonly down: number;
  readonly U: number;
  /** ε(k) by orbital. */
  readonly band: Float64Array;
  /** The size of every off-diagonal entry, U / N. */
  readonly coupling: number;
  /** The q = 0 term, which all of the diagonal shares. */
  readonly hartree: number;
  readonly isDiagonal: boolean;
  readonly pointGroup: PointOperation[];
  sourceLength = SOURCE_LENGTH;
  private counts: { up: Float64Array; down: Float64Array } | null = null;
  private lowest: { up: LowestStrings; down: LowestStrings } | null = null;
  private builtTerms: Terms | null = null;
  private builtTables: HubbardTables | null = null;

  constructor(parameters: HubbardParameters) {
    checkParameters(parameters);
    if (hasOpenSide(parameters))
      throw new InputError(
        'model.boundary = "open": the momentum basis has no open sides; leave out basis, or make them periodic.',
      );
    const { up, down, U, t = 1, tPrime = 0 } = parameters;
    this.lattice = new Lattice(parameters.lattice, twistOf(parameters));
    this.orbitalNames = this.lattice.momenta;
    const { sites, group } = this.lattice;
    this.orbitals = { group, labels: Int32Array.from({ length: sites }, (_, k) => k) };
    this.up = up;
    this.down = down;
    this.U = U;
    this.band = this.lattice.dispersion(t, tPrime);
    this.counter = new SectorCounter(this.orbitals, up, down);
    this.coupling = U / sites;
    this.hartree = this.coupling * up * down;
    this.isDiagonal = U === 0 || up % sites === 0 || down % sites === 0;
    this.pointGroup = pointGroup(this.lattice);
  }

  /** By momentum. */
  get stringCounts(): { up: Float64Array; down: Float64Array } {
    this.counts ??= this.bySpin((electrons) => countStrings(this.orbitals, electrons));
    return this.counts;
  }

  get terms(): Terms {
    this.builtTerms ??= hubbardTerms(this);
    return this.builtTerms;
  }

  get orbitalEnergies(): Record<Spin, Float64Array> {
    return { up: this.band, down: this.band };
  }

  get tables(): HubbardTables {
    this.builtTables ??= new HubbardTables(this);
    return this.builtTables;
  }

  get maxColumnEntries(): number {
    const { sites } = this.lattice;
    return 1 + this.up * (sites - this.up) * Math.min(this.down, sites - this.down);
  }

  /** The most kinetic energy plus the most interaction energy. */
  get upperBound(): number {
    const falling = this.band.toSorted().reverse();
    const kinetic = [...falling.subarray(0, this.up), ...falling.subarray(0, this.down)].reduce(
      (sum, value) => sum + value,
      0,
    );
    const doubles =
      this.U > 0 ? Math.min(this.up, this.down) : Math.max(0, this.up + this.down - this.lattice.sites);
    return kinetic + this.U * doubles;
  }

  dimension(momentum: number): number {
    return convolve(this.lattice.group, this.stringCounts.up, this.stringCounts.down, momentum);
  }

  orbitalNamed(name: OrbitalName): number {
    const given = [name].flat();
    const full = perCellVector(this.lattice.cell, given, 0);
    return full?.every(Number.isInteger) ? this.lattice.indexOf(full) : -1;
  }

  sectors(choice: SectorChoice, preferred?: number): SectorPlan[] {
    return symmetrySectors(this, choice, preferred);
  }

  plainSector(total: number): SectorPlan {
    const symmetry = noSymmetry(this.orbitals);
    const labels = {
      momentum: this.lattice.momenta[total],
      irrep: null,
      spinFlip: null,
      dimension: this.dimension(total),
    };
    return { labels, total, symmetry, multiplicity: 1, equivalences: symmetry.permutations };
  }

  entriesPerColumn(total: number): EntriesPerColumn {
    return entriesPerColumn(this, total);
  }

  tableBytes(threads: number): { total: number; heap: number } {
    return tableBytes(this, threads);
  }

  open({ total, symmetry }: SectorPlan, reference: Determinant): SectorOperator {
    if (orderOf(symmetry) === 1) return this.sector(total, reference);
    return new Sector(this.tables, wholeBasis(this.tables, total, symmetry), reference);
  }

  energyOf({ up, down }: Determinant): number {
    return [...up, ...down].reduce((sum, k) => sum + this.band[k], this.hartree);
  }

  /** The Hartree–Fock determinant of a momentum: among equals, that of the first up momentum and the lowest orbitals. */
  reference(momentum: number): Determinant {
    this.lowest ??= this.bySpin((electrons) => lowestStrings(this.orbitals, electrons, this.band));
    const { up, down } = this.lowest;
    const { group } = this.lattice;
    const label = firstLowest(
      Array.from(up.energies, (energy, g) => energy + down.energies[group.subtract(momentum, g)]),
    );
    return { up: up.stringOf(label), down: down.stringOf(group.subtract(momentum, label)) };
  }

  sector(momentum: number, reference = this.reference(momentum)): MomentumSector {
    return new MomentumSector(this, momentum, reference);
  }

  private bySpin<T>(compute: (electrons: number) => T): { up: T; down: T } {
    const up = compute(this.up);
    return { up, down: this.up === this.down ? up : compute(this.down) };
  }
}
