// The images of a word under a group, and the highest of them, which is its orbit's representative. A permutation of bits
// is linear, so the images of word ^ flip are those of the word, xor those of the flip. SIMD compares only their top
// 32 bits, and ties are then settled one by one. group-tables.ts explains the tables.
import { BLOCK_LANES, CHUNK_BITS } from "./kernel-constants";

const CHUNK_MASK: u64 = (1 << CHUNK_BITS) - 1;

export let order: usize = 0;
/** The bytes of the tops of one word's images. */
export let width: usize = 0;
export let chunks: usize = 0;
export let topShift: u64 = 0;
/** Not 0 where each operation also comes with the complement of these bits, under its number plus `order`. */
export let complement: u64 = 0;
export let tops: usize = 0;
export let wholes: usize = 0;
export let signs: usize = 0;
export let turns: usize = 0;
/** This thread's own, of `width` / 4 bytes. */
export let blockTops: usize = 0;

/** Of the last `highest`: an operation that leads to it, and how many do. */
export let operation: usize = 0;
export let ties: u32 = 0;

export function useGroup(
  count: usize,
  bits: u32,
  hasComplement: bool,
  ofTops: usize,
  ofWholes: usize,
  ofSigns: usize,
  ofTurns: usize,
  scratch: usize,
): void {
  order = count;
  width = 4 * BLOCK_LANES * ((count + BLOCK_LANES - 1) / BLOCK_LANES);
  chunks = (bits + CHUNK_BITS - 1) / CHUNK_BITS;
  topShift = bits > 32 ? bits - 32 : 0;
  complement = hasComplement ? u64.MAX_VALUE >> (64 - bits) : 0;
  tops = ofTops;
  wholes = ofWholes;
  signs = ofSigns;
  turns = ofTurns;
  blockTops = scratch;
}

/** The xor of a table's entries for one operation, over the chunks of a word. */
export function lookUp(table: usize, g: usize, word: u64): u64 {
  let sum: u64 = 0;
  for (let at = table + ((g * chunks) << (CHUNK_BITS + 3)); word !== 0; word >>= CHUNK_BITS) {
    sum ^= load<u64>(at + ((<usize>(word & CHUNK_MASK)) << 3));
    at += 8 << CHUNK_BITS;
  }
  return sum;
}

/** 1 if Û(g) gives the word a minus sign. */
export function parityUnder(g: usize, word: u64): u32 {
  return signs === 0 ? 0 : <u32>popcnt(word & inline.always(lookUp(signs, g, word))) & 1;
}

/** The phase that Û(g) gives the word beside that sign. */
export function turnsUnder(g: usize, word: u64): f64 {
  let sum: f64 = 0;
  for (let at = turns + ((g * chunks) << (CHUNK_BITS + 3)); turns !== 0 && word !== 0; word >>= CHUNK_BITS) {
    sum += load<f64>(at + ((<usize>(word & CHUNK_MASK)) << 3));
    at += 8 << CHUNK_BITS;
  }
  return sum;
}

export function topsOfChunk(chunk: usize, value: usize): usize {
  return tops + ((chunk << CHUNK_BITS) + value) * width;
}

export function writeTops(word: u64, out: usize): void {
  for (let chunk: usize = 0; chunk < chunks; chunk++, word >>= CHUNK_BITS) {
    const from = topsOfChunk(chunk, <usize>(word & CHUNK_MASK));
    for (let at: usize = 0; at < width; at += 16)
      v128.store(
        out + at,
        chunk === 0 ? v128.load(from + at) : v128.xor(v128.load(from + at), v128.load(out + at)),
      );
  }
}

export function largestLane(lanes: v128): u32 {
  const pairs = i32x4.max_u(lanes, v128.shuffle<u32>(lanes, lanes, 2, 3, 0, 1));
  return <u32>i32x4.extract_lane(i32x4.max_u(pairs, v128.shuffle<u32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

function topsAt(base: usize, change: usize): v128 {
  return v128.xor(v128.load(base), v128.load(change));
}

function matches(lanes: v128, wanted: v128, other: v128): v128 {
  return v128.or(i32x4.eq(lanes, wanted), i32x4.eq(lanes, other));
}

/** The tops of the word's images are those at `base`, xor those at `change`. It sets `operation` and `ties`. */
export function highest(word: u64, base: usize, change: usize): u64 {
  const flipped = <u32>(complement >> topShift);
  const end = width;
  const blocks = blockTops;
  let most = i32x4.splat(0);
  for (let at: usize = 0; at < end; at += 64) {
    const a = inline.always(topsAt(base + at, change + at));
    const b = inline.always(topsAt(base + at + 16, change + at + 16));
    const c = inline.always(topsAt(base + at + 32, change + at + 32));
    const d = inline.always(topsAt(base + at + 48, change + at + 48));
    let own = i32x4.max_u(i32x4.max_u(a, b), i32x4.max_u(c, d));
    if (flipped !== 0)
      own = i32x4.max_u(
        own,
        v128.xor(i32x4.splat(flipped), i32x4.min_u(i32x4.min_u(a, b), i32x4.min_u(c, d))),
      );
    v128.store(blocks + (at >> 2), own);
    most = i32x4.max_u(most, own);
  }
  const top = inline.always(largestLane(most));
  const wanted = i32x4.splat(top);
  const other = i32x4.splat(top ^ flipped);
  let best: u64 = 0;
  let count: u32 = 0;
  for (let at: usize = 0; at < end; at += 64) {
    if (!v128.any_true(i32x4.eq(v128.load(blocks + (at >> 2)), wanted))) continue;
    const low = i16x8.narrow_i32x4_s(
      matches(topsAt(base + at, change + at), wanted, other),
      matches(topsAt(base + at + 16, change + at + 16), wanted, other),
    );
    const high = i16x8.narrow_i32x4_s(
      matches(topsAt(base + at + 32, change + at + 32), wanted, other),
      matches(topsAt(base + at + 48, change + at + 48), wanted, other),
    );
    for (let lanes = i8x16.bitmask(i8x16.narrow_i16x8_s(low, high)); lanes !== 0; lanes &= lanes - 1) {
      const lane = <usize>ctz(lanes);
      const g = (at >> 2) + lane;
      if (g >= order) break;
      const own = load<u32>(base + at + (lane << 2)) ^ load<u32>(change + at + (lane << 2));
      const plain = topShift === 0 ? <u64>own : inline.always(lookUp(wholes, g, word));
      const image = plain ^ (own === top ? 0 : complement);
      if (image > best || count === 0) {
        best = image;
        count = 0;
        operation = own === top ? g : g + order;
      }
      count += <u32>(image === best);
    }
  }
  ties = count;
  return best;
}
