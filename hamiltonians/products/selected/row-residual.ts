// One whole row of Hx, on and beyond the stored determinants.
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { Coordinates } from "../../bases/coordinates.ts";
import type { CrossTerms } from "../../operators/terms.ts";
import { keyChange, Moves, NO_MOVE, SIGNS } from "../general/moves.ts";
import type { Accumulator } from "./accumulator.ts";
import { heightChange, type SurveyTables } from "./connections.ts";

/** The origin of a determinant that is stored. */
export const STORED = -1;

/** Adds what each source row gives to a row of the given height. Lower down strings are left to their mirror images. */
export class RowResidual {
  height = 0;
  private readonly basis: Coordinates;
  private readonly upMoves: Moves;
  private readonly downMoves: Moves;
  private readonly downs: Int32Array;
  private readonly amplitudes: Float64Array;

  constructor(
    private readonly tables: SurveyTables,
    private readonly vector: Float64Array,
    private readonly tally: Accumulator,
  ) {
    const { terms, strings, layout } = tables;
    this.basis = new Coordinates(layout);
    this.upMoves = new Moves(terms, "up", strings.up);
    this.downMoves = new Moves(terms, "down", strings.down);
    this.downs = sharedArray(Int32Array, strings.down.size);
    this.amplitudes = sharedArray(Float64Array, strings.down.size);
  }

  /** Must come first, for a row that has stored determinants. */
  markStored(up: number): void {
    const { keys } = this.tables.strings.down;
    for (let e = 0, count = this.read(up); e < count; e++) {
      const down = this.downs[e];
      if (this.tables.heights[down] >= this.height)
        this.tally.add(keys[2 * down], keys[2 * down + 1], STORED, NO_MOVE, NO_MOVE, 0);
    }
  }

  /** `value` is what the up spin's own terms give for the moves. */
  addApproach(source: number, first: number, second: number, value: number): void {
    const count = this.read(source);
    if (first === NO_MOVE) {
      this.addDownMoves(source, count);
      return;
    }
    const { cross, orbitals: n, labels } = this.tables.terms;
    const p = first >> 16;
    const q = first & 0xffff;
    const crosses = cross !== null && second === NO_MOVE && cross.largestUp[p * n + q] > 0;
    const sign = SIGNS[this.upMoves.parity(source, p, q)];
    if (crosses) this.addCross(cross, p * n + q, sign, count);
    if (second !== NO_MOVE || labels[p] === labels[q])
      this.addUnmoved(value, crosses ? cross.rowAt[p * n + q] : -1, sign, count);
  }

  private read(up: number): number {
    return this.basis.readRow(up, this.vector, this.downs, this.amplitudes);
  }

  /** The down strings stay. With `rowAt`, their electrons assist the up move. */
  private addUnmoved(own: number, rowAt: number, sign: number, count: number): void {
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
        this.tally.add(keys[2 * down], keys[2 * down + 1], down, NO_MOVE, NO_MOVE, value);
    }
  }

  private addCross(cross: CrossTerms, pair: number, sign: number, count: number): void {
    const { heights, weights, screening, terms, strings } = this.tables;
    const { keys, occupied, electrons, bits, parities, words, orbitalKeys } = strings.down;
    const { values, channelOf, listStart, targets } = cross;
    const { downs, amplitudes, tally } = this;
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
          tally.add(
            keys[2 * down] ^ orbitalKeys[2 * r] ^ orbitalKeys[2 * s],
            keys[2 * down + 1] ^ orbitalKeys[2 * r + 1] ^ orbitalKeys[2 * s + 1],
            down,
            (r << 16) | s,
            NO_MOVE,
            SIGNS[(i ^ (parities[word] >>> s) ^ +(s > r)) & 1] * value * amplitude,
          );
        }
      }
    }
  }

  /** The up string stays, and its electrons assist the single down moves. */
  private addDownMoves(up: number, count: number): void {
    const { heights, weights, screening, terms, strings } = this.tables;
    const { keys, orbitalKeys } = strings.down;
    const { occupied, electrons } = strings.up;
    const { cross, orbitals: n } = terms;
    const moves = this.downMoves;
    for (let e = 0; e < count; e++) {
      const down = this.downs[e];
      const amplitude = this.amplitudes[e];
      if (amplitude === 0) continue;
      moves.listSingles(down, screening / Math.abs(amplitude), true);
      moves.addDoubles(down, screening / Math.abs(amplitude));
      for (let m = 0; m < moves.count; m++) {
        const first = moves.first[m];
        const second = moves.second[m];
        if (heights[down] + heightChange(weights, first) + heightChange(weights, second) < this.height)
          continue;
        let value = moves.values[m];
        if (second === NO_MOVE && cross?.channelOf) {
          const channel = cross.channelOf[(first >> 16) * n + (first & 0xffff)];
          const sign = SIGNS[moves.parity(down, first >> 16, first & 0xffff)];
          for (let i = 0; i < electrons; i++)
            value += sign * cross.values[cross.rowAt[occupied[up * electrons + i] * (n + 1)] + channel];
        }
        const low = keys[2 * down] ^ keyChange(orbitalKeys, first, 0) ^ keyChange(orbitalKeys, second, 0);
        const high =
          keys[2 * down + 1] ^ keyChange(orbitalKeys, first, 1) ^ keyChange(orbitalKeys, second, 1);
        this.tally.add(low, high, down, first, second, value * amplitude);
      }
    }
  }
}
