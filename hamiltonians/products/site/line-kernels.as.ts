// Between blocks of a vector and the lanes of a panel, in SIMD. line-kernels.ts has the contract and the plain twin.

function pair(block: usize, first: usize, second: usize): v128 {
  return v128.load64_lane(block + second, v128.load64_zero(block + first), 1);
}

/** Two neighbouring lanes, from the lane 2 `at` on. T is the precision of the panel; vectors are always doubles. */
function storeLanes<T>(line: usize, at: usize, values: v128): void {
  if (sizeof<T>() === 8) v128.store(line + (at << 4), values);
  else v128.store64_lane(line + (at << 3), f32x4.demote_f64x2_zero(values), 0);
}

function loadLanes<T>(line: usize, at: usize): v128 {
  return sizeof<T>() === 8
    ? v128.load(line + (at << 4))
    : f64x2.promote_low_f32x4(v128.load64_zero(line + (at << 3)));
}

function offset(offsets: usize, lane: i32): usize {
  return (<usize>load<u32>(offsets + ((<usize>lane) << 2))) << 3;
}

function unpackReal<T>(
  x: usize,
  starts: usize,
  blocks: i32,
  offsets: usize,
  count: i32,
  sources: usize,
  weights: usize,
  length: i32,
  tile: usize,
): void {
  const o1 = offset(offsets, 1);
  const o2 = offset(offsets, 2);
  const o3 = offset(offsets, 3);
  const o4 = offset(offsets, 4);
  const o5 = offset(offsets, 5);
  const o6 = offset(offsets, 6);
  const o7 = offset(offsets, 7);
  const end = (<usize>length) << 2;
  for (let b = 0; b < blocks; b++, tile += end << 4) {
    const block = x + offset(starts, b);
    if (count === 8) {
      for (let at: usize = 0, line = tile; at < end; at += 4, line += 64) {
        const from = block + ((<usize>load<u32>(sources + at)) << 3);
        const weight = v128.load64_splat(weights + (at << 1));
        inline.always(storeLanes<T>(line, 0, f64x2.mul(weight, inline.always(pair(from, 0, o1)))));
        inline.always(storeLanes<T>(line, 1, f64x2.mul(weight, inline.always(pair(from, o2, o3)))));
        inline.always(storeLanes<T>(line, 2, f64x2.mul(weight, inline.always(pair(from, o4, o5)))));
        inline.always(storeLanes<T>(line, 3, f64x2.mul(weight, inline.always(pair(from, o6, o7)))));
      }
      continue;
    }
    for (let lane = 0; lane < count; lane++) {
      const from = block + offset(offsets, lane);
      for (let at: usize = 0, line = tile + <usize>lane * sizeof<T>(); at < end; at += 4, line += 64)
        store<T>(
          line,
          <T>(load<f64>(weights + (at << 1)) * load<f64>(from + ((<usize>load<u32>(sources + at)) << 3))),
        );
    }
  }
}

function combined(first: usize, second: usize, firstWeight: v128, secondWeight: v128): v128 {
  return f64x2.add(
    f64x2.mul(firstWeight, v128.load64_splat(first)),
    f64x2.mul(secondWeight, v128.load64_splat(second)),
  );
}

function unpackComplex<T>(
  x: usize,
  starts: usize,
  blocks: i32,
  offsets: usize,
  count: i32,
  sources: usize,
  weights: usize,
  length: i32,
  tile: usize,
): void {
  const o1 = offset(offsets, 1);
  const o2 = offset(offsets, 2);
  const o3 = offset(offsets, 3);
  const end = (<usize>length) << 3;
  for (let b = 0; b < blocks; b++) {
    const block = x + offset(starts, b);
    for (let at: usize = 0; at < end; at += 8, tile += 64) {
      const j = block + ((<usize>load<u32>(sources + at)) << 3);
      const k = block + ((<usize>load<u32>(sources + at, 4)) << 3);
      const u = v128.load(weights + (at << 2));
      const v = v128.load(weights + (at << 2), 16);
      inline.always(storeLanes<T>(tile, 0, inline.always(combined(j, k, u, v))));
      if (count > 1) inline.always(storeLanes<T>(tile, 1, inline.always(combined(j + o1, k + o1, u, v))));
      if (count > 2) inline.always(storeLanes<T>(tile, 2, inline.always(combined(j + o2, k + o2, u, v))));
      if (count > 3) inline.always(storeLanes<T>(tile, 3, inline.always(combined(j + o3, k + o3, u, v))));
    }
  }
}

function put(to: usize, first: usize, second: usize, values: v128, adds: bool): void {
  const sum = adds ? f64x2.add(values, inline.always(pair(to, first, second))) : values;
  v128.store64_lane(to + first, sum, 0);
  v128.store64_lane(to + second, sum, 1);
}

function packReal<T>(
  y: usize,
  starts: usize,
  blocks: i32,
  offsets: usize,
  count: i32,
  entries: usize,
  shares: usize,
  coordinates: i32,
  length: i32,
  panel: usize,
  adds: bool,
): void {
  const o1 = offset(offsets, 1);
  const o2 = offset(offsets, 2);
  const o3 = offset(offsets, 3);
  const o4 = offset(offsets, 4);
  const o5 = offset(offsets, 5);
  const o6 = offset(offsets, 6);
  const o7 = offset(offsets, 7);
  const end = (<usize>coordinates) << 3;
  for (let b = 0; b < blocks; b++, panel += (<usize>length) << 6) {
    const block = y + offset(starts, b);
    if (count === 8) {
      for (let at: usize = 0; at < end; at += 8) {
        const line = panel + ((<usize>load<u32>(entries + at)) << 6);
        const share = v128.load64_splat(shares + (at << 1));
        inline.always(put(block + at, 0, o1, f64x2.mul(share, inline.always(loadLanes<T>(line, 0))), adds));
        inline.always(put(block + at, o2, o3, f64x2.mul(share, inline.always(loadLanes<T>(line, 1))), adds));
        inline.always(put(block + at, o4, o5, f64x2.mul(share, inline.always(loadLanes<T>(line, 2))), adds));
        inline.always(put(block + at, o6, o7, f64x2.mul(share, inline.always(loadLanes<T>(line, 3))), adds));
      }
      continue;
    }
    for (let lane = 0; lane < count; lane++) {
      const to = block + offset(offsets, lane);
      for (let at: usize = 0, line = panel + <usize>lane * sizeof<T>(); at < end; at += 8) {
        const value =
          load<f64>(shares + (at << 1)) * <f64>load<T>(line + ((<usize>load<u32>(entries + at)) << 6));
        store<f64>(to + at, adds ? load<f64>(to + at) + value : value);
      }
    }
  }
}

/** The dot products of a share with two neighbouring amplitudes. */
function projected<T>(share: v128, line: usize): v128 {
  const first = f64x2.mul(share, inline.always(loadLanes<T>(line, 0)));
  const second = f64x2.mul(share, inline.always(loadLanes<T>(line, 1)));
  return f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3));
}

function packComplex<T>(
  y: usize,
  starts: usize,
  blocks: i32,
  offsets: usize,
  count: i32,
  entries: usize,
  shares: usize,
  coordinates: i32,
  length: i32,
  panel: usize,
  adds: bool,
): void {
  const o1 = offset(offsets, 1);
  const o2 = offset(offsets, 2);
  const o3 = offset(offsets, 3);
  const end = (<usize>coordinates) << 3;
  for (let b = 0; b < blocks; b++, panel += (<usize>length) << 6) {
    const block = y + offset(starts, b);
    for (let at: usize = 0; at < end; at += 8) {
      const line = panel + ((<usize>load<u32>(entries + at)) << 6);
      const share = v128.load(shares + (at << 2));
      if (count === 4) {
        inline.always(put(block + at, 0, o1, inline.always(projected<T>(share, line)), adds));
        inline.always(
          put(block + at, o2, o3, inline.always(projected<T>(share, line + 4 * sizeof<T>())), adds),
        );
        continue;
      }
      for (let lane = 0; lane < count; lane++) {
        const to = block + at + offset(offsets, lane);
        const parts = f64x2.mul(share, inline.always(loadLanes<T>(line, <usize>lane)));
        const value = f64x2.extract_lane(parts, 0) + f64x2.extract_lane(parts, 1);
        store<f64>(to, adds ? load<f64>(to) + value : value);
      }
    }
  }
}

/** Short runs of blocks that lie far apart are too short for the processor to foresee. */
const SHORT_RUN: usize = 1024;
/** Keeps the loads of `prefetch` from being optimised away. */
export let touched: u32 = 0;

/** WebAssembly has no prefetch, but in a loop as tight as this many cache misses overlap. */
function prefetch(vector: usize, starts: usize, blocks: i32, offsets: usize, count: i32): void {
  const span = offset(offsets, 1) * <usize>count;
  if (count < 2 || span > SHORT_RUN || span === 0) return;
  let all: u32 = 0;
  for (let b = 0; b < blocks; b++) {
    const block = vector + offset(starts, b);
    for (let at: usize = 0; at < span; at += 64) all |= load<u32>(block + at);
    all |= load<u32>(block + span - 8);
  }
  touched = all;
}

/** `kind` is 1 for complex amplitudes, plus 2 for a panel in single precision. */
export function unpack(
  kind: i32,
  x: usize,
  starts: usize,
  blocks: i32,
  offsets: usize,
  count: i32,
  sources: usize,
  weights: usize,
  length: i32,
  tile: usize,
): void {
  prefetch(x, starts, blocks, offsets, count);
  if (kind === 0) unpackReal<f64>(x, starts, blocks, offsets, count, sources, weights, length, tile);
  else if (kind === 1) unpackComplex<f64>(x, starts, blocks, offsets, count, sources, weights, length, tile);
  else if (kind === 2) unpackReal<f32>(x, starts, blocks, offsets, count, sources, weights, length, tile);
  else unpackComplex<f32>(x, starts, blocks, offsets, count, sources, weights, length, tile);
}

export function pack(
  kind: i32,
  y: usize,
  starts: usize,
  blocks: i32,
  offsets: usize,
  count: i32,
  entries: usize,
  shares: usize,
  size: i32,
  length: i32,
  panel: usize,
  adds: bool,
): void {
  if (adds) prefetch(y, starts, blocks, offsets, count);
  if (kind === 0)
    packReal<f64>(y, starts, blocks, offsets, count, entries, shares, size, length, panel, adds);
  else if (kind === 1)
    packComplex<f64>(y, starts, blocks, offsets, count, entries, shares, size, length, panel, adds);
  else if (kind === 2)
    packReal<f32>(y, starts, blocks, offsets, count, entries, shares, size, length, panel, adds);
  else packComplex<f32>(y, starts, blocks, offsets, count, entries, shares, size, length, panel, adds);
}
