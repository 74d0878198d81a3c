// The pick of multi-coordinate descent: the k largest gradients among candidates. A scan of all coordinates lists those
// above a threshold, and steps add the ones that they lift past it. When too few are left, it scans again.
import { sharedArray } from "../../runtime/shared.ts";
import type { DescentState } from "../state/state.ts";

/** The threshold is the gradient of this rank in a sample of the coordinates. */
const SAMPLED_RANK = 64;
/** The length of x is set right when ν is off by this share, since the compression is meant for that length. */
const LENGTH_SLACK = 0.01;

/** So many candidates make the scans cost about as much as looking through the list at every step. */
const listLength = (size: number, batch: number): number =>
  Math.ceil(Math.max(4 * batch, Math.sqrt((size * batch) / 4)));

/** The most that are ever listed. */
export const mostCandidates = (capacity: number, batch: number): number =>
  Math.min(capacity, 3 * listLength(capacity, batch));

/** The value of this rank from the top, counted from 1, among the first `count`. It reorders them. */
export function valueOfRank(values: Float64Array, count: number, rank: number): number {
  for (let [low, high] = [0, count - 1]; low < high;) {
    const pivot = values[rank - 1];
    let [i, j] = [low, high];
    while (i <= j) {
      while (values[i] > pivot) i++;
      while (values[j] < pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (j < rank - 1) low = i;
    if (i > rank - 1) high = j;
  }
  return values[rank - 1];
}

export class Candidates {
  /** By coordinate. */
  readonly isListed: Uint8Array;
  /** Until the first scan, nothing is listed. */
  threshold = Infinity;
  private readonly list: Int32Array;
  private readonly scores: Float64Array;
  private readonly scratch: Float64Array;
  private count = 0;
  private mostForNow = 0;

  constructor(
    private readonly state: DescentState,
    batch: number,
  ) {
    const most = mostCandidates(state.x.length, batch);
    this.isListed = sharedArray(Uint8Array, state.x.length);
    this.list = new Int32Array(most);
    this.scores = new Float64Array(most);
    this.scratch = new Float64Array(most);
  }

  /** Writes up to `wanted` coordinates, rising, and gives their number. It does not depend on the order of the list. */
  choose(picked: Int32Array, wanted: number): number {
    this.prune();
    if (this.count < wanted) {
      this.scan(wanted);
      this.prune();
    }
    const { list, scores, scratch, count } = this;
    const taken = Math.min(wanted, count);
    scratch.set(scores.subarray(0, count));
    const least = taken < count ? valueOfRank(scratch, count, taken) : 0;
    const tied: number[] = [];
    let found = 0;
    for (let i = 0; i < count; i++) {
      if (scores[i] > least) picked[found++] = list[i];
      else if (scores[i] === least) tied.push(list[i]);
    }
    picked.set(tied.sort((a, b) => a - b).slice(0, taken - found), found);
    picked.subarray(0, taken).sort();
    return taken;
  }

  /** For a coordinate whose gradient may have risen. */
  offer(j: number): void {
    if (this.isListed[j] === 1 || Math.abs(this.state.rest[j]) < this.threshold) return;
    this.isListed[j] = 1;
    if (this.count < this.list.length) this.list[this.count] = j;
    this.count++;
  }

  /** Those that a thread has marked as listed. Their number may exceed what `risen` holds. */
  take(risen: Int32Array, count: number): void {
    if (this.count + count <= this.list.length) this.list.set(risen.subarray(0, count), this.count);
    this.count += count;
  }

  /** Every gradient has changed. */
  forget(): void {
    this.isListed.fill(0, 0, this.state.size);
    this.count = 0;
    this.threshold = Infinity;
  }

  /** Scores the candidates, and lets go of those that have fallen below the threshold. */
  private prune(): void {
    if (this.count > this.mostForNow) this.forget();
    const { list, scores, isListed, threshold, state } = this;
    const { x, rest } = state;
    const drift = state.rayleighQuotient - state.anchor;
    let kept = 0;
    for (let i = 0; i < this.count; i++) {
      const j = list[i];
      const score = Math.abs(drift * x[j] - rest[j]);
      if (score < threshold) isListed[j] = 0;
      else {
        list[kept] = j;
        scores[kept++] = score;
      }
    }
    this.count = kept;
  }

  private scan(wanted: number): void {
    const { state, scratch, list, isListed } = this;
    const { rest, size } = state;
    this.forget();
    if (Math.abs(state.nu / state.rayleighQuotient - 1) > LENGTH_SLACK) state.scaleToBestLength();
    state.moveAnchor(state.rayleighQuotient);
    const length = listLength(size, wanted);
    // An odd stride does not beat with the rows of dense storage.
    const stride = Math.floor(Math.max(length / SAMPLED_RANK, size / scratch.length + 1)) | 1;
    const rank = Math.ceil(length / stride);
    let sampled = 0;
    for (let j = 0; j < size && sampled < scratch.length; j += stride) scratch[sampled++] = Math.abs(rest[j]);
    const threshold = Math.max(Number.MIN_VALUE, rank <= sampled ? valueOfRank(scratch, sampled, rank) : 0);
    this.mostForNow = Math.min(list.length, 3 * length);
    let count = 0;
    for (let j = 0; j < size && count < this.mostForNow; j++) {
      if (Math.abs(rest[j]) < threshold) continue;
      isListed[j] = 1;
      list[count++] = j;
    }
    this.count = count;
    this.threshold = threshold;
  }
}
