// How far a Rayleigh quotient E with residual norm r lies above the eigenvalue sought.

/**
 * A mixture cos θ ψ₀ + sin θ ψ₁ has the error r tan θ, whatever the gap. So this many times r covers
 * every vector that has at least a tenth of its amplitude on the state sought.
 */
const OVERLAP_SAFETY = 10;
/** It covers several levels below one gap, whose errors add up, and keeps the vector accurate enough for observables. */
const GAP_SAFETY = 100;

/** With no gap, a multiple of r. Given a lower bound on the gap to the next eigenvalue, Temple's r² / gap if that is less. */
export function estimateError(residualNorm: number, gap = 0): number {
  const linear = OVERLAP_SAFETY * residualNorm;
  return gap > 0 ? Math.min(linear, (GAP_SAFETY * residualNorm ** 2) / gap) : linear;
}

/** What rounding alone does to an energy or a residual, for a matrix whose norm is about `scale`. */
export const roundingError = (scale: number): number => 8 * Number.EPSILON * scale;

/**
 * The amplitude η that a lower state is allowed to have in an iterate. The start overlaps every state and each
 * step favours the lower ones, so a small η is unlikely to be undercut. A stricter η costs about log(1 / η)
 * products in every sector, so it is 10⁻⁴ for a search of up to 2,000 coordinates, and 0.05 from a million on.
 */
export const hiddenAmplitude = (coordinates: number): number =>
  Math.min(0.05, Math.max(1e-4, coordinates * 5e-8));

/** Krylov steps amplify a state the more, the lower it lies: η is taken to have doubled at this share of the coupling scale. */
const AMPLIFYING_SHARE = 0.1;
/** However large that makes η, it counts as at most a third. */
const LEAST_DEPTH = 3;

/**
 * How far below E an eigenvalue may hide. A state at the depth Δ with the amplitude η adds η Δ to the
 * residual, so this solves r = η Δ (1 + Δ / reach) for Δ.
 */
export function hiddenDepth(residualNorm: number, amplitude: number, couplingScale: number): number {
  const near = residualNorm / amplitude;
  const reach = AMPLIFYING_SHARE * couplingScale;
  const far = reach > 0 ? (2 * near) / (1 + Math.sqrt(1 + (4 * near) / reach)) : near;
  return Math.max(far, LEAST_DEPTH * residualNorm);
}
