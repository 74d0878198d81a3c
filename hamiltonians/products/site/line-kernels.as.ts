// Between blocks of a vector and the lanes of a panel, in SIMD. line-kernels.ts has the contract and the plain twin.
// V is the precision of the vector, and T that of the panel, which is no higher.

function offset<V>(offsets: usize, lane: usize): usize {
  return <usize>load<u32>(offsets + (lane << 2)) * sizeof<V>();
}

function pair(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

function singles(low: v128, high: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

/** Four numbers of a vector, in single precision. */
function four<V>(a: usize, b: usize, c: usize, d: usize): v128 {
  if (sizeof<V>() === 8) return inline.always(singles(inline.always(pair(a, b)), inline.always(pair(c, d))));
  const low = v128.load32_lane(b, v128.load32_zero(a), 1);
  return v128.load32_lane(d, v128.load32_lane(c, low, 2), 3);
}

function putPair(a: usize, b: usize, values: v128, adds: bool): void {
  const sum = adds ? f64x2.add(values, inline.always(pair(a, b))) : values;
  v128.store64_lane(a, sum, 0);
  v128.store64_lane(b, sum, 1);
}

function putFour<V>(a: usize, b: usize, c: usize, d: usize, values: v128, adds: bool): void {
  if (sizeof<V>() === 8) {
    inline.always(putPair(a, b, f64x2.promote_low_f32x4(values), adds));
    inline.always(putPair(c, d, f64x2.promote_low_f32x4(v128.shuffle<f64>(values, values, 1, 1)), adds));
    return;
  }
  const sum = adds ? f32x4.add(values, inline.always(four<V>(a, b, c, d))) : values;
  v128.store32_lane(a, sum, 0);
  v128.store32_lane(b, sum, 1);
  v128.store32_lane(c, sum, 2);
  v128.store32_lane(d, sum, 3);
}

function put<V>(to: usize, value: f64, adds: bool): void {
  store<V>(to, <V>(adds ? <f64>load<V>(to) + value : value));
}

function unpackReal<V, T>(
  x: usize,
  starts: usize,
  blocks: usize,
  offsets: usize,
  count: usize,
  sources: usize,
  weights: usize,
  length: usize,
  tile: usize,
): void {
  const end = sources + (length << 2);
  for (let block: usize = 0; block < blocks; block++, tile += length << 6) {
    const start = x + offset<V>(starts, block);
    let lane: usize = 0;
    for (; lane + 4 <= count; lane += 4) {
      const a = start + offset<V>(offsets, lane);
      const b = start + offset<V>(offsets, lane + 1);
      const c = start + offset<V>(offsets, lane + 2);
      const d = start + offset<V>(offsets, lane + 3);
      let line = tile + lane * sizeof<T>();
      for (let at = sources, from = weights; at < end; at += 4, from += sizeof<T>(), line += 64) {
        const j = offset<V>(at, 0);
        const weight = v128.load_splat<T>(from);
        if (sizeof<T>() === 4)
          v128.store(line, f32x4.mul(weight, inline.always(four<V>(a + j, b + j, c + j, d + j))));
        else {
          v128.store(line, f64x2.mul(weight, inline.always(pair(a + j, b + j))));
          v128.store(line, f64x2.mul(weight, inline.always(pair(c + j, d + j))), 16);
        }
      }
    }
    for (; lane < count; lane++) {
      const a = start + offset<V>(offsets, lane);
      let line = tile + lane * sizeof<T>();
      for (let at = sources, from = weights; at < end; at += 4, from += sizeof<T>(), line += 64)
        store<T>(line, <T>(<f64>load<T>(from) * <f64>load<V>(a + offset<V>(at, 0))));
    }
  }
}

/** One amplitude from its two coordinates, whose complex weights lie at `weights`. */
function unpackAmplitude<V, T>(to: usize, first: usize, second: usize, weights: usize): void {
  if (sizeof<T>() === 8) {
    const along = f64x2.mul(v128.load(weights), v128.load64_splat(first));
    v128.store(to, f64x2.add(along, f64x2.mul(v128.load(weights, 16), v128.load64_splat(second))));
    return;
  }
  const terms = f32x4.mul(v128.load(weights), inline.always(four<V>(first, first, second, second)));
  v128.store64_lane(to, f32x4.add(terms, v128.shuffle<f64>(terms, terms, 1, 1)), 0);
}

function unpackComplex<V, T>(
  x: usize,
  starts: usize,
  blocks: usize,
  offsets: usize,
  count: usize,
  sources: usize,
  weights: usize,
  length: usize,
  tile: usize,
): void {
  const end = sources + (length << 3);
  for (let block: usize = 0; block < blocks; block++, tile += length << 6) {
    const start = x + offset<V>(starts, block);
    let lane: usize = 0;
    for (; lane + 4 <= count; lane += 4) {
      const a = start + offset<V>(offsets, lane);
      const b = start + offset<V>(offsets, lane + 1);
      const c = start + offset<V>(offsets, lane + 2);
      const d = start + offset<V>(offsets, lane + 3);
      let line = tile + 2 * lane * sizeof<T>();
      for (let at = sources, from = weights; at < end; at += 8, from += 4 * sizeof<T>(), line += 64) {
        const j = offset<V>(at, 0);
        const k = offset<V>(at, 1);
        if (sizeof<T>() === 8) {
          inline.always(unpackAmplitude<V, T>(line, a + j, a + k, from));
          inline.always(unpackAmplitude<V, T>(line + 16, b + j, b + k, from));
          inline.always(unpackAmplitude<V, T>(line + 32, c + j, c + k, from));
          inline.always(unpackAmplitude<V, T>(line + 48, d + j, d + k, from));
          continue;
        }
        const u = inline.always(four<V>(a + j, b + j, c + j, d + j));
        const v = inline.always(four<V>(a + k, b + k, c + k, d + k));
        const real = f32x4.add(
          f32x4.mul(u, v128.load32_splat(from)),
          f32x4.mul(v, v128.load32_splat(from, 8)),
        );
        const imaginary = f32x4.add(
          f32x4.mul(u, v128.load32_splat(from, 4)),
          f32x4.mul(v, v128.load32_splat(from, 12)),
        );
        v128.store(line, v128.shuffle<f32>(real, imaginary, 0, 4, 1, 5));
        v128.store(line, v128.shuffle<f32>(real, imaginary, 2, 6, 3, 7), 16);
      }
    }
    for (; lane < count; lane++) {
      const a = start + offset<V>(offsets, lane);
      let line = tile + 2 * lane * sizeof<T>();
      for (let at = sources, from = weights; at < end; at += 8, from += 4 * sizeof<T>(), line += 64)
        inline.always(unpackAmplitude<V, T>(line, a + offset<V>(at, 0), a + offset<V>(at, 1), from));
    }
  }
}

/** The dot products of a share with two neighbouring complex amplitudes, in double precision. */
function projected(share: v128, line: usize): v128 {
  const first = f64x2.mul(share, v128.load(line));
  const second = f64x2.mul(share, v128.load(line, 16));
  return f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3));
}

/** Four neighbouring amplitudes of a line, times their share, go to the places a to d. */
function packFour<V, T, Complex>(
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  line: usize,
  shares: usize,
  adds: bool,
): void {
  if (sizeof<Complex>() === 1) {
    const share = v128.load_splat<T>(shares);
    if (sizeof<T>() === 4) inline.always(putFour<V>(a, b, c, d, f32x4.mul(share, v128.load(line)), adds));
    else {
      inline.always(putPair(a, b, f64x2.mul(share, v128.load(line)), adds));
      inline.always(putPair(c, d, f64x2.mul(share, v128.load(line, 16)), adds));
    }
  } else if (sizeof<T>() === 8) {
    const share = v128.load(shares);
    inline.always(putPair(a, b, inline.always(projected(share, line)), adds));
    inline.always(putPair(c, d, inline.always(projected(share, line + 32)), adds));
  } else {
    const share = v128.load64_splat(shares);
    const low = f32x4.mul(share, v128.load(line));
    const high = f32x4.mul(share, v128.load(line, 16));
    const values = f32x4.add(
      v128.shuffle<f32>(low, high, 0, 2, 4, 6),
      v128.shuffle<f32>(low, high, 1, 3, 5, 7),
    );
    inline.always(putFour<V>(a, b, c, d, values, adds));
  }
}

/** `Complex` has the size of the components of an amplitude. */
function packLines<V, T, Complex>(
  y: usize,
  starts: usize,
  blocks: usize,
  offsets: usize,
  count: usize,
  entries: usize,
  shares: usize,
  coordinates: usize,
  length: usize,
  panel: usize,
  adds: bool,
): void {
  const end = coordinates * sizeof<V>();
  const amplitude = sizeof<Complex>() * sizeof<T>();
  for (let block: usize = 0; block < blocks; block++, panel += length << 6) {
    const start = y + offset<V>(starts, block);
    let lane: usize = 0;
    for (; lane + 4 <= count; lane += 4) {
      const a = start + offset<V>(offsets, lane);
      const b = start + offset<V>(offsets, lane + 1);
      const c = start + offset<V>(offsets, lane + 2);
      const d = start + offset<V>(offsets, lane + 3);
      const lanes = panel + lane * amplitude;
      for (let j: usize = 0; j < end; j += sizeof<V>()) {
        const line = lanes + ((<usize>load<u32>(entries + j * (8 / sizeof<V>()))) << 6);
        const share = shares + j * ((2 * amplitude) / sizeof<V>());
        inline.always(packFour<V, T, Complex>(a + j, b + j, c + j, d + j, line, share, adds));
      }
    }
    for (; lane < count; lane++) {
      const a = start + offset<V>(offsets, lane);
      const lanes = panel + lane * amplitude;
      for (let j: usize = 0; j < end; j += sizeof<V>()) {
        const line = lanes + ((<usize>load<u32>(entries + j * (8 / sizeof<V>()))) << 6);
        const share = shares + j * ((2 * amplitude) / sizeof<V>());
        let value = <f64>load<T>(share) * <f64>load<T>(line);
        if (sizeof<Complex>() === 2)
          value += <f64>load<T>(share + sizeof<T>()) * <f64>load<T>(line + sizeof<T>());
        inline.always(put<V>(a + j, value, adds));
      }
    }
  }
}

/** Short runs of blocks that lie far apart are too short for the processor to foresee. */
const SHORT_RUN: usize = 1024;
/** Keeps the loads of `prefetch` from being optimised away. */
export let touched: u32 = 0;

/** WebAssembly has no prefetch, but in a loop as tight as this many cache misses overlap. */
function prefetch<V>(vector: usize, starts: usize, blocks: usize, offsets: usize, count: usize): void {
  const span = offset<V>(offsets, 1) * count;
  if (count < 2 || span > SHORT_RUN || span === 0) return;
  let all: u32 = 0;
  for (let block: usize = 0; block < blocks; block++) {
    const start = vector + offset<V>(starts, block);
    for (let at: usize = 0; at < span; at += 64) all |= load<u32>(start + at);
    all |= load<u32>(start + span - 4);
  }
  touched = all;
}

/** `kind` is 1 for complex amplitudes, plus 2 for a panel in single precision, plus 2 more if the vector is too. */
export function unpack(
  kind: i32,
  x: usize,
  starts: usize,
  blocks: usize,
  offsets: usize,
  count: usize,
  from: usize,
  weights: usize,
  length: usize,
  tile: usize,
): void {
  if (kind < 4) prefetch<f64>(x, starts, blocks, offsets, count);
  else prefetch<f32>(x, starts, blocks, offsets, count);
  if (kind === 0) unpackReal<f64, f64>(x, starts, blocks, offsets, count, from, weights, length, tile);
  if (kind === 1) unpackComplex<f64, f64>(x, starts, blocks, offsets, count, from, weights, length, tile);
  if (kind === 2) unpackReal<f64, f32>(x, starts, blocks, offsets, count, from, weights, length, tile);
  if (kind === 3) unpackComplex<f64, f32>(x, starts, blocks, offsets, count, from, weights, length, tile);
  if (kind === 4) unpackReal<f32, f32>(x, starts, blocks, offsets, count, from, weights, length, tile);
  if (kind === 5) unpackComplex<f32, f32>(x, starts, blocks, offsets, count, from, weights, length, tile);
}

export function pack(
  kind: i32,
  y: usize,
  starts: usize,
  blocks: usize,
  lanes: usize,
  count: usize,
  at: usize,
  shares: usize,
  size: usize,
  length: usize,
  panel: usize,
  adds: bool,
): void {
  if (adds && kind < 4) prefetch<f64>(y, starts, blocks, lanes, count);
  if (adds && kind >= 4) prefetch<f32>(y, starts, blocks, lanes, count);
  if (kind === 0)
    packLines<f64, f64, u8>(y, starts, blocks, lanes, count, at, shares, size, length, panel, adds);
  if (kind === 1)
    packLines<f64, f64, u16>(y, starts, blocks, lanes, count, at, shares, size, length, panel, adds);
  if (kind === 2)
    packLines<f64, f32, u8>(y, starts, blocks, lanes, count, at, shares, size, length, panel, adds);
  if (kind === 3)
    packLines<f64, f32, u16>(y, starts, blocks, lanes, count, at, shares, size, length, panel, adds);
  if (kind === 4)
    packLines<f32, f32, u8>(y, starts, blocks, lanes, count, at, shares, size, length, panel, adds);
  if (kind === 5)
    packLines<f32, f32, u16>(y, starts, blocks, lanes, count, at, shares, size, length, panel, adds);
}
