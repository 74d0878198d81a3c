// y += P O x, where P projects on the target's sector. A task owns the coordinates of some of the target's rows.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { TermBatch } from "../../operators/term-batches.ts";
import { orderOf } from "../../symmetry/symmetry.ts";
import { Coordinates } from "./coordinates.ts";
import type { Layout } from "./layout.ts";

export interface ApplySetup extends TermBatch {
  source: Layout;
  target: Layout;
  x: Float64Array;
  y: Float64Array;
  /** Task i has the up strings from cuts[i] up to cuts[i + 1]. */
  cuts: Int32Array;
}

class RowApplier {
  private readonly source: Coordinates;
  private readonly target: Coordinates;
  /** For each coordinate of the row: the down string of its orbit representative, its weight, and its sum. */
  private readonly downs: Int32Array;
  private readonly weights: Float64Array;
  private readonly sums: Float64Array;

  constructor(private readonly setup: ApplySetup) {
    const longest = setup.target.downImages[0].length;
    this.source = new Coordinates(setup.source);
    this.target = new Coordinates(setup.target);
    this.downs = new Int32Array(longest);
    this.weights = new Float64Array(longest);
    this.sums = new Float64Array(longest);
  }

  /** A coordinate is the sum of χ(g) ⟨g D|O|x⟩ over the group, for its representative D, divided by |G| ⟨D|coordinate⟩. */
  applyRow(up: number): void {
    const { target, y } = this.setup;
    const [first, count] = [target.rowStart[up], target.rowStart[up + 1] - target.rowStart[up]];
    if (count === 0) return;
    const { downs, weights, sums } = this;
    const order = orderOf(target.symmetry);
    const note = (j: number, _: number, down: number, norm: number): void => {
      downs[j - first] = down;
      weights[j - first] = 1 / (order * norm);
      sums[j - first] = 0;
    };
    this.target.forEach(note, first, first + count);
    for (let g = 0; g < target.upImages.length; g++) {
      this.addImage(up, count, g, false);
      if (target.symmetry.spinFlip) this.addImage(up, count, g, true);
    }
    for (let i = 0; i < count; i++) y[first + i] += weights[i] * sums[i];
  }

  /** In the image under spin flip, the row's string holds the down electrons. */
  private addImage(up: number, count: number, g: number, isFlipped: boolean): void {
    const { target, x, coefficients, matrices, upMatrix, downMatrix } = this.setup;
    const { source, downs, sums } = this;
    const { characters, spinFlip } = target.symmetry;
    const row = target.upImages[g][up];
    const images = target.downImages[g];
    for (let term = 0; term < coefficients.length; term++) {
      const fromRow = matrices[(isFlipped ? downMatrix : upMatrix)[term]][row >> 1];
      if (fromRow < 0) continue;
      const matrix = matrices[(isFlipped ? upMatrix : downMatrix)[term]];
      const factor =
        coefficients[term] * characters[g] * (isFlipped ? spinFlip : 1) * (1 - 2 * ((row ^ fromRow) & 1));
      for (let i = 0; i < count; i++) {
        const column = images[downs[i]];
        const from = matrix[column >> 1];
        if (from < 0) continue;
        const j = isFlipped ? source.locate(from >> 1, fromRow >> 1) : source.locate(fromRow >> 1, from >> 1);
        if (j >= 0) sums[i] += factor * (1 - 2 * ((column ^ from) & 1)) * source.norm * x[j];
      }
    }
  }
}

export const job: Job<ApplySetup, null> = {
  url: builtFile("hamiltonians/bases/labelled/apply-job.js"),
  prepare(setup) {
    const applier = new RowApplier(setup);
    return (_, task) => {
      for (let up = setup.cuts[task]; up < setup.cuts[task + 1]; up++) applier.applyRow(up);
    };
  },
};
