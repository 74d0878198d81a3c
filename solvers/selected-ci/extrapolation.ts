// Selected CI's energy, extrapolated linearly to zero PT2 correction over a series of growing selections.

export interface Point {
  stored: number;
  /** The Rayleigh quotient, and its second-order correction. */
  energy: number;
  correction: number;
}

export interface Extrapolation {
  energy: number;
  error: number;
  /** Whether there were enough points to see how the line bends. */
  isChecked: boolean;
}

/**
 * An energy interval reaches so many errors of the extrapolation to either side, and an error estimate so many
 * corrections down. The tests of hard models hold the errors to this: 99% of the truths must lie inside.
 */
export const MARGIN = 3;

/**
 * Through points whose corrections have the ratio q, the intercept is (q P₁ - P₂) / (q - 1) for their PT2 energies P,
 * and so magnifies their scatter by (q + 1) / (q - 1). This least ratio holds that to 5.
 */
const SPACING = 1.5;
/**
 * The error is at least this share of the step from the PT2 energy to the intercept. With `MARGIN`, the interval
 * then reaches 0.9 steps to either side: the higher orders may be nearly absent, or nearly twice what the line says.
 */
const STEP_SHARE = 0.3;
/**
 * And at least this share of the correction, for a line whose step vanishes by chance. With `MARGIN`, that leaves 9%
 * of second order to the higher ones. Both shares are empirical: no theorem bounds an extrapolation.
 */
const CORRECTION_SHARE = 0.03;

const intercept = (near: Point, far: Point): number =>
  near.energy - (near.correction * (far.energy - near.energy)) / (far.correction - near.correction);

/** The line through the last two points that are well apart. Its error is how far it moved from the line before. */
export function extrapolate(points: Point[]): Extrapolation | null {
  const apart: Point[] = [];
  for (const point of points.toReversed())
    if (apart.length === 0 || point.correction < SPACING * apart[apart.length - 1].correction)
      apart.push(point);
  const [last, middle, first] = apart;
  if (!last) return null;
  const secondOrder = last.energy + last.correction;
  const energy = middle ? Math.min(last.energy, intercept(last, middle)) : secondOrder;
  const step = Math.abs(energy - secondOrder);
  if (!first) return { energy, error: Math.max(step, -last.correction), isChecked: false };
  // Lines that agree by luck must not pass for exact, and the last lies nearer to the truth than the one before.
  const bend =
    Math.abs(energy - intercept(middle, first)) * Math.min(1, Math.sqrt(last.correction / middle.correction));
  return {
    energy,
    error: Math.max(bend, STEP_SHARE * step, -CORRECTION_SHARE * last.correction),
    isChecked: true,
  };
}
