// The hops of one spin within a panel, in SIMD. panel-kernels.ts has the contract and the plain twin.
// T is the precision and Complex has the size of a value's components. A line has four parts of 16 bytes, and the size
// of Parts tells how many are worked on.
import { swapped } from "../../../solvers/runtime/complex-lanes.as";
import { COUNT_BITS, LONGEST_RUN } from "./kernel-constants";

/** A part that is left out is never stored, so the compiler drops all work on it. */
function applyHops<T, Complex, Parts>(
  panel: usize,
  tile: usize,
  from: usize,
  to: usize,
  starts: usize,
  hops: usize,
  values: usize,
  energies: usize,
  places: usize,
  groups: usize,
  sums: usize,
  share: f64,
): void {
  let at = hops + ((<usize>load<u32>(starts + (from << 2))) << 2);
  const scale = v128.splat<T>(<T>share);
  const felt: usize = share === 0 ? 0 : groups;
  for (let s = from; s < to; s++) {
    let a = v128.splat<T>(0);
    let b = a;
    let c = a;
    let d = a;
    const energy = load<f64>(energies + (s << 3));
    if (felt > 0 || energy !== 0) {
      for (let place = places + 2 * s * groups, end = place + 2 * felt; place < end; place += 2) {
        const line = sums + ((<usize>load<u16>(place)) << 6);
        a = v128.add<T>(a, v128.load(line));
        b = v128.add<T>(b, inline.always(partOf<Parts>(line, 1)));
        c = v128.add<T>(c, inline.always(partOf<Parts>(line, 2)));
        d = v128.add<T>(d, inline.always(partOf<Parts>(line, 3)));
      }
      const own = tile + (s << 6);
      const level = v128.splat<T>(<T>energy);
      a = v128.mul<T>(v128.add<T>(level, v128.mul<T>(scale, a)), v128.load(own));
      b = v128.mul<T>(v128.add<T>(level, v128.mul<T>(scale, b)), inline.always(partOf<Parts>(own, 1)));
      c = v128.mul<T>(v128.add<T>(level, v128.mul<T>(scale, c)), inline.always(partOf<Parts>(own, 2)));
      d = v128.mul<T>(v128.add<T>(level, v128.mul<T>(scale, d)), inline.always(partOf<Parts>(own, 3)));
    }
    for (const end = hops + ((<usize>load<u32>(starts + (s << 2), 4)) << 2); at < end;) {
      const head = load<u32>(at);
      const last = at + ((<usize>(head & LONGEST_RUN)) << 2);
      let line = tile + <usize>load<u32>(at, 4);
      let e = v128.load(line);
      let f = inline.always(partOf<Parts>(line, 1));
      let g = inline.always(partOf<Parts>(line, 2));
      let h = inline.always(partOf<Parts>(line, 3));
      for (at += 8; at <= last; at += 4) {
        line = tile + <usize>load<u32>(at);
        e = v128.add<T>(e, v128.load(line));
        f = v128.add<T>(f, inline.always(partOf<Parts>(line, 1)));
        g = v128.add<T>(g, inline.always(partOf<Parts>(line, 2)));
        h = v128.add<T>(h, inline.always(partOf<Parts>(line, 3)));
      }
      const value = values + <usize>(head >>> COUNT_BITS) * (sizeof<Complex>() * sizeof<T>());
      const real = v128.load_splat<T>(value);
      a = v128.add<T>(a, v128.mul<T>(real, e));
      b = v128.add<T>(b, v128.mul<T>(real, f));
      c = v128.add<T>(c, v128.mul<T>(real, g));
      d = v128.add<T>(d, v128.mul<T>(real, h));
      if (sizeof<Complex>() === 1) continue;
      const imaginary = v128.mul<T>(
        v128.load_splat<T>(value + sizeof<T>()),
        sizeof<T>() === 8 ? f64x2(-1, 1) : f32x4(-1, 1, -1, 1),
      );
      a = v128.add<T>(a, v128.mul<T>(imaginary, inline.always(swapped<T>(e))));
      b = v128.add<T>(b, v128.mul<T>(imaginary, inline.always(swapped<T>(f))));
      c = v128.add<T>(c, v128.mul<T>(imaginary, inline.always(swapped<T>(g))));
      d = v128.add<T>(d, v128.mul<T>(imaginary, inline.always(swapped<T>(h))));
    }
    const out = panel + (s << 6);
    v128.store(out, a);
    if (sizeof<Parts>() > 1) v128.store(out, b, 16);
    if (sizeof<Parts>() > 2) v128.store(out, c, 32);
    if (sizeof<Parts>() > 2) v128.store(out, d, 48);
  }
}

function partOf<Parts>(line: usize, part: usize): v128 {
  if (part >= sizeof<Parts>()) return v128.splat<i32>(0);
  return part === 1 ? v128.load(line, 16) : part === 2 ? v128.load(line, 32) : v128.load(line, 48);
}

// biome-ignore format: the calls differ only in their types
function hopAs<T, Complex>(
  bytes: i32,
  panel: usize,
  tile: usize,
  from: usize,
  to: usize,
  starts: usize,
  hops: usize,
  values: usize,
  energies: usize,
  places: usize,
  groups: usize,
  sums: usize,
  share: f64,
): void {
  if (bytes <= 16) applyHops<T, Complex, u8>(panel, tile, from, to, starts, hops, values, energies, places, groups, sums, share);
  else if (bytes <= 32) applyHops<T, Complex, u16>(panel, tile, from, to, starts, hops, values, energies, places, groups, sums, share);
  else applyHops<T, Complex, u32>(panel, tile, from, to, starts, hops, values, energies, places, groups, sums, share);
}

/** `kind` is 1 for complex values, plus 2 for single precision. Only the first `bytes` of each line are wanted. */
// biome-ignore format: the calls differ only in their types
export function hop(
  kind: i32,
  bytes: i32,
  panel: usize,
  tile: usize,
  from: usize,
  to: usize,
  starts: usize,
  hops: usize,
  values: usize,
  own: usize,
  places: usize,
  groups: usize,
  sums: usize,
  share: f64,
): void {
  if (kind === 0) hopAs<f64, u8>(bytes, panel, tile, from, to, starts, hops, values, own, places, groups, sums, share);
  if (kind === 1) hopAs<f64, u16>(bytes, panel, tile, from, to, starts, hops, values, own, places, groups, sums, share);
  if (kind === 2) hopAs<f32, u8>(bytes, panel, tile, from, to, starts, hops, values, own, places, groups, sums, share);
  if (kind === 3) hopAs<f32, u16>(bytes, panel, tile, from, to, starts, hops, values, own, places, groups, sums, share);
}
