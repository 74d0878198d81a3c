import type { Tensor } from "../../hamiltonians/states/observables/molecule-observer.ts";

const MAGIC = Buffer.from("\x93NUMPY\x01\x00", "latin1");
const PIECE_BYTES = 2 ** 26;

/** NumPy's format 1.0, for two or more axes. Its header is padded so that the data start at a multiple of 64 bytes. */
export function* npyPieces({ shape, values }: Tensor): Generator<Uint8Array> {
  const text = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(", ")}), }`;
  const length = 64 * Math.ceil((MAGIC.length + 3 + text.length) / 64) - MAGIC.length - 2;
  yield Buffer.concat([
    MAGIC,
    Uint8Array.of(length & 255, length >> 8),
    Buffer.from(`${text.padEnd(length - 1)}\n`),
  ]);
  for (let at = 0; at < values.byteLength; at += PIECE_BYTES)
    yield new Uint8Array(
      values.buffer,
      values.byteOffset + at,
      Math.min(PIECE_BYTES, values.byteLength - at),
    );
}
