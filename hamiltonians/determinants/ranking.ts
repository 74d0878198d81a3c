/** Exact below 2^53, and rounded above. */
export function binomial(n: number, k: number): number {
  if (k < 0 || k > n) return 0;
  let exact = 1n;
  for (let i = 0; i < Math.min(k, n - k); i++) exact = (exact * BigInt(n - i)) / BigInt(i + 1);
  return Number(exact);
}

/** Numbers the strings of `electrons` in `orbitals` in the order of their values as binary numbers. */
export class Ranking {
  /** C(orbitals, electrons). */
  readonly size: number;
  /** C(p, k) at k * orbitals + p, for k up to electrons + 1. */
  readonly binomials: Float64Array;

  constructor(
    readonly orbitals: number,
    readonly electrons: number,
  ) {
    this.size = binomial(orbitals, electrons);
    const table = new Float64Array((electrons + 2) * orbitals).fill(1, 0, orbitals);
    for (let k = 1; k <= electrons + 1; k++) {
      for (let p = 1; p < orbitals; p++)
        table[k * orbitals + p] = table[k * orbitals + p - 1] + table[(k - 1) * orbitals + p - 1];
    }
    this.binomials = table;
  }

  /** `occupied` must rise. */
  rank(occupied: ArrayLike<number>): number {
    let rank = 0;
    for (let i = 0; i < this.electrons; i++) rank += this.binomials[(i + 1) * this.orbitals + occupied[i]];
    return rank;
  }

  /** Calls `visit` for every string in order, with one buffer of its orbitals. */
  forEach(visit: (occupied: Int32Array, rank: number) => void): void {
    const { electrons, size } = this;
    const occupied = Int32Array.from({ length: electrons }, (_, i) => i);
    for (let rank = 0; rank < size; rank++) {
      visit(occupied, rank);
      let i = 0;
      for (; i < electrons - 1 && occupied[i] + 1 === occupied[i + 1]; i++) occupied[i] = i;
      occupied[i]++;
    }
  }
}

/**
 * The ranks of a string's single excitations, for fewer than 2^31 strings. A rank is Σ_i C(p_i, i + 1). The
 * electrons that p→q passes each shift by one place, so the new rank is a term of p plus a term of q.
 */
export class ExcitedRanks {
  /** p→q leads to the rank (from[2p + u] + to[2q + u]) | 0, where u is 1 if q > p, and else 0. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  private readonly binomials: Int32Array;

  constructor(private readonly ranking: Ranking) {
    this.from = new Int32Array(2 * ranking.orbitals);
    this.to = new Int32Array(2 * ranking.orbitals);
    this.binomials = Int32Array.from(ranking.binomials);
  }

  /** `occupied` must rise. */
  load(occupied: Int32Array): void {
    const { from, to, binomials } = this;
    const n = this.ranking.orbitals;
    const rank = this.ranking.rank(occupied) | 0;
    // How the rank changes if the i electrons below p all go one place higher, or lower.
    let raised = 0;
    let lowered = 0;
    for (let p = 0, i = 0; p < n; p++) {
      const own = binomials[(i + 1) * n + p];
      to[2 * p] = own - raised;
      to[2 * p + 1] = binomials[i * n + p] + lowered;
      if (i === occupied.length || occupied[i] !== p) continue;
      lowered = (lowered + binomials[i * n + p] - own) | 0;
      from[2 * p] = rank - own + raised;
      from[2 * p + 1] = rank - own - lowered;
      raised = (raised + binomials[(i + 2) * n + p] - own) | 0;
      i++;
    }
  }
}
