// Multiplies rows of entries by the amplitudes of orbits. orbit-kernels.ts has the contract and the plain twin.
// T is the precision of the amplitudes, and Complex has the size of their components. Each sum is stored as two doubles.
import { WIDE_ENTRY_BYTES } from "./kernel-constants";

function amplitudeAt<T>(at: usize): v128 {
  return sizeof<T>() === 8 ? v128.load(at) : f64x2.promote_low_f32x4(v128.load64_zero(at));
}

/** `real` is Σ Re(w) x and `imaginary` is Σ Im(w) x, so that the factor i costs one shuffle for the whole sum. */
function plusTimesI(real: v128, imaginary: v128): v128 {
  return f64x2.add(real, f64x2.mul(f64x2(-1, 1), v128.shuffle<f64>(imaginary, imaginary, 1, 0)));
}

/** One entry's factor times its real amplitude. */
function realTerm<T>(entry: u32, codeBits: u32, factors: usize, amplitudes: usize): T {
  return <T>(
    (load<T>(factors + ((entry & ((1 << codeBits) - 1)) << 4)) *
      load<T>(amplitudes + (entry >> codeBits) * sizeof<T>()))
  );
}

/** In singles a factor w is [Re w, Re w, Im w, Im w], so one product has all four parts of w x. */
function singleTerm(entry: u32, codeBits: u32, factors: usize, amplitudes: usize): v128 {
  return f32x4.mul(
    v128.load(factors + ((entry & ((1 << codeBits) - 1)) << 4)),
    v128.load64_splat(amplitudes + ((entry >> codeBits) << 3)),
  );
}

function narrow<T, Complex>(
  rows: usize,
  length: usize,
  codeBits: u32,
  factors: usize,
  amplitudes: usize,
  out: usize,
): void {
  for (const last = out + (length << 4); out < last; out += 16) {
    const end = rows + 4 + (load<u32>(rows) << 2);
    rows += 4;
    if (sizeof<Complex>() === 1) {
      let even = <T>0;
      let odd = <T>0;
      for (; rows < end; rows += 16) {
        even +=
          inline.always(realTerm<T>(load<u32>(rows), codeBits, factors, amplitudes)) +
          inline.always(realTerm<T>(load<u32>(rows, 4), codeBits, factors, amplitudes));
        odd +=
          inline.always(realTerm<T>(load<u32>(rows, 8), codeBits, factors, amplitudes)) +
          inline.always(realTerm<T>(load<u32>(rows, 12), codeBits, factors, amplitudes));
      }
      store<f64>(out, <f64>(even + odd));
    } else if (sizeof<T>() === 4) {
      let sum = f32x4.splat(0);
      for (; rows < end; rows += 16) {
        const even = f32x4.add(
          inline.always(singleTerm(load<u32>(rows), codeBits, factors, amplitudes)),
          inline.always(singleTerm(load<u32>(rows, 4), codeBits, factors, amplitudes)),
        );
        const odd = f32x4.add(
          inline.always(singleTerm(load<u32>(rows, 8), codeBits, factors, amplitudes)),
          inline.always(singleTerm(load<u32>(rows, 12), codeBits, factors, amplitudes)),
        );
        sum = f32x4.add(sum, f32x4.add(even, odd));
      }
      const imaginary = f64x2.promote_low_f32x4(v128.shuffle<f64>(sum, sum, 1, 1));
      v128.store(out, inline.always(plusTimesI(f64x2.promote_low_f32x4(sum), imaginary)));
    } else {
      let real = f64x2.splat(0);
      let imaginary = real;
      for (; rows < end; rows += 4) {
        const entry = load<u32>(rows);
        const factor = factors + ((entry & ((1 << codeBits) - 1)) << 4);
        const x = v128.load(amplitudes + ((entry >> codeBits) << 4));
        real = f64x2.add(real, f64x2.mul(v128.load64_splat(factor), x));
        imaginary = f64x2.add(imaginary, f64x2.mul(v128.load64_splat(factor, 8), x));
      }
      v128.store(out, inline.always(plusTimesI(real, imaginary)));
    }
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

/** A sector's orbits are told by `kept`: how many operations keep each, or 0 if the sector has no such state. */
function unpackAs<T, Complex>(kept: usize, length: usize, norms: usize, stage: usize, out: usize): void {
  const size = sizeof<T>() * sizeof<Complex>();
  for (const end = kept + (length << 1); kept < end; kept += 2, out += size) {
    const count = <usize>load<u16>(kept);
    const norm = <T>load<f64>(norms + (count << 4));
    store<T>(out, count === 0 ? <T>0 : <T>(norm * load<T>(stage)));
    if (sizeof<Complex>() === 2)
      store<T>(out + sizeof<T>(), count === 0 ? <T>0 : <T>(norm * load<T>(stage + sizeof<T>())));
    stage += count === 0 ? 0 : size;
  }
}

function packAs<T, Complex>(
  kept: usize,
  length: usize,
  norms: usize,
  sums: usize,
  diagonal: usize,
  amplitudes: usize,
  stage: usize,
): void {
  const size = sizeof<T>() * sizeof<Complex>();
  for (let row: usize = 0; row < length; row++, amplitudes += size) {
    const count = <usize>load<u16>(kept + (row << 1));
    const scale = load<f64>(norms + (count << 4), 8);
    const own = load<f64>(diagonal + (row << 3));
    store<T>(stage, <T>(scale * (load<f64>(sums + (row << 4)) + own * <f64>load<T>(amplitudes))));
    if (sizeof<Complex>() === 2)
      store<T>(
        stage + sizeof<T>(),
        <T>(scale * (load<f64>(sums + (row << 4), 8) + own * <f64>load<T>(amplitudes + sizeof<T>()))),
      );
    stage += count === 0 ? 0 : size;
  }
}

/** From the coordinates in `stage` to the amplitudes of the representatives. `norms` has each norm and its inverse. */
export function unpack(kind: i32, kept: usize, length: usize, norms: usize, stage: usize, out: usize): void {
  if (kind === 0) unpackAs<f64, u8>(kept, length, norms, stage, out);
  if (kind === 1) unpackAs<f64, u16>(kept, length, norms, stage, out);
  if (kind === 2) unpackAs<f32, u8>(kept, length, norms, stage, out);
  if (kind === 3) unpackAs<f32, u16>(kept, length, norms, stage, out);
}

/** The way back, for the `sums` plus the diagonal times the amplitudes. */
export function pack(
  kind: i32,
  kept: usize,
  length: usize,
  norms: usize,
  sums: usize,
  diagonal: usize,
  own: usize,
  stage: usize,
): void {
  if (kind === 0) packAs<f64, u8>(kept, length, norms, sums, diagonal, own, stage);
  if (kind === 1) packAs<f64, u16>(kept, length, norms, sums, diagonal, own, stage);
  if (kind === 2) packAs<f32, u8>(kept, length, norms, sums, diagonal, own, stage);
  if (kind === 3) packAs<f32, u16>(kept, length, norms, sums, diagonal, own, stage);
}
