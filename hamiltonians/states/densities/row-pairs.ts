// Sums over the down strings of two rows, each the amplitudes of one up string. `ProbingPairs` looks each
// excited string up in a hash table, and so suits sparse rows too.

import { NO_EXCITATION } from "../../determinants/excitations.ts";
import { type KeyedList, slotOf, slotsFor } from "../../determinants/string-keys.ts";
import type { Row } from "./rows.ts";
import { type Scope, SpinRecorder, type SpinSums } from "./spin-sums.ts";

/** `overlaps` has a place for each of the `kept` targets of the `ExcitationLists`. */
export interface DownSums {
  down: SpinSums;
  overlaps: Float64Array;
}

export interface RowPairs {
  /** Makes a row the target. `spread` holds its amplitudes by down string. */
  setTarget(row: Row, spread: Float64Array): void;
  /** Adds factor · ⟨target|E↓(b)|source⟩ to the slot of each pair b that is measured with the up pair. */
  addCross(cross: Float64Array, upPair: number, source: Row, factor: number): void;
  /** Adds the excitations of the down electrons from a part of the target's own row to the target, without the diagonal. */
  addDownExcitations(sums: DownSums, source: Row, weight: number): void;
  /** Adds what `addDownExcitations` has held back. */
  flush(sums: DownSums): void;
}

export class ProbingPairs implements RowPairs {
  private readonly recorder: SpinRecorder;
  /** The strings, with slots for those of the target alone. */
  private readonly within: KeyedList;
  private room = new Int32Array(0);
  private spread: Float64Array = new Float64Array(0);
  /** By orbital r: the first slot of the up excitation whose partner starts from r or later. */
  private readonly firstSlot: Int32Array;

  constructor(
    private readonly scope: Scope,
    strings: KeyedList,
  ) {
    this.recorder = new SpinRecorder(scope, strings);
    this.within = { ...strings };
    this.firstSlot = new Int32Array(scope.pattern.orbitals + 1);
  }

  setTarget(row: Row, spread: Float64Array): void {
    const [{ within }, length] = [this, slotsFor(2 * row.count)];
    if (this.room.length < length) this.room = new Int32Array(length);
    within.slots = this.room.subarray(0, length).fill(0);
    for (let e = 0; e < row.count; e++) {
      const s = row.downs[e];
      within.slots[
        slotOf(within, within.keys[2 * s], within.keys[2 * s + 1], within.bits, s * within.words)
      ] = s + 1;
    }
    this.spread = spread;
  }

  addCross(cross: Float64Array, upPair: number, { downs, amplitudes, count }: Row, factor: number): void {
    const { within, spread, firstSlot } = this;
    const { excitations } = this.recorder;
    const { start, partners, orbitals: n } = this.scope.pattern;
    for (let r = 0, slot = start[upPair]; r <= n; r++) {
      while (slot < start[upPair + 1] && partners[slot] < r * n) slot++;
      firstSlot[r] = slot;
    }
    for (let e = 0; e < count; e++) {
      const { occupied } = excitations.load(downs[e]);
      for (let i = 0; i < occupied.length; i++) {
        const r = occupied[i];
        for (let slot = firstSlot[r]; slot < firstSlot[r + 1]; slot++) {
          const s = partners[slot] - r * n;
          const target = excitations.allows(r, s)
            ? excitations.target((r << 16) | s, NO_EXCITATION, within)
            : -1;
          if (target >= 0)
            cross[slot] +=
              factor * excitations.sign((r << 16) | s, NO_EXCITATION) * amplitudes[e] * spread[target];
        }
      }
    }
  }

  addDownExcitations({ down }: DownSums, row: Row, weight: number): void {
    const { recorder, within, spread } = this;
    const { excitations } = recorder;
    const { first, second } = excitations;
    for (let e = 0; e < row.count && row.count > 1; e++) {
      recorder.list(row.downs[e], true);
      for (let m = 0; m < excitations.count; m++) {
        const target = excitations.target(first[m], second[m], within);
        if (target >= 0)
          recorder.record(down, first[m], second[m], 2 * weight * row.amplitudes[e] * spread[target]);
      }
    }
  }

  flush(): void {}
}
