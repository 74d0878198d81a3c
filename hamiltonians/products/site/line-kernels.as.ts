// Between blocks of a vector and the lanes of a panel, in SIMD. line-kernels.ts has the contract and the plain twin.
// The coordinates of a few blocks pass through a stage in the first-level cache, where they lie as the panel's lanes
// do. So a map is applied to whole cache lines. stage-lanes.as.ts explains the stage, V, T and Complex.
import { ADDS, JOINED, PACKS, STAGE_LINES } from "./kernel-constants";
import { offset, stageRows, unstageRows } from "./stage-lanes.as";

/** A real weight in every lane, or a complex one in every two. */
function weightAt<T, Complex>(at: usize): v128 {
  if (sizeof<Complex>() === 1) return v128.load_splat<T>(at);
  return sizeof<T>() === 8 ? v128.load(at) : v128.load64_splat(at);
}

/** A part of an entry's line. A complex amplitude has a second coordinate. */
function weighted<T, Complex>(first: usize, weight: v128, second: usize, other: v128): v128 {
  const along = v128.mul<T>(weight, v128.load(first));
  return sizeof<Complex>() === 1 ? along : v128.add<T>(along, v128.mul<T>(other, v128.load(second)));
}

/** Sets the tile's lines from the stage: whole if Whole has two bytes, and else the lanes of `mask` in one part. */
function spread<T, Complex, Whole>(
  stage: usize,
  blocks: usize,
  coordinates: usize,
  sources: usize,
  weights: usize,
  length: usize,
  tile: usize,
  lineOf: usize,
  span: usize,
  mask: v128,
): void {
  const amplitude = sizeof<Complex>() * sizeof<T>();
  const end = sources + 4 * sizeof<Complex>() * span;
  for (
    let block: usize = 0;
    block < blocks;
    block++, stage += coordinates << 6, lineOf += (length - span) << 2
  ) {
    let from = weights;
    for (let at = sources; at < end; at += 4 * sizeof<Complex>(), from += sizeof<Complex>() * amplitude) {
      const j = stage + ((<usize>load<u32>(at)) << 6);
      const k = sizeof<Complex>() === 1 ? j : stage + ((<usize>load<u32>(at, 4)) << 6);
      const weight = inline.always(weightAt<T, Complex>(from));
      const other = sizeof<Complex>() === 1 ? weight : inline.always(weightAt<T, Complex>(from + amplitude));
      const part = inline.always(weighted<T, Complex>(j, weight, k, other));
      const line = tile + ((<usize>load<u32>(lineOf)) << 6);
      if (sizeof<Whole>() === 1) v128.store(line, v128.bitselect(part, v128.load(line), mask));
      else {
        v128.store(line, part);
        v128.store(line, inline.always(weighted<T, Complex>(j + 16, weight, k + 16, other)), 16);
        v128.store(line, inline.always(weighted<T, Complex>(j + 32, weight, k + 32, other)), 32);
        v128.store(line, inline.always(weighted<T, Complex>(j + 48, weight, k + 48, other)), 48);
      }
      lineOf += 4;
    }
  }
}

/** Sets the stage from the panel's lines, each times its coordinate's share. */
function collect<T, Complex, Whole>(
  panel: usize,
  lineOf: usize,
  blocks: usize,
  length: usize,
  entries: usize,
  shares: usize,
  coordinates: usize,
  stage: usize,
): void {
  const end = entries + (coordinates << 3);
  for (let block: usize = 0; block < blocks; block++, lineOf += length << 2) {
    for (let at = entries, from = shares; at < end; at += 8, from += 2 * sizeof<Complex>() * sizeof<T>()) {
      const line = panel + ((<usize>load<u32>(lineOf + ((<usize>load<u32>(at)) << 2))) << 6);
      const share = inline.always(weightAt<T, Complex>(from));
      v128.store(stage, v128.mul<T>(share, v128.load(line)));
      if (sizeof<Whole>() === 2) {
        v128.store(stage, v128.mul<T>(share, v128.load(line, 16)), 16);
        v128.store(stage, v128.mul<T>(share, v128.load(line, 32)), 32);
        v128.store(stage, v128.mul<T>(share, v128.load(line, 48)), 48);
      }
      stage += 64;
    }
  }
}

/** Short runs of blocks that lie far apart are too short for the processor to foresee. */
const SHORT_RUN: usize = 1024;
/** Keeps the loads of `prefetch` from being optimised away. */
export let touched: u32 = 0;

/** WebAssembly has no prefetch, but in a loop as tight as this many cache misses overlap. */
function prefetch<V>(vector: usize, starts: usize, blocks: usize, span: usize): void {
  if (span > SHORT_RUN) return;
  let all: u32 = 0;
  for (let block: usize = 0; block < blocks; block++) {
    const start = vector + inline.always(offset<V>(starts, block));
    for (let at: usize = 0; at < span; at += 64) all |= load<u32>(start + at);
    all |= load<u32>(start + span - 4);
  }
  touched = all;
}

function transferAs<V, T, Complex>(
  flags: i32,
  vector: usize,
  starts: usize,
  blocks: usize,
  offsets: usize,
  count: usize,
  places: usize,
  weights: usize,
  coordinates: usize,
  length: usize,
  lines: usize,
  lineOf: usize,
  span: usize,
  stage: usize,
): void {
  const low = lines & 63;
  const high = low + count * sizeof<Complex>() * sizeof<T>();
  const first = low / sizeof<T>();
  const most = max<usize>(1, <usize>STAGE_LINES / coordinates);
  lines -= low;
  for (
    let done: usize = 0;
    done < blocks;
    done += most, starts += most << 2, lineOf += (most * length) << 2
  ) {
    const held = min<usize>(most, blocks - done);
    const segments: usize = flags & JOINED ? 1 : held;
    const each = flags & JOINED ? held * coordinates : coordinates;
    if (!(flags & JOINED)) prefetch<V>(vector, starts, held, count * coordinates * sizeof<V>());
    if (flags & PACKS) {
      if (high - low === 64)
        collect<T, Complex, u16>(lines, lineOf, held, length, places, weights, coordinates, stage);
      else
        for (let part = low & ~15; part < high; part += 16)
          collect<T, Complex, u8>(
            lines + part,
            lineOf,
            held,
            length,
            places,
            weights,
            coordinates,
            stage + part,
          );
      const adds = (flags & ADDS) !== 0;
      unstageRows<V, T, Complex>(vector, starts, segments, each, offsets, count, first, stage, adds);
      continue;
    }
    stageRows<V, T, Complex>(vector, starts, segments, each, offsets, count, first, stage);
    if (high - low === 64)
      spread<T, Complex, u16>(
        stage,
        held,
        coordinates,
        places,
        weights,
        length,
        lines,
        lineOf,
        span,
        i8x16.splat(-1),
      );
    else
      for (let part = low & ~15; part < high; part += 16) {
        const bytes = i32x4.add(i32x4.splat(<i32>(part - low)), i32x4(0, 4, 8, 12));
        const mask = i32x4.lt_u(bytes, i32x4.splat(<i32>(high - low)));
        spread<T, Complex, u8>(
          stage + part,
          held,
          coordinates,
          places,
          weights,
          length,
          lines + part,
          lineOf,
          span,
          mask,
        );
      }
  }
}

/** `kind` is 1 for complex amplitudes, plus 2 for a panel in single precision, plus 2 more if the vector is too. */
// biome-ignore format: the calls differ only in their types
export function transfer(
  kind: i32,
  flags: i32,
  x: usize,
  starts: usize,
  blocks: usize,
  rows: usize,
  count: usize,
  at: usize,
  weights: usize,
  size: usize,
  length: usize,
  lines: usize,
  lineOf: usize,
  span: usize,
  stage: usize,
): void {
  if (kind === 0) transferAs<f64, f64, u8>(flags, x, starts, blocks, rows, count, at, weights, size, length, lines, lineOf, span, stage);
  if (kind === 1) transferAs<f64, f64, u16>(flags, x, starts, blocks, rows, count, at, weights, size, length, lines, lineOf, span, stage);
  if (kind === 2) transferAs<f64, f32, u8>(flags, x, starts, blocks, rows, count, at, weights, size, length, lines, lineOf, span, stage);
  if (kind === 3) transferAs<f64, f32, u16>(flags, x, starts, blocks, rows, count, at, weights, size, length, lines, lineOf, span, stage);
  if (kind === 4) transferAs<f32, f32, u8>(flags, x, starts, blocks, rows, count, at, weights, size, length, lines, lineOf, span, stage);
  if (kind === 5) transferAs<f32, f32, u16>(flags, x, starts, blocks, rows, count, at, weights, size, length, lines, lineOf, span, stage);
}
