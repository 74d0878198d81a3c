// Sums of singles in SIMD, which go into doubles before they have lost many digits.

/** The bytes of a vector after which the partial sums go into doubles. */
export const RUN: usize = 1024;

export function addTo(sum: usize, lanes: v128): void {
  const pair = f64x2.add(
    f64x2.promote_low_f32x4(lanes),
    f64x2.promote_low_f32x4(v128.shuffle<f64>(lanes, lanes, 1, 1)),
  );
  store<f64>(sum, load<f64>(sum) + f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1));
}

export function plusProduct(sum: v128, left: v128, right: v128): v128 {
  return f32x4.add(sum, f32x4.mul(left, right));
}
