import { isPicked } from "./pick.ts";
import type { Score } from "./score.ts";

/** Scores this close are equal but for the order in which their sums were rounded. */
const TIE = 1 - 1e-10;

/** The best k of the coordinates that are offered; among equals, the first. */
export class TopK {
  count = 0;
  /** The score that a coordinate must reach. */
  toBeat = 0;
  private level = 0;
  private picked: Int32Array = new Int32Array(0);
  private scores = new Float64Array(0);

  constructor(private readonly score: Score) {}

  open(picked: Int32Array): void {
    if (this.scores.length !== picked.length) this.scores = new Float64Array(picked.length);
    this.picked = picked;
    this.level = this.score.level;
    this.count = 0;
    this.toBeat = 0;
  }

  /** No coordinate wins with a smaller |level · x - z|. */
  harmlessSlope(): number {
    return this.score.system ? 0 : this.score.harmlessSlope(this.toBeat, this.level);
  }

  offer(j: number): void {
    const value = this.score.exact(j, this.level, this.toBeat);
    if (value >= this.toBeat && value > 0) this.admit(j, value);
  }

  /** Offers those of the first `count` coordinates whose slope may win. */
  offerAll(coordinates: Int32Array, count: number): void {
    const { score, level } = this;
    const { x, rest, anchor } = score.state;
    const drift = level - anchor;
    let harmless = this.harmlessSlope();
    for (let place = 0; place < count; place++) {
      const j = coordinates[place];
      if (Math.abs(drift * x[j] - rest[j]) < harmless) continue;
      this.offer(j);
      harmless = this.harmlessSlope();
    }
  }

  private admit(j: number, value: number): void {
    const { picked, scores } = this;
    if (isPicked(picked, this.count, j)) return;
    let place = this.count;
    for (; place > 0 && TIE * scores[place - 1] <= value; place--) {
      if (TIE * value <= scores[place - 1] && !this.score.state.precedes(j, picked[place - 1])) break;
      if (place === picked.length) continue;
      scores[place] = scores[place - 1];
      picked[place] = picked[place - 1];
    }
    if (place === picked.length) return;
    scores[place] = value;
    picked[place] = j;
    this.count = Math.min(this.count + 1, picked.length);
    if (this.count === picked.length) this.toBeat = TIE * scores[this.count - 1];
  }
}
