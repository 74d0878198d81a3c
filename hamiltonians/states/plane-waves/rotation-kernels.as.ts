// SIMD passes over a panel of complex rows. rotation-kernels.ts has the contract and the plain twin.

function rotateLanes(x: usize, y: usize, cosine: v128, re: v128, im: v128): void {
  const xRe = v128.load(x);
  const xIm = v128.load(x, 32);
  const yRe = v128.load(y);
  const yIm = v128.load(y, 32);
  v128.store(x, f64x2.add(f64x2.mul(cosine, xRe), f64x2.sub(f64x2.mul(re, yRe), f64x2.mul(im, yIm))));
  v128.store(x, f64x2.add(f64x2.mul(cosine, xIm), f64x2.add(f64x2.mul(re, yIm), f64x2.mul(im, yRe))), 32);
  v128.store(y, f64x2.sub(f64x2.mul(cosine, yRe), f64x2.add(f64x2.mul(re, xRe), f64x2.mul(im, xIm))));
  v128.store(y, f64x2.sub(f64x2.mul(cosine, yIm), f64x2.sub(f64x2.mul(re, xIm), f64x2.mul(im, xRe))), 32);
}

export function rotate(panel: usize, pairs: usize, count: i32, cosine: f64, re: f64, im: f64): void {
  const cosines = f64x2.splat(cosine);
  const res = f64x2.splat(re);
  const ims = f64x2.splat(im);
  for (const end = pairs + ((<usize>count) << 3); pairs < end; pairs += 8) {
    const x = panel + ((<usize>load<i32>(pairs)) << 6);
    const y = panel + ((<usize>load<i32>(pairs, 4)) << 6);
    inline.always(rotateLanes(x, y, cosines, res, ims));
    inline.always(rotateLanes(x + 16, y + 16, cosines, res, ims));
  }
}

function squares(x: usize): v128 {
  const re = v128.load(x);
  const im = v128.load(x, 32);
  return f64x2.add(f64x2.mul(re, re), f64x2.mul(im, im));
}

export function weigh(weights: usize, panel: usize, lines: i32, a: f64, b: f64, c: f64, d: f64): void {
  const low = f64x2(a, b);
  const high = f64x2(c, d);
  for (const end = weights + ((<usize>lines) << 3); weights < end; weights += 8, panel += 64) {
    const sum = f64x2.add(
      f64x2.mul(low, inline.always(squares(panel))),
      f64x2.mul(high, inline.always(squares(panel + 16))),
    );
    store<f64>(weights, load<f64>(weights) + f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  }
}
