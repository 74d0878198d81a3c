import { HEAP_BYTES, Heap, instantiate, kernelModule } from "../runtime/heap.ts";
import { BLOCK, type DenseKernels } from "./dense-kernels.ts";

/** A whole matrix in one WebAssembly memory, with room for the vectors that its kernels work on. */
export class DenseStore {
  readonly blocks: number;
  readonly kernels: DenseKernels;
  private readonly stride: number;
  private readonly heap = new Heap();
  private readonly entries: Float64Array;
  private readonly spare: Float64Array[] = [];

  static fits(dimension: number): boolean {
    return 8 * (dimension + BLOCK) * (dimension + 256) < HEAP_BYTES;
  }

  constructor(readonly dimension: number) {
    this.blocks = Math.ceil(dimension / BLOCK);
    this.stride = BLOCK * this.blocks;
    this.entries = this.heap.allocate(Float64Array, this.stride * dimension);
    this.kernels = instantiate(kernelModule("solvers/matrices/dense-kernels"), this.heap.memory);
  }

  column(j: number): Float64Array {
    return this.entries.subarray(j * this.stride, j * this.stride + this.dimension);
  }

  entry(i: number, j: number): number {
    return this.entries[j * this.stride + i];
  }

  /** y must be borrowed. */
  addColumn(y: Float64Array, j: number, scale: number): void {
    this.kernels.addScaled(y.byteOffset, this.entries.byteOffset + 8 * j * this.stride, scale, this.stride);
  }

  /** A zeroed vector that the kernels can reach. */
  borrow(): Float64Array {
    return (
      this.spare.pop()?.fill(0) ?? this.heap.allocate(Float64Array, this.stride).subarray(0, this.dimension)
    );
  }

  giveBack(...vectors: Float64Array[]): void {
    this.spare.push(...vectors);
  }
}
