// Conjugate gradients on the Rayleigh quotient, with a diagonal preconditioner W. A step takes one product, and moves
// x to the lowest vector in the plane of x and p. The next direction is W r, made conjugate to the last under H - E.
// Near the end that has the pace of Davidson's method, which holds two vectors more and a whole diagonal.
import type { Quotient, Work } from "./room.ts";

/** After a step that turns x further than this cosine, the old direction says nothing of the new place. */
const LEAST_COSINE = 1e-3;

/** The residual is updated and never measured, so rounding makes it drift from the true one. */
export class Descent {
  /** The next direction is W r + ofP p + ofX x. */
  private next = { ofP: 0, ofX: 0 };
  /** The vector r is the residual plus this multiple of x, which rounding leaves. */
  private excess = 0;

  constructor(
    private readonly work: Work,
    public quotient: Quotient,
  ) {}

  /** Unless it has "stepped", x is as it was, and this descent cannot go on. */
  async step(abandon: () => boolean): Promise<"stepped" | "dependent" | "abandoned"> {
    const { work, excess } = this;
    const { energy, squaredNorm } = this.quotient;
    const [pp, px, pr] = await work.run("aim", this.next.ofP, this.next.ofX);
    // The plane is spanned by x and by p - along x, whose squared length is `across`.
    const along = px / squaredNorm;
    const across = pp - along * px;
    if (!(across > 1e-10 * pp)) return "dependent";
    if (!(await work.multiply(abandon))) return "abandoned";
    const [pq] = await work.run("curvature");
    const slope = pr - excess * px;
    // In that plane, H - E is [[0, coupling], [coupling, height]].
    const coupling = slope / Math.sqrt(squaredNorm * across);
    const height = (pq - energy * pp - 2 * along * slope) / across;
    const splitting = Math.hypot(height, 2 * coupling);
    const fall = height > 0 ? (2 * coupling ** 2) / (splitting + height) : (splitting - height) / 2;
    const angle = Math.atan2(-2 * coupling, height) / 2;
    const b = Math.sin(angle) / Math.sqrt(across);
    const a = Math.cos(angle) / Math.sqrt(squaredNorm) - b * along;
    const lower = energy - fall;
    const [xx, xr, rr, zr, zx, zq] = await work.run("descend", a, b, -b * lower, a * (fall - excess), lower);
    await work.follow?.(Math.fround(a), Math.fround(b));
    this.excess = xr / xx;
    this.quotient = {
      energy: lower + this.excess,
      residualNorm: Math.sqrt(Math.max(0, rr - xr * this.excess) / xx),
      squaredNorm: xx,
    };
    // What p has beside the new x is the plane's other eigenvector, which lies `splitting` above it.
    const [overlap, cosine] = [a * px + b * pp, Math.cos(angle)];
    const curvature = splitting * across * cosine ** 2;
    const ofP = cosine > LEAST_COSINE && curvature > 0 ? (overlap * zr - zq) / curvature : 0;
    this.next = { ofP, ofX: -(zx + ofP * overlap) / xx };
    return "stepped";
  }
}
