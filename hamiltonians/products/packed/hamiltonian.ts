// Any terms on packed words, in one class of fillings.
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { hasOnlySigns } from "../../bases/packed/group-tables.ts";
import { WIDE_ENTRY_BYTES } from "../../bases/packed/kernel-constants.ts";
import { diagonalOf, type Moves } from "../../bases/packed/moves.ts";
import { moveTableBytes, valuesOf } from "../../bases/packed/orbit-kernels.ts";
import { orbitBytes } from "../../bases/packed/orbits.ts";
import { PackedBasis } from "../../bases/packed/packed-basis.ts";
import { flipTurnsOf, type PackedSpace } from "../../bases/packed/packed-space.ts";
import { bitsOf, wordOf } from "../../bases/packed/packing.ts";
import type { Determinant, Filling } from "../../determinants/determinant.ts";
import type { Spin, Terms } from "../../operators/terms.ts";
import type { OrbitalName } from "../../symmetry/orbital-space.ts";
import type { SectorChoice, SectorPlan } from "../../symmetry/sectors.ts";
import type { SiteOperation, SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { type EntriesPerColumn, summariseColumns } from "../entries-per-column.ts";
import type { Hamiltonian } from "../hamiltonian.ts";
import type { OpenedSector } from "../opened-sector.ts";
import { lowConfiguration, randomConfigurations } from "./configurations.ts";
import { codeBitsFor, OrbitMatrix, type StoreBudget, scratchBytes } from "./orbit-matrix.ts";
import { PackedSector } from "./packed-sector.ts";
import { realFormOn } from "./real-form.ts";

/** Sums of products of vectors in single precision go as the cube of H, which must stay within their range. */
const ORDINARY_SIZE = { least: 1e-4, most: 1e6 };
const SAMPLED_COLUMNS = 64;
/** For each orbit: the diagonal, complex amplitudes, and a sector's places and orbits. */
const BESIDE_ORBIT_BYTES = 34;

export class PackedHamiltonian implements Hamiltonian {
  readonly up: number;
  readonly down: number;
  readonly orbitalNames: OrbitalName[];
  readonly isDiagonal: boolean;
  readonly isComplex: boolean;
  readonly hasSinglePrecision: boolean;
  readonly offDiagonalDepth: number;
  /** Those of the sectors that were listed last, each with whether it comes with spin flip. */
  private groups = new Map<SiteOperation[], boolean>();
  private matrices = new Map<SiteOperation[], OrbitMatrix[]>();
  private budget: StoreBudget | null = null;
  private lowest: Determinant | null = null;
  private entries: EntriesPerColumn | null = null;

  constructor(
    readonly orbitals: PackedSpace,
    readonly moves: Moves,
    { up, down }: Filling,
  ) {
    this.up = up;
    this.down = down;
    this.orbitalNames = orbitals.names;
    this.isComplex = orbitals.terms.isComplex;
    this.isDiagonal = moves.others.length === 0;
    const sizeOf = ({ coefficient, imaginary }: Moves["others"][number]): number =>
      Math.hypot(coefficient, imaginary);
    const largest = (own: Moves["others"]): number =>
      own.reduce((most, move) => Math.max(most, sizeOf(move)), 0);
    this.hasSinglePrecision =
      largest(moves.others) >= ORDINARY_SIZE.least &&
      largest([...moves.others, ...moves.diagonal]) <= ORDINARY_SIZE.most;
    // By Gershgorin's theorem. Of the moves that read the same bits and flip the same, only one applies to a word.
    const rivals = Map.groupBy(moves.others, ({ mask, flip }) => `${mask} ${flip}`);
    this.offDiagonalDepth = [...rivals.values()].reduce((sum, own) => sum + largest(own), 0);
  }

  get terms(): Terms {
    throw new InputError(
      "model: this is not built for spins, for t-J or Kondo models, or where the terms change N or Sz.",
    );
  }

  get orbitalEnergies(): Record<Spin, Float64Array> {
    const flat = new Float64Array(this.orbitalNames.length);
    return { up: flat, down: flat };
  }

  /** The stores of all groups, were they whole. */
  get storedBytes(): number {
    const [{ max }, { length }] = [this.entriesPerColumn(), valuesOf(this.moves.others).values];
    return this.sizes().reduce((sum, { operations, count }) => {
      const isNarrow = hasOnlySigns(operations) && codeBitsFor(count, length, 2) > 0;
      return sum + count * (max + 3) * (isNarrow ? 4 : WIDE_ENTRY_BYTES);
    }, 0);
  }

  sectors(choice: SectorChoice): SectorPlan[] {
    const { terms, packing } = this.orbitals;
    const plans = this.orbitals.sectors(
      this,
      terms.areSpinsAlike && this.up === this.down && packing.kind !== "spinless",
      choice,
    );
    const symmetries = plans.flatMap(({ siteSymmetry, realForm }) =>
      [siteSymmetry ?? [], realForm ?? []].flat(),
    );
    this.groups = new Map(symmetries.map(({ operations, spinFlip }) => [operations, spinFlip !== 0]));
    return plans;
  }

  plainSector(total: number): SectorPlan {
    const plan = this.orbitals.plainSector(this, total);
    this.planFor(plan);
    return plan;
  }

  planFor(plan: SectorPlan): void {
    const { operations, spinFlip } = plan.siteSymmetry as SiteSymmetry;
    this.groups = new Map([[operations, spinFlip !== 0]]);
  }

  reference(): Determinant {
    this.lowest ??= lowConfiguration(this.orbitals.packing, this, this.moves.diagonal);
    return this.lowest;
  }

  energyOf(determinant: Determinant): number {
    const word = wordOf(this.orbitals.packing, determinant);
    if (word === null)
      throw new InputError(
        "solver.referenceUp: the sites cannot hold this determinant; give each spin one electron, and no site of a t-J model two.",
      );
    return diagonalOf(this.moves, word);
  }

  entriesPerColumn(): EntriesPerColumn {
    this.entries ??= summariseColumns(true, (record) => {
      const { packing } = this.orbitals;
      for (const word of randomConfigurations(packing, this, SAMPLED_COLUMNS).map(
        (own) => wordOf(packing, own) as bigint,
      ))
        record(1 + this.moves.others.filter(({ mask, pattern }) => (word & mask) === pattern).length);
    });
    return this.entries;
  }

  /** The stored rows take 8 bytes for each of the `unpackLength`, as far as they have a use for them. */
  tableBytes(threads: number, unpackLength = 0): { total: number; heap: number } {
    const { others, diagonal } = this.moves;
    const each = this.sizes().map(
      ({ count, order }) =>
        orbitBytes(count, bitsOf(this.orbitals.packing), order) +
        BESIDE_ORBIT_BYTES * count +
        moveTableBytes([...others, ...diagonal], order) +
        threads * Math.min(scratchBytes(others.length), 2 ** 17 + 32 * count * (others.length + 1)),
    );
    const total = each.reduce((sum, bytes) => sum + bytes, 0) + Math.min(8 * unpackLength, this.storedBytes);
    return { total, heap: Math.max(0, ...each) };
  }

  releaseTables(): void {
    this.matrices = new Map();
    this.budget = null;
  }

  open(plan: SectorPlan, reference: Determinant, unpackLength = Infinity): OpenedSector {
    const { siteSymmetry, realForm } = plan;
    const { spinFlip } = siteSymmetry as SiteSymmetry;
    this.budget ??= { bytes: 8 * unpackLength };
    const { budget } = this;
    const matrix = this.matrixOf(siteSymmetry as SiteSymmetry, budget);
    const basis = new PackedBasis(this.orbitals, plan, { up: this.up, down: this.down }, matrix.orbits);
    return new PackedSector(basis, matrix, this.isDiagonal, this.hasSinglePrecision, reference, (team) =>
      realForm && this.hasSinglePrecision
        ? realFormOn(this.matrixOf(realForm, budget), realForm, flipTurnsOf(this, spinFlip), team)
        : null,
    );
  }

  private matrixOf({ operations, spinFlip }: SiteSymmetry, budget: StoreBudget): OrbitMatrix {
    const known = this.matrices.getOrInsert(operations, []);
    known[Math.abs(spinFlip)] ??= new OrbitMatrix(
      this.orbitals.orbitsOf(this, operations, spinFlip !== 0),
      this.moves,
      budget,
    );
    return known[Math.abs(spinFlip)];
  }

  private sizes(): { operations: SiteOperation[]; count: number; order: number }[] {
    return Array.from(this.groups, ([operations, hasFlip]) => ({
      operations,
      count: this.orbitals.orbitCount(this, operations, hasFlip),
      order: operations.length * (hasFlip && this.orbitals.packing.kind === "electrons" ? 2 : 1),
    }));
  }
}
