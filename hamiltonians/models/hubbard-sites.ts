// The extended Hubbard model in the site basis, on a lattice with any boundaries or on any graph:
//
//   H = Σ ε(i) n(i) + Σ U(i) n(i, ↑) n(i, ↓) - Σ (t c†(b, σ) c(a, σ) + h.c.) + Σ K(a, b)
//
//   K = V n(a) n(b) - J Σσ n(a, σ) n(b, σ) - J (c†a↑ ca↓ c†b↓ cb↑ + h.c.) + J (c†a↑ c†a↓ cb↓ cb↑ + h.c.)
//
// The last two sums of H run over the bonds from a to b. Across the boundary c†(b) carries the twist.

import type { FoldedBond } from "../lattices/crystal.ts";
import { turnedBack } from "../lattices/lattice.ts";
import { type CellHopping, type CellInteraction, partsOf } from "../lattices/unit-cell.ts";
import { currentTerms } from "../operators/fingerprint.ts";
import { CANCELLED } from "../operators/normal-order.ts";
import {
  annihilator,
  creator,
  density,
  monomial,
  OperatorSum,
  SPINS,
  sumOf,
  type Term,
} from "../operators/operator-sum.ts";
import { refuseEntry } from "./check-unit-cell.ts";
import { barToPlaneWaves, hubbardInPlaneWaves } from "./hubbard-momentum.ts";
import { bareModel, type EnergyPart, type Model, withTerms } from "./model.ts";
import { type SiteParameters, siteBondsOf } from "./site-bonds.ts";

export type { SiteParameters };

/** Bonds that a short side folds onto one pair are added, so that imaginary parts that cancel leave H real. */
function kineticSum(hoppings: FoldedBond<CellHopping>[]): OperatorSum {
  const pairs = new Map<string, { from: number; to: number; re: number; im: number; largest: number }>();
  for (const { bond, from, to, turns } of hoppings) {
    const [re, im] = turnedBack(partsOf(bond), turns);
    const [low, high] = [Math.min(from, to), Math.max(from, to)];
    const pair = pairs.getOrInsert(`${low} ${high}`, { from: low, to: high, re: 0, im: 0, largest: 0 });
    pair.re -= re;
    pair.im -= Math.sign(to - from) * im;
    pair.largest = Math.max(pair.largest, Math.hypot(re, im));
  }
  const terms: Term[] = [];
  const hops = (re: number, to: number, from: number): Term[] =>
    SPINS.map((spin) => monomial(re, creator(to, spin), annihilator(from, spin)));
  for (const { from, to, re, im, largest } of pairs.values()) {
    if (Math.abs(re) > CANCELLED * largest) terms.push(...hops(re, to, from), ...hops(re, from, to));
    if (Math.abs(im) > CANCELLED * largest) terms.push(...currentTerms(im, from, to));
  }
  return new OperatorSum(terms);
}

function kanamoriSum(folded: FoldedBond<CellInteraction>, parameters: SiteParameters): OperatorSum {
  const { bond, from: a, to: b, turns } = folded;
  const { V = 0, J = 0 } = bond;
  const densities = density(a).times(density(b)).times(V);
  if (J === 0) return densities;
  const entry = `interactions[${parameters.unitCell?.interactions?.indexOf(bond)}]`;
  if (a === b)
    refuseEntry(
      entry,
      bond,
      "a short side folds its two ends onto one orbital, where J has no meaning; enlarge model.lattice",
    );
  // A pair that crosses the boundary takes the twist twice.
  const pairHopping = turnedBack([J, 0], -2 * turns);
  const exchange = new OperatorSum([
    monomial(-J, creator(a, "up"), annihilator(a, "down"), creator(b, "down"), annihilator(b, "up")),
    monomial(pairHopping, creator(a, "up"), creator(a, "down"), annihilator(b, "down"), annihilator(b, "up")),
  ]);
  const parallel = SPINS.map((spin) => density(a, spin).times(density(b, spin)).times(-J));
  return densities.plus(...parallel, exchange, exchange.adjoint());
}

export function hubbardModel(parameters: SiteParameters): Model {
  const { names, energies, U, hoppings, interactions } = siteBondsOf(parameters);
  const { lattice, geometry, unitCell, boundary, twist, siteEnergies, siteU } = parameters;
  const sums: [EnergyPart, OperatorSum[]][] = [
    ["potential", energies.map((energy, i) => density(i).times(energy))],
    ["interaction", U.map((own, i) => density(i, "up").times(density(i, "down")).times(own))],
    ["kinetic", [kineticSum(hoppings)]],
    ["interaction", interactions.map((interaction) => kanamoriSum(interaction, parameters))],
  ];
  const bare = bareModel(names, lattice ? { lattice, geometry, unitCell, boundary, twist } : null);
  const model = sums.reduce((known, [part, own]) => withTerms(known, sumOf(own), part), bare);
  const uniform = lattice && !siteEnergies && !siteU ? { ...parameters, lattice } : null;
  return { ...model, planeWaves: uniform && !barToPlaneWaves(uniform) ? hubbardInPlaneWaves(uniform) : null };
}
