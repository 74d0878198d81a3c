// The diagonal of a sector in the site basis, row by row: that of the determinant which names each coordinate.

import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { Reals } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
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

/** A function of its own is compiled once for all sectors. `sums` holds the field of the row's up string. */
function writeRow(
  { layout, fields, rest, level }: DiagonalSetup,
  a: number,
  sums: Float64Array,
  out: Reals,
): void {
  const { down, counts, coordinatesAt, entries } = layout;
  const { energies, groups, places } = fields.down;
  const up = layout.up.orbitStart[a];
  const base = fields.up.energies[up] - level;
  for (let b = 0, j = layout.rowStart[a], end = layout.spinFlip ? a + 1 : down.typeOf.length; b < end; b++) {
    const map = mapOf(layout, a, b);
    const first = down.orbitStart[b];
    for (let k = 2 * coordinatesAt[map], last = k + 2 * counts[map]; k < last; k += 2) {
      const d = first + entries[k];
      let energy = base + energies[d];
      for (let at = d * groups, stop = at + groups; at < stop; at++) energy += sums[places[at]];
      out[j++] = rest.length > 0 ? energy + restEnergy(rest, up, d) : energy;
    }
  }
}

/** Task a writes row a of the vector that is its order. */
export const job: Job<DiagonalSetup, Reals> = {
  url: builtFile("hamiltonians/products/site/diagonal-job.js"),
  prepare(setup) {
    const { layout, fields, opposite } = setup;
    const field = new Float64Array(Math.sqrt(opposite.length));
    const [sums, occupied] = [
      new Float64Array(sumTableLength(field.length)),
      new Int32Array(layout.up.electrons),
    ];
    return (out, a) => {
      if (isEmptyRow(layout, a)) return;
      listOrbitals(layout.up, layout.up.orbitStart[a], occupied);
      fillField(opposite, occupied, field);
      fillSums(field, fields.down.width, sums, 0, 1);
      writeRow(setup, a, sums, out);
    };
  },
};

export async function fillDiagonalOn(team: Team, setup: DiagonalSetup, out: Reals): Promise<void> {
  const loaded = team.load(job, setup);
  await loaded.run(out, setup.layout.up.typeOf.length);
  loaded.release();
}
