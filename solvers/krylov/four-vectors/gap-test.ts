// Shows a gap without holding a second level. If A = H - edge + λ x x† has no negative eigenvalue, then H has at most
// one below the edge, whatever x and λ, since a term of rank one lifts only one level past it.
//
// By Sylvester's law of inertia W^½ A W^½ may be asked instead, for any positive W. Conjugate gradients on A y = noise
// are Lanczos' steps on that matrix, and need no y. A direction with p·A p ≤ 0 is a second level. Until one comes, the
// k-th Lanczos polynomial has the square |r_0|² / |r_k|² at zero, so the bound of `weightBelow` on the weight that the
// noise has on negative eigenvalues is 1 / Σ_k |r_0|² / |r_k|².
import type { Work } from "./room.ts";

/**
 * A level is ruled out once the noise would have less than this share of its usual amplitude on it. That is also about
 * the chance to miss a level that is there. Each factor of ten costs about a seventh more steps.
 */
const MISSED_AMPLITUDE = 1e-3;
/** The preconditioned spectrum reaches from 0 to about 2. The level of x is lifted to here, where it slows nothing. */
const LIFT = 0.5;

/** "below": the direction p has shown a second level below the edge. */
export type GapVerdict = "clear" | "below" | "open" | "abandoned";

export class GapTest {
  /** The Rayleigh quotient of the last direction p. */
  lastEnergy = Infinity;
  private squaredResidual: number;
  private ofP = 0;
  private inverseWeight = 1;

  private constructor(
    private readonly work: Work,
    private readonly edge: number,
    private readonly lift: number,
    private readonly squaredNoise: number,
  ) {
    this.squaredResidual = squaredNoise;
  }

  /** x has this `energy`, and a length near 1. It stays as it is, but its residual is overwritten. */
  static async from(work: Work, energy: number, edge: number, salt: number): Promise<GapTest> {
    const [squaredNoise, weightOfX] = await work.run("scatter", salt);
    return new GapTest(work, edge, Math.max(0, 2 * (edge - energy)) + LIFT / weightOfX, squaredNoise);
  }

  async step(abandon: () => boolean): Promise<GapVerdict> {
    const { work, edge, lift } = this;
    const [pp, px] = await work.run("aim", this.ofP, 0);
    if (!(await work.multiply(abandon))) return "abandoned";
    const [pq] = await work.run("curvature");
    const [turned] = work.isComplex ? await work.run("turnedOverlap") : [0];
    this.lastEnergy = pq / pp;
    const curvature = pq - edge * pp + lift * (px ** 2 + turned ** 2);
    if (!(curvature > 0)) return "below";
    const length = this.squaredResidual / curvature;
    if (work.isComplex) await work.run("addTurned", -length * lift * turned);
    const [squaredResidual] = await work.run("relax", -length, length * edge, -length * lift * px);
    this.ofP = squaredResidual / this.squaredResidual;
    this.squaredResidual = squaredResidual;
    this.inverseWeight += this.squaredNoise / squaredResidual;
    return this.inverseWeight > work.x.length / MISSED_AMPLITUDE ** 2 ? "clear" : "open";
  }
}
