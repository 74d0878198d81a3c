// The single excitations E(p→q) = c†_q c_p between the strings of one spin, in the order that a kernel reads them.
import { type Allocator, SHARED } from "./allocator.ts";
import { Excitations } from "./excitations.ts";
import type { Orbitals } from "./label-group.ts";
import { binomial, ExcitedRanks, Ranking } from "./ranking.ts";
import { listOrbitals, type StringList } from "./strings.ts";

/**
 * How entries are grouped into lists. A list ends where the next one begins.
 * - "source": those of string s into label g begin at s * stride + start[s * (labels + 1) + g].
 *   Every string has `stride` entries, so 16 bits hold a start.
 * - "label": the same lists begin at start[g * strings + s], so that those into one label lie together.
 * - "pair": those of p→q from the strings of label g begin at start[(g * orbitals + p) * orbitals + q].
 */
export type TableOrder = "source" | "label" | "pair";

/** Plain data, for workers. */
export interface ExcitationTable<Order extends TableOrder = TableOrder> {
  order: Order;
  stride: number;
  start: Order extends "source" ? Uint16Array : Int32Array;
  /** 2 * target + parity, where E(p→q) |source⟩ = (-1)^parity |target⟩. */
  entries: Int32Array;
  /** By entry, what its list does not tell: p * orbitals + q in the order "label", if asked for. Else empty. */
  pairs: Int32Array;
  /** By entry, in the order "pair". Else empty. */
  sources: Int32Array;
}

const NONE = new Int32Array(0);

/** With zeroed starts for so many lists, and no room for entries yet. */
export function emptyTable<Order extends TableOrder>(
  order: Order,
  lists: number,
  allocator: Allocator,
  stride = 0,
): ExcitationTable<Order> {
  const start = allocator.allocate<Uint16Array | Int32Array>(
    order === "source" ? Uint16Array : Int32Array,
    lists + 1,
  ) as ExcitationTable<Order>["start"];
  return { order, stride, start, entries: NONE, pairs: NONE, sources: NONE };
}

/** Turns counts, each one place too far, into starts. Gives the total: infinite if 32 bits cannot index it. */
export function countsToStarts(start: Int32Array): number {
  let total = 0;
  for (let i = 0; i < start.length; i++) {
    total += start[i];
    start[i] = total;
  }
  return total < 2 ** 31 ? total : Number.POSITIVE_INFINITY;
}

/** The same starts, with room for so many entries. */
export function withRoom<Order extends TableOrder>(
  { order, stride, start }: ExcitationTable<Order>,
  length: number,
  hasPairs: boolean,
  allocator: Allocator,
): ExcitationTable<Order> {
  const room = (isUsed: boolean): Int32Array => allocator.allocate(Int32Array, isUsed ? length : 0);
  return {
    order,
    stride,
    start,
    entries: room(true),
    pairs: room(hasPairs),
    sources: room(order === "pair"),
  };
}

/**
 * Sorts the excitations of one string after another into a table. One pass counts them, for `countsToStarts`,
 * and a second one fills; the order "source" needs only the second. Threads may share a table, but not in the order "pair".
 */
export class TableBuilder {
  /** For the caller to set: the entries of the next string, and their p * orbitals + q if the table needs them. */
  readonly entries: Int32Array;
  readonly pairs: Int32Array;
  /** For the caller to set too, in the order "source": the label of each entry's target. */
  readonly targetLabels: Int32Array;
  /** By list: where its next entry goes. */
  private readonly next: Int32Array;

  constructor(
    private readonly table: ExcitationTable,
    private readonly strings: StringList,
    private readonly orbitals: number,
    private readonly isCounting: boolean,
  ) {
    const room = strings.electrons * (orbitals - strings.electrons + 1);
    this.entries = new Int32Array(room);
    this.pairs = new Int32Array(room);
    this.targetLabels = new Int32Array(room);
    this.next =
      table.order === "pair"
        ? Int32Array.from(isCounting ? NONE : table.start)
        : new Int32Array(strings.blockStart.length - 1);
  }

  write(source: number, count: number): void {
    if (this.table.order === "pair") this.writeByPair(source, count);
    else if (this.table.order === "label") this.writeByLabel(source, count);
    else this.writeBySource(source, count);
  }

  private writeBySource(source: number, count: number): void {
    const { next, entries, targetLabels } = this;
    const { start, stride, entries: sorted } = this.table;
    for (let label = 0; label < next.length; label++) next[label] = 0;
    for (let m = 0; m < count; m++) next[targetLabels[m]]++;
    for (let label = 0, used = 0; label < next.length; label++) {
      const length = next[label];
      next[label] = source * stride + used;
      used += length;
      start[source * (next.length + 1) + label + 1] = used;
    }
    for (let m = 0; m < count; m++) sorted[next[targetLabels[m]]++] = entries[m];
  }

  private writeByLabel(source: number, count: number): void {
    const { next, entries, pairs, table } = this;
    const { size, labelOf } = this.strings;
    if (this.isCounting) {
      for (let m = 0; m < count; m++) table.start[labelOf[entries[m] >> 1] * size + source + 1]++;
      return;
    }
    for (let label = 0; label < next.length; label++) next[label] = table.start[label * size + source];
    for (let m = 0; m < count; m++) {
      const at = next[labelOf[entries[m] >> 1]]++;
      table.entries[at] = entries[m];
      if (at < table.pairs.length) table.pairs[at] = pairs[m];
    }
  }

  private writeByPair(source: number, count: number): void {
    const { next, entries, pairs, table } = this;
    const firstList = this.strings.labelOf[source] * this.orbitals * this.orbitals;
    for (let m = 0; m < count; m++) {
      if (this.isCounting) table.start[firstList + pairs[m] + 1]++;
      else {
        const at = next[firstList + pairs[m]]++;
        table.entries[at] = entries[m];
        table.sources[at] = source;
      }
    }
  }
}

/** What `completeTable` takes in the order "source". */
export const sourceTableBytes = (orbitals: number, electrons: number, labels: number): number =>
  binomial(orbitals, electrons) * (4 * electrons * (orbitals - electrons) + 2 * (labels + 1));

function indicesByRank(strings: StringList, ranking: Ranking): Int32Array {
  const [indices, occupied] = [new Int32Array(strings.size), new Int32Array(strings.electrons)];
  for (let s = 0; s < strings.size; s++) {
    listOrbitals(strings, s, occupied);
    indices[ranking.rank(occupied)] = s;
  }
  return indices;
}

/** Every excitation, for `strings` that are all of their filling. The order "pair" includes p→p. */
export function completeTable<Order extends "source" | "pair">(
  strings: StringList & { indexOfRank?: Int32Array },
  { group, labels }: Orbitals,
  order: Order,
  allocator: Allocator = SHARED,
): ExcitationTable<Order> {
  const [n, { size, electrons, blockStart }] = [labels.length, strings];
  const [ranking, excitations] = [new Ranking(n, electrons), new Excitations(strings, labels)];
  const [ranks, indexOfRank] = [
    new ExcitedRanks(ranking),
    strings.indexOfRank ?? indicesByRank(strings, ranking),
  ];
  const [byPair, singles] = [order === "pair", electrons * (n - electrons)];
  const pass = (table: ExcitationTable, isCounting: boolean): void => {
    const builder = new TableBuilder(table, strings, n, isCounting);
    for (let s = 0; s < size; s++) {
      excitations.load(s);
      if (!isCounting) excitations.writeRankedSingles(ranks, indexOfRank, builder.entries);
      if (byPair) {
        listPairs(excitations.addSingles().addOccupations(), n, builder.pairs);
        builder.entries.fill(2 * s, singles);
      } else excitations.writeTargetLabels(group, builder.targetLabels);
      builder.write(s, byPair ? singles + electrons : singles);
    }
  };
  const empty = byPair
    ? emptyTable(order, (blockStart.length - 1) * n * n, allocator)
    : emptyTable(order, size * blockStart.length - 1, allocator, singles);
  if (byPair) pass(empty, true);
  const length = byPair ? countsToStarts(empty.start as Int32Array) : size * singles;
  const table = withRoom(empty, length, false, allocator);
  pass(table, false);
  return table;
}

function listPairs({ first, count }: Excitations, orbitals: number, out: Int32Array): void {
  for (let m = 0; m < count; m++) out[m] = (first[m] >> 16) * orbitals + (first[m] & 0xffff);
}
