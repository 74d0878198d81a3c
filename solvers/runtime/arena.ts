import type { Heap } from "./heap.ts";
import type { ArrayType } from "./shared.ts";

const CACHE_LINE = 64;

type Table = Int32Array | Uint32Array | Uint16Array | Float64Array;

/** What `Arena` takes for arrays of so many bytes. */
export const arenaBytes = (sizes: number[]): number =>
  sizes.reduce((sum, bytes) => sum + CACHE_LINE * (Math.ceil(bytes / CACHE_LINE) + 1), 0);

/** A part of a heap that one user after another fills with its tables, so that the heap does not grow with them. */
export class Arena {
  private user: object | null = null;
  private room = new Uint8Array(0);
  private used = 0;

  constructor(readonly heap: Heap) {}

  isHeldBy(user: object): boolean {
    return this.user === user;
  }

  /** Empties it for a new user. Gives false if the heap cannot hold so many bytes. */
  claim(user: object, bytes: number): boolean {
    if (bytes > this.room.length) {
      // Pages that are never written cost nothing.
      const wished = Math.min(this.heap.freeBytes, 4 * bytes);
      if (wished < bytes) return false;
      this.room = this.heap.allocate(Uint8Array, wished);
    }
    this.user = user;
    this.used = 0;
    return true;
  }

  /** Its entries are undefined. */
  allocate<T>(type: ArrayType<T>, length: number): T {
    const at = this.room.byteOffset + this.used;
    this.used += arenaBytes([length * type.BYTES_PER_ELEMENT]);
    return new type(this.room.buffer, at, length);
  }

  copyOf<T extends Table>(table: T): T {
    const copy = this.allocate(table.constructor as ArrayType<T>, table.length);
    copy.set(table);
    return copy;
  }
}

const arenas = new WeakMap<Heap, Arena>();

export function arenaOf(heap: Heap): Arena {
  const arena = arenas.get(heap) ?? new Arena(heap);
  arenas.set(heap, arena);
  return arena;
}
