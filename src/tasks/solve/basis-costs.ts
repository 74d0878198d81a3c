// What the search for the ground state would cost in momenta and on sites, estimated from H before any table is built.
//
// Davidson's method divides by the diagonal, so its steps follow the ratio ρ of a column's off-diagonal norm to the spread
// of the diagonal. The interaction and the hopping exchange those roles between the bases: on sites the ratio is 1 / ρ.

import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import { lowDeterminantCount } from "../../../hamiltonians/products/momentum/kinetic-census.ts";
import { pairsInTransform } from "../../../hamiltonians/states/plane-waves/fourier.ts";
import type { Crossovers } from "../../../solvers/runtime/crossovers.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import type { Problem } from "../../problems/problem.ts";
import { sumOf } from "../../run/memory/plan.ts";

/** All were measured on one core. Times are in nanoseconds, and a pair is a constant and a factor. */
const COSTS = {
  momentum: {
    /** A step, for each coordinate: by the single excitations of the two strings. */
    step: [10, 0.75],
    /** The steps to a result, and those that drop a sector: by ρ. */
    steps: [22, 40],
    losingSteps: [2, 12],
    /** The tables, for each single excitation of a string. */
    excitation: 100,
  },
  site: {
    /** A step, for each real number: by the hops of a determinant. */
    step: [12, 0.25],
    /** The steps to a result: by 1 / ρ. */
    steps: [78, 6],
    /** The steps that drop a sector in the search and in screening, whose steps cost this share of the others. */
    losingSteps: 45,
    screeningSteps: 25,
    screeningShare: 0.6,
    /** The model with its space group: by the square of its sites. */
    setUp: [1e8, 1e5],
    /** The tables of a sector: by the strings. */
    sector: [5e6, 500],
  },
  /** Beyond so many steps the diagonal is of no help in either basis. */
  mostSteps: 250,
  /** The way back to momenta: a rotation of two amplitudes, and the columns that are transformed beside the rows. */
  figures: { pair: 3, columns: 200 },
  /**
   * Löwdin's bound drops half of the other sectors if each has so many coordinates within this share of the mean
   * interaction of the least kinetic energy. So many times the gap at the Fermi level come off that reach.
   */
  bound: { coordinates: 20, share: 0.5, gaps: 1.5 },
};

const linear = ([constant, factor]: number[], size: number): number => constant + factor * size;

/** The pairs of an electron and an empty orbital, in both strings. */
const excitationsOf = ({ band, up, down }: MomentumHamiltonian): number[] =>
  [up, down].map((electrons) => electrons * (band.length - electrons));

/** ρ in momenta. It is infinite for a flat band. */
function couplingRatio(hamiltonian: MomentumHamiltonian): number {
  const [{ band, coupling }, [up, down]] = [hamiltonian, excitationsOf(hamiltonian)];
  const mean = sumOf([...band]) / band.length;
  const variance = sumOf(Array.from(band, (energy) => (energy - mean) ** 2)) / band.length;
  return Math.abs(coupling) * Math.sqrt((up * down) / ((up + down) * variance));
}

/** The share of all pairs of sites that a hopping joins, and the real numbers in an amplitude. */
function hoppingOf({ terms, names }: Model): { share: number; components: number } {
  const hops = terms.flatMap((term) =>
    term.kind === "monomial" && term.ladders[0]?.orbital !== term.ladders[1]?.orbital ? term : [],
  );
  const pairs = new Set(hops.map(({ ladders: [to, from] }) => to.orbital * names.length + from.orbital));
  return {
    share: pairs.size / (names.length * (names.length - 1)),
    components: hops.some(({ imaginary }) => imaginary !== 0) ? 2 : 1,
  };
}

/** The share of the losing sectors that Löwdin's bound would leave. A gap at the Fermi level keeps them further from the winner. */
function leftByBound({ sectors }: Problem, hamiltonian: MomentumHamiltonian): number {
  const { band, up, down, coupling, hartree } = hamiltonian;
  const doubles = coupling > 0 ? Math.max(0, up + down - band.length) : Math.min(up, down);
  const rising = band.toSorted();
  const gap = Math.min(...[up, down].map((electrons) => rising[electrons] - rising[electrons - 1]));
  const reach = COSTS.bound.share * (hartree - coupling * band.length * doubles) - COSTS.bound.gaps * gap;
  if (reach <= 0) return 0;
  const coordinates = sumOf(sectors.map(({ labels }) => labels.dimension)) / sectors.length;
  const share =
    lowDeterminantCount(band, hamiltonian, reach) / binomial(band.length, up) / binomial(band.length, down);
  return 1 / (1 + COSTS.bound.coordinates / (share * coordinates));
}

/** In seconds on one core, for a problem in momenta whose H is not diagonal. */
export function basisCosts(
  problem: Problem,
  hamiltonian: MomentumHamiltonian,
  { screenFrom }: Crossovers,
): { momentum: number; site: number } {
  const [{ sectors, input, given }, { band, up, down }] = [problem, hamiltonian];
  const [{ momentum, site, figures, mostSteps }, { states = 1 }] = [COSTS, input.solver];
  const sites = band.length;
  const all = sumOf(sectors.map(({ labels }) => labels.dimension));
  const winners = (all * Math.min(states, sectors.length)) / sectors.length;
  const [ratio, excitations] = [couplingRatio(hamiltonian), sumOf(excitationsOf(hamiltonian))];
  const { share, components } = hoppingOf((given as GivenModel).model);
  const strings = sumOf([...new Set([up, down])].map((electrons) => binomial(sites, electrons)));
  const isScreened = sectors.length > 2 && all >= screenFrom;
  const levels = Math.max(1, states / sectors.length);

  const siteStep = components * linear(site.step, share * excitations);
  const siteSetUp = linear(site.setUp, sites ** 2);
  const siteLosers =
    (all - winners) * siteStep * (isScreened ? site.screeningShare * site.screeningSteps : site.losingSteps) +
    (sectors.length - 1) * linear(site.sector, strings);
  const siteWinners = winners * levels * siteStep * Math.min(mostSteps, linear(site.steps, 1 / ratio));
  const wayBack =
    figures.pair *
    (figures.columns * pairsInTransform(sites, up) +
      (binomial(sites, up) / sites) * pairsInTransform(sites, down));

  const step = linear(momentum.step, excitations);
  const tables = (momentum.excitation * strings * excitations) / 2;
  const ownWinners = winners * levels * step * Math.min(mostSteps, linear(momentum.steps, ratio));
  const ownLosers = (all - winners) * step * Math.min(mostSteps, linear(momentum.losingSteps, ratio));
  const left = isScreened && states === 1 ? leftByBound(problem, hamiltonian) : 1;
  // A run in momenta may screen its sectors on sites too.
  const losers = Math.min(left * ownLosers, isScreened ? siteSetUp + left * siteLosers : Infinity);
  return {
    momentum: (tables + ownWinners + losers) / 1e9,
    site: (siteSetUp + siteWinners + siteLosers + wayBack) / 1e9,
  };
}
