// How much a sector matters at each temperature, from a survey of all. It decides the effort, and enters no average.
import type { Sums } from "../../../solvers/krylov/traces/boltzmann.ts";
import { type Ensembled, partitionAt } from "./averages.ts";
import { scaleOf } from "./sector-sums.ts";

/** A level is taken exactly if at some temperature its probability, times 1 + ((E - ⟨E⟩) / T)², exceeds this. */
const EXACT_FROM = 0.03;
/** No level above so many T can reach that. */
const HIGHEST_EXPONENT = 30;
/** Of the largest |E|: the most that a survey's lowest level is taken to be off. */
const SURVEY_ERROR = 1e-5;

/** The rest of the ensemble, as one sector sees it. */
export interface Importance {
  /** The energy in this sector that has the lowest E - μN of all, with the survey's error added. */
  ground: number;
  /** By temperature: the probability of a level at `ground`, with those equivalent to it. */
  groundShares: number[];
  /** Levels up to here are taken exactly. */
  cut: number;
}

/** By sector. */
export function importancesOf(ensembled: Ensembled): Importance[] {
  const { sectors, sums, temperatures, chemicalPotential } = ensembled;
  const margin = SURVEY_ERROR * sums.reduce((most, own) => Math.max(most, scaleOf(own)), 0);
  const partitions = temperatures.map((_, t) => partitionAt(ensembled, t));
  return sectors.map(({ up, down, multiplicity }) => {
    const ground = partitions[0].ground + chemicalPotential * (up + down) + margin;
    // There is at least one ground state, however little of it a random vector has caught.
    const groundShares = partitions.map(({ z }) => multiplicity / Math.max(1, z));
    const cut = partitions.reduce((highest, { mean }, t) => {
      for (let x = HIGHEST_EXPONENT; x >= 0; x -= 0.25)
        if (groundShares[t] * Math.exp(-x) * (1 + (x - mean) ** 2) > EXACT_FROM)
          return Math.max(highest, ground + x * temperatures[t]);
      return highest;
    }, -Infinity);
    return { ground, groundShares, cut };
  });
}

/** By temperature, the probability of the states that one random vector has shown. It errs on the high side. */
export function sharesOf(
  { lowest, moments }: Sums,
  { ground, groundShares }: Importance,
  temperatures: number[],
): number[] {
  return temperatures.map(
    (T, t) =>
      groundShares[t] * Math.max(1, moments[t].weights[0]) * Math.exp(-Math.max(0, lowest - ground) / T),
  );
}

/** States below this probability need no accurate sums. The errors have a floor that covers them. */
export const NEGLIGIBLE_SHARE = 1e-10;
/** A sector that a survey puts below this is left out: its random vector may have caught too little of a level. */
export const SKIPPED_SHARE = 1e-14;
