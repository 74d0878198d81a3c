// An entry is so many doubles: the bound, the coordinate, and its x and rest when it was listed.
export const ENTRY = 4;
export const [COORDINATE, AMPLITUDE, REST] = [1, 2, 3];

const BINS = 256;

/** Coordinates with a bound on their score. Every coordinate that is not listed has a bound of at most `floor`. */
export class Shortlist {
  floor = 0;
  /** Where the entries end. A later change lists a coordinate again, if it matters. */
  end = 0;
  readonly entries: Float64Array;
  private readonly histogram = new Int32Array(BINS);

  constructor(private readonly capacity: number) {
    this.entries = new Float64Array(ENTRY * capacity);
  }

  clear(floor: number): void {
    this.floor = floor;
    this.end = 0;
  }

  offer(bound: number, j: number, amplitude: number, rest: number): void {
    if (!(bound > this.floor)) return;
    const { entries, end } = this;
    entries[end] = bound;
    entries[end + COORDINATE] = j;
    entries[end + AMPLITUDE] = amplitude;
    entries[end + REST] = rest;
    this.end += ENTRY;
    if (this.end === entries.length) this.halve();
  }

  /** The last entry takes its place. */
  remove(at: number): void {
    this.end -= ENTRY;
    this.swap(at, this.end);
  }

  /** Takes the highest entries of a longer list. `top` is about the highest score in it. */
  refill({ entries, end, floor }: Shortlist, top: number): void {
    const histogram = this.histogram.fill(0);
    const width = (top - floor) / BINS;
    let bin = 0;
    if (width > 0) {
      const perWidth = 1 / width;
      for (let at = 0; at < end; at += 4 * ENTRY)
        histogram[Math.min(BINS - 1, (entries[at] - floor) * perWidth) | 0] += 4;
      for (let room = (3 * this.capacity) / 4, next = BINS - 1; next >= 0 && room > 0; next--) {
        room -= histogram[next];
        bin = next;
      }
    }
    const least = bin > 0 ? floor + bin * width : floor;
    this.clear(least);
    for (let at = 0; at < end; at += ENTRY)
      if (entries[at] > least)
        this.offer(entries[at], entries[at + COORDINATE], entries[at + AMPLITUDE], entries[at + REST]);
  }

  private swap(a: number, b: number): void {
    const { entries } = this;
    for (let field = 0; field < ENTRY; field++) {
      const value = entries[a + field];
      entries[a + field] = entries[b + field];
      entries[b + field] = value;
    }
  }

  /** Keeps the higher half, by Hoare's selection. */
  private halve(): void {
    const { entries } = this;
    const half = ENTRY * (this.capacity >> 1);
    for (let low = 0, high = this.end - ENTRY; low < high;) {
      const pivot = entries[half];
      let i = low;
      let k = high;
      for (; i <= k; i += ENTRY, k -= ENTRY) {
        while (entries[i] > pivot) i += ENTRY;
        while (entries[k] < pivot) k -= ENTRY;
        if (i > k) break;
        this.swap(i, k);
      }
      if (k < half) low = i;
      if (half < i) high = k;
    }
    this.floor = Math.max(this.floor, entries[half]);
    this.end = half;
  }
}
