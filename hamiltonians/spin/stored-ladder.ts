// S⁺ of one sector of packed words, with its entries written out. Looking the words up takes most of a product, and S⁻
// is the adjoint, so one pass over these rows applies S⁻S⁺.
import type { PackedBasis } from "../bases/packed/packed-basis.ts";
import type { Spin } from "../operators/terms.ts";
import { WordShells } from "./word-shells.ts";

/** At most, for so many amplitudes in the filling above, whose commoner spin has so many electrons. */
export const storedLadderBytes = (amplitudes: number, electrons: number, components: number): number =>
  amplitudes * (4 + electrons * (4 + 8 * components));

export class StoredLadder {
  private readonly ends: Uint32Array;
  private readonly places: Int32Array;
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array | null;

  /** The filling `above` has one more electron of the spin `raised`. */
  constructor(basis: PackedBasis, above: PackedBasis, raised: Spin) {
    const [{ layout, orbits, orbitAt }, shells] = [above, new WordShells(basis.space.packing)];
    const room = layout.amplitudes * above.filling[raised];
    this.ends = new Uint32Array(layout.amplitudes);
    this.places = new Int32Array(room);
    this.real = new Float64Array(room);
    this.imaginary = basis.components === 2 ? new Float64Array(room) : null;
    let count = 0;
    for (const [row, orbit] of orbitAt.entries()) {
      const scale = 1 / layout.norms[layout.stabilisers[orbit]];
      shells.load(orbits.tables.words[2 * orbit + 1], orbits.tables.words[2 * orbit]);
      shells.forEachTurn(raised, (high, low, sign) => {
        const place = basis.locate(high, low);
        if (place < 0) return;
        if (this.imaginary) this.imaginary[count] = sign * scale * basis.overlap[1];
        this.real[count] = sign * scale * basis.overlap[0];
        this.places[count++] = basis.components * place;
      });
      this.ends[row] = count;
    }
  }

  /** Adds `factor` S⁻S⁺ x to y. */
  addSquare(factor: number, x: Float64Array, y: Float64Array): void {
    const { ends, places, real, imaginary } = this;
    for (let row = 0, start = 0; row < ends.length; start = ends[row++]) {
      const end = ends[row];
      let re = 0;
      let im = 0;
      for (let at = start; at < end; at++) re += real[at] * x[places[at]];
      for (let at = start; imaginary && at < end; at++) {
        re -= imaginary[at] * x[places[at] + 1];
        im += real[at] * x[places[at] + 1] + imaginary[at] * x[places[at]];
      }
      re *= factor;
      im *= factor;
      for (let at = start; at < end; at++) y[places[at]] += real[at] * re;
      for (let at = start; imaginary && at < end; at++) {
        y[places[at]] += imaginary[at] * im;
        y[places[at] + 1] += real[at] * im - imaginary[at] * re;
      }
    }
  }
}
