// The plain twin of a space of vectors: real or complex, whole or split over simulated ranks.
import type { OpenMatrix } from "../../solvers/krylov/sector-matrix.ts";
import { DIAGONAL, type VectorSpace } from "../../solvers/krylov/vectors/space.ts";

export interface Ranks {
  rank: number;
  count: number;
  gather(values: number[]): number[][];
}

export const ONE_RANK: Ranks = { rank: 0, count: 1, gather: (values) => [values] };

export class PlainSpace implements VectorSpace {
  dimension = 0;
  offset = 0;
  components: 1 | 2 = 1;
  private vectors: Float64Array[] = [];

  constructor(
    private readonly slots: number,
    private readonly ranks = ONE_RANK,
  ) {}

  /** The parts are unequal, and full of NaN, so that an entry that was never written shows. */
  resize(dimension, components) {
    const { rank, count } = this.ranks;
    const [from, to] = [rank, rank + 1].map((edge) => Math.floor(dimension * (edge / count) ** 2));
    [this.dimension, this.offset, this.components] = [dimension, from, components];
    this.vectors = Array.from({ length: this.slots }, (_, slot) =>
      new Float64Array((slot === DIAGONAL ? 1 : this.components) * (to - from)).fill(Number.NaN),
    );
  }

  local(slot) {
    return this.vectors[slot];
  }

  stored(slot) {
    return this.vectors[slot];
  }

  gather(values) {
    return this.ranks.gather(values);
  }

  async run({ combinations = [], precondition, recurrence, dots = [] }: Parameters<VectorSpace["run"]>[0]) {
    const { components, vectors } = this;
    const timesI = (x, at) => (at % 2 === 0 ? -x[at + 1] : x[at - 1]);
    for (const { inputs, outputs, weights } of combinations) {
      const results = weights.map((row) => {
        const sum = new Float64Array(vectors[inputs[0]].length);
        for (const [i, slot] of inputs.entries())
          for (let at = 0; at < sum.length; at++) {
            sum[at] += row[components * i] * vectors[slot][at];
            if (components === 2) sum[at] += row[2 * i + 1] * timesI(vectors[slot], at);
          }
        return sum;
      });
      for (const [k, slot] of outputs.entries()) vectors[slot].set(results[k]);
    }
    const sums: number[] = [];
    if (precondition) {
      const x = vectors[precondition.slot];
      sums.push(x.reduce((sum, value) => sum + value * value, 0));
      x.set(
        x.map((value, at) => value / (vectors[DIAGONAL][Math.floor(at / components)] - precondition.level)),
      );
    }
    if (recurrence) {
      const [[next, current, previous], [a, b, c]] = [
        recurrence.slots.map((slot) => vectors[slot]),
        recurrence.weights,
      ];
      const metric = next.map((_, at) => vectors[DIAGONAL][Math.floor(at / components)] - recurrence.level);
      const shifted = next.map((value, at) => value - recurrence.level * current[at]);
      next.set(shifted.map((value, at) => (a * value) / metric[at] + b * current[at] + c * previous[at]));
      sums.push(next.reduce((sum, value, at) => sum + metric[at] * value * value, 0));
    }
    for (const [left, right] of dots) {
      sums.push(vectors[right].reduce((sum, value, at) => sum + vectors[left][at] * value, 0));
      if (components === 2)
        sums.push(vectors[right].reduce((sum, value, at) => sum + timesI(vectors[left], at) * value, 0));
    }
    return this.gather(sums).reduce((total, part) => total.map((sum, i) => sum + part[i]));
  }

  release() {}
}

/** A + iB acts on [re, im, re, im, …] as this real symmetric matrix, which has each of its levels twice. */
export const realEmbedding = (real: number[][], imaginary: number[][]): number[][] =>
  real.flatMap((row, i) => [
    row.flatMap((value, j) => [value, -imaginary[i][j]]),
    row.flatMap((value, j) => [imaginary[i][j], value]),
  ]);

/** From the rows of a real matrix, or of a complex one's real embedding. Each rank multiplies by its own rows. */
export const plainMatrix =
  (rows: number[][]): OpenMatrix =>
  (space) => {
    const { components, offset } = space;
    return {
      async multiply(from, to) {
        const [x, y] = [space.gather([...space.local(from)]).flat(), space.local(to)];
        y.set(
          y.map((_, at) => rows[components * offset + at].reduce((sum, value, j) => sum + value * x[j], 0)),
        );
        return true;
      },
      fillDiagonal: (out) =>
        out.set(out.map((_, j) => rows[components * (offset + j)][components * (offset + j)])),
      release() {},
    };
  };
