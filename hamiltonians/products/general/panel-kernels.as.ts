// The parts of a product with any terms, in SIMD. panel-kernels.ts has the contract and the plain twin.

export function interleave(tile: usize, rows: usize, columns: i32): void {
  const end: usize = (<usize>columns) << 3;
  for (let lane: usize = 0; lane < 8; lane += 2) {
    const first = <usize>load<u32>(rows + (lane << 2));
    const second = <usize>load<u32>(rows + (lane << 2), 4);
    for (let at: usize = 0, to = tile + (lane << 3); at < end; at += 16, to += 128) {
      const a = v128.load(first + at);
      const b = v128.load(second + at);
      v128.store(to, v128.shuffle<f64>(a, b, 0, 2));
      v128.store(to, v128.shuffle<f64>(a, b, 1, 3), 64);
    }
  }
}

export function setDiagonal(
  panel: usize,
  tile: usize,
  field: usize,
  own: usize,
  energies: usize,
  occupied: usize,
  electrons: i32,
  columns: i32,
): void {
  for (let column = 0; column < columns; column++, panel += 64, tile += 64, energies += 8) {
    const energy = v128.load64_splat(energies);
    let a = f64x2.add(energy, v128.load(own));
    let b = f64x2.add(energy, v128.load(own, 16));
    let c = f64x2.add(energy, v128.load(own, 32));
    let d = f64x2.add(energy, v128.load(own, 48));
    for (let i = 0; i < electrons; i++, occupied += 2) {
      const from = field + ((<usize>load<u16>(occupied)) << 6);
      a = f64x2.add(a, v128.load(from));
      b = f64x2.add(b, v128.load(from, 16));
      c = f64x2.add(c, v128.load(from, 32));
      d = f64x2.add(d, v128.load(from, 48));
    }
    v128.store(panel, f64x2.mul(a, v128.load(tile)));
    v128.store(panel, f64x2.mul(b, v128.load(tile, 16)), 16);
    v128.store(panel, f64x2.mul(c, v128.load(tile, 32)), 32);
    v128.store(panel, f64x2.mul(d, v128.load(tile, 48)), 48);
  }
}

function addLines(
  out: usize,
  base: usize,
  stride: usize,
  targets: usize,
  values: usize,
  from: i32,
  to: i32,
): void {
  let a = v128.load(out);
  let b = v128.load(out, 16);
  let c = v128.load(out, 32);
  let d = v128.load(out, 48);
  for (let k = <usize>from; k < <usize>to; k++) {
    const value = v128.load64_splat(values + (k << 3));
    const line = base + <usize>load<u32>(targets + (k << 2)) * stride;
    a = f64x2.add(a, f64x2.mul(value, v128.load(line)));
    b = f64x2.add(b, f64x2.mul(value, v128.load(line, 16)));
    c = f64x2.add(c, f64x2.mul(value, v128.load(line, 32)));
    d = f64x2.add(d, f64x2.mul(value, v128.load(line, 48)));
  }
  v128.store(out, a);
  v128.store(out, b, 16);
  v128.store(out, c, 32);
  v128.store(out, d, 48);
}

export function addDownTerms(
  panel: usize,
  tileBase: usize,
  starts: usize,
  targets: usize,
  values: usize,
  columns: i32,
): void {
  for (let column = 0; column < columns; column++, panel += 64, starts += 4)
    inline.always(addLines(panel, tileBase, 64, targets, values, load<i32>(starts), load<i32>(starts, 4)));
}

export function addUpTerms(
  row: usize,
  lane: usize,
  base: usize,
  stride: usize,
  targets: usize,
  values: usize,
  count: i32,
  columns: i32,
): void {
  for (let column = 0; column < columns; column += 8, row += 64, base += 64) {
    for (let i: usize = 0; i < 64; i += 8, lane += 64) store<f64>(row + i, load<f64>(lane));
    inline.always(addLines(row, base, stride, targets, values, 0, count));
  }
}

export function addCross(
  row: usize,
  tileBase: usize,
  weights: usize,
  starts: usize,
  entries: usize,
  pairs: usize,
  columns: i32,
): void {
  for (let column = 0; column < columns; column++, row += 8, starts += 4) {
    let sum = f64x2.splat(0);
    for (let k = (<usize>load<u32>(starts)) << 2, end = (<usize>load<u32>(starts, 4)) << 2; k < end; k += 4) {
      const line = tileBase + ((<usize>(load<u32>(entries + k) & ~1)) << 5);
      const weight = weights + ((<usize>load<u32>(pairs + k)) << 6);
      const low = f64x2.add(
        f64x2.mul(v128.load(weight), v128.load(line)),
        f64x2.mul(v128.load(weight, 16), v128.load(line, 16)),
      );
      const high = f64x2.add(
        f64x2.mul(v128.load(weight, 32), v128.load(line, 32)),
        f64x2.mul(v128.load(weight, 48), v128.load(line, 48)),
      );
      sum = f64x2.add(sum, v128.xor(f64x2.add(low, high), i64x2.shl(v128.load32_splat(entries + k), 63)));
    }
    store<f64>(row, load<f64>(row) + f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  }
}
