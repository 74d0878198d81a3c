export interface ArrayType<T> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** In double or in single precision. */
export type Reals = Float64Array | Float32Array;

/** As many singles, in the first half of its memory. */
export const singlesIn = ({ buffer, byteOffset, length }: Reals): Float32Array =>
  new Float32Array(buffer, byteOffset, length);

/** A buffer of doubles, as one for the numbers of a vector. */
export const inPrecisionOf = (vector: Reals, buffer: Float64Array): Reals =>
  vector instanceof Float32Array ? singlesIn(buffer) : buffer;

let allocated = 0;

export function noteAllocation(bytes: number): void {
  allocated += bytes;
}

/** The shared memory that this thread has asked for so far. */
export const allocatedBytes = (): number => allocated;

/** Between these sizes, malloc keeps what is freed. A growable buffer gets pages of its own, which go back to the system. */
const KEPT_BY_MALLOC = { from: 2 ** 17, to: 2 ** 25 };

/** A zeroed array that all threads see. */
export function sharedArray<T>(type: ArrayType<T>, length: number): T {
  const bytes = length * type.BYTES_PER_ELEMENT;
  noteAllocation(bytes);
  const ownsPages = bytes >= KEPT_BY_MALLOC.from && bytes <= KEPT_BY_MALLOC.to;
  return new type(new SharedArrayBuffer(bytes, ownsPages ? { maxByteLength: bytes } : undefined), 0, length);
}

export function sharedCopy<T extends { set(values: ArrayLike<number>): void }>(
  type: ArrayType<T>,
  values: ArrayLike<number>,
): T {
  const array = sharedArray(type, values.length);
  array.set(values);
  return array;
}

export const onSharedMemory = (vector: Float64Array): Float64Array =>
  vector.buffer instanceof SharedArrayBuffer ? vector : sharedCopy(Float64Array, vector);
