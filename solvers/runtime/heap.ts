import { readFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
import { ADDRESS_LIMIT, addressShares, freeAddresses, outOfAddresses } from "./address-space.ts";
import { builtFile } from "./built-file.ts";
import { collectGarbage } from "./collect.ts";
import type { ArrayType } from "./shared.ts";

const PAGE = 65536;
const MAX_PAGES = Math.min(65536, Math.floor(addressShares(ADDRESS_LIMIT).heapBytes / PAGE));
const CACHE_LINE = 64;

/** What one heap holds: the kernels' addresses of 32 bits reach 4 GiB, and `ulimit -v` may allow less. */
export const HEAP_BYTES = (MAX_PAGES - 64) * PAGE;

/** Scratch for more than two threads leaves so much free, for the tables of sectors that are yet to be opened. */
const RESERVED_BYTES = 2 ** 27;

const owners = new WeakMap<ArrayBufferLike, Heap>();

/** The heap that an array of this thread was allocated in, if any. */
export const heapOf = ({ buffer }: ArrayBufferView): Heap | undefined => owners.get(buffer);

/** Whether so few addresses are left that a new heap would be smaller than usual. */
export const lacksAddresses = (): boolean => freeAddresses() < 3 * MAX_PAGES * PAGE;

/** A memory reserves all the addresses that it may grow to, and must leave some for those that follow. */
function pagesToReserve(leastBytes: number): number {
  if (lacksAddresses()) collectGarbage();
  // All workers may ask at once, each for the tables of a small sector.
  const parts = isMainThread ? 3 : 2 * addressShares(ADDRESS_LIMIT).threads;
  const bytes = ADDRESS_LIMIT === Infinity ? Infinity : Math.max(leastBytes, freeAddresses() / parts);
  return Math.min(MAX_PAGES, Math.ceil(bytes / PAGE));
}

function withinAddresses<T>(reserve: () => T): T {
  try {
    return reserve();
  } catch (error) {
    throw ADDRESS_LIMIT < Infinity && error instanceof RangeError ? outOfAddresses() : error;
  }
}

/** A shared WebAssembly memory that hands out zeroed arrays. Kernels address one by its `byteOffset`. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  private readonly pages: number;
  private used = CACHE_LINE;
  private readonly copies = new WeakMap<Int32Array, Int32Array>();

  /** Where addresses are scarce it holds less than `HEAP_BYTES`, but as much of that as `leastBytes` asks for. */
  constructor(leastBytes = 0) {
    this.pages = pagesToReserve(leastBytes);
    this.memory = withinAddresses(
      () => new WebAssembly.Memory({ initial: 1, maximum: this.pages, shared: true }),
    );
  }

  get freeBytes(): number {
    return Math.max(0, HEAP_BYTES - (MAX_PAGES - this.pages) * PAGE - this.used);
  }

  /** Allocate everything before a job is loaded: workers see the memory at the size that it then has. */
  allocate<T>(type: ArrayType<T>, length: number): T {
    const start = this.used;
    // The spare line lets a kernel read a whole vector register past the end.
    this.used += (Math.ceil((length * type.BYTES_PER_ELEMENT) / CACHE_LINE) + 1) * CACHE_LINE;
    const missing = Math.ceil((this.used - this.memory.buffer.byteLength) / PAGE);
    if (missing > 0) withinAddresses(() => this.memory.grow(missing));
    owners.set(this.memory.buffer, this);
    return new type(this.memory.buffer, start, length);
  }

  /** Adds to a list of scratch, by thread, until it serves `threads` or the heap is full. Gives that of those it serves. */
  scratchFor<T>(threads: number, scratch: T[], bytes: number, allocate: () => T): T[] {
    while (scratch.length < threads && (scratch.length < 2 || this.freeBytes >= bytes + RESERVED_BYTES))
      scratch.push(allocate());
    return scratch.slice(0, threads);
  }

  /** A table is copied in only once. */
  copyOf(table: Int32Array): Int32Array {
    const known = this.copies.get(table);
    if (known) return known;
    const copy = this.allocate(Int32Array, table.length);
    copy.set(table);
    this.copies.set(table, copy);
    return copy;
  }
}

const modules = new Map<string, WebAssembly.Module>();

/** A compiled kernel, from its path in the project without the extension. */
export function kernelModule(path: string): WebAssembly.Module {
  const module = modules.get(path) ?? new WebAssembly.Module(readFileSync(builtFile(`${path}.wasm`)));
  modules.set(path, module);
  return module;
}

export function instantiate<Exports>(module: WebAssembly.Module, memory: WebAssembly.Memory): Exports {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
}
