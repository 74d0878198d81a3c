// y += O x between two sectors of the site basis. A task is one row of the target: the coordinates of an up orbit.
// It needs only the amplitudes of that orbit's representative, which come from one source row for each term.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { TermBatch } from "../../operators/term-batches.ts";
import { cosine, sine } from "../../symmetry/turns.ts";
import { mapOf, type SiteLayout } from "./site-layout.ts";
import { type RowBatch, RowReader } from "./source-rows.ts";

export interface SiteApplySetup extends TermBatch {
  source: SiteLayout;
  target: SiteLayout;
  y: Float64Array;
}

class SiteRowApplier {
  /** For each down string of the target: the phase of the orbit's member, as its cosine and sine. */
  private readonly phases: Float64Array;
  /** For each coordinate of the row: a down string, and ⟨determinant|coordinate⟩ times the length of its orbit. */
  private readonly downs: Int32Array;
  private readonly shares: Float64Array;

  constructor(
    private readonly terms: TermBatch,
    private readonly rows: RowReader,
    private readonly target: SiteLayout,
  ) {
    const { phases, size } = target.down;
    this.phases = new Float64Array(2 * size).map((_, at) => (at & 1 ? sine : cosine)(phases[at >> 1]));
    this.downs = new Int32Array(target.components * size);
    this.shares = new Float64Array(2 * target.components * size);
  }

  /** O|x⟩ lies in the target's sector, so one determinant of an orbit gives its coordinates. `out` is the row of y. */
  addRow(a: number, batch: RowBatch, out: Float64Array): void {
    const { coefficients, imaginaryParts, matrices, upMatrix, downMatrix } = this.terms;
    const { rows, downs, shares } = this;
    const { real, imaginary } = rows;
    const up = this.target.up.orbitStart[a];
    const cos = cosine(this.target.up.phases[up]);
    const sin = sine(this.target.up.phases[up]);
    this.listCoordinates(a);
    for (let term = 0; term < coefficients.length; term++) {
      const fromRow = matrices[upMatrix[term]][up];
      if (fromRow < 0) continue;
      rows.read(fromRow >> 1, batch);
      const sign = 1 - 2 * (fromRow & 1);
      const re = sign * (cos * coefficients[term] + sin * imaginaryParts[term]);
      const im = sign * (cos * imaginaryParts[term] - sin * coefficients[term]);
      const matrix = matrices[downMatrix[term]];
      for (let i = 0; i < out.length; i++) {
        const from = matrix[downs[i]];
        if (from < 0) continue;
        const u = real[from >> 1];
        const v = imaginary[from >> 1];
        out[i] +=
          (1 - 2 * (from & 1)) * (shares[2 * i] * (re * u - im * v) + shares[2 * i + 1] * (re * v + im * u));
      }
    }
  }

  private listCoordinates(a: number): void {
    const { target, downs, shares, phases } = this;
    const { down, counts, coordinatesAt, entries, components: m } = target;
    for (let b = 0, i = 0, end = target.spinFlip ? a + 1 : down.typeOf.length; b < end; b++) {
      const map = mapOf(target, a, b);
      for (let at = 2 * coordinatesAt[map], last = at + 2 * counts[map]; at < last; at += 2, i++) {
        const d = down.orbitStart[b] + entries[at];
        const re = target.shares[m * at];
        const im = m === 2 ? target.shares[2 * at + 1] : 0;
        downs[i] = d;
        shares[2 * i] = re * phases[2 * d] - im * phases[2 * d + 1];
        shares[2 * i + 1] = re * phases[2 * d + 1] + im * phases[2 * d];
      }
    }
  }
}

export const job: Job<SiteApplySetup, RowBatch> = {
  url: builtFile("hamiltonians/bases/site/apply-job.js"),
  prepare(setup) {
    const { source, target, y } = setup;
    const applier = new SiteRowApplier(setup, new RowReader(source), target);
    return (batch, task) => {
      const a = batch.targets[task];
      applier.addRow(a, batch, y.subarray(target.rowStart[a], target.rowStart[a + 1]));
    };
  },
};
