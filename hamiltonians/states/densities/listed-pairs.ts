// The fast twin of `ProbingPairs`, for full rows: the moves of all down strings are listed once.
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { binomial } from "../../determinants/ranking.ts";
import { NO_MOVE } from "../../products/general/moves.ts";
import { Excitations, type KeyedList, type Scope } from "./excitations.ts";
import type { DownSums, Row, RowPairs } from "./row-pairs.ts";

/** Plain data, for workers. */
export interface MoveLists {
  /** The strings of label g that allow move b are the `sources` from start[g * orbitals² + b] on. */
  start: Int32Array;
  sources: Int32Array;
  /** 2 * target + (1 for a negative sign). */
  hops: Int32Array;
  /** By string: the targets of its one-way moves that keep the label. Empty if they are not needed. */
  keptStart: Int32Array;
  kept: Int32Array;
}

export function listBytes(
  { labels: { length: n }, groupSize }: Omit<Scope, "pattern">,
  isComplete: boolean,
  electrons: number,
  threads: number,
): number {
  const singles = electrons * (n - electrons);
  const kept = (singles + (isComplete ? singles ** 2 / 4 : 0)) / groupSize;
  return (
    8 * groupSize * n * n +
    binomial(n, electrons) * (8 * (singles + electrons) + (2 + 4 * threads) * kept + 24 * threads)
  );
}

/** Turns counts, each one place too far, into starts. */
function accumulate(counts: Int32Array): number {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
  return counts[counts.length - 1];
}

export function moveLists(scope: Scope, strings: KeyedList, withKept: boolean): MoveLists {
  const [n, excitations] = [scope.pattern.orbitals, new Excitations(scope, strings)];
  const [start, keptStart] = [
    sharedArray(Int32Array, scope.groupSize * n * n + 1),
    sharedArray(Int32Array, strings.size + 1),
  ];
  const eachMove = (visit: (s: number, list: number, move: number) => void): void => {
    for (let s = 0; s < strings.size; s++)
      for (const p of excitations.load(s).occupied)
        for (let q = 0; q < n; q++)
          if (excitations.allows(p, q)) visit(s, (strings.labelOf[s] * n + p) * n + q, (p << 16) | q);
  };
  eachMove((_, list) => start[list + 1]++);
  const total = accumulate(start);
  const [sources, hops, next] = [
    sharedArray(Int32Array, total),
    sharedArray(Int32Array, total),
    start.slice(),
  ];
  eachMove((s, list, move) => {
    sources[next[list]] = s;
    hops[next[list]++] = 2 * excitations.target(move, NO_MOVE) + +(excitations.sign(move, NO_MOVE) < 0);
  });
  for (let s = 0; withKept && s < strings.size; s++) {
    excitations.load(s).listKeeping(true);
    keptStart[s + 1] = excitations.count;
  }
  const kept = sharedArray(Int32Array, accumulate(keptStart));
  for (let s = 0; withKept && s < strings.size; s++) {
    excitations.load(s).listKeeping(true);
    for (let m = 0; m < excitations.count; m++)
      kept[keptStart[s] + m] = excitations.target(excitations.first[m], excitations.second[m]);
  }
  return { start, sources, hops, keptStart, kept };
}

export class ListedPairs implements RowPairs {
  /** The target by hop, and the source by string. Only the block in use is clean. */
  private readonly signed: Float64Array;
  private readonly source: Float64Array;
  private label = 0;

  constructor(
    private readonly scope: Scope,
    private readonly strings: KeyedList,
    private readonly lists: MoveLists,
  ) {
    this.signed = new Float64Array(2 * strings.size);
    this.source = new Float64Array(strings.size);
  }

  aimAt({ downs }: Row, spread: Float64Array): void {
    const { labelOf, blockStart } = this.strings;
    this.label = labelOf[downs[0]];
    for (let s = blockStart[this.label]; s < blockStart[this.label + 1]; s++) {
      this.signed[2 * s] = spread[s];
      this.signed[2 * s + 1] = -spread[s];
    }
  }

  addCross(cross: Float64Array, upMove: number, { downs, amplitudes, count }: Row, factor: number): void {
    const { signed, source } = this;
    const { start, sources, hops } = this.lists;
    const { labelOf, blockStart } = this.strings;
    const { pattern } = this.scope;
    const label = labelOf[downs[0]];
    source.fill(0, blockStart[label], blockStart[label + 1]);
    for (let e = 0; e < count; e++) source[downs[e]] = amplitudes[e];
    for (let slot = pattern.start[upMove]; slot < pattern.start[upMove + 1]; slot++) {
      const list = label * pattern.orbitals * pattern.orbitals + pattern.partners[slot];
      const end = start[list + 1];
      let k = start[list];
      let even = 0;
      let odd = 0;
      for (; k + 1 < end; k += 2) {
        even += source[sources[k]] * signed[hops[k]];
        odd += source[sources[k + 1]] * signed[hops[k + 1]];
      }
      if (k < end) even += source[sources[k]] * signed[hops[k]];
      cross[slot] += factor * (even + odd);
    }
  }

  addDownMoves({ overlaps }: DownSums, weight: number): void {
    const { signed } = this;
    const { keptStart, kept } = this.lists;
    const { blockStart } = this.strings;
    for (let s = blockStart[this.label]; s < blockStart[this.label + 1]; s++) {
      const amplitude = 2 * weight * signed[2 * s];
      for (let k = keptStart[s], end = keptStart[s + 1]; k < end; k++)
        overlaps[k] += amplitude * signed[2 * kept[k]];
    }
  }

  flush({ down, overlaps }: DownSums): void {
    const [excitations, { keptStart }] = [new Excitations(this.scope, this.strings), this.lists];
    for (let s = 0; s < this.strings.size; s++) {
      excitations.load(s).listKeeping(true);
      for (let m = 0; m < excitations.count; m++)
        excitations.record(down, excitations.first[m], excitations.second[m], overlaps[keptStart[s] + m]);
    }
  }
}
