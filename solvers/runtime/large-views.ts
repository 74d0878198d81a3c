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

const isLarge = (leaf: object): boolean =>
  ArrayBuffer.isView(leaf) && leaf.byteOffset + leaf.byteLength >= 2 ** 32;

/** Most messages have no such leaf, and this spares them a copy. */
function hasLeaf(value: unknown, isSought: (leaf: object) => boolean): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (isSought(value)) return true;
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return false;
  for (const item of Object.values(value)) if (hasLeaf(item, isSought)) return true;
  return false;
}

export const wrapLargeViews = (message: unknown): unknown =>
  hasLeaf(message, isLarge)
    ? mapLeaves(message, (leaf) => {
        const { buffer, byteOffset, length } = leaf as Float64Array;
        return isLarge(leaf) ? { largeView: leaf.constructor.name, buffer, byteOffset, length } : null;
      })
    : message;

const isWrapped = (leaf: object): boolean => "largeView" in leaf;

export const unwrapLargeViews = <T>(message: T): T =>
  hasLeaf(message, isWrapped)
    ? (mapLeaves(message, (leaf) => {
        const { largeView, buffer, byteOffset, length } = leaf as LargeView;
        return largeView ? new TYPES[largeView](buffer, byteOffset, length) : null;
      }) as T)
    : message;
