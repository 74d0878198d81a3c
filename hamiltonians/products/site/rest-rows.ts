// The general part of the site product: any terms that the tuned kernels do not claim. A term is a matrix on the up
// strings times one on the down strings, so one row of its image comes from one row of x.

import type { Reals } from "../../../solvers/runtime/shared.ts";
import { SiteCoordinates } from "../../bases/site/site-coordinates.ts";
import type { SiteLayout } from "../../bases/site/site-layout.ts";
import { SIGNS } from "../../determinants/excitation-signs.ts";
import { laddersOf } from "../../operators/ladder-matrix.ts";
import { keyOf } from "../../operators/normal-order.ts";
import type { Monomial } from "../../operators/operator-sum.ts";
import type { TermBatch } from "../../operators/term-batches.ts";
import { cosine, sine } from "../../symmetry/turns.ts";

/** Terms that read the same row follow one another. Those that leave the up string alone all read the row itself. */
export function inRowOrder(terms: readonly Monomial[]): Monomial[] {
  const keyed = terms.map((term) => {
    const ups = laddersOf(term, "up");
    const moves = ups.filter((a) => !ups.some((b) => a.orbital === b.orbital && a.creates !== b.creates));
    return { term, key: keyOf(moves) };
  });
  return keyed.sort((a, b) => +(a.key > b.key) - +(a.key < b.key)).map(({ term }) => term);
}

export class RestRows {
  private readonly coordinates: SiteCoordinates;
  /** By down string, as real and imaginary parts: the row that was read last, the image, and the phase of the orbit's member. */
  private readonly source: Float64Array[];
  private readonly image: Float64Array[];
  private readonly phases: Float64Array[];

  constructor(
    private readonly terms: TermBatch,
    layout: SiteLayout,
    private readonly lineOf: Int32Array,
  ) {
    const row = (): Float64Array[] => [0, 1].map(() => new Float64Array(layout.down.size));
    this.coordinates = new SiteCoordinates(layout);
    this.source = row();
    this.image = row();
    this.phases = [cosine, sine].map((wave) => layout.down.phases.map(wave));
  }

  /** Adds `share` times the image's row of an up string to one lane of a panel, or to two if amplitudes are complex. */
  addRow(up: number, x: Reals, share: number, panel: Reals, lane: number, lanes: number): void {
    const { coefficients, imaginaryParts, matrices, upMatrix, downMatrix } = this.terms;
    const [[u, v], [real, imaginary], [cos, sin]] = [this.source, this.image, this.phases];
    const isComplex = this.coordinates.components === 2;
    real.fill(0);
    imaginary.fill(0);
    for (let term = 0, read = -1; term < coefficients.length; term++) {
      const row = matrices[upMatrix[term]][up];
      if (row < 0) continue;
      if (read !== row >> 1) this.coordinates.readRow(row >> 1, x, u, v);
      read = row >> 1;
      const re = share * SIGNS[row & 1] * coefficients[term];
      const im = share * SIGNS[row & 1] * imaginaryParts[term];
      const matrix = matrices[downMatrix[term]];
      for (let d = 0; d < matrix.length; d++) {
        const from = matrix[d];
        if (from < 0) continue;
        const sign = 1 - 2 * (from & 1);
        real[d] += sign * (re * u[from >> 1] - im * v[from >> 1]);
        if (isComplex) imaginary[d] += sign * (re * v[from >> 1] + im * u[from >> 1]);
      }
    }
    for (let d = 0; d < real.length; d++) {
      const at = lanes * this.lineOf[d] + lane;
      panel[at] += cos[d] * real[d] + sin[d] * imaginary[d];
      if (isComplex) panel[at + 1] += cos[d] * imaginary[d] - sin[d] * real[d];
    }
  }
}
