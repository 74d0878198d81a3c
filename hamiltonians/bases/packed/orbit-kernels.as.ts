// Lists the orbits of packed words, finds the orbit of any word, and writes the rows of an operator between orbits.
// orbit-kernels.ts has the contract and the plain twin.
import {
  complement,
  highest,
  largestLane,
  lookUp,
  operation,
  order,
  parityUnder,
  ties,
  topShift,
  topsOfChunk,
  turnsUnder,
  wholes,
  width,
  writeTops,
} from "./images.as";
import {
  CHUNK_BITS,
  FOUND_BYTES,
  MOVE_BYTES,
  MOVE_IMAGES_AT,
  MOVE_NUMBER_AT,
  MOVE_VALUE_AT,
  WIDE_ENTRY_BYTES,
} from "./kernel-constants";

export { useGroup, writeTops } from "./images.as";

/** The representatives, the operations that keep each, and a hash table of 1 + the orbit. */
let words: usize = 0;
let stabilisers: usize = 0;
let slots: usize = 0;
let slotShift: u64 = 0;
let count: usize = 0;
/** This thread's own: two rows of tops for each bit, and two more. */
let scratch: usize = 0;

export function useOrbits(
  ofWords: usize,
  ofStabilisers: usize,
  ofSlots: usize,
  slotBits: u32,
  own: usize,
): void {
  words = ofWords;
  stabilisers = ofStabilisers;
  slots = ofSlots;
  slotShift = 64 - slotBits;
  scratch = own;
}

function slotOf(word: u64): usize {
  // biome-ignore lint/correctness/noPrecisionLoss: in AssemblyScript it is an integer of 64 bits
  return <usize>(((word ^ (word >> 29)) * 0x9e3779b97f4a7c15) >> slotShift);
}

/** -1 if the word is no representative. */
function orbitOf(word: u64, slot: usize): i32 {
  let orbit = load<i32>(slots + (slot << 2)) - 1;
  while (orbit >= 0 && load<u64>(words + ((<usize>orbit) << 3)) !== word) {
    slot = (slot + 1) & <usize>(u64.MAX_VALUE >> slotShift);
    orbit = load<i32>(slots + (slot << 2)) - 1;
  }
  return orbit;
}

/** Of the words that are being listed: the bits of the low string, and the sites that hold at most and at least one electron. */
let lowBits: u32 = 0;
let exclusive: u64 = 0;
let required: u64 = 0;
let lowOnes: u32 = 0;

/** Whether an image is higher than the word, whatever its last `left` bits are. `known` has the tops of the images of all other bits. */
function isBeaten(word: u64, left: u32, base: usize, known: usize): bool {
  let most = i32x4.splat(0);
  for (let at: usize = 0; at < width; at += 32) {
    const a = v128.load(base + at);
    const b = v128.load(base + at, 16);
    most = i32x4.max_u(most, i32x4.max_u(a, b));
    if (complement !== 0)
      most = i32x4.max_u(
        most,
        i32x4.max_u(v128.xor(a, v128.load(known + at)), v128.xor(b, v128.load(known + at, 16))),
      );
  }
  return inline.always(largestLane(most)) > <u32>((word | (((<u64>1) << left) - 1)) >> topShift);
}

function xorRows(out: usize, row: usize, bit: u32): void {
  const change = topsOfChunk(bit / CHUNK_BITS, 1 << (bit % CHUNK_BITS));
  for (let at: usize = 0; at < width; at += 16)
    v128.store(out + at, v128.xor(v128.load(row + at), v128.load(change + at)));
}

/** Sets the last `left` bits in all ways, with so many `ones` in the string that the next bit belongs to. `base` has the word's tops. */
function extend(word: u64, left: u32, ones: u32, base: usize): void {
  if (left === lowBits && lowBits > 0) ones = lowOnes;
  const own = scratch + 2 * left * width;
  if (left === 0) {
    if (highest(word, base, topsOfChunk(0, 0)) !== word) return;
    store<u64>(words + (count << 3), word);
    store<u16>(stabilisers + (count << 1), <u16>ties);
    count++;
    return;
  }
  const bit = left - 1;
  const below = ((<u64>1) << bit) - 1;
  let mayBeSet = ones > 0;
  let mayBeClear = ones <= bit - lowBits;
  if (left <= lowBits) {
    const free = ~(exclusive & (word >> lowBits));
    const forced = required & ~(word >> lowBits);
    mayBeSet = ((free >> bit) & 1) !== 0 && ones > <u32>popcnt(forced & below);
    mayBeClear =
      ((forced >> bit) & 1) === 0 && ones <= <u32>popcnt(free & below) && ones >= <u32>popcnt(forced & below);
  }
  const next = own - 2 * width;
  if (mayBeSet) {
    xorRows(next, base, bit);
    if (!isBeaten(word | (below + 1), bit, next, next + width))
      extend(word | (below + 1), bit, ones - 1, next);
  }
  if (mayBeClear && !isBeaten(word, bit, base, next + width)) extend(word, bit, ones, base);
}

/** Adds the orbits of one filling to the first `from`, and gives their number in all. */
export function listOrbits(
  from: usize,
  bits: u32,
  low: u32,
  high: u32,
  ofLow: u32,
  atMost: u32,
  atLeast: u32,
): usize {
  count = from;
  lowBits = low;
  lowOnes = ofLow;
  exclusive = atMost;
  required = atLeast;
  memory.fill(scratch + 2 * bits * width, 0, 2 * width);
  for (let left = bits; left > 0; left--)
    xorRows(scratch + (2 * left - 1) * width, scratch + (2 * left + 1) * width, left - 1);
  extend(0, bits, high, scratch + 2 * bits * width);
  return count;
}

export function indexOrbits(total: usize): void {
  for (let orbit: usize = 0, last = <usize>(u64.MAX_VALUE >> slotShift); orbit < total; orbit++) {
    let slot = slotOf(load<u64>(words + (orbit << 3)));
    while (load<u32>(slots + (slot << 2)) !== 0) slot = (slot + 1) & last;
    store<u32>(slots + (slot << 2), orbit + 1);
  }
}

function phaseUnder(g: usize, word: u64): f64 {
  return g >= order ? 0 : 0.5 * parityUnder(g, word) + turnsUnder(g, word);
}

/** Gives the word's orbit or -1, and writes at `out` an operation that leads to its representative, and that one's phase. */
export function locate(high: u32, low: u32, out: usize): i32 {
  const word = ((<u64>high) << 32) | low;
  writeTops(word, scratch);
  const found = highest(word, scratch, topsOfChunk(0, 0));
  store<f64>(out, <f64>operation);
  store<f64>(out, phaseUnder(operation, word), 8);
  return orbitOf(found, slotOf(found));
}

/** Writes at `out` the number and the phase of each operation that keeps a representative. */
export function listStabiliser(orbit: usize, out: usize): void {
  const word = load<u64>(words + (orbit << 3));
  writeTops(word, scratch);
  for (let g: usize = 0; g < order; g++) {
    const top = load<u32>(scratch + (g << 2));
    if (top !== <u32>(word >> topShift) && top !== <u32>((word ^ complement) >> topShift)) continue;
    const image = lookUp(wholes, g, word);
    if (image !== word && image !== (word ^ complement)) continue;
    store<f64>(out, <f64>(image === word ? g : g + order));
    store<f64>(out, phaseUnder(g, word), 8);
    out += 16;
  }
}

/** The real and the imaginary part of what the moves up to `end` give a word on the diagonal. */
function diagonalOf(word: u64, moves: usize, end: usize): v128 {
  let sum = f64x2.splat(0);
  for (let at = moves; at < end; at += MOVE_BYTES) {
    const applies = i64x2.splat(-(<i64>((word & load<u64>(at)) === load<u64>(at, 8))));
    sum = f64x2.add(sum, v128.and(applies, v128.load(at, MOVE_VALUE_AT)));
  }
  return sum;
}

export function writeDiagonal(rows: usize, length: usize, moves: usize, moveCount: usize, out: usize): void {
  for (let row: usize = 0; row < length; row++)
    v128.store(
      out + (row << 4),
      diagonalOf(load<u64>(rows + (row << 3)), moves, moves + moveCount * MOVE_BYTES),
    );
}

/** Keeps the loads that fetch a row's slots from being optimised away. */
export let touched: u32 = 0;

/** Lists at `found`, for each move that applies: the representative, the move, the operation, the slot and the sign. Gives where they end. */
function findTargets(word: u64, moves: usize, movesEnd: usize, found: usize): usize {
  let end = found;
  for (let at = moves; at < movesEnd; at += MOVE_BYTES) {
    store<u32>(end, at, 8);
    end += <usize>FOUND_BYTES * <usize>((word & load<u64>(at)) === load<u64>(at, 8));
  }
  writeTops(word, scratch);
  for (let at = found; at < end; at += FOUND_BYTES) {
    const move = <usize>load<u32>(at, 8);
    const target = word ^ load<u64>(move, 16);
    const best = inline.always(highest(target, scratch, load<u32>(move, MOVE_IMAGES_AT)));
    store<u64>(at, best);
    store<u32>(at, operation, 12);
    store<u32>(at, inline.always(slotOf(best)), 16);
    store<u32>(
      at,
      (<u32>popcnt(word & load<u64>(move, 24)) ^ inline.always(parityUnder(operation, target))) & 1,
      20,
    );
  }
  // Loads alone wait for memory side by side; between branches they would wait one after another.
  let all: u32 = 0;
  for (let at = found; at < end; at += FOUND_BYTES) all |= load<u32>(slots + (load<u32>(at, 16) << 2));
  for (let at = found; at < end; at += FOUND_BYTES)
    all |= load<u32>(words + (load<u32>(slots + (load<u32>(at, 16) << 2)) << 3));
  touched = all;
  return end;
}

/**
 * Writes the rows of `length` words, each as its number of entries and then those, and gives where they end. A narrow
 * entry is (orbit << codeBits) + 2 (1 + the move's number · classCount + its operation's class) + its sign. Entries of 0, whose
 * factor is 0, fill each row up to a multiple of four.
 */
export function writeNarrowRows(
  rows: usize,
  length: usize,
  moves: usize,
  moveCount: usize,
  found: usize,
  out: usize,
  classes: usize,
  classCount: u32,
  codeBits: u32,
): usize {
  for (const last = rows + (length << 3); rows < last; rows += 8) {
    const end = findTargets(load<u64>(rows), moves, moves + moveCount * MOVE_BYTES, found);
    const padded = ((end - found) / FOUND_BYTES + 3) & ~3;
    const next = out + 4 + (padded << 2);
    if (padded > 0) v128.store(next - 16, i32x4.splat(0));
    store<u32>(out, padded);
    out += 4;
    for (let at = found; at < end; at += FOUND_BYTES, out += 4) {
      const orbit = inline.always(orbitOf(load<u64>(at), load<u32>(at, 16)));
      const code =
        load<u32>(load<u32>(at, 8), MOVE_NUMBER_AT) * classCount +
        load<u16>(classes + (load<u32>(at, 12) << 1));
      store<u32>(out, (orbit << codeBits) + 2 * (code + 1) + load<u32>(at, 20));
    }
    out = next;
  }
  return out;
}

/** The same with entries that are written out. Words that lie in no orbit are left out. */
export function writeWideRows(
  rows: usize,
  length: usize,
  moves: usize,
  moveCount: usize,
  found: usize,
  out: usize,
): usize {
  for (const last = rows + (length << 3); rows < last; rows += 8) {
    const word = load<u64>(rows);
    const end = findTargets(word, moves, moves + moveCount * MOVE_BYTES, found);
    const head = out;
    out += 8;
    for (let at = found; at < end; at += FOUND_BYTES) {
      const orbit = orbitOf(load<u64>(at), load<u32>(at, 16));
      if (orbit < 0) continue;
      const move = <usize>load<u32>(at, 8);
      const turns = turnsUnder(load<u32>(at, 12), word ^ load<u64>(move, 16));
      let value = f64x2.mul(v128.load(move, MOVE_VALUE_AT), f64x2.splat(1 - 2 * <f64>load<u32>(at, 20)));
      if (turns !== 0) value = turnedBack(value, turns);
      store<u32>(out, orbit);
      store<u32>(out, load<u32>(at, 12), 4);
      v128.store(out, value, 8);
      out += WIDE_ENTRY_BYTES;
    }
    store<u32>(head, (out - head - 8) / WIDE_ENTRY_BYTES);
  }
  return out;
}

/** Times exp(-2πi turns), by Taylor's series about the nearest quarter turn. The library's sine would need a table in memory. */
function turnedBack(value: v128, turns: f64): v128 {
  const quarters = nearest(4 * turns);
  const x = 2 * Math.PI * (turns - quarters / 4);
  let cosine: f64 = 1;
  let sine: f64 = 1;
  for (let k: f64 = 16; k > 0; k -= 2) {
    cosine = 1 - (cosine * x * x) / (k * (k - 1));
    sine = 1 - (sine * x * x) / (k * (k + 1));
  }
  for (let quarter = <i32>quarters & 3; quarter > 0; quarter--)
    value = f64x2.mul(f64x2(1, -1), v128.shuffle<f64>(value, value, 1, 0));
  const turned = f64x2.mul(f64x2(1, -1), v128.shuffle<f64>(value, value, 1, 0));
  return f64x2.add(f64x2.mul(f64x2.splat(cosine), value), f64x2.mul(f64x2.splat(sine * x), turned));
}
