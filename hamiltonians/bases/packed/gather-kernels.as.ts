// Multiplies rows of entries by the amplitudes of orbits. orbit-kernels.ts has the contract and the plain twin.
// T is the precision of the amplitudes, and Complex has the size of their components. All sums are doubles.
import { WIDE_ENTRY_BYTES } from "./kernel-constants";

function amplitudeAt<T>(at: usize): v128 {
  return sizeof<T>() === 8 ? v128.load(at) : f64x2.promote_low_f32x4(v128.load64_zero(at));
}

/** `real` is Σ Re(w) x and `imaginary` is Σ Im(w) x, so that the factor i costs one shuffle for the whole sum. */
function plusTimesI(real: v128, imaginary: v128): v128 {
  return f64x2.add(real, f64x2.mul(f64x2(-1, 1), v128.shuffle<f64>(imaginary, imaginary, 1, 0)));
}

function narrow<T, Complex>(
  rows: usize,
  length: usize,
  codeBits: u32,
  factors: usize,
  amplitudes: usize,
  out: usize,
): void {
  const mask = (1 << codeBits) - 1;
  for (const last = out + (length << 4); out < last; out += 16) {
    const end = rows + 4 + (load<u32>(rows) << 2);
    rows += 4;
    if (sizeof<Complex>() === 1) {
      let even: f64 = 0;
      let odd: f64 = 0;
      for (; rows + 4 < end; rows += 8) {
        const a = load<u32>(rows);
        const b = load<u32>(rows, 4);
        even +=
          load<f64>(factors + ((a & mask) << 4)) * <f64>load<T>(amplitudes + (a >> codeBits) * sizeof<T>());
        odd +=
          load<f64>(factors + ((b & mask) << 4)) * <f64>load<T>(amplitudes + (b >> codeBits) * sizeof<T>());
      }
      if (rows < end) {
        const a = load<u32>(rows);
        even +=
          load<f64>(factors + ((a & mask) << 4)) * <f64>load<T>(amplitudes + (a >> codeBits) * sizeof<T>());
      }
      store<f64>(out, even + odd);
      rows = end;
      continue;
    }
    let real = f64x2.splat(0);
    let imaginary = real;
    for (; rows < end; rows += 4) {
      const entry = load<u32>(rows);
      const factor = factors + ((entry & mask) << 4);
      const x = inline.always(amplitudeAt<T>(amplitudes + 2 * (entry >> codeBits) * sizeof<T>()));
      real = f64x2.add(real, f64x2.mul(v128.load64_splat(factor), x));
      imaginary = f64x2.add(imaginary, f64x2.mul(v128.load64_splat(factor, 8), x));
    }
    v128.store(out, plusTimesI(real, imaginary));
  }
}

function wide<T, Complex>(
  rows: usize,
  length: usize,
  characters: usize,
  amplitudes: usize,
  out: usize,
): void {
  for (const last = out + (length << 4); out < last; out += 16) {
    const end = rows + 8 + load<u32>(rows) * WIDE_ENTRY_BYTES;
    let real = f64x2.splat(0);
    let imaginary = real;
    for (rows += 8; rows < end; rows += WIDE_ENTRY_BYTES) {
      const at = amplitudes + sizeof<Complex>() * load<u32>(rows) * sizeof<T>();
      const own = sizeof<Complex>() === 1 ? f64x2(<f64>load<T>(at), 0) : inline.always(amplitudeAt<T>(at));
      const character = characters + (load<u32>(rows, 4) << 4);
      const x = inline.always(
        plusTimesI(
          f64x2.mul(v128.load64_splat(character), own),
          f64x2.mul(v128.load64_splat(character, 8), own),
        ),
      );
      real = f64x2.add(real, f64x2.mul(v128.load64_splat(rows, 8), x));
      imaginary = f64x2.add(imaginary, f64x2.mul(v128.load64_splat(rows, 16), x));
    }
    v128.store(out, plusTimesI(real, imaginary));
  }
}

/** `kind` is 1 for complex amplitudes, plus 2 for singles. With no `codeBits` the entries are wide. Each sum takes two doubles. */
export function gather(
  kind: i32,
  rows: usize,
  length: usize,
  codeBits: u32,
  factors: usize,
  amplitudes: usize,
  out: usize,
): void {
  if (codeBits === 0) {
    if (kind === 0) wide<f64, u8>(rows, length, factors, amplitudes, out);
    if (kind === 1) wide<f64, u16>(rows, length, factors, amplitudes, out);
    if (kind === 2) wide<f32, u8>(rows, length, factors, amplitudes, out);
    if (kind === 3) wide<f32, u16>(rows, length, factors, amplitudes, out);
    return;
  }
  if (kind === 0) narrow<f64, u8>(rows, length, codeBits, factors, amplitudes, out);
  if (kind === 1) narrow<f64, u16>(rows, length, codeBits, factors, amplitudes, out);
  if (kind === 2) narrow<f32, u8>(rows, length, codeBits, factors, amplitudes, out);
  if (kind === 3) narrow<f32, u16>(rows, length, codeBits, factors, amplitudes, out);
}
