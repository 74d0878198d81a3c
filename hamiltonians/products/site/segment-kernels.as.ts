// Segments between a vector and the buffers of a transposition, in SIMD. segment-job.ts has the plain twin.

function move<T>(vector: usize, slab: usize, sent: usize, first: usize, end: usize, isAdding: bool): void {
  for (let at = first; at < end; at += 16) {
    const own = vector + <usize>load<u32>(at) * sizeof<T>();
    const buffer = (load<u32>(at, 12) ? slab : sent) + <usize>load<u32>(at, 4) * sizeof<T>();
    const bytes = <usize>load<u32>(at, 8) * sizeof<T>();
    let i: usize = 0;
    if (isAdding) {
      for (; i + 16 <= bytes; i += 16)
        v128.store(own + i, v128.add<T>(v128.load(own + i), v128.load(buffer + i)));
      for (; i < bytes; i += sizeof<T>()) store<T>(own + i, add<T>(load<T>(own + i), load<T>(buffer + i)));
    } else {
      for (; i + 16 <= bytes; i += 16) v128.store(buffer + i, v128.load(own + i));
      for (; i < bytes; i += sizeof<T>()) store<T>(buffer + i, load<T>(own + i));
    }
  }
}

export function move64(vector: usize, slab: usize, sent: usize, first: usize, end: usize, adds: bool): void {
  move<f64>(vector, slab, sent, first, end, adds);
}

export function move32(vector: usize, slab: usize, sent: usize, first: usize, end: usize, adds: bool): void {
  move<f32>(vector, slab, sent, first, end, adds);
}
