// The hops of one spin within a panel, in SIMD. panel-kernels.ts has the contract and the plain twin.

function applyHops<T, Complex>(
  panel: usize,
  tile: usize,
  strings: i32,
  starts: usize,
  hops: usize,
  valueBits: u32,
  values: usize,
  energies: usize,
  places: usize,
  groups: i32,
  sums: usize,
): void {
  const mask: u32 = (1 << valueBits) - 1;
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
    const first = hops + ((<usize>load<u32>(starts)) << 2);
    const end = hops + ((<usize>load<u32>(starts, 4)) << 2);
    if (sizeof<Complex>() === 1) {
      for (let at = first; at < end; at += 4) {
        const hop = load<u32>(at);
        const value = v128.load_splat<T>(values + <usize>(hop & mask) * sizeof<T>());
        const from = tile + ((<usize>(hop >>> valueBits)) << 6);
        a = v128.add<T>(a, v128.mul<T>(value, v128.load(from)));
        b = v128.add<T>(b, v128.mul<T>(value, v128.load(from, 16)));
        c = v128.add<T>(c, v128.mul<T>(value, v128.load(from, 32)));
        d = v128.add<T>(d, v128.mul<T>(value, v128.load(from, 48)));
      }
    } else {
      // The sums with the values' imaginary parts are multiplied by i once, at the end.
      let e = v128.splat<T>(0);
      let f = e;
      let g = e;
      let h = e;
      for (let at = first; at < end; at += 4) {
        const hop = load<u32>(at);
        const value = values + <usize>(hop & mask) * (2 * sizeof<T>());
        const real = v128.load_splat<T>(value);
        const imaginary = v128.load_splat<T>(value + sizeof<T>());
        const from = tile + ((<usize>(hop >>> valueBits)) << 6);
        let x = v128.load(from);
        a = v128.add<T>(a, v128.mul<T>(real, x));
        e = v128.add<T>(e, v128.mul<T>(imaginary, x));
        x = v128.load(from, 16);
        b = v128.add<T>(b, v128.mul<T>(real, x));
        f = v128.add<T>(f, v128.mul<T>(imaginary, x));
        x = v128.load(from, 32);
        c = v128.add<T>(c, v128.mul<T>(real, x));
        g = v128.add<T>(g, v128.mul<T>(imaginary, x));
        x = v128.load(from, 48);
        d = v128.add<T>(d, v128.mul<T>(real, x));
        h = v128.add<T>(h, v128.mul<T>(imaginary, x));
      }
      a = v128.add<T>(a, inline.always(timesI<T>(e)));
      b = v128.add<T>(b, inline.always(timesI<T>(f)));
      c = v128.add<T>(c, inline.always(timesI<T>(g)));
      d = v128.add<T>(d, inline.always(timesI<T>(h)));
    }
    v128.store(panel, a);
    v128.store(panel, b, 16);
    v128.store(panel, c, 32);
    v128.store(panel, d, 48);
  }
}

function timesI<T>(z: v128): v128 {
  return sizeof<T>() === 8
    ? v128.shuffle<f64>(z, f64x2.neg(z), 3, 0)
    : v128.shuffle<f32>(z, f32x4.neg(z), 5, 0, 7, 2);
}

/** `kind` is 1 for complex values, plus 2 for single precision. */
export function hop(
  kind: i32,
  panel: usize,
  tile: usize,
  strings: i32,
  starts: usize,
  hops: usize,
  bits: u32,
  values: usize,
  energies: usize,
  places: usize,
  groups: i32,
  sums: usize,
): void {
  if (kind === 0)
    applyHops<f64, u8>(panel, tile, strings, starts, hops, bits, values, energies, places, groups, sums);
  else if (kind === 1)
    applyHops<f64, u16>(panel, tile, strings, starts, hops, bits, values, energies, places, groups, sums);
  else if (kind === 2)
    applyHops<f32, u8>(panel, tile, strings, starts, hops, bits, values, energies, places, groups, sums);
  else applyHops<f32, u16>(panel, tile, strings, starts, hops, bits, values, energies, places, groups, sums);
}
