// The diagonal of a sector in the site basis, row by row: that of the determinant which names each coordinate.

import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { Reals } from "../../../solvers/runtime/shared.ts";
import { isEmptyRow, mapOf, type SiteLayout } from "../../bases/site/site-layout.ts";
import { listOrbitals } from "../../determinants/strings.ts";
import type { Spin } from "../../operators/terms.ts";
import { fillField, fillSums, type StringFields, sumTableLength } from "./string-fields.ts";

/** A product of three or more densities, with its matrices on the strings. */
export interface DiagonalTerm {
  value: number;
  ups: Int32Array;
  downs: Int32Array;
}

export interface DiagonalSetup {
  layout: SiteLayout;
  fields: Record<Spin, StringFields>;
  /** As in `SiteTerms`. */
  opposite: Float64Array;
  rest: DiagonalTerm[];
  /** It is taken off every entry. */
  level: number;
}

export function restEnergy(rest: DiagonalTerm[], up: number, down: number): number {
  let energy = 0;
  for (const { value, ups, downs } of rest) if (ups[up] >= 0 && downs[down] >= 0) energy += value;
  return energy;
}

/** Task a writes row a of the vector that is its order. */
export const job: Job<DiagonalSetup, Reals> = {
  url: builtFile("hamiltonians/products/site/diagonal-job.js"),
  prepare({ layout, fields, opposite, rest, level }) {
    const { up, down, counts, coordinatesAt, entries } = layout;
    const { energies, width, groups, places } = fields.down;
    const field = new Float64Array(Math.sqrt(opposite.length));
    const [sums, occupied] = [new Float64Array(sumTableLength(field.length)), new Int32Array(up.electrons)];
    const byString = new Float64Array(down.size);
    return (out, a) => {
      if (isEmptyRow(layout, a)) return;
      const [own, end] = [up.orbitStart[a], layout.spinFlip ? a + 1 : down.typeOf.length];
      listOrbitals(up, own, occupied);
      fillField(opposite, occupied, field);
      fillSums(field, width, sums, 0, 1);
      for (
        let d = 0, at = 0, base = fields.up.energies[own] - level, last = down.orbitStart[end];
        d < last;
        d++
      ) {
        let energy = base + energies[d];
        for (const stop = at + groups; at < stop; at++) energy += sums[places[at]];
        byString[d] = rest.length > 0 ? energy + restEnergy(rest, own, d) : energy;
      }
      for (let b = 0, j = layout.rowStart[a]; b < end; b++) {
        const map = mapOf(layout, a, b);
        const first = down.orbitStart[b];
        for (let k = 2 * coordinatesAt[map], last = k + 2 * counts[map]; k < last; k += 2)
          out[j++] = byString[first + entries[k]];
      }
    };
  },
};
