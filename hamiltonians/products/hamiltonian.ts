import type { Determinant, Filling } from "../determinants/determinant.ts";
import type { SiteTerms } from "../operators/site-terms.ts";
import type { Spin, Terms } from "../operators/terms.ts";
import type { OrbitalName, OrbitalSpace } from "../symmetry/orbital-space.ts";
import type { SectorChoice, SectorPlan } from "../symmetry/sectors.ts";
import type { EntriesPerColumn } from "./entries-per-column.ts";
import type { OpenedSector } from "./opened-sector.ts";

/** An operator sum at one filling, with its product. Nothing that grows with the space is built until a sector is opened. */
export interface Hamiltonian extends Readonly<Filling> {
  readonly orbitals: OrbitalSpace;
  readonly orbitalNames: OrbitalName[];
  readonly isDiagonal: boolean;
  /** Whether a coefficient of H is complex. */
  readonly isComplex: boolean;
  /** Whether its product is faster in single precision. */
  readonly hasSinglePrecision?: boolean;
  /** The tables for sparse storage, which also give observables their labels. */
  readonly terms: Terms;
  /** Only the product on sites has them. */
  readonly siteTerms?: SiteTerms;
  /** Only the product on packed words has these: what its stored rows would take, and a bound on how far below zero H reaches off the diagonal. */
  readonly storedBytes?: number;
  readonly offDiagonalDepth?: number;
  /** Their sums put determinants roughly in order. */
  readonly orbitalEnergies: Record<Spin, Float64Array>;
  /** A number that no eigenvalue exceeds, where a close one is known. */
  readonly upperBound?: number;
  /** On dense storage, the strings of one label follow their orbits under these permutations. */
  readonly stringOrder?: Int32Array[];
  /** The sectors that are not empty. Those equivalent to the total label `preferred` are given with that label. */
  sectors(choice: SectorChoice, preferred?: number): SectorPlan[];
  /** All determinants of one total label. */
  plainSector(total: number): SectorPlan;
  /** The lowest determinant of a total label. */
  reference(total: number): Determinant;
  energyOf(determinant: Determinant): number;
  entriesPerColumn(total: number): EntriesPerColumn;
  /** What the tables of dense storage take, in all and of the one WebAssembly memory. */
  tableBytes(threads: number, unpackLength?: number): { total: number; heap: number };
  /** Where the tables depend on a sector's group: makes `tableBytes` and `storedBytes` those of this sector alone. */
  planFor?(plan: SectorPlan): void;
  /** Lets go of the tables that its sectors share. Those that are open keep working. */
  releaseTables(): void;
  /** On dense storage. A product that can work in batches unpacks up to `unpackLength` amplitudes at a time. */
  open(plan: SectorPlan, reference: Determinant, unpackLength?: number): OpenedSector;
}
