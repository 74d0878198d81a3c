// Sums over the down strings for two up strings, on dense storage: the excitations of all down strings
// are tabulated once. It is the fast twin of `ProbingPairs`.
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { completeTable, countsToStarts, type ExcitationTable } from "../../determinants/excitation-table.ts";
import { binomial } from "../../determinants/ranking.ts";
import type { KeyedList } from "../../determinants/string-keys.ts";
import type { DownSums, RowPairs } from "./row-pairs.ts";
import type { Row } from "./rows.ts";
import { type Scope, SpinRecorder } from "./spin-sums.ts";

/** Plain data, for workers. */
export interface ExcitationLists {
  singles: ExcitationTable<"pair">;
  /** From keptStart[s] on: the targets of what `SpinRecorder` lists one way for string s. Empty if not needed. */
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

export function excitationLists(scope: Scope, strings: KeyedList, withKept: boolean): ExcitationLists {
  const [recorder, keptStart] = [new SpinRecorder(scope, strings), sharedArray(Int32Array, strings.size + 1)];
  const { excitations } = recorder;
  for (let s = 0; withKept && s < strings.size; s++) {
    recorder.list(s, true);
    keptStart[s + 1] = excitations.count;
  }
  const kept = sharedArray(Int32Array, countsToStarts(keptStart));
  for (let s = 0; withKept && s < strings.size; s++) {
    recorder.list(s, true);
    for (let m = 0; m < excitations.count; m++)
      kept[keptStart[s] + m] = excitations.target(excitations.first[m], excitations.second[m], strings);
  }
  return {
    singles: completeTable(strings, { group: recorder.group, labels: scope.labels }, "pair"),
    keptStart,
    kept,
  };
}

export class ListedPairs implements RowPairs {
  /**
   * The target's amplitudes, + at 2s and - at 2s + 1 for a table's entries to index, and the source's at s.
   * Only the block of the label in use is valid.
   */
  private readonly signed: Float64Array;
  private readonly source: Float64Array;

  constructor(
    private readonly scope: Scope,
    private readonly strings: KeyedList,
    private readonly lists: ExcitationLists,
  ) {
    this.signed = new Float64Array(2 * strings.size);
    this.source = new Float64Array(strings.size);
  }

  setTarget({ downs }: Row, spread: Float64Array): void {
    const { labelOf, blockStart } = this.strings;
    const label = labelOf[downs[0]];
    for (let s = blockStart[label]; s < blockStart[label + 1]; s++) {
      this.signed[2 * s] = spread[s];
      this.signed[2 * s + 1] = -spread[s];
    }
  }

  addCross(cross: Float64Array, upPair: number, row: Row, factor: number): void {
    const { signed } = this;
    const { start, sources, entries } = this.lists.singles;
    const { pattern } = this.scope;
    const label = this.strings.labelOf[row.downs[0]];
    const source = row.isWhole ? row.amplitudes : this.spreadOut(row, label);
    for (let slot = pattern.start[upPair]; slot < pattern.start[upPair + 1]; slot++) {
      const list = label * pattern.orbitals * pattern.orbitals + pattern.partners[slot];
      const end = start[list + 1];
      let k = start[list];
      let even = 0;
      let odd = 0;
      for (; k + 1 < end; k += 2) {
        even += source[sources[k]] * signed[entries[k]];
        odd += source[sources[k + 1]] * signed[entries[k + 1]];
      }
      if (k < end) even += source[sources[k]] * signed[entries[k]];
      cross[slot] += factor * (even + odd);
    }
  }

  addDownExcitations({ overlaps }: DownSums, { downs, amplitudes, count }: Row, weight: number): void {
    const { signed } = this;
    const { keptStart, kept } = this.lists;
    for (let e = 0; e < count; e++) {
      const s = downs[e];
      const amplitude = 2 * weight * amplitudes[e];
      for (let k = keptStart[s], end = keptStart[s + 1]; k < end; k++)
        overlaps[k] += amplitude * signed[2 * kept[k]];
    }
  }

  flush({ down, overlaps }: DownSums): void {
    const [recorder, { keptStart }] = [new SpinRecorder(this.scope, this.strings), this.lists];
    const { excitations } = recorder;
    for (let s = 0; s < this.strings.size; s++) {
      recorder.list(s, true);
      for (let m = 0; m < excitations.count; m++)
        recorder.record(down, excitations.first[m], excitations.second[m], overlaps[keptStart[s] + m]);
    }
  }

  private spreadOut({ downs, amplitudes, count }: Row, label: number): Float64Array {
    const { source } = this;
    source.fill(0, this.strings.blockStart[label], this.strings.blockStart[label + 1]);
    for (let e = 0; e < count; e++) source[downs[e]] = amplitudes[e];
    return source;
  }
}
