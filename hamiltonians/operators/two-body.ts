const triangle = (a: number, b: number): number => (a > b ? (a * (a + 1)) / 2 + b : (b * (b + 1)) / 2 + a);

export type IntegralVisitor = (p: number, q: number, r: number, s: number, value: number) => void;

/** Which permutations leave (pq|rs) alone, beside (qp|sr). */
export interface Permutations {
  /** (qp|rs): the orbitals are real. */
  withinPairs: boolean;
  /** (rs|pq): both pairs have one spin's orbitals. */
  ofPairs: boolean;
}

/** Real integrals (pq|rs), in chemists' order, each stored once. */
export class TwoBody {
  static lengthFor(orbitals: number, { withinPairs, ofPairs }: Permutations): number {
    const pairs = withinPairs ? triangle(orbitals, 0) : orbitals * orbitals;
    return ofPairs ? triangle(pairs, 0) : pairs * pairs;
  }

  constructor(
    readonly orbitals: number,
    readonly permutations: Permutations,
    readonly values = new Float64Array(TwoBody.lengthFor(orbitals, permutations)),
  ) {}

  placeOf(p: number, q: number, r: number, s: number): number {
    const n = this.orbitals;
    if (this.permutations.withinPairs) return this.join(triangle(p, q), triangle(r, s), triangle(n, 0));
    return Math.min(this.join(p * n + q, r * n + s, n * n), this.join(q * n + p, s * n + r, n * n));
  }

  get(p: number, q: number, r: number, s: number): number {
    return this.values[this.placeOf(p, q, r, s)];
  }

  /** Visits each order of indices whose integral is not zero, once. */
  visit(visitor: IntegralVisitor): void {
    const {
      orbitals: n,
      values,
      permutations: { withinPairs, ofPairs },
    } = this;
    const pairs = Array.from({ length: n }, (_, p) =>
      Array.from({ length: withinPairs ? p + 1 : n }, (_, q) => [p, q]),
    ).flat();
    const orders = new Int32Array(8);
    for (let a = 0, place = 0; a < pairs.length; a++) {
      for (let b = 0, end = ofPairs ? a + 1 : pairs.length; b < end; b++, place++) {
        if (values[place] === 0) continue;
        let count = 0;
        for (let turn = 0; turn < (ofPairs ? 8 : 4); turn++) {
          if (!withinPairs && (turn ^ (turn >> 1)) & 1) continue;
          const left = pairs[turn & 4 ? b : a];
          const right = pairs[turn & 4 ? a : b];
          const order =
            (left[turn & 1] << 24) |
            (left[~turn & 1] << 16) |
            (right[(turn >> 1) & 1] << 8) |
            right[(~turn >> 1) & 1];
          let seen = 0;
          while (seen < count && orders[seen] !== order) seen++;
          if (seen < count) continue;
          orders[count++] = order;
          visitor(order >>> 24, (order >> 16) & 255, (order >> 8) & 255, order & 255, values[place]);
        }
      }
    }
  }

  private join(left: number, right: number, pairs: number): number {
    return this.permutations.ofPairs ? triangle(left, right) : left * pairs + right;
  }
}
