// The transposition of the site-basis product, over ranks. A rank works on the panels of its own bands. Their own lines
// lie in its rows. Their other lines lie in every row, as one segment for each band: together, its slab.
import type { Parcels } from "../../../solvers/runtime/ranks.ts";
import { BAND_HEIGHT, bandOf } from "../../bases/site/bands.ts";
import { mapOf, type SiteLayout } from "../../bases/site/site-layout.ts";

type Places = Omit<Parcels, "values">;

/** A segment is four integers: its place in the vector, its place in a buffer, its length, and 1 if that is the slab. */
export const SEGMENT = 4;

export interface Round {
  /** Of the buffer that leaves this rank, and of its slab. Its own segments go straight to the slab. */
  sent: Places;
  slab: Places;
  sentLength: number;
  slabLength: number;
  segments: number;
}

export class SlabPlan {
  /** Turns of dealing out the bands of down orbits. */
  readonly turns: number;
  private readonly rows: number;
  private readonly columns: number;
  private readonly rowsOf: number[][];

  /** A round covers `turnsPerRound` bands of each rank. */
  constructor(
    private readonly layout: SiteLayout,
    private readonly ranks: { rank: number; size: number },
    readonly turnsPerRound: number,
  ) {
    this.rows = layout.up.typeOf.length;
    this.columns = layout.down.typeOf.length;
    this.turns = Math.ceil(this.columns / BAND_HEIGHT / ranks.size);
    this.rowsOf = Array.from({ length: ranks.size }, (_, rank) =>
      Array.from({ length: Math.ceil(this.rows / BAND_HEIGHT / ranks.size) * BAND_HEIGHT }, (_, i) => {
        return bandOf(rank, Math.floor(i / BAND_HEIGHT), ranks.size) * BAND_HEIGHT + (i % BAND_HEIGHT);
      }).filter((a) => a < this.rows),
    );
  }

  /** The first turn of each round. With spin flip the last bands go first, since they set the rows that the others add to. */
  get firstTurns(): number[] {
    const rounds = Math.ceil(this.turns / this.turnsPerRound);
    return Array.from({ length: rounds }, (_, i) => (rounds - 1 - i) * this.turnsPerRound);
  }

  /**
   * In the slab, block (a, b) of the round's band i begins at starts[i * rows + a] + the layout's `blockAt`.
   * Without `tables` it only counts.
   */
  round(firstTurn: number, tables?: { starts: Int32Array; segments: Int32Array }): Round {
    const { layout, rows, turnsPerRound, rowsOf } = this;
    const { rank: own, size } = this.ranks;
    const [sent, slab] = [0, 1].map(() => ({ counts: new Int32Array(size), starts: new Int32Array(size) }));
    let [sentLength, slabLength, segments] = [0, 0, 0];
    const note = (a: number, from: number, place: number, length: number, isSlab: number): void => {
      if (length === 0) return;
      const at = SEGMENT * segments++;
      if (!tables) return;
      tables.segments[at] = layout.rowStart[a] + from;
      tables.segments[at + 1] = place;
      tables.segments[at + 2] = length;
      tables.segments[at + 3] = isSlab;
    };
    for (let other = 0; other < size; other++) {
      [sent.starts[other], slab.starts[other]] = [sentLength, slabLength];
      for (let i = 0; i < turnsPerRound; i++) {
        const [mine, theirs] = [own, other].map((rank) => BAND_HEIGHT * bandOf(rank, firstTurn + i, size));
        for (const a of rowsOf[other]) {
          const from = this.placeIn(a, mine);
          const length = this.placeIn(a, mine + BAND_HEIGHT) - from;
          if (tables) tables.starts[i * rows + a] = slabLength - from;
          if (other === own) note(a, from, slabLength, length, 1);
          slabLength += length;
        }
        for (const a of other === own ? [] : rowsOf[own]) {
          const from = this.placeIn(a, theirs);
          const length = this.placeIn(a, theirs + BAND_HEIGHT) - from;
          note(a, from, sentLength, length, 0);
          sentLength += length;
        }
      }
      if (other === own) continue;
      sent.counts[other] = sentLength - sent.starts[other];
      slab.counts[other] = slabLength - slab.starts[other];
    }
    return { sent, slab, sentLength, slabLength, segments };
  }

  /** Where the blocks from the down orbit b on begin in row a. With spin flip, other lines end before the block (a, a). */
  private placeIn(a: number, b: number): number {
    const { layout, columns } = this;
    const row = layout.up.typeOf[a] * columns;
    const end = layout.spinFlip ? Math.min(a, b) : b;
    if (end < columns) return layout.blockAt[row + end];
    return layout.blockAt[row + columns - 1] + layout.counts[mapOf(layout, a, columns - 1)];
  }
}
