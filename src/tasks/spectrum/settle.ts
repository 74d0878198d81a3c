// Lanczos steps from O ψ, until the broadened curve has settled.
//
// Whatever the further steps give, G(z) = ⟨(z - H)⁻¹⟩ lies in a disc of the diameter 1 / (η Σ |p_k(z)|²), where p_k are
// the polynomials of the steps so far and η = Im z (Weyl's disc). The poles found give a point on its edge.
import type { Lanczos } from "../../../solvers/krylov/lanczos.ts";

/** Beyond this, finding the poles costs too much. */
export const MAX_STEPS = 20_000;
/** Frequencies looked at besides the poles, and the share of further steps between two looks. */
const [EVEN_POINTS, LOOK_SHARE] = [16, 0.02];

export interface Goal {
  broadening: number;
  /** The most by which the curve may differ from the exact one. */
  accuracy: number;
  /** The energies between which it must hold. */
  window: [low: number, high: number];
}

/** Σ |p_k(energy + iη)|², or some number above `enough`. */
function christoffelSum({ alphas, betas }: Lanczos, energy: number, eta: number, enough: number): number {
  let sum = 1;
  for (let k = 0, re = 1, im = 0, lastRe = 0, lastIm = 0; k < alphas.length && sum <= enough; k++) {
    const back = k > 0 ? betas[k - 1] : 0;
    const nextRe = ((energy - alphas[k]) * re - eta * im - back * lastRe) / betas[k];
    const nextIm = ((energy - alphas[k]) * im + eta * re - back * lastIm) / betas[k];
    lastRe = re;
    lastIm = im;
    re = nextRe;
    im = nextIm;
    sum += re * re + im * im;
  }
  return sum;
}

/** The most that the curve can still change by. The disc is widest near the poles or between two of them. */
export function curveError(lanczos: Lanczos, { broadening: eta, window }: Goal): number {
  if (lanczos.isComplete) return 0;
  const { values } = lanczos.spectrum();
  const reach = lanczos.betas[lanczos.steps - 1];
  const inWindow = (energy: number): number => Math.min(window[1], Math.max(window[0], energy));
  const [low, high] = [values[0] - reach, values[values.length - 1] + reach].map(inWindow);
  const energies = [
    ...values.flatMap((value, i) => [value, (value + (values[i + 1] ?? value)) / 2]),
    ...Array.from({ length: EVEN_POINTS + 1 }, (_, i) => low + ((high - low) * i) / EVEN_POINTS),
  ].filter((energy) => energy === inWindow(energy));
  const least = energies.reduce(
    (known, energy) => Math.min(known, christoffelSum(lanczos, energy, eta, known)),
    christoffelSum(lanczos, low, eta, 1e100),
  );
  return lanczos.startLength ** 2 / (Math.PI * eta * least);
}

/** A look costs the square of the steps, which counts where the vectors are short. */
export const stepsUntilLook = (steps: number, length: number): number =>
  Math.ceil(steps * Math.min(0.25, Math.max(LOOK_SHARE, (10 * steps) / length)));
