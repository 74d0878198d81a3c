// From the sums of all sectors to thermal averages and their standard errors.
//
// To first order, the error of an average is that of one trace, Tr A with A = g(H) exp(-x) / Z, for a polynomial g that
// depends on the quantity. One random unit vector among n states gives that trace with the variance
//
//   (Tr A² - (Tr A)² / n) · 2n / (n + 2)   if it is real, and   (Tr A² - (Tr A)² / n) · n / (n + 1)   if it is complex.
//
// The random vectors give Tr A² too. That is steadier than their scatter, which is too small just when they have all
// caught too little of a low level.
import { exponentOf, type Moments, movedPowers, shifted } from "../../../solvers/krylov/traces/boltzmann.ts";
import { dot } from "../../../solvers/matrices/small-matrices.ts";
import type { Ensemble, ThermalSector } from "./ensemble.ts";
import type { ThermalRow } from "./result.ts";
import { lowestOf, partsOf, type SectorSums, scaleOf } from "./sector-sums.ts";

/** Where Lanczos' method has run, no error is less than this share of its quantity's natural size. */
const ERROR_FLOOR = 1e-7;
/** The least energy that counts as a natural size, as a share of the largest |E|. */
const LEAST_ENERGY = 1e-3;

export interface Ensembled {
  sectors: ThermalSector[];
  /** By sector. */
  sums: SectorSums[];
  temperatures: number[];
  /** What is not part of H. It is zero unless each sector has one number of electrons. */
  chemicalPotential: number;
}

/** The exact or the sampled states of one sector, with x = (E - μN - ground) / T. */
interface Part extends Moments {
  sector: ThermalSector;
  /** Null if they are exact. */
  sampling: Pick<SectorSums, "samples" | "states"> | null;
}

export interface Partition {
  parts: Part[];
  /** The lowest E - μN, and the largest size of any. */
  ground: number;
  scale: number;
  /** Σ exp(-x) and ⟨x⟩. */
  z: number;
  mean: number;
}

const electronsOf = ({ up, down }: ThermalSector): number => up + down;
const spinOf = ({ up, down }: ThermalSector): number => (up - down) / 2;
const total = (parts: Part[], of: (part: Part) => number): number =>
  parts.reduce((sum, part) => sum + part.sector.multiplicity * of(part), 0);

export function partitionAt(
  { sectors, sums, temperatures, chemicalPotential }: Ensembled,
  t: number,
): Partition {
  const offsets = sectors.map((sector) => chemicalPotential * electronsOf(sector));
  const ground = sums.reduce((least, own, i) => Math.min(least, lowestOf(own) - offsets[i]), Infinity);
  const scale = sums.reduce((most, own) => Math.max(most, scaleOf(own)), 0);
  const parts = sums.flatMap((own, i) =>
    partsOf(own).map((part) => ({
      ...shifted(part.moments[t], exponentOf(part.lowest - offsets[i] - ground, temperatures[t], scale)),
      sector: sectors[i],
      sampling: part === own.sampled ? own : null,
    })),
  );
  const z = total(parts, ({ weights }) => weights[0]);
  return { parts, ground, scale, z, mean: total(parts, ({ weights }) => weights[1]) / z };
}

/** The variance of one random vector's Tr g exp(-x), where g has these coefficients in powers of x - `mean`. */
function traceVariance(
  { weights, squares, sector }: Part,
  states: number,
  g: number[],
  mean: number,
): number {
  const centred = movedPowers(squares, -mean);
  const ofSquare = g.reduce((sum, factor, k) => sum + factor * dot(g, centred.slice(k)), 0);
  const spread = Math.max(0, ofSquare - dot(g, movedPowers(weights, -mean)) ** 2 / states);
  return (spread * 2 * states) / (sector.components * states + 2);
}

function errorOf({ parts, z, mean }: Partition, polynomialOf: (sector: ThermalSector) => number[]): number {
  const variance = total(parts, (part) => {
    const { sampling, sector } = part;
    if (!sampling) return 0;
    return (
      (sector.multiplicity * traceVariance(part, sampling.states, polynomialOf(sector), mean)) /
      sampling.samples
    );
  });
  return Math.sqrt(variance) / z;
}

/** Student's quantile for 95%, over that of the normal distribution. A fit, good to 5% from one degree of freedom on. */
const studentFactor = (freedom: number): number =>
  1 + 1.21 / freedom + 1.44 / freedom ** 2 + 2.8 / freedom ** 3;

/**
 * An observable is no function of H. With a sector's own mean o, Y - ⟨O⟩ Z = (o - ⟨O⟩) Z + (Y - o Z). The first term has
 * the heavy tail, and its variance is known as above. That of the second comes from the scatter.
 */
function observedError({ parts, z }: Partition, k: number, average: number): number {
  let [variance, doubt] = [0, 0];
  for (const part of parts) {
    const { sampling, sector, weights, observed, products } = part;
    if (!sampling || products[0] === 0) continue;
    const [{ samples, states }, own, [zz, zy, yy]] = [
      sampling,
      observed[k] / weights[0],
      [products[0], products[2 * k + 1], products[2 * k + 2]],
    ];
    const scatter = Math.max(0, yy - 2 * own * zy + own ** 2 * zz);
    const correlation = (zy - own * zz) / (Math.sqrt(scatter) * Math.sqrt(Math.max(0, zz - weights[0] ** 2)));
    const first = (own - average) * Math.sqrt(traceVariance(part, states, [1], 0) / samples);
    const second = Math.sqrt(scatter / (samples - 1));
    const cross = 2 * Math.max(-1, Math.min(1, correlation || 0)) * first * second;
    variance += sector.multiplicity ** 2 * (first ** 2 + cross + second ** 2);
    doubt += (sector.multiplicity * second) ** 4 / (samples - 1);
  }
  // Welch and Satterthwaite's degrees of freedom.
  const freedom = doubt > 0 ? Math.max(1, variance ** 2 / doubt) : Infinity;
  return (studentFactor(freedom) * Math.sqrt(Math.max(0, variance))) / z;
}

/** ⟨(Sz - ⟨Sz⟩)²⟩ and its error. */
function spinVarianceOf(partition: Partition, areSpinsAlike: boolean): [number, number] {
  const { parts, z } = partition;
  const average = (of: (spin: number) => number): number =>
    total(parts, ({ weights, sector }) => weights[0] * of(spinOf(sector))) / z;
  // The mean counts from the likeliest spin, since its rounding would be divided by T however low that is.
  const likeliest = spinOf(
    parts.reduce((best, own) => (own.weights[0] > best.weights[0] ? own : best)).sector,
  );
  const mean = areSpinsAlike ? 0 : likeliest + average((spin) => spin - likeliest);
  const variance = average((spin) => (spin - mean) ** 2);
  const firstOrder = errorOf(partition, (sector) => [(spinOf(sector) - mean) ** 2 - variance]);
  if (areSpinsAlike) return [variance, firstOrder];
  // Where two values of Sz share the weight evenly, the first order vanishes and the noise of ⟨Sz⟩² is all there is.
  return [variance, Math.hypot(firstOrder, 2 * errorOf(partition, (sector) => [spinOf(sector) - mean]) ** 2)];
}

/** With `isExact`, all was diagonalised. */
export function rowAt(
  ensembled: Ensembled,
  t: number,
  { given, opener, measured, foldsSpins, has, chemicalPotential: { inH } }: Ensemble,
  isExact: boolean,
): ThermalRow {
  const [sites, { basis }] = [given.model.names.length, opener.source];
  const { temperatures, chemicalPotential: mu, sectors } = ensembled;
  const [T, partition] = [temperatures[t], partitionAt(ensembled, t)];
  const { parts, ground, scale, z, mean } = partition;
  const average = (of: (sector: ThermalSector) => number): number =>
    total(parts, ({ weights, sector }) => weights[0] * of(sector)) / z;
  // Counted from one sector's, so that a fixed number has no rounding.
  const some = electronsOf(sectors[0]);
  const labelled = some + average((sector) => electronsOf(sector) - some);
  const isFixed = sectors.every((sector) => electronsOf(sector) === some);
  const [spinVariance, spinError] = spinVarianceOf(partition, foldsSpins);
  const specificHeat = Math.max(0, total(parts, ({ weights }) => movedPowers(weights, -mean)[2]) / z);
  const meanOf = (k: number): number => total(parts, ({ observed }) => observed[k]) / z;
  const [pairs, means] = [meanOf(0), measured.operators.map((_, k) => meanOf(k + 1))];
  const floored = (error: number, size: number): number =>
    isExact ? 0 : Math.hypot(error, ERROR_FLOOR * size);
  const errors = means.map((own, k) => floored(observedError(partition, k + 1, own), 10));
  const electrons = measured.electrons?.(means) ?? labelled;
  const electronsError =
    measured.electrons?.(errors) ??
    (isFixed
      ? 0
      : floored(
          errorOf(partition, (sector) => [electronsOf(sector) - electrons]),
          1,
        ));
  const unit = Math.max(T, Math.abs(mu));
  const energy = ground + T * mean + (mu + inH) * electrons;
  // The errors of ⟨H - μN⟩ and of a measured ⟨N⟩ have an unknown correlation, so they are added.
  const energyError =
    Math.abs(inH) * electronsError +
    floored(
      unit * errorOf(partition, (sector) => [(mu / unit) * (electronsOf(sector) - electrons), T / unit]),
      Math.max(LEAST_ENERGY * scale, Math.min(T, scale)),
    );
  const expectations = measured.named(means);
  return {
    temperature: T,
    energy,
    energyError,
    electrons,
    electronsError,
    specificHeat,
    specificHeatError: floored(
      errorOf(partition, () => [-specificHeat, 0, 1]),
      10 * Math.min(1, scale / T) ** 2,
    ),
    entropy: Math.log(z) + mean,
    entropyError: floored(
      errorOf(partition, () => [1, 1]),
      10,
    ),
    susceptibility: spinVariance / T,
    susceptibilityError: floored(spinError / T, spinVariance / T + 1 / Math.max(T, LEAST_ENERGY * scale)),
    doubleOccupancy: pairs / sites,
    doubleOccupancyError: floored(observedError(partition, 0, pairs) / sites, 10),
    ...(!has.susceptibility && { susceptibility: null, susceptibilityError: null }),
    ...(!has.doubleOccupancy && { doubleOccupancy: null, doubleOccupancyError: null }),
    ...(basis === "site" && { energyPerSite: energy / sites, energyPerSiteError: energyError / sites }),
    ...(expectations && { expectations, expectationsError: measured.named(errors) }),
  };
}
