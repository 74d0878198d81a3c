// How much work a sector gets that is too large to diagonalise: the precision, the steps and the random vectors.
import { runningMean, type Sums, sumsOf } from "../../../solvers/krylov/traces/boltzmann.ts";
import { lockLowLevels } from "../../../solvers/krylov/traces/low-levels.ts";
import { type Accuracy, quadratureOf, sampleOf, settle } from "../../../solvers/krylov/traces/quadrature.ts";
import { MAX_LOCKED, type RandomKrylov } from "../../../solvers/krylov/traces/random-krylov.ts";
import type { SpaceProduct } from "../../../solvers/krylov/vectors/space.ts";
import { type Importance, NEGLIGIBLE_SHARE, sharesOf } from "./importance.ts";
import { lowestOf, type SectorSums, scaleOf } from "./sector-sums.ts";

/** Of the largest |E|: the lowest temperature at which the rounding of single precision is far below the noise. */
const SINGLE_PRECISION_FROM = 1e-4;
/** A survey must place the lowest level, but its one vector gives Z only roughly. */
const SURVEY_TOLERANCE = 2e-3;
/** Of a sector's noise: the last change of its quadrature. Biases add up over the sectors, and noise only in squares. */
const BIAS_SHARE = 0.05;
/** Whatever the noise, Z may change by this much of the whole ensemble's, up to a limit of the sector's own. */
const ALLOWED_CHANGE = { ofEnsemble: 1e-8, ofSector: 0.3 };
/** States of less than this probability at every temperature get no more than so many random vectors. */
const MINOR = { share: 1e-6, samples: 4 };
/** How often sampling starts anew because it has come upon a level that should have been taken exactly. */
const MAX_RESTARTS = 2;

/** Lends H to `use`. With `mayBeSingle` the product may trade digits for speed. */
export type OnProduct = <Result>(
  mayBeSingle: boolean,
  use: (product: SpaceProduct) => Promise<Result>,
) => Promise<Result>;

export interface SamplingPlan {
  survey: SectorSums;
  importance: Importance;
  samples: number;
}

/** The noise at high temperatures falls as 1 / √(samples · dimension), and the cost rises with both. */
export const defaultSamples = (dimension: number): number =>
  Math.max(4, Math.min(64, Math.round(2000 / Math.sqrt(dimension))));

export function surveySector(
  krylov: RandomKrylov,
  onProduct: OnProduct,
  temperatures: number[],
): Promise<SectorSums> {
  const accuracy: Accuracy = {
    temperatures: (scale) => [Math.max(temperatures[0], SINGLE_PRECISION_FROM * scale)],
    tolerance: () => SURVEY_TOLERANCE,
  };
  return onProduct(true, async (product) => {
    const { quadrature, isSettled } = await settle(krylov, await krylov.start(product, false), accuracy);
    const [sampled, top] = [
      sumsOf(quadrature, temperatures, quadrature.scale),
      Math.max(...quadrature.energies),
    ];
    return { exact: null, sampled, samples: 1, states: krylov.states, top, method: "survey", isSettled };
  });
}

type Sampled = Pick<SectorSums, "sampled" | "samples" | "isSettled">;

/** `rest` is a rough idea of the states that are not locked. Gives null on finding one below `floor`. */
function sampleRest(
  krylov: RandomKrylov,
  onProduct: OnProduct,
  temperatures: number[],
  { survey, importance, samples: wished }: SamplingPlan,
  rest: Sums,
  floor: number,
): Promise<Sampled | null> {
  const [scale, shares] = [scaleOf(survey), sharesOf(rest, importance, temperatures)];
  const samples = shares.some((share) => share > MINOR.share) ? wished : Math.min(wished, MINOR.samples);
  // The highest temperature is always looked at, so that the sums are never those of a few steps.
  const heeded = [...shares.keys()].filter((t) => shares[t] > NEGLIGIBLE_SHARE || t === shares.length - 1);
  const accuracy: Accuracy = {
    temperatures: () => heeded.map((t) => temperatures[t]),
    tolerance: (k, { weights, squares }) =>
      Math.max(
        (BIAS_SHARE * Math.sqrt(Math.min(squares[0], weights[0] ** 2) / samples)) / weights[0],
        Math.min(ALLOWED_CHANGE.ofSector, ALLOWED_CHANGE.ofEnsemble / shares[heeded[k]]),
      ),
  };
  return onProduct(temperatures[heeded[0]] >= SINGLE_PRECISION_FROM * scale, async (product) => {
    let [sampled, isSettled, steps]: [Sums | null, boolean, number] = [null, true, 0];
    for (let count = 1; count <= samples; count++) {
      const run = await krylov.start(product, true);
      const own = await settle(krylov, run, accuracy, steps);
      const sums = await sampleOf(krylov, run, own.quadrature, temperatures);
      if (own.quadrature.energies.some((energy, i) => energy < floor && own.quadrature.counts[i] > 0.01))
        return null;
      sampled = sampled ? runningMean(sampled, sums, count, temperatures, scale) : sums;
      isSettled &&= own.isSettled;
      steps = run.lanczos.steps;
    }
    return { sampled, samples, isSettled };
  });
}

export async function sampleSector(
  krylov: RandomKrylov,
  onProduct: OnProduct,
  temperatures: number[],
  plan: SamplingPlan,
): Promise<SectorSums> {
  const { survey, importance } = plan;
  const [ends, scale] = [{ bottom: lowestOf(survey), top: survey.top }, scaleOf(survey)];
  let [rest, found]: [Sums, Sampled | null] = [survey.sampled as Sums, null];
  for (let restarts = 0; !found; restarts++) {
    let isComplete = true;
    if (restarts > 0 || ends.bottom <= importance.cut) {
      const last = await onProduct(false, (product) => lockLowLevels(krylov, product, importance.cut, ends));
      rest = last ? sumsOf(quadratureOf(krylov, last), temperatures, scale) : (survey.sampled as Sums);
      isComplete = last !== null;
    }
    const mayRestart = isComplete && restarts < MAX_RESTARTS && krylov.locked.length < MAX_LOCKED;
    found =
      krylov.states === 0
        ? { sampled: null, samples: 0, isSettled: true }
        : await sampleRest(
            krylov,
            onProduct,
            temperatures,
            plan,
            rest,
            mayRestart ? importance.cut : -Infinity,
          );
  }
  const { locked, states } = krylov;
  const levels = {
    energies: locked.map(({ energy }) => energy),
    observed: krylov.observables.map((_, k) => locked.map(({ observed }) => observed[k])),
  };
  const exact = locked.length > 0 ? sumsOf(levels, temperatures, scale) : null;
  return { exact, ...found, states, top: survey.top, method: "lanczos" };
}
