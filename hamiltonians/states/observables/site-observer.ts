// In the site basis, on a lattice or a graph.

import type { Cluster } from "../../lattices/cluster.ts";
import { signedSteps, twistOf } from "../../lattices/cluster.ts";
import { Lattice } from "../../lattices/lattice.ts";
import { neighbourSteps, Sites } from "../../lattices/sites.ts";
import type { Terms } from "../../operators/terms.ts";
import { bondPattern } from "../densities/pattern.ts";
import type { Observer } from "./observer.ts";
import { type SiteMoments, toMomenta, wavesOf } from "./site-moments.ts";

/** For c_p↑ c_r↓, at p * sites + r: the sites i whose Δ_i holds it, each with its coefficient. */
function pairFields(
  parameters: Cluster,
  { cell, axes, sites }: Lattice,
): Map<number, [site: number, coefficient: number][]> {
  const fields: ReturnType<typeof pairFields> = new Map();
  for (const step of axes.length === 2 ? neighbourSteps(cell.length, axes).nearest : []) {
    const form = step[axes[0]] === 0 ? -Math.SQRT1_2 : Math.SQRT1_2;
    for (const [i, j, sign] of signedSteps(parameters, [step]))
      for (const pair of sign === 0 ? [] : [i * sites + j, j * sites + i])
        fields.set(pair, [...(fields.get(pair) ?? []), [i, form * sign]]);
  }
  return fields;
}

/** `parameters` is null for a graph. */
export function siteObserver({ orbitals: n, up }: Terms, parameters: Cluster | null): Observer<SiteMoments> {
  const lattice = parameters && new Lattice(parameters.lattice, twistOf(parameters));
  const fields: ReturnType<typeof pairFields> =
    parameters && lattice ? pairFields(parameters, lattice) : new Map();
  const [oneBody, same, opposite, pairs] = [0, 1, 2, 3].map(() => new Float64Array(n * n));
  const sites = Array.from({ length: n }, (_, site) => site);
  return {
    slots: 2 * n * n + fields.size ** 2,
    isComplete: false,
    bytes: 400 * n * n,
    pattern: () => bondPattern(sites.map((p) => sites.filter((r) => fields.has(p * n + r)))),
    add(densities, weight) {
      for (const spin of ["up", "down"] as const) {
        for (const p of sites)
          for (const q of sites) oneBody[p * n + q] += weight * densities.oneBody(spin, p, q);
        densities.visitSame(spin, (p, q, r, s, share) => {
          if (p === q && r === s) same[p * n + r] += weight * share;
        });
      }
      densities.visitCross((p, q, r, s, share) => {
        if (p === q && r === s) for (const pair of [p * n + r, r * n + p]) opposite[pair] += weight * share;
        for (const [i, left] of fields.get(q * n + s) ?? [])
          for (const [j, right] of fields.get(p * n + r) ?? [])
            pairs[i * n + j] += weight * left * right * share;
      });
    },
    report: () => ({
      oneBodyEnergy: oneBody.reduce((sum, value, pair) => sum + value * up.oneBody[pair], 0),
      distribution: Float64Array.from(
        lattice ? toMomenta(oneBody, wavesOf(lattice, new Sites(lattice.cell).positions, 1)) : [],
      ),
      density: Float64Array.from(sites, (i) => oneBody[i * n + i]),
      same: same.map((value, pair) => (pair % (n + 1) === 0 ? oneBody[pair] : value)),
      opposite,
      pairs: lattice?.axes.length === 2 ? pairs : null,
    }),
  };
}
