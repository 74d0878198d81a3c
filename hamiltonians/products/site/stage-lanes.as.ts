// Between a few rows of a vector and the stage, which has a cache line for each coordinate and a lane for each row. A
// row with complex amplitudes has two lanes. Each 16 bytes of the lines, a part, is turned over in square blocks.
// V is the precision of the vector, T that of the stage, which is no higher, and Complex has the size of an amplitude's
// components.

export function offset<V>(offsets: usize, index: usize): usize {
  return <usize>load<u32>(offsets + (index << 2)) * sizeof<V>();
}

/** Where the row of a lane begins, or -1 if the lane is not among the `count` rows from the lane `first` on. */
function rowOf<V, Complex>(offsets: usize, count: usize, first: usize, lane: usize): isize {
  const row = (lane - first) / sizeof<Complex>();
  return row < count ? <isize>inline.always(offset<V>(offsets, row)) : -1;
}

function loadRow<V, T>(at: usize): v128 {
  if (sizeof<V>() === sizeof<T>()) return v128.load(at);
  const low = f32x4.demote_f64x2_zero(v128.load(at));
  return v128.shuffle<f64>(low, f32x4.demote_f64x2_zero(v128.load(at, 16)), 0, 2);
}

function put<V>(at: usize, values: v128, adds: bool): void {
  v128.store(at, adds ? v128.add<V>(values, v128.load(at)) : values);
}

function putRow<V, T>(start: usize, row: isize, values: v128, adds: bool): void {
  if (row < 0) return;
  if (sizeof<V>() === sizeof<T>()) {
    inline.always(put<V>(start + row, values, adds));
    return;
  }
  const high = v128.shuffle<f64>(values, values, 1, 1);
  inline.always(put<V>(start + row, f64x2.promote_low_f32x4(values), adds));
  inline.always(put<V>(start + row + 16, f64x2.promote_low_f32x4(high), adds));
}

function putOne<V, T, Complex>(start: usize, row: isize, from: usize, adds: bool): void {
  if (row < 0) return;
  const value = <V>(sizeof<Complex>() === 2 ? load<T>(from) + load<T>(from + sizeof<T>()) : load<T>(from));
  store<V>(start + row, adds ? load<V>(start + row) + value : value);
}

/**
 * Stages `length` coordinates of each of the `segments`. It may read three numbers past a segment, and write as many
 * lines past the last. A lane with no row gets the first row's numbers.
 */
export function stageRows<V, T, Complex>(
  x: usize,
  starts: usize,
  segments: usize,
  length: usize,
  offsets: usize,
  count: usize,
  first: usize,
  stage: usize,
): void {
  const width: usize = 16 / sizeof<T>();
  for (let lane = first & ~(width - 1); lane < first + count * sizeof<Complex>(); lane += width) {
    const a = <usize>max<isize>(0, inline.always(rowOf<V, Complex>(offsets, count, first, lane)));
    const b = <usize>max<isize>(0, inline.always(rowOf<V, Complex>(offsets, count, first, lane + 1)));
    const c = <usize>max<isize>(0, inline.always(rowOf<V, Complex>(offsets, count, first, lane + 2)));
    const d = <usize>max<isize>(0, inline.always(rowOf<V, Complex>(offsets, count, first, lane + 3)));
    let top = stage + lane * sizeof<T>();
    for (let segment: usize = 0; segment < segments; segment++, top += length << 6) {
      let at = x + inline.always(offset<V>(starts, segment));
      for (let to = top, end = top + (length << 6); to < end; to += width << 6, at += width * sizeof<V>()) {
        const p = inline.always(loadRow<V, T>(at + a));
        if (sizeof<T>() === 8) {
          const q = sizeof<Complex>() === 2 ? p : v128.load(at + b);
          v128.store(to, v128.shuffle<f64>(p, q, 0, 2));
          v128.store(to, v128.shuffle<f64>(p, q, 1, 3), 64);
        } else if (sizeof<Complex>() === 2) {
          const r = inline.always(loadRow<V, T>(at + c));
          v128.store(to, v128.shuffle<f32>(p, r, 0, 0, 4, 4));
          v128.store(to, v128.shuffle<f32>(p, r, 1, 1, 5, 5), 64);
          v128.store(to, v128.shuffle<f32>(p, r, 2, 2, 6, 6), 128);
          v128.store(to, v128.shuffle<f32>(p, r, 3, 3, 7, 7), 192);
        } else {
          const q = inline.always(loadRow<V, T>(at + b));
          const r = inline.always(loadRow<V, T>(at + c));
          const s = inline.always(loadRow<V, T>(at + d));
          const lowLeft = v128.shuffle<f32>(p, q, 0, 4, 1, 5);
          const lowRight = v128.shuffle<f32>(r, s, 0, 4, 1, 5);
          const highLeft = v128.shuffle<f32>(p, q, 2, 6, 3, 7);
          const highRight = v128.shuffle<f32>(r, s, 2, 6, 3, 7);
          v128.store(to, v128.shuffle<f64>(lowLeft, lowRight, 0, 2));
          v128.store(to, v128.shuffle<f64>(lowLeft, lowRight, 1, 3), 64);
          v128.store(to, v128.shuffle<f64>(highLeft, highRight, 0, 2), 128);
          v128.store(to, v128.shuffle<f64>(highLeft, highRight, 1, 3), 192);
        }
      }
    }
  }
}

/** The way back, on which the two lanes of a complex row are added. It touches no number outside the segments. */
export function unstageRows<V, T, Complex>(
  y: usize,
  starts: usize,
  segments: usize,
  length: usize,
  offsets: usize,
  count: usize,
  first: usize,
  stage: usize,
  adds: bool,
): void {
  const width: usize = 16 / sizeof<T>();
  for (let lane = first & ~(width - 1); lane < first + count * sizeof<Complex>(); lane += width) {
    const a = inline.always(rowOf<V, Complex>(offsets, count, first, lane));
    const b = inline.always(rowOf<V, Complex>(offsets, count, first, lane + 1));
    const c = inline.always(rowOf<V, Complex>(offsets, count, first, lane + 2));
    const d = inline.always(rowOf<V, Complex>(offsets, count, first, lane + 3));
    let from = stage + lane * sizeof<T>();
    for (let segment: usize = 0; segment < segments; segment++) {
      let at = y + inline.always(offset<V>(starts, segment));
      const end = from + (length << 6);
      for (const last = end - (width << 6); from <= last; from += width << 6, at += width * sizeof<V>()) {
        const p = v128.load(from);
        const q = v128.load(from, 64);
        if (sizeof<T>() === 8) {
          const left = v128.shuffle<f64>(p, q, 0, 2);
          const right = v128.shuffle<f64>(p, q, 1, 3);
          inline.always(putRow<V, T>(at, a, sizeof<Complex>() === 2 ? f64x2.add(left, right) : left, adds));
          if (sizeof<Complex>() === 1) inline.always(putRow<V, T>(at, b, right, adds));
          continue;
        }
        const r = v128.load(from, 128);
        const s = v128.load(from, 192);
        const lowLeft = v128.shuffle<f32>(p, q, 0, 4, 1, 5);
        const lowRight = v128.shuffle<f32>(r, s, 0, 4, 1, 5);
        const highLeft = v128.shuffle<f32>(p, q, 2, 6, 3, 7);
        const highRight = v128.shuffle<f32>(r, s, 2, 6, 3, 7);
        const ofA = v128.shuffle<f64>(lowLeft, lowRight, 0, 2);
        const ofB = v128.shuffle<f64>(lowLeft, lowRight, 1, 3);
        const ofC = v128.shuffle<f64>(highLeft, highRight, 0, 2);
        const ofD = v128.shuffle<f64>(highLeft, highRight, 1, 3);
        inline.always(putRow<V, T>(at, a, sizeof<Complex>() === 2 ? f32x4.add(ofA, ofB) : ofA, adds));
        inline.always(putRow<V, T>(at, c, sizeof<Complex>() === 2 ? f32x4.add(ofC, ofD) : ofC, adds));
        if (sizeof<Complex>() === 2) continue;
        inline.always(putRow<V, T>(at, b, ofB, adds));
        inline.always(putRow<V, T>(at, d, ofD, adds));
      }
      for (; from < end; from += 64, at += sizeof<V>()) {
        inline.always(putOne<V, T, Complex>(at, a, from, adds));
        if (sizeof<Complex>() === 1) inline.always(putOne<V, T, Complex>(at, b, from + sizeof<T>(), adds));
        if (sizeof<T>() === 8) continue;
        inline.always(putOne<V, T, Complex>(at, c, from + 8, adds));
        if (sizeof<Complex>() === 1) inline.always(putOne<V, T, Complex>(at, d, from + 12, adds));
      }
    }
  }
}
