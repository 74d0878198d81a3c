import { touch } from "../../matrices/operator.ts";
import type { ColumnBatch } from "../state/batch.ts";
import { isPicked, type Pick } from "./pick.ts";
import type { Score } from "./score.ts";
import { AMPLITUDE, COORDINATE, ENTRY, REST, Shortlist } from "./shortlist.ts";
import { TopK } from "./top-k.ts";
import { Window } from "./window.ts";

const SHORTEST = 512;
/** Each list is about this much longer than the one before, up to this share of all coordinates. */
const RATIO = 8;
const LONGEST_SHARE = 1 / 40;
/** About so many coordinates of large |x| are scored at every step, since their bounds would be loose. */
const HEAVY = 16;
const MOST_HEAVY = 1e5;

/**
 * The exact greedy pick at about the cost of a column. Nested shortlists hold the coordinates of highest
 * bound. A pick reads the shortest one, and a longer one only when the winner does not reach its floor.
 */
export class GreedyLists implements Pick {
  private lists: Shortlist[] = [];
  /** The coordinates that were stored when the lists got their lengths. */
  private laidOutFor = 0;
  private readonly topK: TopK;
  private readonly window: Window;
  private readonly shortest: number;
  private readonly heavy: Int32Array;
  private heavyCount = 0;
  /** Coordinates that need a closer look. */
  private readonly suspects: Int32Array;
  /** The least |x| that is heavy. */
  private cut: number;

  constructor(
    private readonly score: Score,
    private readonly batch: ColumnBatch,
    batchSize: number,
    shortest = SHORTEST,
  ) {
    this.topK = new TopK(score);
    this.window = new Window(score);
    this.shortest = shortest + 4 * batchSize;
    this.heavy = new Int32Array(Math.min(score.state.x.length, MOST_HEAVY + batchSize));
    this.suspects = new Int32Array(score.state.maxColumnEntries + 3);
    this.cut = Math.sqrt(score.state.squaredLength / 1024);
    this.forget();
  }

  choose(picked: Int32Array): number {
    const { size } = this.score.state;
    if (this.window.expired() || this.heavyCount > 16 * HEAVY || size > 2 * this.laidOutFor) this.rebuild();
    const { topK, lists } = this;
    topK.open(picked);
    this.window.waste -= SHORTEST;
    for (let rank = 0; rank < lists.length; rank++) {
      this.search(lists[rank]);
      if (rank === 0) topK.offerAll(this.heavy, this.heavyCount);
      if (topK.toBeat < lists[rank].floor) continue;
      this.refillBefore(rank);
      return topK.count;
    }
    this.window.waste += size / 4;
    this.rebuild();
    const longest = lists[lists.length - 1];
    this.search(longest);
    if (topK.toBeat < longest.floor) for (let j = 0; j < size; j++) topK.offer(j);
    return topK.count;
  }

  moved(picked: Int32Array, count: number): void {
    const { x, rest } = this.score.state;
    const { suspects } = this;
    let floor = Number.POSITIVE_INFINITY;
    for (const list of this.lists) floor = Math.min(floor, list.floor);
    const harmless = this.score.harmlessRest(floor, this.cut);
    for (let place = 0; place < count; place++) {
      const column = this.batch.columns[place];
      const { rows, count: entries } = column;
      let found = 0;
      for (let e = 0; e < entries; e++) {
        suspects[found] = rows[e];
        found += +(Math.abs(rest[rows[e]]) > harmless);
      }
      column.touched = touch(x, suspects, found + 3);
      for (let e = 0; e < found; e++) this.list(suspects[e], floor);
      const j = picked[place];
      this.list(j, floor);
      if (Math.abs(x[j]) >= this.cut && !isPicked(this.heavy, this.heavyCount, j))
        this.heavy[this.heavyCount++] = j;
    }
  }

  forget(): void {
    this.window.recentre();
    this.rebuild();
  }

  private list(j: number, floor: number): void {
    const { x, rest } = this.score.state;
    const bound = this.score.bound(j);
    if (bound <= floor || Math.abs(x[j]) >= this.cut) return;
    for (const list of this.lists) list.offer(bound, j, x[j], rest[j]);
  }

  private search(list: Shortlist): void {
    const { topK, score } = this;
    const { entries } = list;
    const { level, state } = score;
    const drift = level - state.anchor;
    let harmless = topK.harmlessSlope();
    for (let at = list.end - ENTRY; at >= 0; at -= ENTRY) {
      if (
        Math.abs(drift * entries[at + AMPLITUDE] - entries[at + REST]) < harmless ||
        entries[at] < topK.toBeat
      )
        continue;
      const j = entries[at + COORDINATE] | 0;
      // An entry that is out of date has a successor, unless it has fallen below the floor.
      if (state.rest[j] !== entries[at + REST] || state.x[j] !== entries[at + AMPLITUDE]) list.remove(at);
      else {
        topK.offer(j);
        harmless = topK.harmlessSlope();
      }
    }
    if (list !== this.lists[0]) this.window.waste += list.end / ENTRY;
  }

  private refillBefore(rank: number): void {
    for (let filled = rank - 1; filled >= 0; filled--)
      this.lists[filled].refill(this.lists[filled + 1], this.topK.toBeat);
  }

  private layOut(size: number): void {
    const first = this.shortest;
    const last = Math.max(first, size * LONGEST_SHARE);
    const steps = Math.round(Math.log(last / first) / Math.log(RATIO));
    const ratio = (last / first) ** (1 / Math.max(1, steps));
    this.lists = Array.from(
      { length: steps + 1 },
      (_, rank) => new Shortlist(Math.ceil(first * ratio ** rank)),
    );
    this.laidOutFor = size;
  }

  private rebuild(): void {
    const { x, rest, squaredLength, size } = this.score.state;
    if (size > 2 * this.laidOutFor) this.layOut(size);
    const { score, lists } = this;
    const factor = this.heavyCount > 2 * HEAVY ? 1.5 : this.heavyCount < HEAVY / 2 ? 0.8 : 1;
    this.cut = Math.max(factor * this.cut, Math.sqrt(squaredLength / MOST_HEAVY));
    const [cut, longest] = [this.cut, lists[lists.length - 1]];
    this.heavyCount = 0;
    longest.clear(0);
    for (let first = 0; first < size; first += 1024) {
      const harmless = score.harmlessRest(longest.floor, cut);
      for (let j = first, end = Math.min(size, first + 1024); j < end; j++) {
        if (Math.abs(x[j]) >= cut) this.heavy[this.heavyCount++] = j;
        else if (Math.abs(rest[j]) > harmless) longest.offer(score.bound(j), j, x[j], rest[j]);
      }
    }
    this.refillBefore(lists.length - 1);
  }
}
