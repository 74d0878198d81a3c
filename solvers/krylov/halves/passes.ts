// The passes over a vector that lies in two halves, each fused with its sums. H = D + T, where D is diagonal and T joins
// only the two halves, and M = D - shift. These loops serve any vectors, and are the twins of pass-kernels.as.ts.
import { builtFile } from "../../runtime/built-file.ts";
import { heapOf, instantiate, kernelModule } from "../../runtime/heap.ts";
import type { Job } from "../../runtime/job.ts";
import { sharedArray } from "../../runtime/shared.ts";
import type { LoadedJob, Team } from "../../runtime/team.ts";

const TASK_LENGTH = 2 ** 15;
const MOST_SUMS = 6;

/** Each takes D on one half and some vectors of that half, and then the shift and some factors. */
type Pass = (vectors: Float32Array[], factors: number[], from: number, to: number) => number[];

const PASSES = {
  /** u = -u / M. Gives u·u / M, with the old u. */
  divide([d, u], [shift], from, to) {
    let sum = 0;
    for (let j = from; j < to; j++) {
      sum += (u[j] * u[j]) / (d[j] - shift);
      u[j] /= shift - d[j];
    }
    return [sum];
  },

  /** q += D p. */
  addDiagonal([d, p, q], _, from, to) {
    for (let j = from; j < to; j++) q[j] += d[j] * p[j];
    return [];
  },

  /** t = a t + b u, and then u = -t / M. Gives u·u. */
  eliminate([d, t, u], [shift, a, b], from, to) {
    let uu = 0;
    for (let j = from; j < to; j++) {
      t[j] = a * t[j] + b * u[j];
      u[j] = t[j] / (shift - d[j]);
      uu += u[j] * u[j];
    }
    return [uu];
  },

  /** x = a x + b p, and then r += M x. Gives x·x, x·M x, x·r, r·r, r·r / M and g·r / M. */
  residual([d, x, p, r, g], [shift, a, b], from, to) {
    const sums = [0, 0, 0, 0, 0, 0];
    for (let j = from; j < to; j++) {
      const m = d[j] - shift;
      x[j] = a * x[j] + b * p[j];
      r[j] += m * x[j];
      sums[0] += x[j] * x[j];
      sums[1] += m * x[j] * x[j];
      sums[2] += x[j] * r[j];
      sums[3] += r[j] * r[j];
      sums[4] += (r[j] * r[j]) / m;
      sums[5] += (g[j] * r[j]) / m;
    }
    return sums;
  },

  /** g = r - level M x, and p = g / M + ofP p. Gives p·M p, p·M x, p·g and g·g / M. */
  aim([d, x, p, r, g], [shift, level, ofP], from, to) {
    const sums = [0, 0, 0, 0];
    for (let j = from; j < to; j++) {
      const m = d[j] - shift;
      g[j] = r[j] - level * m * x[j];
      p[j] = g[j] / m + ofP * p[j];
      sums[0] += m * p[j] * p[j];
      sums[1] += m * p[j] * x[j];
      sums[2] += p[j] * g[j];
      sums[3] += (g[j] * g[j]) / m;
    }
    return sums;
  },

  /** Gives u·u / M. */
  weigh([d, u], [shift], from, to) {
    let sum = 0;
    for (let j = from; j < to; j++) sum += (u[j] * u[j]) / (d[j] - shift);
    return [sum];
  },
} satisfies Record<string, Pass>;

type PassName = keyof typeof PASSES;

interface Setup {
  /** By task, to be added in that order, so that digits do not depend on the threads. */
  sums: Float64Array;
  /** Null unless the sums lie in this memory. */
  kernels: { module: WebAssembly.Module; memory: WebAssembly.Memory } | null;
}

interface Order {
  name: PassName;
  vectors: Float32Array[];
  factors: number[];
  isResident: boolean;
}

export const job: Job<Setup, Order> = {
  url: builtFile("solvers/krylov/halves/passes.js"),
  prepare({ sums: all, kernels: given }) {
    const kernels =
      given && instantiate<Record<string, (...values: number[]) => void>>(given.module, given.memory);
    return ({ name, vectors, factors, isResident }, task) => {
      const [from, pass]: [number, Pass] = [task * TASK_LENGTH, PASSES[name]];
      const to = Math.min(vectors[0].length, from + TASK_LENGTH);
      // The plain pass takes what does not fill a register.
      const end = kernels && isResident ? to - (to % 4) : from;
      const sums = all.subarray(MOST_SUMS * task, MOST_SUMS * (task + 1)).fill(0);
      if (end < to) sums.set(pass(vectors, factors, end, to));
      const places = vectors.map(({ byteOffset }) => byteOffset + 4 * from);
      if (end > from) kernels?.[name](sums.byteOffset, 4 * (end - from), ...places, ...factors);
    };
  },
};

/** Runs the passes on all threads. */
export class HalfPasses {
  private readonly sums: Float64Array;
  private readonly loadedJob: LoadedJob<Order>;

  /** No half is longer than `beside`. The kernels serve the vectors that lie in its memory. */
  constructor(team: Team, beside: Float64Array) {
    const [heap, length] = [heapOf(beside), MOST_SUMS * Math.ceil(beside.length / TASK_LENGTH)];
    const own = heap && heap.freeBytes > 16 * length ? heap : undefined;
    this.sums = own ? own.allocate(Float64Array, length) : sharedArray(Float64Array, length);
    const kernels = own
      ? { module: kernelModule("solvers/krylov/halves/pass-kernels"), memory: own.memory }
      : null;
    this.loadedJob = team.load(job, { sums: this.sums, kernels });
  }

  /** Gives the sums of the pass, followed by zeros. */
  async run(name: PassName, vectors: Float32Array[], ...factors: number[]): Promise<number[]> {
    const [tasks, { sums }] = [Math.ceil(vectors[0].length / TASK_LENGTH), this];
    const isResident = vectors.every((vector) => heapOf(vector) === heapOf(sums));
    await this.loadedJob.run({ name, vectors, factors, isResident }, tasks);
    const totals = new Array<number>(MOST_SUMS).fill(0);
    for (let at = 0; at < tasks * MOST_SUMS; at++) totals[at % MOST_SUMS] += sums[at];
    return totals;
  }

  release(): void {
    this.loadedJob.release();
  }
}
