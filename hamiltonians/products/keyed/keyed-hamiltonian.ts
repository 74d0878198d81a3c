// Columns of any one- and two-body terms, built on the fly between determinants that no table lists.
// A determinant's key is the numbers of its up and its down string.
import type { Key, KeyedEntries, KeyedOperator } from "../../../solvers/matrices/keyed-operator.ts";
import type { NamedState } from "../../../solvers/matrices/named-state.ts";
import { bitstringOf, wordsFor } from "../../determinants/bitstring.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { SIGNS } from "../../determinants/excitation-signs.ts";
import { lowDeterminants } from "../../determinants/low-determinants.ts";
import { binomial } from "../../determinants/ranking.ts";
import { isTie } from "../../determinants/ties.ts";
import type { CrossTerms, Spin, Terms } from "../../operators/terms.ts";
import { bySpin } from "../general/diagonal.ts";
import type { Place } from "../selected/selected-sector.ts";
import { StringLinks } from "./string-links.ts";

/** Rows have a table each, which must fit beside the buckets. */
const MAX_STRINGS = 2 ** 26;
const LOW_DETERMINANTS = 1024;

/** The most single excitations of a string that add one label, if each orbital has a label of its own or not. */
function mostSinglesOfLabel({ labels, groupSize, orbitals, down }: Terms): number {
  const counts = new Int32Array(groupSize);
  for (const label of labels) counts[label]++;
  return down.electrons * Math.min(orbitals - down.electrons, Math.max(...counts));
}

export class KeyedHamiltonian implements KeyedOperator {
  readonly dimension: number;
  readonly maxColumnEntries: number;
  readonly maxRows: number;
  readonly start: Key;
  private readonly terms: Terms;
  private readonly up: StringLinks;
  private readonly down: StringLinks;
  private readonly occupied: Record<Spin, Int32Array>;
  /** By label g: -g. */
  private readonly negatives: Int32Array;

  /** The strings' links take up to `room` bytes. */
  constructor(
    private readonly place: Place,
    readonly upperBound: number,
    room: number,
  ) {
    const { terms, orbitals } = place.hamiltonian;
    const share = terms.up === terms.down ? room : room / 2;
    const { up, down } = bySpin(
      terms,
      (spin) => new StringLinks(terms, spin, orbitals, Math.min(share, 2 ** 31)),
    );
    this.terms = terms;
    this.up = up;
    this.down = down;
    this.occupied = { up: new Int32Array(terms.up.electrons), down: new Int32Array(terms.down.electrons) };
    this.negatives = Int32Array.from({ length: terms.groupSize }, (_, g) => orbitals.group.subtract(0, g));
    this.dimension = place.plan.labels.dimension;
    const upSingles = terms.up.electrons * (terms.orbitals - terms.up.electrons);
    const ownLinks = (spin: Spin): number =>
      terms[spin].mixes || terms.cross?.channelOf ? this[spin].maxLinks : 0;
    this.maxColumnEntries =
      1 + ownLinks("up") + ownLinks("down") + (terms.cross ? upSingles * mostSinglesOfLabel(terms) : 0);
    this.maxRows = Math.min(MAX_STRINGS, binomial(terms.orbitals, terms.up.electrons));
    this.start = this.keyOf(place.reference);
  }

  get bytes(): number {
    const { up, down } = this;
    if (up.strings.size > 0.75 * MAX_STRINGS) return Number.POSITIVE_INFINITY;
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
      .map((determinant) => this.keyOf(determinant));
  }

  diagonal(up: number, down: number): number {
    const { constant, density, orbitals: n } = this.terms;
    let energy = this.up.energies[up] + constant + this.down.energies[down];
    if (!density) return energy;
    const ups = this.up.orbitalsOf(up, this.occupied.up);
    const downs = this.down.orbitalsOf(down, this.occupied.down);
    for (let i = 0; i < ups.length; i++)
      for (let k = 0; k < downs.length; k++) energy += density[ups[i] * n + downs[k]];
    return energy;
  }

  offDiagonal(up: number, down: number, out: KeyedEntries): number {
    const { cross } = this.terms;
    this.up.makeRoom();
    this.down.makeRoom();
    const upLinks = this.up.linksOf(up);
    const downLinks = this.down.linksOf(down);
    let count = this.addOwn("up", upLinks, down, out, 0);
    count = this.addOwn("down", downLinks, up, out, count);
    return cross ? this.addCross(cross, upLinks, downLinks, out, count) : count;
  }

  precedes(up: number, down: number, otherUp: number, otherDown: number): boolean {
    return up === otherUp ? this.comesFirst("down", down, otherDown) : this.comesFirst("up", up, otherUp);
  }

  names(): Pick<NamedState, "rowNames" | "columnNames"> {
    const words = wordsFor(this.terms.orbitals);
    const [rowNames, columnNames] = [this.up, this.down].map(({ strings }) =>
      strings.bits.subarray(0, strings.size * words),
    );
    return { rowNames, columnNames };
  }

  keysOf({ rowNames, columnNames }: NamedState): (row: number, column: number) => Key {
    const words = wordsFor(this.terms.orbitals);
    return (row, column) => [
      this.up.numberOf(rowNames, row * words),
      this.down.numberOf(columnNames, column * words),
    ];
  }

  private keyOf({ up, down }: Determinant): Key {
    const { orbitals } = this.terms;
    return [
      this.up.numberOf(bitstringOf(up, orbitals), 0),
      this.down.numberOf(bitstringOf(down, orbitals), 0),
    ];
  }

  /** The other spin's string stays. A single excitation p→q also has Σ_r (qp|rr), over that string's electrons. */
  private addOwn(spin: Spin, links: number, other: number, out: KeyedEntries, from: number): number {
    const isUp = spin === "up";
    const { words, values } = isUp ? this.up : this.down;
    const { groupSize, cross, orbitals: n } = this.terms;
    const end = words[links + groupSize + 1];
    if (words[links + groupSize] === end) return from;
    const others = isUp
      ? this.down.orbitalsOf(other, this.occupied.down)
      : this.up.orbitalsOf(other, this.occupied.up);
    const targets = isUp ? out.rows : out.columns;
    const kept = isUp ? out.columns : out.rows;
    let count = from;
    for (let at = words[links + groupSize], k = words[links + groupSize + 2]; at < end; at += 2, k++) {
      let value = values[k];
      if (words[at + 1] >= 0 && cross?.channelOf) {
        const { rowAt, channelOf } = cross;
        const pair = words[at + 1] >> 1;
        let field = 0;
        for (let i = 0; i < others.length; i++) {
          const occupation = others[i] * (n + 1);
          field +=
            cross.values[isUp ? rowAt[pair] + channelOf[occupation] : rowAt[occupation] + channelOf[pair]];
        }
        value += SIGNS[words[at + 1] & 1] * field;
      }
      targets[count] = words[at];
      kept[count] = other;
      out.values[count] = value;
      count += +(value !== 0);
    }
    return count;
  }

  /** An up excitation that adds a label pairs with each down excitation that takes it away. */
  private addCross(
    cross: CrossTerms,
    upLinks: number,
    downLinks: number,
    out: KeyedEntries,
    from: number,
  ): number {
    const { rows, columns, values } = out;
    const { rowAt, channelOf, values: integrals } = cross;
    const ups = this.up.words;
    const downs = this.down.words;
    const { negatives } = this;
    let count = from;
    for (let label = 0; label < negatives.length; label++) {
      const first = downs[downLinks + negatives[label]];
      const last = downs[downLinks + negatives[label] + 1];
      for (let i = ups[upLinks + label], end = ups[upLinks + label + 1]; i < end; i += 2) {
        const entry = ups[i];
        if (channelOf) {
          for (let k = first, at = rowAt[ups[i + 1]]; k < last; k += 2) {
            const value = integrals[at + channelOf[downs[k + 1]]];
            rows[count] = entry >> 1;
            columns[count] = downs[k] >> 1;
            values[count] = SIGNS[(entry ^ downs[k]) & 1] * value;
            count += +(value !== 0);
          }
          continue;
        }
        for (let k = first, coupling = integrals[0]; k < last; k += 2) {
          rows[count] = entry >> 1;
          columns[count] = downs[k] >> 1;
          values[count++] = SIGNS[(entry ^ downs[k]) & 1] * coupling;
        }
      }
    }
    return count;
  }

  /** Dense storage sorts strings by label, then by the least of their images, and then as binary numbers. */
  private comesFirst(spin: Spin, s: number, t: number): boolean {
    const { orbitals, stringOrder = [] } = this.place.hamiltonian;
    const [own, other] = [s, t].map((string) => {
      const occupied = Array.from(this[spin].orbitalsOf(string, this.occupied[spin]));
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
