// The hops of one spin within a panel, in SIMD. panel-kernels.ts has the contract and the plain twin.
import { swapped } from "../../../solvers/runtime/complex-lanes.as";
import { COUNT_BITS, LONGEST_RUN } from "./run-head";

function applyHops<T, Complex>(
  panel: usize,
  tile: usize,
  strings: i32,
  starts: usize,
  hops: usize,
  values: usize,
  energies: usize,
  places: usize,
  groups: i32,
  sums: usize,
): void {
  let at = hops;
  for (let s = 0, own = tile; s < strings; s++, own += 64, panel += 64, starts += 4, energies += 8) {
    let a = v128.splat<T>(<T>load<f64>(energies));
    let b = a;
    let c = a;
    let d = a;
    for (let i = 0; i < groups; i++, places += 2) {
      const from = sums + ((<usize>load<u16>(places)) << 6);
      a = v128.add<T>(a, v128.load(from));
      b = v128.add<T>(b, v128.load(from, 16));
      c = v128.add<T>(c, v128.load(from, 32));
      d = v128.add<T>(d, v128.load(from, 48));
    }
    a = v128.mul<T>(a, v128.load(own));
    b = v128.mul<T>(b, v128.load(own, 16));
    c = v128.mul<T>(c, v128.load(own, 32));
    d = v128.mul<T>(d, v128.load(own, 48));
    for (const end = hops + ((<usize>load<u32>(starts, 4)) << 2); at < end;) {
      const head = load<u32>(at);
      const last = at + ((<usize>(head & LONGEST_RUN)) << 2);
      let from = tile + <usize>load<u32>(at, 4);
      let e = v128.load(from);
      let f = v128.load(from, 16);
      let g = v128.load(from, 32);
      let h = v128.load(from, 48);
      for (at += 8; at <= last; at += 4) {
        from = tile + <usize>load<u32>(at);
        e = v128.add<T>(e, v128.load(from));
        f = v128.add<T>(f, v128.load(from, 16));
        g = v128.add<T>(g, v128.load(from, 32));
        h = v128.add<T>(h, v128.load(from, 48));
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
    v128.store(panel, a);
    v128.store(panel, b, 16);
    v128.store(panel, c, 32);
    v128.store(panel, d, 48);
  }
}

/** `kind` is 1 for complex values, plus 2 for single precision. */
export function hop(
  kind: i32,
  panel: usize,
  tile: usize,
  strings: i32,
  starts: usize,
  hops: usize,
  values: usize,
  energies: usize,
  places: usize,
  groups: i32,
  sums: usize,
): void {
  if (kind === 0)
    applyHops<f64, u8>(panel, tile, strings, starts, hops, values, energies, places, groups, sums);
  else if (kind === 1)
    applyHops<f64, u16>(panel, tile, strings, starts, hops, values, energies, places, groups, sums);
  else if (kind === 2)
    applyHops<f32, u8>(panel, tile, strings, starts, hops, values, energies, places, groups, sums);
  else applyHops<f32, u16>(panel, tile, strings, starts, hops, values, energies, places, groups, sums);
}
