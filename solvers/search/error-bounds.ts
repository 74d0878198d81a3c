// How far a Rayleigh quotient E with residual norm r lies above the eigenvalue sought.

/**
 * A mixture cos θ ψ₀ + sin θ ψ₁ of levels a gap g apart has the error g sin²θ and the residual r = g sin θ cos θ.
 * So the error is r tan θ, whatever the gap, and this many times r covers every vector that has at least a tenth of
 * its amplitude on the state sought.
 */
const OVERLAP_SAFETY = 10;
/**
 * Temple's bound holds as it is for one level and a true gap. This factor is a margin, not a derived number: it covers
 * several levels below one gap, whose errors add up, and keeps the vector, whose error is r / gap, ten times more
 * accurate for observables.
 */
const GAP_SAFETY = 100;

/** With no gap, a multiple of r. Given a lower bound on the gap to the next eigenvalue, Temple's r² / gap if that is less. */
export function estimateError(residualNorm: number, gap = 0): number {
  const linear = OVERLAP_SAFETY * residualNorm;
  return gap > 0 ? Math.min(linear, (GAP_SAFETY * residualNorm ** 2) / gap) : linear;
}

/** The two inverses of `estimateError`: the gap that brings a residual within `error`, and the residual that a gap does. */
export const gapNeeded = (residualNorm: number, error: number): number =>
  (GAP_SAFETY * residualNorm ** 2) / error;
export const residualNeeded = (gap: number, error: number): number =>
  Math.max(error / OVERLAP_SAFETY, Math.sqrt((gap * error) / GAP_SAFETY));

/** What rounding alone does to an energy or a residual, for a matrix whose norm is about `scale`. */
export const roundingError = (scale: number): number => 8 * Number.EPSILON * scale;

/**
 * An undiscovered lower state is assumed to have at least this amplitude η in an iterate, since the start overlaps
 * every state and each step favours the lower ones. This is the assumption on which sectors are dropped, and it is
 * not a theorem. A smaller η is safer, and costs about log(1 / η) products in every sector. So η follows the cost:
 * 10⁻⁴ for a search of up to 2,000 coordinates, where products are free, and 0.05 from a million on.
 */
export const hiddenAmplitude = (coordinates: number): number =>
  Math.min(0.05, Math.max(1e-4, coordinates * 5e-8));

/**
 * Steps that shrink the residual apply a polynomial in H, which grows below the energy E. So a state at the depth Δ
 * is taken to have the amplitude η (1 + Δ / reach), the first order of that growth. The reach is this share of the
 * coupling scale, the norm of the off-diagonal part of H at the start. The share is empirical; a larger one is safer.
 */
const AMPLIFYING_SHARE = 0.1;
/**
 * However large that makes the amplitude, Δ is at least this many times r. An eigenvalue always lies within r of E,
 * and by the error r tan θ of a mixture, 3 r covers a lower state that has a tenth of the weight.
 */
const LEAST_DEPTH = 3;

/**
 * A start in the site basis lies far up in the spectrum, and its first steps lower the energy through the bulk of the
 * states, long before the lowest have grown. So growth is assumed only once the residual is below this share of the
 * coupling scale, which in that bulk it is not.
 */
const NEAR_EIGENVECTOR = 0.03;

/** The coupling scale that `hiddenDepth` may be given for such a start. */
export const scaleForPoorStart = (residualNorm: number, couplingScale: number): number =>
  residualNorm < NEAR_EIGENVECTOR * couplingScale ? couplingScale : 0;

/**
 * How far below E an eigenvalue may hide: a sector's energy interval reaches so far down. Since r² = Σ a_k² (E_k - E)²,
 * a state at the depth Δ with the amplitude a needs r ≥ a Δ. So this solves r = η Δ (1 + Δ / reach) for Δ. With a
 * coupling scale of 0, no growth is assumed.
 */
export function hiddenDepth(residualNorm: number, amplitude: number, couplingScale: number): number {
  const near = residualNorm / amplitude;
  const reach = AMPLIFYING_SHARE * couplingScale;
  const far = reach > 0 ? (2 * near) / (1 + Math.sqrt(1 + (4 * near) / reach)) : near;
  return Math.max(far, LEAST_DEPTH * residualNorm);
}

/** The size of one term of second order, r_j² / (H_jj - E). It is capped at |r_j|, which is what two degenerate levels would give. */
export const pt2Contribution = (residual: number, distance: number): number =>
  (residual * residual) / Math.max(distance, Math.abs(residual));

/**
 * From the coefficients of Lanczos' steps: no less than the weight of their start on the states up to an energy below
 * all Ritz values. It is 1 / Σ p_k(energy)², for the polynomials with v_k = p_k(H) v_0 (Chebyshev, Markov and Stieltjes).
 */
export function weightBelow(energy: number, alphas: ArrayLike<number>, betas: ArrayLike<number>): number {
  let [previous, current, sum] = [0, 1, 1];
  for (let k = 0; k < alphas.length && sum < 1e200; k++) {
    const next = ((energy - alphas[k]) * current - (k > 0 ? betas[k - 1] * previous : 0)) / betas[k];
    [previous, current] = [current, next];
    sum += next * next;
  }
  return 1 / sum;
}
