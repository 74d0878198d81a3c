// Sums over the down strings of two rows. This form looks each move up, and so suits any row.
import { slotOf, slotsFor } from "../../determinants/string-keys.ts";
import { NO_MOVE } from "../../products/general/moves.ts";
import { Excitations, type KeyedList, type Scope, type SpinSums } from "./excitations.ts";

/** The determinants of one up string. */
export interface Row {
  downs: Int32Array;
  amplitudes: Float64Array;
  count: number;
}

/** `overlaps` has a place for each kept move of the `MoveLists`. */
export interface DownSums {
  down: SpinSums;
  overlaps: Float64Array;
}

export interface RowPairs {
  /** Makes a row the target. `spread` holds its amplitudes by down string. */
  aimAt(row: Row, spread: Float64Array): void;
  /** Adds factor · ⟨target|E(b)|source⟩ to the slot of each partner b of the up move. */
  addCross(cross: Float64Array, upMove: number, source: Row, factor: number): void;
  /** Adds the moves of the down electrons within the target, without the diagonal. */
  addDownMoves(sums: DownSums, weight: number): void;
  /** Adds what `addDownMoves` has held back. */
  flush(sums: DownSums): void;
}

export class ProbingPairs implements RowPairs {
  private readonly excitations: Excitations;
  /** The strings, with slots for those of the target alone. */
  private readonly within: KeyedList;
  private room = new Int32Array(0);
  private row: Row = { downs: new Int32Array(0), amplitudes: new Float64Array(0), count: 0 };
  private spread: Float64Array = new Float64Array(0);
  /** By orbital r: the first slot of the up move whose partner starts from r or later. */
  private readonly firstSlot: Int32Array;

  constructor(
    private readonly scope: Scope,
    strings: KeyedList,
  ) {
    this.excitations = new Excitations(scope, strings);
    this.within = { ...strings };
    this.firstSlot = new Int32Array(scope.pattern.orbitals + 1);
  }

  aimAt(row: Row, spread: Float64Array): void {
    const [{ within }, length] = [this, slotsFor(2 * row.count)];
    if (this.room.length < length) this.room = new Int32Array(length);
    within.slots = this.room.subarray(0, length).fill(0);
    for (let e = 0; e < row.count; e++) {
      const s = row.downs[e];
      within.slots[
        slotOf(within, within.keys[2 * s], within.keys[2 * s + 1], within.bits, s * within.words)
      ] = s + 1;
    }
    this.row = row;
    this.spread = spread;
  }

  addCross(cross: Float64Array, upMove: number, { downs, amplitudes, count }: Row, factor: number): void {
    const { excitations, within, spread, firstSlot } = this;
    const { start, partners, orbitals: n } = this.scope.pattern;
    for (let r = 0, slot = start[upMove]; r <= n; r++) {
      while (slot < start[upMove + 1] && partners[slot] < r * n) slot++;
      firstSlot[r] = slot;
    }
    for (let e = 0; e < count; e++) {
      const { occupied } = excitations.load(downs[e]);
      for (let i = 0; i < occupied.length; i++) {
        const r = occupied[i];
        for (let slot = firstSlot[r]; slot < firstSlot[r + 1]; slot++) {
          const s = partners[slot] - r * n;
          const target = excitations.allows(r, s) ? excitations.target((r << 16) | s, NO_MOVE, within) : -1;
          if (target >= 0)
            cross[slot] += factor * excitations.sign((r << 16) | s, NO_MOVE) * amplitudes[e] * spread[target];
        }
      }
    }
  }

  addDownMoves({ down }: DownSums, weight: number): void {
    const { excitations, within, spread, row } = this;
    const { first, second } = excitations;
    for (let e = 0; e < row.count && row.count > 1; e++) {
      excitations.load(row.downs[e]).listKeeping(true);
      for (let m = 0; m < excitations.count; m++) {
        const target = excitations.target(first[m], second[m], within);
        if (target >= 0)
          excitations.record(down, first[m], second[m], 2 * weight * row.amplitudes[e] * spread[target]);
      }
    }
  }

  flush(): void {}
}
