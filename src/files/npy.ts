// NumPy's format 1.0, as `numpy.lib.format` defines it.

const MAGIC = Buffer.from("\x93NUMPY\x01\x00", "latin1");
const PIECE_BYTES = 2 ** 26;

/** NumPy's names for the little-endian types. */
const TYPES = { float64: "<f8", complex128: "<c16", int32: "<i4", uint64: "<u8", text8: "<U8" };

/** The entries follow it, with the last index fastest. It is padded so that they start at a multiple of 64 bytes. */
export function npyHeader(type: keyof typeof TYPES, shape: number[]): Uint8Array {
  // A Python tuple of one item needs its comma.
  const axes = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const text = `{'descr': '${TYPES[type]}', 'fortran_order': False, 'shape': (${axes}), }`;
  const length = 64 * Math.ceil((MAGIC.length + 3 + text.length) / 64) - MAGIC.length - 2;
  return Buffer.concat([
    MAGIC,
    Uint8Array.of(length & 255, length >> 8),
    Buffer.from(`${text.padEnd(length - 1)}\n`),
  ]);
}

/** The file of an array that is in memory. */
export function* npyPieces({
  shape,
  values,
}: {
  shape: number[];
  values: Float64Array | Int32Array;
}): Generator<Uint8Array> {
  yield npyHeader(values instanceof Int32Array ? "int32" : "float64", shape);
  for (let at = 0; at < values.byteLength; at += PIECE_BYTES)
    yield new Uint8Array(
      values.buffer,
      values.byteOffset + at,
      Math.min(PIECE_BYTES, values.byteLength - at),
    );
}
