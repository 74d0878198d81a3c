// Rows of X and of R = AX - XΘ, and the small matrices that f(X) = ‖A - XXᵀ‖² depends on. All are stored by rows.
// Θ is diagonal: the Ritz values at the last rotation. So what a step needs are small numbers, with all their digits.
import { deltaF, lineSearch } from "../state/line-search.ts";
import { ritzRotation, solveInPlace } from "./small-algebra.ts";

export class Rows {
  readonly X: Float64Array;
  readonly R: Float64Array;
  /** Θ, falling. */
  readonly values: Float64Array;
  /** XᵀX - Θ, and XᵀR. */
  readonly excess: Float64Array;
  readonly coupling: Float64Array;
  /** The unit direction of the last line search, and its Δf. */
  readonly direction: Float64Array;
  change = 0;
  private readonly gram: Float64Array;
  private readonly quotient: Float64Array;

  constructor(
    capacity: number,
    readonly width: number,
  ) {
    [this.X, this.R] = [0, 1].map(() => new Float64Array(capacity * width));
    [this.values, this.direction] = [0, 1].map(() => new Float64Array(width));
    [this.excess, this.coupling, this.gram, this.quotient] = [0, 1, 2, 3].map(
      () => new Float64Array(width * width),
    );
  }

  /** The block Rayleigh quotient (XᵀX)⁻¹ XᵀAX, less Θ. The next call overwrites it. */
  rayleighExcess(): Float64Array {
    this.quotient.set(this.coupling);
    solveInPlace(this.withValues(this.excess, this.gram), this.quotient, this.width);
    return this.quotient;
  }

  /** Sets `out` to `matrix` + Θ. */
  withValues(matrix: Float64Array, out: Float64Array): Float64Array {
    out.set(matrix);
    for (let k = 0; k < this.width; k++) out[k * this.width + k] += this.values[k];
    return out;
  }

  /** Writes row j of X (Θ + drift) - AX, and gives its norm. With `excess`, that is a quarter of the gradient of f. */
  slope(j: number, drift: Float64Array, out: Float64Array, at = 0): number {
    const { X, R, width } = this;
    let squares = 0;
    for (let k = 0, row = j * width; k < width; k++) {
      let sum = -R[row + k];
      for (let l = 0; l < width; l++) sum += X[row + l] * drift[l * width + k];
      out[at + k] = sum;
      squares += sum * sum;
    }
    return Math.sqrt(squares);
  }

  /** The exact line search along the gradient of row j, whose A_jj is given. The step is this times `direction`. */
  search(j: number, diagonal: number): number {
    const { X, width, values, excess, direction: u } = this;
    const slope = this.slope(j, excess, u);
    // With no slope, f may still fall along the column of the highest energy.
    for (let k = 0; k < width; k++) u[k] = slope > 0 ? u[k] / slope : +(k === width - 1);
    let [along, curvature] = [0, 0];
    for (let k = 0, row = j * width; k < width; k++) {
      let image = (values[k] - diagonal) * u[k];
      for (let l = 0; l < width; l++) image += excess[k * width + l] * u[l];
      along += X[row + k] * u[k];
      curvature += X[row + k] * X[row + k] + u[k] * image;
    }
    curvature += along * along;
    const alpha = lineSearch(3 * along, curvature, slope);
    this.change = deltaF(alpha, 3 * along, curvature, slope);
    return alpha;
  }

  /** Adds a step to row j of X, and the diagonal's share of it to R. The other rows of R are the caller's. */
  move(j: number, diagonal: number, steps: Float64Array, at: number): void {
    const { X, R, width, values, excess, coupling } = this;
    const row = j * width;
    for (let k = 0; k < width; k++) {
      const [x, r, step] = [X[row + k], R[row + k], steps[at + k]];
      for (let l = 0; l < width; l++) {
        const other = steps[at + l];
        excess[k * width + l] += x * other + step * (X[row + l] + other);
        coupling[k * width + l] +=
          step * (R[row + l] + (diagonal - values[l]) * other) + (r + x * (values[k] - values[l])) * other;
      }
    }
    for (let k = 0; k < width; k++) {
      X[row + k] += steps[at + k];
      R[row + k] += (diagonal - values[k]) * steps[at + k];
    }
  }

  /** Computes the small matrices anew, from so many rows. */
  refresh(size: number): void {
    const { X, R, width, values, excess, coupling } = this;
    excess.fill(0);
    coupling.fill(0);
    for (let row = 0; row < size * width; row += width)
      for (let k = 0; k < width; k++) {
        const x = X[row + k];
        if (x === 0) continue;
        for (let l = 0; l < width; l++) {
          excess[k * width + l] += x * X[row + l];
          coupling[k * width + l] += x * R[row + l];
        }
      }
    for (let k = 0; k < width; k++) excess[k * width + k] -= values[k];
  }

  /** The Ritz values in the span of X, and the matrix that takes X to its unit Ritz vectors. */
  ritz(): { values: number[]; rotation: Float64Array } {
    const { width, values, coupling } = this;
    const gram = this.withValues(this.excess, this.gram);
    const form = coupling.map((entry, at) => entry + gram[at] * values[at % width]);
    return ritzRotation(form, gram, width);
  }

  /** X becomes XT, the least f in its span: the Ritz vectors, each of the length √θ. Gives T. */
  rotate(size: number): Float64Array {
    const { X, R, width, values } = this;
    const { values: next, rotation } = this.ritz();
    // A column that A does not yet hold up keeps a length all the same.
    const squares = next.map((value) => Math.max(value, 1e-6 * Math.abs(next[0])));
    const turn = rotation.map((entry, at) => entry * Math.sqrt(squares[at % width]));
    const lag = turn.map((entry, at) => entry * (values[Math.floor(at / width)] - next[at % width]));
    const [x, r] = [new Float64Array(width), new Float64Array(width)];
    for (let row = 0; row < size * width; row += width) {
      for (let k = 0; k < width; k++) {
        x[k] = X[row + k];
        r[k] = R[row + k];
      }
      for (let k = 0; k < width; k++) {
        let [ofX, ofR] = [0, 0];
        for (let l = 0, at = k; l < width; l++, at += width) {
          ofX += x[l] * turn[at];
          ofR += r[l] * turn[at] + x[l] * lag[at];
        }
        X[row + k] = ofX;
        R[row + k] = ofR;
      }
    }
    values.set(next);
    this.coupling.fill(0);
    this.excess.fill(0);
    for (let k = 0; k < width; k++) this.excess[k * width + k] = squares[k] - next[k];
    return turn;
  }

  /**
   * The α that minimises f(X + αV). V has `count` rows, of which the i-th belongs to row `rowOf(i)` of X, and `vAv` is
   * the trace of VᵀAV.
   */
  searchAlong(V: Float64Array, count: number, rowOf: (i: number) => number, vAv: number): number {
    const { X, width, direction } = this;
    const [W, S] = [0, 1].map(() => new Float64Array(width * width));
    let slope = 0;
    for (let i = 0; i < count; i++) {
      const j = rowOf(i);
      this.slope(j, this.excess, direction);
      for (let k = 0; k < width; k++) {
        const v = V[i * width + k];
        slope += v * direction[k];
        for (let l = 0; l < width; l++) {
          W[k * width + l] += v * V[i * width + l];
          S[k * width + l] += v * X[j * width + l] + X[j * width + k] * V[i * width + l];
        }
      }
    }
    const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, v, at) => sum + v * b[at], 0);
    // In this unit of α the quartic term is 1.
    const unit = dot(W, W) ** -0.25;
    if (!Number.isFinite(unit)) return 0;
    const curvature = dot(S, S) / 2 + dot(this.withValues(this.excess, this.gram), W) - vAv;
    return unit * lineSearch(1.5 * dot(S, W) * unit ** 3, curvature * unit ** 2, slope * unit);
  }
}
