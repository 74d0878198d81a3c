// The Hubbard model in the site basis, on a lattice with any boundaries or on any graph:
//
//   H = -Σ t(i, j) c†(i, σ) c(j, σ) + Σ ε(i) n(i) + Σ U(i) n(i, ↑) n(i, ↓)
//
// The first sum runs over each bond in both directions.
import { InputError } from "../../solvers/runtime/input-error.ts";
import { type Cluster, type Hop, signedSteps, twistOf } from "../lattices/cluster.ts";
import { Lattice, MAX_SITES } from "../lattices/lattice.ts";
import { neighbourSteps, Sites } from "../lattices/sites.ts";
import { MAX_ENERGY } from "../operators/checks.ts";
import { density, excitation, sumOf } from "../operators/operator-sum.ts";
import { LabelledSpace } from "../symmetry/labelled-space.ts";
import type { OrbitalName } from "../symmetry/orbital-space.ts";
import type { Model } from "./model.ts";
import type { Couplings, LatticeCouplings } from "./parameters.ts";

export interface SiteParameters extends Partial<Cluster>, Couplings {
  /** In place of a lattice. Each is [i, j], with the hopping t, or [i, j, its own t]. Sites count from 0. */
  bonds?: number[][];
  /** Of a graph. By default, as many as the bonds name. */
  sites?: number;
  siteEnergies?: number[];
  /** In place of U. */
  siteU?: number[];
}

interface Graph {
  names: OrbitalName[];
  /** Directed. */
  hops: Hop[];
}

function latticeGraph(parameters: LatticeCouplings): Graph {
  const { cell, axes, twist } = new Lattice(parameters.lattice, twistOf(parameters));
  if (!twist.every((turns) => Number.isInteger(2 * turns))) {
    throw new InputError(
      `model.twist = ${JSON.stringify(parameters.twist)}: this twist makes the site basis complex, which is not supported; ` +
        "give multiples of 0.5, or solve a periodic, uniform lattice in the momentum basis.",
    );
  }
  const { nearest, next } = neighbourSteps(cell.length, axes);
  const hopsOf = (steps: number[][], hopping: number): Hop[] =>
    signedSteps(parameters, steps).map(([from, to, sign]) => [from, to, -hopping * sign]);
  return {
    names: new Sites(cell).positions,
    hops: [...hopsOf(nearest, parameters.t ?? 1), ...hopsOf(next, parameters.tPrime ?? 0)],
  };
}

export const sitesOfGraph = ({ bonds = [], sites, siteEnergies, siteU }: Partial<SiteParameters>): number =>
  sites ??
  bonds.reduce((count, [i, j]) => Math.max(count, i + 1, j + 1), (siteEnergies ?? siteU)?.length ?? 0);

function bondGraph(parameters: SiteParameters): Graph {
  const { bonds = [], t = 1 } = parameters;
  const sites = sitesOfGraph(parameters);
  if (!(sites >= 1 && sites <= MAX_SITES))
    throw new InputError(`model.sites = ${sites}: a graph must have from 1 to ${MAX_SITES} sites.`);
  const seen = new Set<number>();
  const hops = bonds.flatMap((bond): Hop[] => {
    const [i, j, hopping = t] = bond;
    const fail = (remedy: string): never => {
      throw new InputError(`model.bonds has ${JSON.stringify(bond)}: ${remedy}.`);
    };
    if (
      bond.length > 3 ||
      ![i, j].every((site) => Number.isInteger(site) && site >= 0 && site < sites) ||
      !(Math.abs(hopping) <= MAX_ENERGY)
    )
      fail(`give two sites from 0 to ${sites - 1}, and then the bond's own hopping if it has one`);
    if (i === j) fail("a bond joins two different sites; use siteEnergies for one");
    if (seen.size === seen.add(Math.min(i, j) * sites + Math.max(i, j)).size)
      fail("this bond is there already; give each once, as it holds in both directions");
    return [
      [i, j, -hopping],
      [j, i, -hopping],
    ];
  });
  return { names: Array.from({ length: sites }, (_, site) => site), hops };
}

export function hubbardOnSites(parameters: SiteParameters): Model {
  const { lattice, U } = parameters;
  const { names, hops } = lattice ? latticeGraph({ ...parameters, lattice }) : bondGraph(parameters);
  const bySite = (key: "siteEnergies" | "siteU", uniform: number): number[] => {
    const values = parameters[key];
    if (!values) return names.map(() => uniform);
    if (values.length === names.length && values.every((value) => Math.abs(value) <= MAX_ENERGY))
      return values;
    throw new InputError(
      `model.${key} has ${values.length} entries: give ${names.length}, one for each site, and none beyond 1e12.`,
    );
  };
  const sum = sumOf([
    ...bySite("siteEnergies", 0).map((energy, i) => density(i).times(energy)),
    ...bySite("siteU", U).map((own, i) => density(i, "up").times(density(i, "down")).times(own)),
    ...hops.map(([from, to, amplitude]) => excitation(to, from).times(amplitude)),
  ]);
  return { sum, space: new LabelledSpace(names) };
}
