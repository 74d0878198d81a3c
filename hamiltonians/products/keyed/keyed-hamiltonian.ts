// Columns of any one- and two-body terms, built on the fly between determinants that no table lists.
// A determinant's key is the numbers of its up and its down string. determinant-orbits.ts has those under a symmetry.

import type { ColumnsOnThreads } from "../../../solvers/coordinate/sparse/keyed-reader.ts";
import {
  type FoundKey,
  type Key,
  type KeyedEntries,
  type KeyedOperator,
  TICKET,
} from "../../../solvers/matrices/keyed-operator.ts";
import type { NamedState, StateChunk } from "../../../solvers/matrices/named-state.ts";
import { sharedCopy } from "../../../solvers/runtime/shared.ts";
import { bitstringOf, wordsFor } from "../../determinants/bitstring.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import type { Orbitals } from "../../determinants/label-group.ts";
import { lowDeterminants } from "../../determinants/low-determinants.ts";
import { isTie } from "../../determinants/ties.ts";
import type { Spin, Terms } from "../../operators/terms.ts";
import { orderOf, type Symmetry, withoutRepeats } from "../../symmetry/symmetry.ts";
import { bySpin } from "../general/diagonal.ts";
import type { Place } from "../selected/selected-sector.ts";
import { type ColumnTables, ColumnWriter, job } from "./column-writer.ts";
import { DeterminantOrbits } from "./determinant-orbits.ts";
import { StringLinks } from "./string-links.ts";
import { permutationGroupOf } from "./string-numbers.ts";

const LOW_DETERMINANTS = 1024;

/** The most single excitations of a string that add one label, if each orbital has a label of its own or not. */
function mostSinglesOfLabel({ labels, groupSize, orbitals, down }: Terms): number {
  const counts = new Int32Array(groupSize);
  for (const label of labels) counts[label]++;
  return down.electrons * Math.min(orbitals - down.electrons, Math.max(...counts));
}

/** As `ColumnTables` has them. A label that no excitation adds stays as it is. */
function partnersOf({ group, labels }: Orbitals, { permutations }: Symmetry): Int32Array {
  const partners = permutations.flatMap((permutation) => {
    const own = Array.from({ length: group.size }, (_, g) => group.subtract(0, g));
    for (const [p, movedP] of permutation.entries())
      for (const [q, movedQ] of permutation.entries())
        own[group.subtract(labels[movedP], labels[movedQ])] = group.subtract(labels[q], labels[p]);
    return own;
  });
  return sharedCopy(Int32Array, partners);
}

export class KeyedHamiltonian implements KeyedOperator, ColumnsOnThreads<ColumnTables> {
  readonly job = job;
  readonly tables: ColumnTables;
  readonly dimension: number;
  readonly maxColumnEntries: number;
  readonly maxRows: number;
  readonly largestEntry: number;
  readonly start: Key;
  private readonly terms: Terms;
  private readonly up: StringLinks;
  private readonly down: StringLinks;
  private readonly occupied: Record<Spin, Int32Array>;
  private readonly orbits: DeterminantOrbits;
  readonly writer: ColumnWriter;
  private readonly ownTicket = new Int32Array(TICKET);
  private readonly shift: number;

  /** The strings' links take up to `room` bytes. */
  constructor(
    private readonly place: Place,
    readonly upperBound: number,
    room: number,
  ) {
    const { terms, orbitals } = place.hamiltonian;
    const symmetry = withoutRepeats(place.plan.symmetry);
    const group = permutationGroupOf(symmetry.permutations);
    const share = terms.up === terms.down ? room : room / 2;
    const { up, down } = bySpin(
      terms,
      (spin) => new StringLinks(terms, spin, orbitals, group, Math.min(share, 2 ** 31)),
    );
    this.terms = terms;
    this.up = up;
    this.down = down;
    this.occupied = { up: new Int32Array(terms.up.electrons), down: new Int32Array(terms.down.electrons) };
    this.shift = group.shift;
    this.dimension = place.plan.labels.dimension;
    const upSingles = terms.up.electrons * (terms.orbitals - terms.up.electrons);
    const ownLinks = (spin: Spin): number =>
      terms[spin].mixes || terms.cross?.channelOf ? this[spin].maxLinks : 0;
    this.maxColumnEntries =
      1 + ownLinks("up") + ownLinks("down") + (terms.cross ? upSingles * mostSinglesOfLabel(terms) : 0);
    this.maxRows = up.numbers.maxOrbits;
    const isContact = terms.cross && !terms.cross.channelOf && !terms.up.mixes && !terms.down.mixes;
    const largest = isContact ? Math.abs(terms.cross?.values[0] ?? 0) : Number.POSITIVE_INFINITY;
    this.largestEntry = largest * Math.sqrt(orderOf(symmetry));
    const [upLinks, downLinks] = [up, down].map(({ electrons, words, values }) => ({
      electrons,
      words,
      values,
    }));
    this.tables = {
      up: upLinks,
      down: downLinks,
      orbitals: terms.orbitals,
      groupSize: terms.groupSize,
      maxColumnEntries: this.maxColumnEntries,
      cross: terms.cross,
      partners: partnersOf(orbitals, symmetry),
      symmetry: {
        group,
        up: up.numbers.types,
        down: down.numbers.types,
        characters: sharedCopy(Float64Array, symmetry.characters),
        spinFlip: symmetry.spinFlip,
      },
    };
    this.orbits = new DeterminantOrbits(this.tables.symmetry);
    this.writer = new ColumnWriter(this.tables);
    const [row, column] = this.keyOf(place.reference);
    this.start = [row, column];
  }

  get bytes(): number {
    const { up, down } = this;
    if (up.numbers.isFull || down.numbers.isFull) return Number.POSITIVE_INFINITY;
    return up.bytes + (up === down ? 0 : down.bytes);
  }

  lowKeys(): Key[] {
    const { hamiltonian, plan, reference } = this.place;
    const top = hamiltonian.energyOf(reference);
    return lowDeterminants(hamiltonian, plan.total, LOW_DETERMINANTS)
      .filter((determinant) => {
        const energy = hamiltonian.energyOf(determinant);
        return energy < top || isTie(energy, top);
      })
      .map((determinant) => this.keyOf(determinant))
      .flatMap(([row, column, overlap]): Key[] => (overlap === 0 ? [] : [[row, column]]));
  }

  diagonal(row: number, column: number): number {
    const { constant, density, orbitals: n } = this.terms;
    let energy = this.up.energies[row] + constant + this.down.energies[column >> this.shift];
    if (!density) return energy;
    const { up: ups, down: downs } = this.occupied;
    this.up.numbers.orbitalsOf(row << this.shift, ups);
    this.down.numbers.orbitalsOf(column, downs);
    for (let i = 0; i < ups.length; i++)
      for (let k = 0; k < downs.length; k++) energy += density[ups[i] * n + downs[k]];
    return energy;
  }

  offDiagonal(row: number, column: number, out: KeyedEntries): void {
    this.issueTicket(row, column, this.ownTicket, 0, true);
    this.writer.write(this.ownTicket, 0, out);
  }

  issueTicket(row: number, column: number, tickets: Int32Array, at: number, isFirst: boolean): boolean {
    const { up, down } = this;
    if (isFirst) {
      up.makeRoom();
      down.makeRoom();
    } else if (!up.hasRoom || !down.hasRoom) return false;
    tickets[at] = row;
    tickets[at + 1] = column;
    tickets[at + 2] = up.linksOf(row);
    tickets[at + 3] = down.linksOf(column >> this.shift);
    return true;
  }

  normOf(row: number, column: number): number {
    return this.orbits.locate(row << this.shift, column);
  }

  precedes(row: number, column: number, otherRow: number, otherColumn: number): boolean {
    return row === otherRow
      ? this.comesFirst("down", column, otherColumn)
      : this.comesFirst("up", row << this.shift, otherRow << this.shift);
  }

  names(): Pick<NamedState, "rowNames" | "columnNames"> {
    const rowNames = this.up.numbers.allBits();
    return { rowNames, columnNames: this.up === this.down ? rowNames : this.down.numbers.allBits() };
  }

  toNames({ rows, columns, amplitudes }: StateChunk): void {
    for (let i = 0; i < rows.length; i++) {
      const norm = this.normOf(rows[i], columns[i]);
      const sign = 1 - 2 * this.down.numbers.orbitalsOf(columns[i], this.occupied.down);
      for (const level of amplitudes) level[i] *= sign * norm;
      rows[i] <<= this.shift;
    }
  }

  keysOf({ rowNames, columnNames }: NamedState): (row: number, column: number) => FoundKey {
    const words = wordsFor(this.terms.orbitals);
    return (row, column) =>
      this.keyOfStrings(
        rowNames.slice(row * words, (row + 1) * words),
        columnNames.slice(column * words, (column + 1) * words),
      );
  }

  private keyOf({ up, down }: Determinant): FoundKey {
    const { orbitals } = this.terms;
    return this.keyOfStrings(bitstringOf(up, orbitals), bitstringOf(down, orbitals));
  }

  /** It overwrites the strings. */
  private keyOfStrings(up: Uint32Array, down: Uint32Array): FoundKey {
    const { orbits, shift } = this;
    const [upTurn, downTurn] = [
      this.up.numbers.toRepresentative(up, 0),
      this.down.numbers.toRepresentative(down, 0),
    ];
    const overlap = orbits.locate(
      (this.up.orbitOf(up, 0) << shift) + (upTurn >> 1),
      (this.down.orbitOf(down, 0) << shift) + (downTurn >> 1),
    );
    return [orbits.row, orbits.column, (upTurn ^ downTurn) & 1 ? -overlap : overlap];
  }

  /** Dense storage sorts strings by label, then by the least of their images, and then as binary numbers. */
  private comesFirst(spin: Spin, s: number, t: number): boolean {
    const { orbitals, stringOrder = [] } = this.place.hamiltonian;
    const [own, other] = [s, t].map((string) => {
      this[spin].numbers.orbitalsOf(string, this.occupied[spin]);
      const occupied = Array.from(this.occupied[spin]);
      const images = stringOrder.map((permutation) =>
        occupied.reduce((sum, p) => sum + 2 ** permutation[p], 0),
      );
      return [
        orbitals.group.total(occupied.map((p) => orbitals.labels[p])),
        Math.min(...images),
        ...occupied.reverse(),
      ];
    });
    const place = own.findIndex((value, i) => value !== other[i]);
    return own[place] < other[place];
  }
}
