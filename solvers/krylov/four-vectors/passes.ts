// The passes of conjugate gradients, each fused with its sums. A complex vector counts as a real one of twice the
// length, with ix as its turn by a right angle. These loops serve any vectors, and are the twins of pass-kernels.as.ts.
import { builtFile } from "../../runtime/built-file.ts";
import { instantiate } from "../../runtime/heap.ts";
import type { Job } from "../../runtime/job.ts";
import { scramble } from "../../runtime/random.ts";
import type { Reals } from "../../runtime/shared.ts";

export const TASK_LENGTH = 2 ** 15;
export const MOST_SUMS = 6;

/** The iterate, a residual, a direction and the direction's image under H. */
export interface Four {
  x: Reals;
  r: Reals;
  p: Reals;
  q: Reals;
}

export interface PassSetup {
  /** The preconditioner is W_jj = inverses[grades[j]]. */
  grades: Uint8Array;
  inverses: Float64Array;
  /** By task, to be added in that order, so that digits do not depend on the threads. */
  sums: Float64Array;
  /** Null unless these arrays lie in the memory of the vectors. It has the inverses again, as singles. */
  kernels: { module: WebAssembly.Module; memory: WebAssembly.Memory; inverses: Float32Array } | null;
}

type Pass = (vectors: Four, factors: number[], setup: PassSetup, from: number, to: number) => number[];

const PASSES = {
  /** Gives x·x and x·r. */
  overlaps({ x, r }, _, __, from, to) {
    let xx = 0;
    let xr = 0;
    for (let j = from; j < to; j++) {
      xx += x[j] * x[j];
      xr += x[j] * r[j];
    }
    return [xx, xr];
  },

  /** x *= factor, and is then rounded to singles if `rounds` is 1. */
  scale({ x }, [factor, rounds], _, from, to) {
    for (let j = from; j < to; j++) x[j] = rounds === 1 ? Math.fround(factor * x[j]) : factor * x[j];
    return [];
  },

  /** Sets each grade to the fourth root of `factor` times the height of r above `lowest`. */
  grade({ r }, [lowest, factor], { grades }, from, to) {
    for (let j = from; j < to; j++)
      grades[j] = (0.5 + Math.sqrt(Math.sqrt(factor * Math.abs(r[j] - lowest)))) | 0;
    return [];
  },

  /** r -= energy x. Gives r·r. */
  subtract({ x, r }, [energy], _, from, to) {
    let rr = 0;
    for (let j = from; j < to; j++) {
      r[j] -= energy * x[j];
      rr += r[j] * r[j];
    }
    return [rr];
  },

  /** p = W r + ofP p + ofX x. If ofP is 0, p may be undefined. Gives p·p, p·x and p·r. */
  aim({ x, r, p }, [ofP, ofX], { grades, inverses }, from, to) {
    if (ofP === 0) p.fill(0, from, to);
    let pp = 0;
    let px = 0;
    let pr = 0;
    for (let j = from; j < to; j++) {
      const xj = x[j];
      const rj = r[j];
      const pj = inverses[grades[j]] * rj + ofP * p[j] + ofX * xj;
      p[j] = pj;
      pp += pj * pj;
      px += pj * xj;
      pr += pj * rj;
    }
    return [pp, px, pr];
  },

  /** Gives p·q. */
  curvature({ p, q }, _, __, from, to) {
    let pq = 0;
    for (let j = from; j < to; j++) pq += p[j] * q[j];
    return [pq];
  },

  /** x = a x + b p, and r = a r + b q + ofP p + ofX x, with the old x. With z = W r, gives x·x, x·r, r·r, z·r, z·x and z·(q - energy p). */
  descend({ x, r, p, q }, [a, b, ofP, ofX, energy], { grades, inverses }, from, to) {
    let xx = 0;
    let xr = 0;
    let rr = 0;
    let zr = 0;
    let zx = 0;
    let zq = 0;
    for (let j = from; j < to; j++) {
      const old = x[j];
      const pj = p[j];
      const qj = q[j];
      const xj = a * old + b * pj;
      const rj = a * r[j] + b * qj + ofP * pj + ofX * old;
      const zj = inverses[grades[j]] * rj;
      x[j] = xj;
      r[j] = rj;
      xx += xj * xj;
      xr += xj * rj;
      rr += rj * rj;
      zr += zj * rj;
      zx += zj * xj;
      zq += zj * (qj - energy * pj);
    }
    return [xx, xr, rr, zr, zx, zq];
  },

  /** x = a x + b p, for an x of doubles and a p of singles. */
  follow({ x, p }, [a, b], _, from, to) {
    for (let j = from; j < to; j++) x[j] = a * x[j] + b * p[j];
    return [];
  },

  /** Fills r so that W^½ r is plain noise. Gives r·W r and x·W x. */
  scatter({ x, r }, [salt], { grades, inverses }, from, to) {
    let rz = 0;
    let xz = 0;
    for (let j = from; j < to; j++) {
      const noise = scramble((j + salt) | 0) / 2 ** 31;
      const inverse = inverses[grades[j]];
      r[j] = noise / Math.sqrt(inverse);
      rz += noise * noise;
      xz += inverse * x[j] * x[j];
    }
    return [rz, xz];
  },

  /** r += ofQ q + ofP p + ofX x. Gives r·W r. */
  relax({ x, r, p, q }, [ofQ, ofP, ofX], { grades, inverses }, from, to) {
    let rz = 0;
    for (let j = from; j < to; j++) {
      const rj = r[j] + ofQ * q[j] + ofP * p[j] + ofX * x[j];
      r[j] = rj;
      rz += inverses[grades[j]] * rj * rj;
    }
    return [rz];
  },

  /** Gives p·ix. */
  turnedOverlap({ x, p }, _, __, from, to) {
    let sum = 0;
    for (let j = from; j < to; j += 2) sum += p[j + 1] * x[j] - p[j] * x[j + 1];
    return [sum];
  },

  /** r += factor ix. */
  addTurned({ x, r }, [factor], _, from, to) {
    for (let j = from; j < to; j += 2) {
      r[j] -= factor * x[j + 1];
      r[j + 1] += factor * x[j];
    }
    return [];
  },
} satisfies Record<string, Pass>;

export type PassName = keyof typeof PASSES;

type Kernels = Partial<Record<PassName, (...values: number[]) => void>>;

export interface PassOrder {
  name: PassName;
  vectors: Four;
  factors: number[];
  /** Whether the vectors are singles in the memory of the kernels. */
  isResident: boolean;
}

export const job: Job<PassSetup, PassOrder> = {
  url: builtFile("solvers/krylov/four-vectors/passes.js"),
  prepare(setup) {
    const { grades, kernels: given } = setup;
    const kernels = given && instantiate<Kernels>(given.module, given.memory);
    return ({ name, vectors, factors, isResident }, task) => {
      const [from, pass]: [number, Pass] = [task * TASK_LENGTH, PASSES[name]];
      const to = Math.min(vectors.x.length, from + TASK_LENGTH);
      const kernel = isResident ? kernels?.[name] : undefined;
      // The plain pass takes what does not fill a register.
      const end = kernel ? to - (to % 4) : from;
      const sums = setup.sums.subarray(MOST_SUMS * task, MOST_SUMS * (task + 1)).fill(0);
      if (end < to) sums.set(pass(vectors, factors, setup, end, to));
      if (!kernel || !given) return;
      const places = [vectors.x, vectors.r, vectors.p, vectors.q].map(
        ({ byteOffset }) => byteOffset + 4 * from,
      );
      const tables = [grades.byteOffset + from, given.inverses.byteOffset, sums.byteOffset];
      kernel(...places, ...tables, 4 * (end - from), ...factors);
    };
  },
};
