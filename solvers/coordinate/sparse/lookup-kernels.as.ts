// Looks a column's keys up in the rows' hash tables, in SIMD. key-finder.ts has the layout and the plain twin.

/** Lists the entries that pass the filter, 16 bytes each: the bucket, the run, and the place in it. Returns where they end. */
function filter(runs: usize, end: usize, columns: usize, tables: usize, filters: usize, list: usize): usize {
  let touched: u32 = 0;
  for (let run = runs; run < end; run += 16)
    touched |= load<u32>(tables + ((<usize>load<u32>(run) >> 1) << 2));
  store<u32>(list, touched, 12);
  for (let run = runs; run < end; run += 16) {
    const table = load<u32>(tables + ((<usize>load<u32>(run) >> 1) << 2));
    if (table === 0) continue;
    const first = table >>> 5;
    const shift = 31 - (table & 31);
    const from = columns + ((<usize>load<u32>(run, 4)) << 2);
    for (let at: usize = 0, length = (<usize>load<u32>(run, 12)) << 2; at < length; at += 4) {
      const hash = load<u32>(from + at) * 0x9e3779b1;
      const bucket = first + ((hash >>> 1) >>> shift);
      store<u32>(list, bucket << 6);
      store<u32>(list, run, 4);
      store<u32>(list, at, 8);
      list += ((load<u32>(filters + (bucket << 2)) >>> (hash >>> 8)) & 1) << 4;
    }
  }
  return list;
}

export function lookUp(
  runCount: i32,
  runs: usize,
  columns: usize,
  values: usize,
  tables: usize,
  filters: usize,
  list: usize,
  found: usize,
  foundValues: usize,
): i32 {
  const end = filter(runs, runs + ((<usize>runCount) << 4), columns, tables, filters, list);
  // Loads alone wait for memory side by side; between branches they would wait one after another.
  let touched: u32 = 0;
  for (let at = list; at < end; at += 16) touched |= load<u32>(<usize>load<u32>(at));
  store<u32>(end, touched);
  let hits: usize = 0;
  for (let at = list; at < end; at += 16) {
    const run = <usize>load<u32>(at, 4);
    const place = <usize>load<u32>(at, 8);
    const sought = i32x4.splat(load<i32>(columns + ((<usize>load<u32>(run, 4)) << 2) + place) + 1);
    let bucket = <usize>load<u32>(at);
    let matches = inline.always(matchesIn(bucket, sought));
    while ((<u32>(matches === 0) & <u32>(load<u32>(bucket, 28) !== 0)) !== 0) {
      const table = load<u32>(tables + ((<usize>load<u32>(run) >> 1) << 2));
      const first = table >>> 5;
      bucket = (first + (((<u32>bucket >>> 6) - first + 1) & ((1 << (table & 31)) - 1))) << 6;
      matches = inline.always(matchesIn(bucket, sought));
    }
    const value = load<u64>(values + ((<usize>load<u32>(run, 8)) << 3) + (place << 1));
    store<u32>(found + hits, load<u32>(bucket + ((<usize>(ctz(matches) & 7)) << 2), 32));
    store<u64>(foundValues + (hits << 1), value ^ ((<u64>load<u32>(run)) << 63));
    hits += (<usize>(matches !== 0)) << 2;
  }
  return <i32>(hits >>> 2);
}

function matchesIn(bucket: usize, sought: v128): u32 {
  return i16x8.bitmask(
    i16x8.narrow_i32x4_s(i32x4.eq(v128.load(bucket), sought), i32x4.eq(v128.load(bucket, 16), sought)),
  );
}
