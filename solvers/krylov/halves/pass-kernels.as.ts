// The passes over halves, on singles in SIMD. passes.ts has the contract and the plain twins. All take the addresses of
// a stretch of the vectors, and add their sums to the doubles at `sums`.
import { addTo, plusProduct, RUN } from "../four-vectors/sums.as";

function metricAt(d: usize, shift: f32): v128 {
  return f32x4.sub(v128.load(d), f32x4.splat(shift));
}

function combined(a: f32, left: usize, b: f32, right: usize): v128 {
  return plusProduct(f32x4.mul(f32x4.splat(a), v128.load(left)), f32x4.splat(b), v128.load(right));
}

export function divide(sums: usize, bytes: usize, d: usize, u: usize, shift: f32): void {
  for (let at: usize = 0; at < bytes;) {
    let sum = f32x4.splat(0);
    for (const end = min(bytes, at + RUN); at < end; at += 16) {
      const uj = v128.load(u + at);
      const divided = f32x4.div(uj, inline.always(metricAt(d + at, shift)));
      v128.store(u + at, f32x4.neg(divided));
      sum = plusProduct(sum, uj, divided);
    }
    addTo(sums, sum);
  }
}

export function addDiagonal(_sums: usize, bytes: usize, d: usize, p: usize, q: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(q + at, plusProduct(v128.load(q + at), v128.load(d + at), v128.load(p + at)));
}

export function eliminate(
  sums: usize,
  bytes: usize,
  d: usize,
  t: usize,
  u: usize,
  shift: f32,
  a: f32,
  b: f32,
): void {
  for (let at: usize = 0; at < bytes;) {
    let uu = f32x4.splat(0);
    for (const end = min(bytes, at + RUN); at < end; at += 16) {
      const tj = inline.always(combined(a, t + at, b, u + at));
      const uj = f32x4.neg(f32x4.div(tj, inline.always(metricAt(d + at, shift))));
      v128.store(t + at, tj);
      v128.store(u + at, uj);
      uu = plusProduct(uu, uj, uj);
    }
    addTo(sums, uu);
  }
}

export function residual(
  sums: usize,
  bytes: usize,
  d: usize,
  x: usize,
  p: usize,
  r: usize,
  g: usize,
  shift: f32,
  a: f32,
  b: f32,
): void {
  for (let at: usize = 0; at < bytes;) {
    let xx = f32x4.splat(0);
    let xmx = xx;
    let xr = xx;
    let rr = xx;
    let zr = xx;
    let zg = xx;
    for (const end = min(bytes, at + RUN); at < end; at += 16) {
      const m = inline.always(metricAt(d + at, shift));
      const xj = inline.always(combined(a, x + at, b, p + at));
      const mx = f32x4.mul(m, xj);
      const rj = f32x4.add(v128.load(r + at), mx);
      const zj = f32x4.div(rj, m);
      v128.store(x + at, xj);
      v128.store(r + at, rj);
      xx = plusProduct(xx, xj, xj);
      xmx = plusProduct(xmx, xj, mx);
      xr = plusProduct(xr, xj, rj);
      rr = plusProduct(rr, rj, rj);
      zr = plusProduct(zr, zj, rj);
      zg = plusProduct(zg, zj, v128.load(g + at));
    }
    addTo(sums, xx);
    addTo(sums + 8, xmx);
    addTo(sums + 16, xr);
    addTo(sums + 24, rr);
    addTo(sums + 32, zr);
    addTo(sums + 40, zg);
  }
}

export function aim(
  sums: usize,
  bytes: usize,
  d: usize,
  x: usize,
  p: usize,
  r: usize,
  g: usize,
  shift: f32,
  level: f32,
  ofP: f32,
): void {
  for (let at: usize = 0; at < bytes;) {
    let pmp = f32x4.splat(0);
    let pmx = pmp;
    let pg = pmp;
    let zg = pmp;
    for (const end = min(bytes, at + RUN); at < end; at += 16) {
      const m = inline.always(metricAt(d + at, shift));
      const mx = f32x4.mul(m, v128.load(x + at));
      const gj = plusProduct(v128.load(r + at), f32x4.splat(-level), mx);
      const zj = f32x4.div(gj, m);
      const pj = plusProduct(zj, f32x4.splat(ofP), v128.load(p + at));
      v128.store(g + at, gj);
      v128.store(p + at, pj);
      pmp = plusProduct(pmp, f32x4.mul(m, pj), pj);
      pmx = plusProduct(pmx, pj, mx);
      pg = plusProduct(pg, pj, gj);
      zg = plusProduct(zg, zj, gj);
    }
    addTo(sums, pmp);
    addTo(sums + 8, pmx);
    addTo(sums + 16, pg);
    addTo(sums + 24, zg);
  }
}

export function weigh(sums: usize, bytes: usize, d: usize, u: usize, shift: f32): void {
  for (let at: usize = 0; at < bytes;) {
    let sum = f32x4.splat(0);
    for (const end = min(bytes, at + RUN); at < end; at += 16) {
      const uj = v128.load(u + at);
      sum = plusProduct(sum, uj, f32x4.div(uj, inline.always(metricAt(d + at, shift))));
    }
    addTo(sums, sum);
  }
}
