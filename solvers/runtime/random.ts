import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** A 32-bit mix (MurmurHash3's finaliser): nearby inputs give unrelated outputs. */
export function scramble(value: number): number {
  let h = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

export class Random {
  private readonly generator: ReturnType<typeof xoroshiro128plus>;

  /** `stream` tells apart the generators that one seed gives. */
  constructor(seed: number, stream = 0) {
    this.generator = xoroshiro128plus(scramble(scramble(seed) + stream));
    // The first outputs still show the seed's bits.
    for (let skipped = 0; skipped < 8; skipped++) this.generator.next();
  }

  /** Uniform in [0, 1). */
  uniform(): number {
    return uniformFloat64(this.generator);
  }

  below(end: number): number {
    return Math.floor(this.uniform() * end);
  }

  /** `count` different integers below `end`, in random order. */
  subset(end: number, count: number): number[] {
    const all = Array.from({ length: end }, (_, k) => k);
    for (let i = 0; i < count; i++) {
      const j = i + this.below(end - i);
      [all[i], all[j]] = [all[j], all[i]];
    }
    return all.slice(0, count);
  }

  gaussian(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** Of either sign and a size from 0.5 to 1.5: random, but never near zero. */
  awayFromZero(): number {
    const value = 2 * this.uniform() - 1;
    return value + (value < 0 ? -0.5 : 0.5);
  }
}
