// The hops of one spin within a panel, in SIMD. panel-kernels.ts has the contract and the plain twin.

function applyHops<Complex>(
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
    let a = v128.load64_splat(energies);
    let b = a;
    let c = a;
    let d = a;
    for (let i = 0; i < groups; i++, places += 2) {
      const from = sums + ((<usize>load<u16>(places)) << 6);
      a = f64x2.add(a, v128.load(from));
      b = f64x2.add(b, v128.load(from, 16));
      c = f64x2.add(c, v128.load(from, 32));
      d = f64x2.add(d, v128.load(from, 48));
    }
    a = f64x2.mul(a, v128.load(own));
    b = f64x2.mul(b, v128.load(own, 16));
    c = f64x2.mul(c, v128.load(own, 32));
    d = f64x2.mul(d, v128.load(own, 48));
    const first = hops + ((<usize>load<u32>(starts)) << 2);
    const end = hops + ((<usize>load<u32>(starts, 4)) << 2);
    if (sizeof<Complex>() === 1) {
      for (let at = first; at < end; at += 4) {
        const hop = load<u32>(at);
        const value = v128.load64_splat(values + ((<usize>(hop & mask)) << 3));
        const from = tile + ((<usize>(hop >>> valueBits)) << 6);
        a = f64x2.add(a, f64x2.mul(value, v128.load(from)));
        b = f64x2.add(b, f64x2.mul(value, v128.load(from, 16)));
        c = f64x2.add(c, f64x2.mul(value, v128.load(from, 32)));
        d = f64x2.add(d, f64x2.mul(value, v128.load(from, 48)));
      }
    } else {
      // The sums with the values' imaginary parts are multiplied by i once, at the end.
      let e = f64x2.splat(0);
      let f = e;
      let g = e;
      let h = e;
      for (let at = first; at < end; at += 4) {
        const hop = load<u32>(at);
        const value = values + ((<usize>(hop & mask)) << 4);
        const real = v128.load64_splat(value);
        const imaginary = v128.load64_splat(value, 8);
        const from = tile + ((<usize>(hop >>> valueBits)) << 6);
        let x = v128.load(from);
        a = f64x2.add(a, f64x2.mul(real, x));
        e = f64x2.add(e, f64x2.mul(imaginary, x));
        x = v128.load(from, 16);
        b = f64x2.add(b, f64x2.mul(real, x));
        f = f64x2.add(f, f64x2.mul(imaginary, x));
        x = v128.load(from, 32);
        c = f64x2.add(c, f64x2.mul(real, x));
        g = f64x2.add(g, f64x2.mul(imaginary, x));
        x = v128.load(from, 48);
        d = f64x2.add(d, f64x2.mul(real, x));
        h = f64x2.add(h, f64x2.mul(imaginary, x));
      }
      a = f64x2.add(a, inline.always(timesI(e)));
      b = f64x2.add(b, inline.always(timesI(f)));
      c = f64x2.add(c, inline.always(timesI(g)));
      d = f64x2.add(d, inline.always(timesI(h)));
    }
    v128.store(panel, a);
    v128.store(panel, b, 16);
    v128.store(panel, c, 32);
    v128.store(panel, d, 48);
  }
}

function timesI(z: v128): v128 {
  return v128.shuffle<f64>(z, f64x2.neg(z), 3, 0);
}

export function realHops(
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
  applyHops<u8>(panel, tile, strings, starts, hops, valueBits, values, energies, places, groups, sums);
}

export function complexHops(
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
  applyHops<u16>(panel, tile, strings, starts, hops, valueBits, values, energies, places, groups, sums);
}
