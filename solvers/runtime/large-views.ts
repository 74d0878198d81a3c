// Cloning a typed array keeps only 32 bits of its length in bytes, so longer ones travel as their buffers.

const TYPES = { Float64Array, Float32Array, Int32Array, Uint32Array };

interface LargeView {
  largeView: keyof typeof TYPES;
  buffer: ArrayBuffer;
  byteOffset: number;
  length: number;
}

function mapLeaves(value: unknown, change: (leaf: object) => object | null): unknown {
  if (typeof value !== "object" || value === null) return value;
  const changed = change(value);
  if (changed) return changed;
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, change));
  if (Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapLeaves(item, change)]));
}

export const wrapLargeViews = (message: unknown): unknown =>
  mapLeaves(message, (leaf) => {
    if (!ArrayBuffer.isView(leaf) || leaf.byteOffset + leaf.byteLength < 2 ** 32) return null;
    const { buffer, byteOffset, length } = leaf as Float64Array;
    return { largeView: leaf.constructor.name, buffer, byteOffset, length };
  });

export const unwrapLargeViews = <T>(message: T): T =>
  mapLeaves(message, (leaf) => {
    const { largeView, buffer, byteOffset, length } = leaf as LargeView;
    return largeView ? new TYPES[largeView](buffer, byteOffset, length) : null;
  }) as T;
