import { combination, diagonalise, dot, type Spectrum } from "../matrices/small-matrices.ts";

type Matrix = number[][];

/** A quadratic form in a frame, bordered by the axis (w - along) / norm. `towards` and `own` are its values with w. */
function bordered(form: Matrix, along: number[], norm: number, towards: number[], own: number): Matrix {
  const image = form.map((row) => dot(row, along));
  const border = image.map((value, k) => ((towards[k] ?? 0) - value) / norm);
  const corner = (own - 2 * dot(along, towards) + dot(along, image)) / norm ** 2;
  return [...form.map((row, k) => [...row, border[k]]), [...border, corner]];
}

function restricted(form: Matrix, axes: Matrix): Matrix {
  const images = axes.map((axis) => form.map((row) => dot(row, axis)));
  return axes.map((_, i) => axes.map((_, k) => dot(axes[Math.min(i, k)], images[Math.max(i, k)])));
}

/**
 * H on the span of some long vectors, which need not be orthogonal. Orthogonalising them would cost
 * more passes over memory; here only their coefficients are, giving an orthonormal frame of the span.
 */
export class Projection {
  /** frame[k] holds the coefficients of the k-th orthonormal vector. */
  private frame: Matrix = [];
  private matrix: Matrix = [];
  /** The covariance of the frame's rounding errors, in units of one rounding. Restarts would let it grow without end. */
  private errors: Matrix = [];

  get size(): number {
    return this.frame.length;
  }

  /** For a new vector, given as in `add`: its part inside the span, and the squared factor by which adding it magnifies rounding. */
  assess(overlaps: number[]): { inside: number[]; magnification: number } {
    const { along, norm } = this.split(overlaps);
    const magnification = bordered(this.errors, along, norm, [], overlaps[this.size])[this.size][this.size];
    return { inside: this.coefficients(along), magnification };
  }

  /** Adds w, given v·w and v·Hw for each vector v so far and, last, for w itself. */
  add(overlaps: number[], couplings: number[]): void {
    const { along, norm } = this.split(overlaps);
    const towards = this.frame.map((axis) => dot(axis, couplings));
    this.matrix = bordered(this.matrix, along, norm, towards, couplings[this.size]);
    this.errors = bordered(this.errors, along, norm, [], overlaps[this.size]);
    this.frame.push([...this.coefficients(along).map((value) => -value / norm), 1 / norm]);
  }

  /** Ritz values, and Ritz vectors in the frame. */
  ritz(): Spectrum {
    return diagonalise(this.matrix);
  }

  /** The coefficients, over the long vectors, of a vector given in the frame. */
  coefficients(inFrame: number[]): number[] {
    return combination(this.frame, inFrame, this.size);
  }

  /** The long vectors have been replaced by these orthonormal combinations, given in the frame. */
  restart(kept: Matrix): void {
    this.matrix = restricted(this.matrix, kept);
    this.errors = restricted(this.errors, kept);
    this.frame = kept.map((_, k) => [...new Array<number>(k).fill(0), 1]);
  }

  private split(overlaps: number[]): { along: number[]; norm: number } {
    const along = this.frame.map((axis) => dot(axis, overlaps));
    return { along, norm: Math.sqrt(overlaps[this.size] - dot(along, along)) };
  }
}
