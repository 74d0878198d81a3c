// Segments between a vector and the buffers of a transposition, in SIMD. segment-job.ts has the plain twin.

export function move(
  vector: usize,
  slab: usize,
  sent: usize,
  first: usize,
  end: usize,
  isAdding: bool,
): void {
  for (let at = first; at < end; at += 16) {
    const own = vector + ((<usize>load<u32>(at)) << 3);
    const buffer = (load<u32>(at, 12) ? slab : sent) + ((<usize>load<u32>(at, 4)) << 3);
    const bytes = (<usize>load<u32>(at, 8)) << 3;
    let i: usize = 0;
    if (isAdding) {
      for (; i + 16 <= bytes; i += 16)
        v128.store(own + i, f64x2.add(v128.load(own + i), v128.load(buffer + i)));
      if (i < bytes) store<f64>(own + i, load<f64>(own + i) + load<f64>(buffer + i));
    } else {
      for (; i + 16 <= bytes; i += 16) v128.store(buffer + i, v128.load(own + i));
      if (i < bytes) store<f64>(buffer + i, load<f64>(own + i));
    }
  }
}
