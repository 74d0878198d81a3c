// The two halves of the factorised interaction, in SIMD. panel-kernels.ts has the contract and the plain twin.

/** Turns a range of excitations into pairs of a sign mask and a row address, 32 bytes each, and returns where they end. */
function resolve<T>(list: usize, range: usize, base: usize, stride: usize): usize {
  for (let at = <usize>load<u32>(range), end = <usize>load<u32>(range, 4); at < end; at += 4, list += 32) {
    v128.store(list, signOf<T>(at));
    store<u32>(list, base + <usize>(load<u32>(at) >> 1) * stride, 16);
  }
  return list;
}

function signOf<T>(entry: usize): v128 {
  return sizeof<T>() === 8
    ? i64x2.shl(v128.load32_splat(entry), 63)
    : i32x4.shl(v128.load32_splat(entry), 31);
}

export function gather64(
  tile: usize,
  ranges: usize,
  base: usize,
  stride: usize,
  columns: i32,
  list: usize,
): void {
  const middle = resolve<f64>(list, ranges, base, stride);
  const last = resolve<f64>(middle, ranges + 8, base, stride);
  const end: usize = (<usize>columns) << 3;
  for (let at: usize = 0; at < end; at += 64, tile += 512) {
    let a0 = f64x2.splat(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    for (let entry = list; entry < middle; entry += 32) {
      const sign = v128.load(entry);
      const from = <usize>load<u32>(entry, 16) + at;
      a0 = f64x2.add(a0, v128.xor(sign, v128.load(from)));
      a1 = f64x2.add(a1, v128.xor(sign, v128.load(from, 16)));
      a2 = f64x2.add(a2, v128.xor(sign, v128.load(from, 32)));
      a3 = f64x2.add(a3, v128.xor(sign, v128.load(from, 48)));
    }
    let b0 = f64x2.splat(0);
    let b1 = b0;
    let b2 = b0;
    let b3 = b0;
    for (let entry = middle; entry < last; entry += 32) {
      const sign = v128.load(entry);
      const from = <usize>load<u32>(entry, 16) + at;
      b0 = f64x2.add(b0, v128.xor(sign, v128.load(from)));
      b1 = f64x2.add(b1, v128.xor(sign, v128.load(from, 16)));
      b2 = f64x2.add(b2, v128.xor(sign, v128.load(from, 32)));
      b3 = f64x2.add(b3, v128.xor(sign, v128.load(from, 48)));
    }
    v128.store(tile, v128.shuffle<f64>(a0, b0, 0, 2));
    v128.store(tile, v128.shuffle<f64>(a0, b0, 1, 3), 64);
    v128.store(tile, v128.shuffle<f64>(a1, b1, 0, 2), 128);
    v128.store(tile, v128.shuffle<f64>(a1, b1, 1, 3), 192);
    v128.store(tile, v128.shuffle<f64>(a2, b2, 0, 2), 256);
    v128.store(tile, v128.shuffle<f64>(a2, b2, 1, 3), 320);
    v128.store(tile, v128.shuffle<f64>(a3, b3, 0, 2), 384);
    v128.store(tile, v128.shuffle<f64>(a3, b3, 1, 3), 448);
  }
}

/** Four rows of four columns become four lanes of each column. */
function storeTransposed(tile: usize, a: v128, b: v128, c: v128, d: v128): void {
  const lowAB = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowCD = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highAB = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const highCD = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(tile, v128.shuffle<f64>(lowAB, lowCD, 0, 2));
  v128.store(tile, v128.shuffle<f64>(lowAB, lowCD, 1, 3), 64);
  v128.store(tile, v128.shuffle<f64>(highAB, highCD, 0, 2), 128);
  v128.store(tile, v128.shuffle<f64>(highAB, highCD, 1, 3), 192);
}

/** Sums the listed rows into a plain row, in single precision. */
function sumRows(row: usize, list: usize, last: usize, length: usize): void {
  for (let at: usize = 0; at < length; at += 64) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let entry = list; entry < last; entry += 32) {
      const sign = v128.load(entry);
      const from = <usize>load<u32>(entry, 16) + at;
      a = f32x4.add(a, v128.xor(sign, v128.load(from)));
      b = f32x4.add(b, v128.xor(sign, v128.load(from, 16)));
      c = f32x4.add(c, v128.xor(sign, v128.load(from, 32)));
      d = f32x4.add(d, v128.xor(sign, v128.load(from, 48)));
    }
    v128.store(row + at, a);
    v128.store(row + at, b, 16);
    v128.store(row + at, c, 32);
    v128.store(row + at, d, 48);
  }
}

export function gather32(
  tile: usize,
  ranges: usize,
  base: usize,
  stride: usize,
  columns: i32,
  list: usize,
): void {
  const length: usize = ((<usize>columns + 15) & ~15) << 2;
  const rows = list;
  list += 4 * length;
  for (let row: usize = 0; row < 4; row++)
    sumRows(rows + row * length, list, resolve<f32>(list, ranges + 8 * row, base, stride), length);
  for (let at = rows, end = rows + ((<usize>columns) << 2); at < end; at += 16, tile += 256)
    inline.always(
      storeTransposed(
        tile,
        v128.load(at),
        v128.load(at + length),
        v128.load(at + 2 * length),
        v128.load(at + 3 * length),
      ),
    );
}

function addDownExcitations<T>(
  panel: usize,
  tileBase: usize,
  entries: usize,
  entryStride: usize,
  rangeStarts: usize,
  rangeEnds: usize,
  rangeStride: usize,
  columns: i32,
): void {
  for (let column = 0; column < columns; column++) {
    let a = v128.load(panel);
    let b = v128.load(panel, 16);
    let c = v128.load(panel, 32);
    let d = v128.load(panel, 48);
    const end = entries + ((<usize>load<u16>(rangeEnds)) << 2);
    for (let at = entries + ((<usize>load<u16>(rangeStarts)) << 2); at < end; at += 4) {
      const sign = signOf<T>(at);
      const from = tileBase + ((<usize>(load<u32>(at) & ~1)) << 5);
      a = v128.add<T>(a, v128.xor(sign, v128.load(from)));
      b = v128.add<T>(b, v128.xor(sign, v128.load(from, 16)));
      c = v128.add<T>(c, v128.xor(sign, v128.load(from, 32)));
      d = v128.add<T>(d, v128.xor(sign, v128.load(from, 48)));
    }
    v128.store(panel, a);
    v128.store(panel, b, 16);
    v128.store(panel, c, 32);
    v128.store(panel, d, 48);
    panel += 64;
    entries += entryStride;
    rangeStarts += rangeStride;
    rangeEnds += rangeStride;
  }
}

export function addDownExcitations64(
  panel: usize,
  tileBase: usize,
  entries: usize,
  entryStride: usize,
  rangeStarts: usize,
  rangeEnds: usize,
  rangeStride: usize,
  columns: i32,
): void {
  addDownExcitations<f64>(
    panel,
    tileBase,
    entries,
    entryStride,
    rangeStarts,
    rangeEnds,
    rangeStride,
    columns,
  );
}

export function addDownExcitations32(
  panel: usize,
  tileBase: usize,
  entries: usize,
  entryStride: usize,
  rangeStarts: usize,
  rangeEnds: usize,
  rangeStride: usize,
  columns: i32,
): void {
  addDownExcitations<f32>(
    panel,
    tileBase,
    entries,
    entryStride,
    rangeStarts,
    rangeEnds,
    rangeStride,
    columns,
  );
}

export function takeRow64(
  row: usize,
  lane: usize,
  coupling: f64,
  own: usize,
  energies: usize,
  energy: f64,
  columns: i32,
): void {
  const couplings = f64x2.splat(coupling);
  const shift = f64x2.splat(energy);
  const end: usize = (<usize>columns) << 3;
  for (let at: usize = 0; at < end; at += 16, lane += 128) {
    let value = f64x2.mul(couplings, v128.load64_lane(lane + 64, v128.load64_zero(lane), 1));
    if (own)
      value = f64x2.add(value, f64x2.mul(f64x2.add(shift, v128.load(energies + at)), v128.load(own + at)));
    v128.store(row + at, value);
  }
}

export function takeRow32(
  row: usize,
  lane: usize,
  coupling: f64,
  own: usize,
  energies: usize,
  energy: f64,
  columns: i32,
): void {
  for (let column: usize = 0; column < <usize>columns; column++) {
    let value = coupling * <f64>load<f32>(lane + (column << 6));
    if (own) value += (energy + load<f64>(energies + (column << 3))) * <f64>load<f32>(own + (column << 2));
    store<f64>(row + (column << 3), value);
  }
}
