// Looks a column's keys up in the rows' hash tables, in SIMD. key-table.ts has the layout and the plain twin.

export function lookUp(
  count: i32,
  rows: usize,
  columns: usize,
  values: usize,
  tables: usize,
  places: usize,
  found: usize,
  foundValues: usize,
  missing: usize,
): i32 {
  const end: usize = (<usize>count) << 2;
  for (let at: usize = 0; at < end; at += 4) {
    const table = load<u32>(tables + ((<usize>load<u32>(rows + at)) << 2));
    const hash = (load<u32>(columns + at) * 0x9e3779b1) >>> 1;
    store<u32>(places + at, ((table >>> 5) + (hash >>> (31 - (table & 31)))) << 6);
  }
  // Loads alone wait for memory side by side; between branches they would wait one after another.
  let touched: u32 = 0;
  for (let at: usize = 0; at < end; at += 4) touched |= load<u32>(<usize>load<u32>(places + at));
  store<u32>(places + end, touched);
  let hits: usize = 0;
  for (let at: usize = 0; at < end; at += 4) {
    const sought = i32x4.splat(load<i32>(columns + at) + 1);
    let bucket = <usize>load<u32>(places + at);
    let matches = inline.always(matchesIn(bucket, sought));
    while ((<u32>(matches === 0) & <u32>(load<u32>(bucket, 28) !== 0)) !== 0) {
      const table = load<u32>(tables + ((<usize>load<u32>(rows + at)) << 2));
      const first = table >>> 5;
      bucket = (first + (((<u32>bucket >>> 6) - first + 1) & ((1 << (table & 31)) - 1))) << 6;
      matches = inline.always(matchesIn(bucket, sought));
    }
    store<u32>(found + hits, load<u32>(bucket + ((<usize>(ctz(matches) & 7)) << 2), 32));
    store<f64>(foundValues + (hits << 1), load<f64>(values + (at << 1)));
    store<u32>(missing + at - hits, <u32>at >>> 2);
    hits += (<usize>(matches !== 0)) << 2;
  }
  return <i32>(hits >>> 2);
}

function matchesIn(bucket: usize, sought: v128): u32 {
  return i16x8.bitmask(
    i16x8.narrow_i32x4_s(i32x4.eq(v128.load(bucket), sought), i32x4.eq(v128.load(bucket, 16), sought)),
  );
}
