// SIMD arithmetic on tiles of vectors. tile-kernels.ts has the contract and the plain twin.

export function combine(out: usize, inputs: usize, weights: usize, count: i32, length: i32): void {
  const end: usize = (<usize>length) << 3;
  for (let at: usize = 0; at < end; at += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let i = 0; i < count; i++) {
      const from = <usize>load<u32>(inputs + ((<usize>i) << 2)) + at;
      const weight = v128.load64_splat(weights + ((<usize>i) << 3));
      a = f64x2.add(a, f64x2.mul(weight, v128.load(from)));
      b = f64x2.add(b, f64x2.mul(weight, v128.load(from, 16)));
      c = f64x2.add(c, f64x2.mul(weight, v128.load(from, 32)));
      d = f64x2.add(d, f64x2.mul(weight, v128.load(from, 48)));
    }
    v128.store(out + at, a);
    v128.store(out + at, b, 16);
    v128.store(out + at, c, 32);
    v128.store(out + at, d, 48);
  }
}

export function dot(left: usize, right: usize, length: i32): f64 {
  const end: usize = (<usize>length) << 3;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let at: usize = 0; at < end; at += 64) {
    const x = left + at;
    const y = right + at;
    a = f64x2.add(a, f64x2.mul(v128.load(x), v128.load(y)));
    b = f64x2.add(b, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
    c = f64x2.add(c, f64x2.mul(v128.load(x, 32), v128.load(y, 32)));
    d = f64x2.add(d, f64x2.mul(v128.load(x, 48), v128.load(y, 48)));
  }
  const sum = f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** Σ Re(w) x and Σ Im(w) x are kept apart, so that the factor i costs one shuffle for the whole sum. */
function plusTimesI(real: v128, imaginary: v128): v128 {
  return f64x2.add(real, f64x2.mul(f64x2(-1, 1), f64x2.shuffle(imaginary, imaginary, 1, 0)));
}

export function combineComplex(out: usize, inputs: usize, weights: usize, count: i32, length: i32): void {
  const end: usize = (<usize>length) << 3;
  for (let at: usize = 0; at < end; at += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let ia = a;
    let ib = a;
    let ic = a;
    let id = a;
    for (let i = 0; i < count; i++) {
      const from = <usize>load<u32>(inputs + ((<usize>i) << 2)) + at;
      const real = v128.load64_splat(weights + ((<usize>i) << 4));
      const imaginary = v128.load64_splat(weights + ((<usize>i) << 4), 8);
      let x = v128.load(from);
      a = f64x2.add(a, f64x2.mul(real, x));
      ia = f64x2.add(ia, f64x2.mul(imaginary, x));
      x = v128.load(from, 16);
      b = f64x2.add(b, f64x2.mul(real, x));
      ib = f64x2.add(ib, f64x2.mul(imaginary, x));
      x = v128.load(from, 32);
      c = f64x2.add(c, f64x2.mul(real, x));
      ic = f64x2.add(ic, f64x2.mul(imaginary, x));
      x = v128.load(from, 48);
      d = f64x2.add(d, f64x2.mul(real, x));
      id = f64x2.add(id, f64x2.mul(imaginary, x));
    }
    v128.store(out + at, plusTimesI(a, ia));
    v128.store(out + at, plusTimesI(b, ib), 16);
    v128.store(out + at, plusTimesI(c, ic), 32);
    v128.store(out + at, plusTimesI(d, id), 48);
  }
}

export function dotComplex(out: usize, left: usize, right: usize, length: i32): void {
  const end: usize = (<usize>length) << 3;
  let a = f64x2.splat(0);
  let b = a;
  let crossA = a;
  let crossB = a;
  for (let at: usize = 0; at < end; at += 32) {
    let x = v128.load(left + at);
    let y = v128.load(right + at);
    a = f64x2.add(a, f64x2.mul(x, y));
    crossA = f64x2.add(crossA, f64x2.mul(x, f64x2.shuffle(y, y, 1, 0)));
    x = v128.load(left + at, 16);
    y = v128.load(right + at, 16);
    b = f64x2.add(b, f64x2.mul(x, y));
    crossB = f64x2.add(crossB, f64x2.mul(x, f64x2.shuffle(y, y, 1, 0)));
  }
  const sum = f64x2.add(a, b);
  const cross = f64x2.add(crossA, crossB);
  store<f64>(out, f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  store<f64>(out, f64x2.extract_lane(cross, 0) - f64x2.extract_lane(cross, 1), 8);
}

export function preconditionComplex(vector: usize, diagonal: usize, level: f64, length: i32): void {
  const end: usize = (<usize>length) << 3;
  const levels = f64x2.splat(level);
  for (let at: usize = 0; at < end; at += 16) {
    const divisor = f64x2.sub(v128.load64_splat(diagonal + (at >> 1)), levels);
    v128.store(vector + at, f64x2.div(v128.load(vector + at), divisor));
  }
}

export function precondition(vector: usize, diagonal: usize, level: f64, length: i32): void {
  const end: usize = (<usize>length) << 3;
  const levels = f64x2.splat(level);
  for (let at: usize = 0; at < end; at += 16) {
    v128.store(vector + at, f64x2.div(v128.load(vector + at), f64x2.sub(v128.load(diagonal + at), levels)));
  }
}

export function copy(to: usize, from: usize, length: i32): void {
  const end: usize = (<usize>length) << 3;
  for (let at: usize = 0; at < end; at += 16) v128.store(to + at, v128.load(from + at));
}
