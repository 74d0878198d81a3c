import {
  combination,
  diagonalise,
  dot,
  oneOfEachPair,
  orthonormalised,
  type Spectrum,
  timesI,
  withTimesI,
} from "../matrices/small-matrices.ts";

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
 * The subspace problem of a real H: H on the span of some long vectors, which need not be orthogonal.
 * Orthogonalising them would cost more passes over memory. Only their coefficients are, which gives an
 * orthonormal frame of the span.
 */
export class Projection {
  /** frame[k] holds the coefficients of the k-th orthonormal vector. */
  private frame: Matrix = [];
  private matrix: Matrix = [];
  /** The covariance of the frame's rounding errors, in units of one rounding. Restarts would let it grow without end. */
  private errors: Matrix = [];

  /** The number of long vectors. */
  get size(): number {
    return this.frame.length;
  }

  /** For a new vector, given as in `add`: its part inside the span, and the squared factor by which adding it magnifies rounding. */
  assess(overlaps: number[]): { inside: number[]; magnification: number } {
    const { along, norm } = this.split(overlaps);
    const magnification = bordered(this.errors, along, norm, [], overlaps[this.frame.length])[
      this.frame.length
    ][this.frame.length];
    return { inside: this.coefficients(along), magnification };
  }

  /** Adds w, given v·w and v·Hw for each vector v so far and, last, for w itself. */
  add(overlaps: number[], couplings: number[]): void {
    const { along, norm } = this.split(overlaps);
    const towards = this.frame.map((axis) => dot(axis, couplings));
    this.matrix = bordered(this.matrix, along, norm, towards, couplings[this.frame.length]);
    this.errors = bordered(this.errors, along, norm, [], overlaps[this.frame.length]);
    this.frame.push([...this.coefficients(along).map((value) => -value / norm), 1 / norm]);
  }

  /** Ritz values, and Ritz vectors in the frame. */
  ritz(): Spectrum {
    return diagonalise(this.matrix);
  }

  /** The coefficients, over the long vectors, of a vector given in the frame. */
  coefficients(inFrame: number[]): number[] {
    return combination(this.frame, inFrame, this.frame.length);
  }

  /** The long vectors have been replaced by these orthonormal combinations, given in the frame. */
  restart(kept: Matrix): void {
    this.matrix = restricted(this.matrix, kept);
    this.errors = restricted(this.errors, kept);
    this.frame = kept.map((_, k) => [...new Array<number>(k).fill(0), 1]);
  }

  /** The unit vector along what `vector` has outside the span of the orthonormal `others`, all given in the frame. */
  outside(vector: number[], others: Matrix): number[] | null {
    return orthonormalised(vector, others);
  }

  private split(overlaps: number[]): { along: number[]; norm: number } {
    const along = this.frame.map((axis) => dot(axis, overlaps));
    return { along, norm: Math.sqrt(overlaps[this.frame.length] - dot(along, along)) };
  }
}

/**
 * The subspace problem of a complex Hermitian H. The complex span of some vectors v is the real span of v and iv,
 * under the inner product Re⟨u|w⟩, and the coefficients of v and iv are the two parts of a complex weight. So this
 * is the real problem of twice the size, in which iv takes no memory and no product.
 */
export class ComplexProjection extends Projection {
  override get size(): number {
    return super.size / 2;
  }

  /** Takes the complex ⟨v|w⟩ and ⟨v|H|w⟩. Those of iw follow from them. */
  override add(overlaps: number[], couplings: number[]): void {
    const own = 2 * this.size;
    const ofTimesI = (scalars: number[]): number[] => [...timesI(scalars.slice(0, own)), 0, scalars[own]];
    super.add(overlaps, couplings);
    super.add(ofTimesI(overlaps), ofTimesI(couplings));
  }

  override ritz(): Spectrum {
    return oneOfEachPair(super.ritz());
  }

  override restart(kept: Matrix): void {
    super.restart(withTimesI(kept));
  }

  override outside(vector: number[], others: Matrix): number[] | null {
    return super.outside(vector, withTimesI(others));
  }
}
