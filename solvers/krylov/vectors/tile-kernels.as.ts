// SIMD arithmetic on tiles of vectors. tile-kernels.ts has the contract and the plain twin.
// T is their precision.
import { swapped } from "../../runtime/complex-lanes.as";

/** The sums of the even and of the odd lanes, as doubles. */
function folded<T>(sums: v128): v128 {
  if (sizeof<T>() === 8) return sums;
  return f64x2.add(
    f64x2.promote_low_f32x4(sums),
    f64x2.promote_low_f32x4(v128.shuffle<f64>(sums, sums, 1, 1)),
  );
}

function combine<T>(out: usize, inputs: usize, weights: usize, count: i32, length: i32): void {
  const end: usize = <usize>length * sizeof<T>();
  for (let at: usize = 0; at < end; at += 64) {
    let a = v128.splat<T>(0);
    let b = a;
    let c = a;
    let d = a;
    for (let i = 0; i < count; i++) {
      const from = <usize>load<u32>(inputs + ((<usize>i) << 2)) + at;
      const weight = v128.load_splat<T>(weights + <usize>i * sizeof<T>());
      a = v128.add<T>(a, v128.mul<T>(weight, v128.load(from)));
      b = v128.add<T>(b, v128.mul<T>(weight, v128.load(from, 16)));
      c = v128.add<T>(c, v128.mul<T>(weight, v128.load(from, 32)));
      d = v128.add<T>(d, v128.mul<T>(weight, v128.load(from, 48)));
    }
    v128.store(out + at, a);
    v128.store(out + at, b, 16);
    v128.store(out + at, c, 32);
    v128.store(out + at, d, 48);
  }
}

function dot<T>(left: usize, right: usize, length: i32): f64 {
  const end: usize = <usize>length * sizeof<T>();
  let a = v128.splat<T>(0);
  let b = a;
  let c = a;
  let d = a;
  for (let at: usize = 0; at < end; at += 64) {
    const x = left + at;
    const y = right + at;
    a = v128.add<T>(a, v128.mul<T>(v128.load(x), v128.load(y)));
    b = v128.add<T>(b, v128.mul<T>(v128.load(x, 16), v128.load(y, 16)));
    c = v128.add<T>(c, v128.mul<T>(v128.load(x, 32), v128.load(y, 32)));
    d = v128.add<T>(d, v128.mul<T>(v128.load(x, 48), v128.load(y, 48)));
  }
  const sum = f64x2.add(f64x2.add(folded<T>(a), folded<T>(b)), f64x2.add(folded<T>(c), folded<T>(d)));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** Σ Re(w) x and Σ Im(w) x are kept apart, so that the factor i costs one shuffle for the whole sum. */
function plusTimesI<T>(real: v128, imaginary: v128): v128 {
  const signs = sizeof<T>() === 8 ? f64x2(-1, 1) : f32x4(-1, 1, -1, 1);
  return v128.add<T>(real, v128.mul<T>(signs, inline.always(swapped<T>(imaginary))));
}

function combineComplex<T>(out: usize, inputs: usize, weights: usize, count: i32, length: i32): void {
  const end: usize = <usize>length * sizeof<T>();
  for (let at: usize = 0; at < end; at += 64) {
    let a = v128.splat<T>(0);
    let b = a;
    let c = a;
    let d = a;
    let ia = a;
    let ib = a;
    let ic = a;
    let id = a;
    for (let i = 0; i < count; i++) {
      const from = <usize>load<u32>(inputs + ((<usize>i) << 2)) + at;
      const real = v128.load_splat<T>(weights + <usize>(2 * i) * sizeof<T>());
      const imaginary = v128.load_splat<T>(weights + <usize>(2 * i + 1) * sizeof<T>());
      let x = v128.load(from);
      a = v128.add<T>(a, v128.mul<T>(real, x));
      ia = v128.add<T>(ia, v128.mul<T>(imaginary, x));
      x = v128.load(from, 16);
      b = v128.add<T>(b, v128.mul<T>(real, x));
      ib = v128.add<T>(ib, v128.mul<T>(imaginary, x));
      x = v128.load(from, 32);
      c = v128.add<T>(c, v128.mul<T>(real, x));
      ic = v128.add<T>(ic, v128.mul<T>(imaginary, x));
      x = v128.load(from, 48);
      d = v128.add<T>(d, v128.mul<T>(real, x));
      id = v128.add<T>(id, v128.mul<T>(imaginary, x));
    }
    v128.store(out + at, inline.always(plusTimesI<T>(a, ia)));
    v128.store(out + at, inline.always(plusTimesI<T>(b, ib)), 16);
    v128.store(out + at, inline.always(plusTimesI<T>(c, ic)), 32);
    v128.store(out + at, inline.always(plusTimesI<T>(d, id)), 48);
  }
}

function dotComplex<T>(out: usize, left: usize, right: usize, length: i32): void {
  const end: usize = <usize>length * sizeof<T>();
  let a = v128.splat<T>(0);
  let b = a;
  let crossA = a;
  let crossB = a;
  for (let at: usize = 0; at < end; at += 32) {
    let x = v128.load(left + at);
    let y = v128.load(right + at);
    a = v128.add<T>(a, v128.mul<T>(x, y));
    crossA = v128.add<T>(crossA, v128.mul<T>(x, inline.always(swapped<T>(y))));
    x = v128.load(left + at, 16);
    y = v128.load(right + at, 16);
    b = v128.add<T>(b, v128.mul<T>(x, y));
    crossB = v128.add<T>(crossB, v128.mul<T>(x, inline.always(swapped<T>(y))));
  }
  const sum = f64x2.add(folded<T>(a), folded<T>(b));
  const cross = f64x2.add(folded<T>(crossA), folded<T>(crossB));
  store<f64>(out, f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  store<f64>(out, f64x2.extract_lane(cross, 0) - f64x2.extract_lane(cross, 1), 8);
}

/** diagonal - level, for the amplitudes in one register. The difference is taken in double precision. */
function divisorAt<T>(diagonal: usize, levels: v128, isComplex: bool): v128 {
  if (sizeof<T>() === 8)
    return f64x2.sub(isComplex ? v128.load64_splat(diagonal) : v128.load(diagonal), levels);
  const two = f32x4.demote_f64x2_zero(f64x2.sub(v128.load(diagonal), levels));
  if (isComplex) return v128.shuffle<f32>(two, two, 0, 0, 1, 1);
  return v128.shuffle<f64>(two, f32x4.demote_f64x2_zero(f64x2.sub(v128.load(diagonal, 16), levels)), 0, 2);
}

function precondition<T>(vector: usize, diagonal: usize, level: f64, length: i32, isComplex: bool): void {
  const levels = f64x2.splat(level);
  const stride: usize = (isComplex ? 64 : 128) / sizeof<T>();
  for (const end = vector + <usize>length * sizeof<T>(); vector < end; vector += 16) {
    v128.store(
      vector,
      v128.div<T>(v128.load(vector), inline.always(divisorAt<T>(diagonal, levels, isComplex))),
    );
    diagonal += stride;
  }
}

function recur<T>(
  tiles: usize,
  weights: usize,
  diagonal: usize,
  level: f64,
  isComplex: bool,
  length: i32,
): f64 {
  const next = <usize>load<u32>(tiles);
  const current = <usize>load<u32>(tiles, 4);
  const previous = <usize>load<u32>(tiles, 8);
  const a = v128.load_splat<T>(weights);
  const b = v128.load_splat<T>(weights + sizeof<T>());
  const c = v128.load_splat<T>(weights + 2 * sizeof<T>());
  const levels = f64x2.splat(level);
  const shift = v128.splat<T>(<T>level);
  const stride: usize = (isComplex ? 64 : 128) / sizeof<T>();
  const end: usize = <usize>length * sizeof<T>();
  let sums = v128.splat<T>(0);
  for (let at: usize = 0; at < end; at += 16) {
    const metric = inline.always(divisorAt<T>(diagonal, levels, isComplex));
    const x = v128.load(current + at);
    const image = v128.mul<T>(a, v128.sub<T>(v128.load(next + at), v128.mul<T>(shift, x)));
    const known = v128.add<T>(v128.mul<T>(b, x), v128.mul<T>(c, v128.load(previous + at)));
    const y = v128.add<T>(v128.div<T>(image, metric), known);
    v128.store(next + at, y);
    sums = v128.add<T>(sums, v128.mul<T>(v128.mul<T>(metric, y), y));
    diagonal += stride;
  }
  const sum = folded<T>(sums);
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

function copy<T>(to: usize, from: usize, length: i32): void {
  const end: usize = <usize>length * sizeof<T>();
  for (let at: usize = 0; at < end; at += 16) v128.store(to + at, v128.load(from + at));
}

export function combine64(out: usize, inputs: usize, weights: usize, count: i32, length: i32): void {
  combine<f64>(out, inputs, weights, count, length);
}

export function combine32(out: usize, inputs: usize, weights: usize, count: i32, length: i32): void {
  combine<f32>(out, inputs, weights, count, length);
}

export function dot64(left: usize, right: usize, length: i32): f64 {
  return dot<f64>(left, right, length);
}

export function dot32(left: usize, right: usize, length: i32): f64 {
  return dot<f32>(left, right, length);
}

export function combineComplex64(out: usize, inputs: usize, weights: usize, count: i32, length: i32): void {
  combineComplex<f64>(out, inputs, weights, count, length);
}

export function combineComplex32(out: usize, inputs: usize, weights: usize, count: i32, length: i32): void {
  combineComplex<f32>(out, inputs, weights, count, length);
}

export function dotComplex64(out: usize, left: usize, right: usize, length: i32): void {
  dotComplex<f64>(out, left, right, length);
}

export function dotComplex32(out: usize, left: usize, right: usize, length: i32): void {
  dotComplex<f32>(out, left, right, length);
}

export function preconditionComplex64(vector: usize, diagonal: usize, level: f64, length: i32): void {
  inline.always(precondition<f64>(vector, diagonal, level, length, true));
}

export function preconditionComplex32(vector: usize, diagonal: usize, level: f64, length: i32): void {
  inline.always(precondition<f32>(vector, diagonal, level, length, true));
}

export function precondition64(vector: usize, diagonal: usize, level: f64, length: i32): void {
  inline.always(precondition<f64>(vector, diagonal, level, length, false));
}

export function precondition32(vector: usize, diagonal: usize, level: f64, length: i32): void {
  inline.always(precondition<f32>(vector, diagonal, level, length, false));
}

export function copy64(to: usize, from: usize, length: i32): void {
  copy<f64>(to, from, length);
}

export function copy32(to: usize, from: usize, length: i32): void {
  copy<f32>(to, from, length);
}

export function recur64(
  tiles: usize,
  weights: usize,
  diagonal: usize,
  level: f64,
  components: i32,
  length: i32,
): f64 {
  return recur<f64>(tiles, weights, diagonal, level, components === 2, length);
}

export function recur32(
  tiles: usize,
  weights: usize,
  diagonal: usize,
  level: f64,
  components: i32,
  length: i32,
): f64 {
  return recur<f32>(tiles, weights, diagonal, level, components === 2, length);
}
