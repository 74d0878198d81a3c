// Complex numbers in SIMD lanes, for the kernels. T is their precision.

/** Real and imaginary parts exchanged: but for a sign, that multiplies by i. */
export function swapped<T>(z: v128): v128 {
  return sizeof<T>() === 8 ? v128.shuffle<f32>(z, z, 2, 3, 0, 1) : v128.shuffle<f32>(z, z, 1, 0, 3, 2);
}
