// The rows of a source vector that the rows of a target are made from, in the site basis.
//
// All determinants of an up orbit a lie in its cross: the blocks (a, b) of its own row and, with spin flip, the blocks
// (b, a) of the later rows. Over ranks, a rank asks for the crosses that a batch of its target rows needs, and each rank
// sends the blocks that it holds.

import { mostOver, onAnyRank, type Ranks } from "../../../solvers/runtime/ranks.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { State } from "../basis.ts";
import { rankOfOrbit } from "./bands.ts";
import { SiteCoordinates } from "./site-coordinates.ts";
import type { SiteDeterminants } from "./site-determinants.ts";
import { blockStartOf, isEmptyRow, mapOf, type SiteLayout } from "./site-layout.ts";

/** Plain data, for workers. It holds until the next batch is asked for. */
export interface RowBatch {
  /** Up orbits of the target, none of them empty. */
  targets: Int32Array;
  /** The source's vector, or the crosses that were fetched. */
  values: Float64Array;
  /** For each up orbit of the source: where its cross begins. Null for the vector itself. */
  crossAt: Int32Array | null;
}

export interface RowDemand {
  /** The up strings of the source that a row of the target reads: no more than there are sites. */
  stringsOf(target: number): number[];
  /** A batch ends once it has so many coordinates of the target. */
  coordinates?: number;
}

/** Unless its length is given, a buffer takes this share of a rank's part, and no less than so many real numbers. */
const BUFFER = { share: 1 / 8, least: 2 ** 17 };

const bufferLengthFor = (part: number): number => Math.max(BUFFER.least, Math.ceil(BUFFER.share * part));

/** At most what a rank takes to fetch rows, from the real numbers in its part and in the crosses of one target row. */
export const fetchingBytes = (part: number, crosses: number): number =>
  3 * 8 * (bufferLengthFor(part) + crosses);

/** Reads the rows of a batch, on any thread. */
export class RowReader {
  /** ⟨up, d|x⟩ by down string d, for the row that was read last. */
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
  private readonly coordinates: SiteCoordinates;
  private up = -1;

  constructor(private readonly layout: SiteLayout) {
    this.coordinates = new SiteCoordinates(layout);
    this.real = new Float64Array(layout.down.size);
    this.imaginary = new Float64Array(layout.down.size);
  }

  read(up: number, { values, crossAt }: RowBatch): void {
    if (up === this.up) return;
    const cross = crossAt ? crossAt[this.layout.up.orbitOf[up]] : -1;
    this.coordinates.readRow(up, values, this.real, this.imaginary, cross);
    this.up = up;
  }
}

class CrossFetcher {
  /** For each up orbit, the rank that holds its row; and the orbits of this rank, rising. */
  private readonly holders: Int32Array;
  private readonly held: Int32Array;
  private sent = new Float64Array(0);
  private received = new Float64Array(0);
  private values: Float64Array = new Float64Array(0);
  private readonly crossAt: Int32Array;

  constructor(
    private readonly layout: SiteLayout,
    private readonly vector: Float64Array,
    private readonly ranks: Ranks,
    private readonly bufferLength: number,
  ) {
    this.holders = Int32Array.from(layout.up.typeOf, (_, a) => rankOfOrbit(a, ranks.size));
    this.held = Int32Array.from(this.holders.keys()).filter((a) => this.holders[a] === ranks.rank);
    this.crossAt = sharedArray(Int32Array, this.holders.length);
  }

  /** The crosses of these orbits, block after block. It is collective. */
  fetch(orbits: number[]): Pick<RowBatch, "values" | "crossAt"> {
    const { layout, holders, crossAt } = this;
    const counts = new Int32Array(this.ranks.size);
    let total = 0;
    for (const a of orbits) {
      crossAt[a] = total;
      total += this.rowLength(a);
      counts[holders[a]] += this.rowLength(a);
      for (let b = a + 1; layout.spinFlip && b < holders.length; b++) {
        const length = layout.counts[mapOf(layout, b, a)];
        counts[holders[b]] += length;
        total += length;
      }
    }
    if (total > this.received.length) {
      this.received = new Float64Array(total + this.bufferLength);
      this.values = sharedArray(Float64Array, this.received.length);
    }
    const next = startsOf(counts);
    this.exchange(orbits, counts, next);
    const { received, values } = this;
    for (const a of orbits) {
      let at = crossAt[a];
      const take = (holder: number, length: number): void => {
        for (let from = next[holder], end = from + length; from < end;) values[at++] = received[from++];
        next[holder] += length;
      };
      take(holders[a], this.rowLength(a));
      for (let b = a + 1; layout.spinFlip && b < holders.length; b++)
        take(holders[b], layout.counts[mapOf(layout, b, a)]);
    }
    return { values, crossAt };
  }

  /** Many ranks may ask one for its rows at once. So all parcels go in as many slices as keep every buffer short. */
  private exchange(orbits: number[], counts: Int32Array, starts: Int32Array): void {
    const { ranks } = this;
    const wishes = ranks.gather(orbits);
    const lengths = wishes.map((wish) => this.pack(wish, 0, 0, 0));
    const total = lengths.reduce((sum, length) => sum + length);
    const slices = Math.ceil(mostOver(ranks, total) / this.bufferLength);
    const cut = (length: number, slice: number): number => Math.floor((length * slice) / slices);
    for (let slice = 0; slice < slices; slice++) {
      const share = (length: number): number => cut(length, slice + 1) - cut(length, slice);
      const sentCounts = Int32Array.from(lengths, share);
      const sentStarts = startsOf(sentCounts);
      if (this.sent.length === 0) this.sent = new Float64Array(this.bufferLength + ranks.size);
      for (const [r, wish] of wishes.entries())
        this.pack(wish, cut(lengths[r], slice), cut(lengths[r], slice + 1), sentStarts[r]);
      ranks.exchange(
        { values: this.sent, counts: sentCounts, starts: sentStarts },
        {
          values: this.received,
          counts: counts.map(share),
          starts: starts.map((start, r) => start + cut(counts[r], slice)),
        },
      );
    }
  }

  /** Gives the length of this rank's blocks in these crosses, and copies their numbers `from` one `to` another. */
  private pack(orbits: number[], from: number, to: number, place: number): number {
    const { layout, held, vector, sent } = this;
    let passed = 0;
    const put = (start: number, length: number): void => {
      for (let i = Math.max(from, passed), end = Math.min(to, passed + length); i < end; i++)
        sent[place + i - from] = vector[start + i - passed];
      passed += length;
    };
    for (const a of orbits) {
      put(layout.rowStart[a], layout.rowStart[a + 1] - layout.rowStart[a]);
      for (let i = 0; layout.spinFlip && i < held.length; i++)
        if (held[i] > a) put(blockStartOf(layout, held[i], a), layout.counts[mapOf(layout, held[i], a)]);
    }
    return passed;
  }

  /** On the rank that holds it. */
  private rowLength(a: number): number {
    const { layout } = this;
    const columns = layout.down.typeOf.length;
    const last = layout.spinFlip ? a : columns - 1;
    return layout.blockAt[layout.up.typeOf[a] * columns + last] + layout.counts[mapOf(layout, a, last)];
  }
}

function startsOf(counts: Int32Array): Int32Array {
  const starts = new Int32Array(counts.length);
  for (let r = 1; r < counts.length; r++) starts[r] = starts[r - 1] + counts[r - 1];
  return starts;
}

/** Over ranks, making it and each of its steps are collective. */
export class RowSource {
  private readonly fetcher: CrossFetcher | null = null;
  private readonly mostOrbits: number = Infinity;

  /** A rank fetches about `bufferLength` real numbers at a time. */
  constructor(
    private readonly source: State<SiteDeterminants>,
    private readonly ranks: Ranks,
    bufferLength?: number,
  ) {
    const { layout } = source.basis;
    if (!layout.part) return;
    const room = bufferLength ?? bufferLengthFor(mostOver(ranks, layout.part.length));
    this.fetcher = new CrossFetcher(layout, source.vector, ranks, room);
    this.mostOrbits = room / (layout.components * layout.down.size);
  }

  /** All rows of the target. Every rank takes equally many steps, so a batch may be empty. */
  *batches(target: SiteLayout, { stringsOf, coordinates = Infinity }: RowDemand): Generator<RowBatch> {
    const { source, fetcher, mostOrbits } = this;
    const { orbitOf } = source.basis.layout.up;
    const rows = Int32Array.from(target.up.typeOf.keys()).filter((a) => !isEmptyRow(target, a));
    for (let next = 0; onAnyRank(this.ranks, next < rows.length);) {
      const [first, orbits] = [next, new Set<number>()];
      for (let length = 0; next < rows.length && length < coordinates && orbits.size < mostOrbits; next++) {
        length += target.rowStart[rows[next] + 1] - target.rowStart[rows[next]];
        for (const up of fetcher ? stringsOf(rows[next]) : []) orbits.add(orbitOf[up]);
      }
      const fetched = fetcher ? fetcher.fetch([...orbits]) : { values: source.vector, crossAt: null };
      yield { targets: rows.slice(first, next), ...fetched };
    }
  }
}
