import { checkIdentity } from "../../runtime/identity.ts";
import { type Ranks, sumOver } from "../../runtime/ranks.ts";

/** The sum is kept in single precision, whose rounding is a hundred times smaller than this. */
const TOLERANCE = 1e-4;

/**
 * Checks that vectors which are seen one at a time are orthonormal. It holds only their sum, with weights that share
 * no pattern, so that overlaps with several earlier vectors do not cancel.
 */
export class OrthonormalityCheck {
  private sum: Float32Array | null = null;
  private count = 0;

  constructor(private readonly ranks: Ranks) {}

  /** `vector` is this rank's part. With two `components` it is complex, and iψ counts as the same state as ψ. */
  add(vector: Float64Array, components: 1 | 2): void {
    const sum = this.sum ?? new Float32Array(vector.length);
    this.sum = sum;
    const weight = 1 + ((0.618034 * this.count++) % 1);
    let [squaredNorm, real, imaginary] = [0, 0, 0];
    if (components === 2)
      for (let j = 0; j < vector.length; j += 2) imaginary += sum[j] * vector[j + 1] - sum[j + 1] * vector[j];
    for (let j = 0; j < vector.length; j++) {
      squaredNorm += vector[j] ** 2;
      real += sum[j] * vector[j];
      sum[j] += weight * vector[j];
    }
    [squaredNorm, real, imaginary] = sumOver(this.ranks, [squaredNorm, real, imaginary]);
    const overlap = Math.hypot(real, imaginary);
    checkIdentity(
      Math.abs(squaredNorm - 1) < TOLERANCE && overlap < TOLERANCE,
      "the states of a level are orthonormal",
      () => `one has the squared norm ${squaredNorm} and overlaps those before it by ${overlap}`,
    );
  }
}
