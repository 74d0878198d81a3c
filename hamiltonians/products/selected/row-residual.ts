// (Hx) for one up string and every down string, stored or not. A row is the amplitudes of one up string.
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { Coordinates } from "../../bases/labelled/coordinates.ts";
import { SIGNS, singleParity } from "../../determinants/excitation-signs.ts";
import { keyChange, NO_EXCITATION } from "../../determinants/excitations.ts";
import type { CrossTerms } from "../../operators/terms.ts";
import { SlaterCondon } from "../general/slater-condon.ts";
import type { Accumulator } from "./accumulator.ts";
import { heightChange, type PassTables } from "./connections.ts";

/** In place of the source of an accumulator's item: the determinant is in the selection already. */
export const STORED = -1;

/**
 * Adds what each source row gives to the row of an up string. Down strings below its `height`, an order
 * of strings that `PassTables` defines, are left to the determinants that spin flip makes of them.
 */
export class RowResidual {
  height = 0;
  private readonly basis: Coordinates;
  private readonly downRules: SlaterCondon;
  private readonly downs: Int32Array;
  private readonly amplitudes: Float64Array;

  constructor(
    private readonly tables: PassTables,
    private readonly vector: Float64Array,
    private readonly accumulator: Accumulator,
  ) {
    const { terms, strings, layout } = tables;
    this.basis = new Coordinates(layout);
    this.downRules = new SlaterCondon(terms, "down", strings.down);
    this.downs = sharedArray(Int32Array, strings.down.size);
    this.amplitudes = sharedArray(Float64Array, strings.down.size);
  }

  /** Must come first, for a row that has stored determinants. */
  markStored(up: number): void {
    const { keys } = this.tables.strings.down;
    for (let e = 0, count = this.read(up); e < count; e++) {
      const down = this.downs[e];
      if (this.tables.heights[down] >= this.height)
        this.accumulator.add(keys[2 * down], keys[2 * down + 1], STORED, NO_EXCITATION, NO_EXCITATION, 0);
    }
  }

  /** `value` is ⟨target|H↑|source⟩, for the up string that the excitations lead to. */
  addConnection(source: number, first: number, second: number, value: number): void {
    const count = this.read(source);
    if (first === NO_EXCITATION) {
      this.addDownExcitations(source, count);
      return;
    }
    const { cross, orbitals: n, labels } = this.tables.terms;
    const p = first >> 16;
    const q = first & 0xffff;
    const crosses = cross !== null && second === NO_EXCITATION && cross.largestUp[p * n + q] > 0;
    const { parities, words } = this.tables.strings.up;
    const sign = SIGNS[singleParity(parities, source * words, p, q)];
    if (crosses) this.addCross(cross, p * n + q, sign, count);
    if (second !== NO_EXCITATION || labels[p] === labels[q])
      this.addUpOnly(value, crosses ? cross.rowAt[p * n + q] : -1, sign, count);
  }

  private read(up: number): number {
    return this.basis.readRow(up, this.vector, this.downs, this.amplitudes);
  }

  /** The down strings stay. With `rowAt`, a single up excitation p→q adds Σ_r (qp↑|rr↓) over their electrons. */
  private addUpOnly(own: number, rowAt: number, sign: number, count: number): void {
    const { heights, screening, terms, strings } = this.tables;
    const { keys, occupied, electrons } = strings.down;
    const { cross, orbitals: n } = terms;
    for (let e = 0; e < count; e++) {
      const down = this.downs[e];
      if (heights[down] < this.height) continue;
      let value = own;
      if (rowAt >= 0 && cross?.channelOf)
        for (let i = 0; i < electrons; i++)
          value += sign * cross.values[rowAt + cross.channelOf[occupied[down * electrons + i] * (n + 1)]];
      value *= this.amplitudes[e];
      if (Math.abs(value) > screening)
        this.accumulator.add(keys[2 * down], keys[2 * down + 1], down, NO_EXCITATION, NO_EXCITATION, value);
    }
  }

  /** Σ (qp↑|sr↓) E↑(p→q) E↓(r→s) over r ≠ s, for one up excitation with its `sign`. */
  private addCross(cross: CrossTerms, pair: number, sign: number, count: number): void {
    const { heights, weights, screening, terms, strings } = this.tables;
    const { keys, occupied, electrons, bits, parities, words, orbitalKeys } = strings.down;
    const { values, channelOf, listStart, targets } = cross;
    const { downs, amplitudes, accumulator } = this;
    const rowAt = cross.rowAt[pair];
    const listAt = cross.listAt[pair];
    const largest = cross.largestUp[pair];
    const n = terms.orbitals;
    for (let e = 0; e < count; e++) {
      const amplitude = sign * amplitudes[e];
      const cut = screening / Math.abs(amplitude);
      if (!(largest > cut)) continue;
      const down = downs[e];
      const slack = heights[down] - this.height;
      for (let i = 0; i < electrons; i++) {
        const r = occupied[down * electrons + i];
        for (let k = listStart[listAt + r], end = listStart[listAt + r + 1]; k < end; k++) {
          const s = targets[k];
          const value = values[channelOf ? rowAt + channelOf[r * n + s] : 0];
          if (Math.abs(value) <= cut) break;
          const word = down * words + (s >> 5);
          if (((bits[word] >>> s) | ((slack + weights[s] - weights[r]) >>> 31)) & 1) continue;
          accumulator.add(
            keys[2 * down] ^ orbitalKeys[2 * r] ^ orbitalKeys[2 * s],
            keys[2 * down + 1] ^ orbitalKeys[2 * r + 1] ^ orbitalKeys[2 * s + 1],
            down,
            (r << 16) | s,
            NO_EXCITATION,
            SIGNS[singleParity(parities, down * words, r, s)] * value * amplitude,
          );
        }
      }
    }
  }

  /** The up string stays. A single down excitation r→s adds Σ_p (pp↑|sr↓) over its electrons. */
  private addDownExcitations(up: number, count: number): void {
    const { heights, weights, screening, terms, strings } = this.tables;
    const { keys, orbitalKeys } = strings.down;
    const { occupied, electrons } = strings.up;
    const { cross, orbitals: n } = terms;
    const { excitations, values } = this.downRules;
    for (let e = 0; e < count; e++) {
      const down = this.downs[e];
      const amplitude = this.amplitudes[e];
      if (amplitude === 0) continue;
      this.downRules.list(down, screening / Math.abs(amplitude), true);
      for (let m = 0; m < excitations.count; m++) {
        const first = excitations.first[m];
        const second = excitations.second[m];
        if (heights[down] + heightChange(weights, first) + heightChange(weights, second) < this.height)
          continue;
        let value = values[m];
        if (second === NO_EXCITATION && cross?.channelOf) {
          const channel = cross.channelOf[(first >> 16) * n + (first & 0xffff)];
          const sign = SIGNS[excitations.parity(first)];
          for (let i = 0; i < electrons; i++)
            value += sign * cross.values[cross.rowAt[occupied[up * electrons + i] * (n + 1)] + channel];
        }
        const low = keys[2 * down] ^ keyChange(orbitalKeys, first, 0) ^ keyChange(orbitalKeys, second, 0);
        const high =
          keys[2 * down + 1] ^ keyChange(orbitalKeys, first, 1) ^ keyChange(orbitalKeys, second, 1);
        this.accumulator.add(low, high, down, first, second, value * amplitude);
      }
    }
  }
}
