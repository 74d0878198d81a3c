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
