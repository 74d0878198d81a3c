// Writes a vector of a whole sector from its two halves, row by row. The halves number the strings in their own way.

import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { SiteCoordinates } from "../../bases/site/site-coordinates.ts";
import { mapOf, type SiteLayout } from "../../bases/site/site-layout.ts";
import type { Spin } from "../../operators/terms.ts";
import { cosine, sine } from "../../symmetry/turns.ts";

export interface JoinSetup {
  whole: SiteLayout;
  halves: SiteLayout[];
  /** For each string of the whole sector, its number in the halves. */
  strings: Record<Spin, Int32Array>;
  vectors: Float32Array[];
  out: Float64Array;
}

/**
 * Adds one half's amplitudes on the plain determinants to row a. `turns` has the cosine and sine of each down string's
 * phase, and an up representative has none.
 */
function addRow(
  { whole, strings: { down: moved }, out }: JoinSetup,
  a: number,
  [real, imaginary, turns]: Float64Array[],
): void {
  const { down, counts, coordinatesAt, entries, shares, components } = whole;
  for (let b = 0, j = whole.rowStart[a], end = whole.spinFlip ? a + 1 : down.typeOf.length; b < end; b++) {
    const map = mapOf(whole, a, b);
    for (let k = 2 * coordinatesAt[map], last = k + 2 * counts[map]; k < last; k += 2, j++) {
      const d = down.orbitStart[b] + entries[k];
      const re = real[moved[d]];
      if (components === 1) {
        out[j] += shares[k] * turns[2 * d] * re;
        continue;
      }
      const im = imaginary[moved[d]];
      out[j] +=
        shares[2 * k] * (turns[2 * d] * re + turns[2 * d + 1] * im) +
        shares[2 * k + 1] * (turns[2 * d] * im - turns[2 * d + 1] * re);
    }
  }
}

/** Task a writes row a. */
export const job: Job<JoinSetup, null> = {
  url: builtFile("hamiltonians/products/site/join-job.js"),
  prepare(setup) {
    const { whole, strings, vectors, out } = setup;
    const { size, phases } = whole.down;
    const readers = setup.halves.map((layout) => new SiteCoordinates(layout));
    const turns = new Float64Array(2 * size).map((_, at) => (at & 1 ? sine : cosine)(phases[at >> 1]));
    const row = [new Float64Array(size), new Float64Array(size), turns];
    return (_, a) => {
      out.fill(0, whole.rowStart[a], whole.rowStart[a + 1]);
      for (const [half, reader] of readers.entries()) {
        reader.readRow(strings.up[whole.up.orbitStart[a]], vectors[half], row[0], row[1]);
        addRow(setup, a, row);
      }
    };
  },
};
