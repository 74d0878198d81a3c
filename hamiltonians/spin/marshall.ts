// Spins whose ground state is unique, with amplitudes of known signs. If the moves of H join all configurations, and each
// is negative once the up state of some sites changes its sign, Perron and Frobenius's theorem holds. On an
// antiferromagnet those sites are one sublattice, which is Marshall's rule.
import type { Move } from "../bases/packed/moves.ts";
import type { Filling } from "../determinants/determinant.ts";
import type { FillingSteps } from "../models/local-space.ts";
import type { SectorPlan } from "../symmetry/sectors.ts";
import { gaugeOf } from "../symmetry/theorems.ts";
import { isWhole } from "../symmetry/turns.ts";

interface Flip {
  sites: number[];
  sign: number;
  /** How many of its spins end up, or null if it also depends on a spin that it does not turn. */
  raised: number | null;
}

const productOver = (sites: number[], signs: number[]): number =>
  sites.reduce((product, site) => product * signs[site], 1);

/** Signs by node that make each of the flips of one or two spins negative. A flip of one is a bond to a further node. */
function gaugeOver(flips: Flip[], count: number): number[] | null {
  const nodes = count + +flips.some(({ sites }) => sites.length === 1);
  const wanted = Array.from({ length: nodes }, () => new Map<number, number>());
  for (const { sites, sign } of flips) {
    const [p, q = count] = sites;
    wanted[p].set(q, -sign);
    wanted[q].set(p, -sign);
  }
  const graph = wanted.map((own) => [...own.keys()]);
  const signs = gaugeOf(graph, (p, q) => wanted[p].get(q) as number);
  return signs?.slice(0, count).map((sign) => sign * (signs[count] ?? 1)) ?? null;
}

/**
 * ±1 by site, whose product over the up spins is the sign of the ground state's amplitude, in each class of fillings.
 * Null unless every premise holds exactly. `moves` are those of H off the diagonal.
 */
export function spinSignsOf(moves: Move[], count: number, steps: FillingSteps): number[] | null {
  if (moves.some(({ imaginary }) => imaginary !== 0)) return null;
  const all = Array.from({ length: count }, (_, site) => site);
  const sitesIn = (word: bigint): number[] => all.filter((site) => (word >> BigInt(site)) & 1n);
  const flips = moves.map(({ mask, pattern, flip, coefficient }) => ({
    sites: sitesIn(flip),
    sign: Math.sign(coefficient),
    raised: mask === flip ? sitesIn(pattern).length : null,
  }));
  // Exchanges over a connected graph join all configurations of one Sz, and with a flip of one spin all others too.
  const joining = flips.filter(({ sites, raised }) => sites.length <= 2 && raised === 1);
  const joinsClass =
    steps.keepsSz ||
    joining.some(({ sites }) => sites.length === 1) ||
    (flips.every(({ sites }) => sites.length % 2 === 0) &&
      flips.some(({ sites, raised }) => sites.length === 2 && raised === 2));
  const signs = joinsClass ? gaugeOver(joining, count) : null;
  return signs && flips.every(({ sites, sign }) => sign * productOver(sites, signs) < 0) ? signs : null;
}

/** Lieb and Mattis's total spin of the ground level, where H has those signs and commutes with all of S. */
export const groundSpinOf = (signs: number[]): number =>
  Math.abs(signs.reduce((sum, sign) => sum + sign)) / 2;

/** Whether a sector holds the state with these signs. `fillings` are those of its class, and the first stands for it. */
export function holdsSigns(
  { multiplicity, siteSymmetry }: SectorPlan,
  signs: number[],
  fillings: Filling[],
): boolean {
  if (multiplicity > 1 || !siteSymmetry) return false;
  const { operations, characters, spinFlip } = siteSymmetry;
  const flipped = productOver([...signs.keys()], signs) * (-1) ** (fillings[0].up * fillings[0].down);
  // Symmetries are found to 12 digits, so one may fail to keep or to exchange the sublattices that a weaker bond sets.
  const keepsSigns = ({ sites }: (typeof operations)[number], g: number): boolean => {
    const ratio = signs[sites[0]] * signs[0];
    return (
      signs.every((sign, site) => signs[sites[site]] === ratio * sign) &&
      fillings.every(({ up }) => isWhole(characters[g] + (ratio < 0 ? up / 2 : 0)))
    );
  };
  return (spinFlip === 0 || spinFlip === flipped) && operations.every(keepsSigns);
}
