// The passes of every step, on singles in SIMD. passes.ts has the contract and the plain twins. All take the addresses
// of a stretch of the vectors and of its grades, and add their sums to the doubles at `sums`.
import { addTo, plusProduct, RUN } from "./sums.as";

function inversesAt(grades: usize, inverses: usize): v128 {
  let lanes = v128.load32_zero(inverses + ((<usize>load<u8>(grades)) << 2));
  lanes = v128.load32_lane(inverses + ((<usize>load<u8>(grades, 1)) << 2), lanes, 1);
  lanes = v128.load32_lane(inverses + ((<usize>load<u8>(grades, 2)) << 2), lanes, 2);
  return v128.load32_lane(inverses + ((<usize>load<u8>(grades, 3)) << 2), lanes, 3);
}

export function aim(
  x: usize,
  r: usize,
  p: usize,
  _q: usize,
  grades: usize,
  inverses: usize,
  sums: usize,
  bytes: usize,
  ofP: f32,
  ofX: f32,
): void {
  for (let at: usize = 0; at < bytes;) {
    let pp = f32x4.splat(0);
    let px = pp;
    let pr = pp;
    for (const end = min(bytes, at + RUN); at < end; at += 16) {
      const xj = v128.load(x + at);
      const rj = v128.load(r + at);
      let pj = f32x4.mul(inline.always(inversesAt(grades + (at >> 2), inverses)), rj);
      if (ofP !== 0) pj = plusProduct(pj, f32x4.splat(ofP), v128.load(p + at));
      pj = plusProduct(pj, f32x4.splat(ofX), xj);
      v128.store(p + at, pj);
      pp = plusProduct(pp, pj, pj);
      px = plusProduct(px, pj, xj);
      pr = plusProduct(pr, pj, rj);
    }
    addTo(sums, pp);
    addTo(sums + 8, px);
    addTo(sums + 16, pr);
  }
}

export function curvature(
  _x: usize,
  _r: usize,
  p: usize,
  q: usize,
  _grades: usize,
  _inverses: usize,
  sums: usize,
  bytes: usize,
): void {
  for (let at: usize = 0; at < bytes;) {
    let pq = f32x4.splat(0);
    for (const end = min(bytes, at + RUN); at < end; at += 16)
      pq = plusProduct(pq, v128.load(p + at), v128.load(q + at));
    addTo(sums, pq);
  }
}

export function descend(
  x: usize,
  r: usize,
  p: usize,
  q: usize,
  grades: usize,
  inverses: usize,
  sums: usize,
  bytes: usize,
  a: f32,
  b: f32,
  ofP: f32,
  ofX: f32,
  energy: f32,
): void {
  for (let at: usize = 0; at < bytes;) {
    let xx = f32x4.splat(0);
    let xr = xx;
    let rr = xx;
    let zr = xx;
    let zx = xx;
    let zq = xx;
    for (const end = min(bytes, at + RUN); at < end; at += 16) {
      const old = v128.load(x + at);
      const pj = v128.load(p + at);
      const qj = v128.load(q + at);
      const xj = plusProduct(f32x4.mul(f32x4.splat(a), old), f32x4.splat(b), pj);
      let rj = plusProduct(f32x4.mul(f32x4.splat(b), qj), f32x4.splat(ofP), pj);
      rj = plusProduct(plusProduct(rj, f32x4.splat(ofX), old), f32x4.splat(a), v128.load(r + at));
      const zj = f32x4.mul(inline.always(inversesAt(grades + (at >> 2), inverses)), rj);
      v128.store(x + at, xj);
      v128.store(r + at, rj);
      xx = plusProduct(xx, xj, xj);
      xr = plusProduct(xr, xj, rj);
      rr = plusProduct(rr, rj, rj);
      zr = plusProduct(zr, zj, rj);
      zx = plusProduct(zx, zj, xj);
      zq = plusProduct(zq, zj, plusProduct(qj, f32x4.splat(-energy), pj));
    }
    addTo(sums, xx);
    addTo(sums + 8, xr);
    addTo(sums + 16, rr);
    addTo(sums + 24, zr);
    addTo(sums + 32, zx);
    addTo(sums + 40, zq);
  }
}

export function relax(
  x: usize,
  r: usize,
  p: usize,
  q: usize,
  grades: usize,
  inverses: usize,
  sums: usize,
  bytes: usize,
  ofQ: f32,
  ofP: f32,
  ofX: f32,
): void {
  for (let at: usize = 0; at < bytes;) {
    let rz = f32x4.splat(0);
    for (const end = min(bytes, at + RUN); at < end; at += 16) {
      let rj = plusProduct(
        f32x4.mul(f32x4.splat(ofQ), v128.load(q + at)),
        f32x4.splat(ofP),
        v128.load(p + at),
      );
      rj = f32x4.add(plusProduct(rj, f32x4.splat(ofX), v128.load(x + at)), v128.load(r + at));
      v128.store(r + at, rj);
      rz = plusProduct(rz, f32x4.mul(inline.always(inversesAt(grades + (at >> 2), inverses)), rj), rj);
    }
    addTo(sums, rz);
  }
}
