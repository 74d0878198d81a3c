// The Hubbard model in the site basis: on a lattice with any boundaries, or on any graph.
import { InputError } from "../../solvers/runtime/input-error.ts";
import { sharedArray } from "../../solvers/runtime/shared.ts";
import { Lattice, MAX_SITES } from "../lattices/lattice.ts";
import { neighbourSteps, Sites } from "../lattices/sites.ts";
import type { SpinTerms } from "../operators/terms.ts";
import { TermModel } from "../products/general/hamiltonian.ts";
import type { OrbitalName } from "../products/hamiltonian.ts";
import {
  boundariesOf,
  checkFilling,
  checkParameters,
  type HubbardParameters,
  MAX_ENERGY,
  twistOf,
} from "./parameters.ts";

export interface SiteParameters extends Omit<HubbardParameters, "lattice"> {
  lattice?: HubbardParameters["lattice"];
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
  hops: [from: number, to: number, amplitude: number][];
}

/** Each step from each site, with the sign that it picks up across the boundary: 0 at an open side. */
export function signedSteps(parameters: HubbardParameters, steps: number[][]): Graph["hops"] {
  const { cell, twist } = new Lattice(parameters.lattice, twistOf(parameters));
  const [sites, boundaries] = [new Sites(cell), boundariesOf(parameters)];
  const signAlong = (count: number, i: number): number =>
    count !== 0 && boundaries[i] === "open" ? 0 : (-1) ** (2 * twist[i] * count);
  return sites.positions.flatMap((_, from) =>
    steps.map((step): Graph["hops"][number] => {
      const { to, windings } = sites.step(from, step);
      return [from, to, windings.reduce((sign, count, i) => sign * signAlong(count, i), 1)];
    }),
  );
}

function latticeGraph(parameters: HubbardParameters): Graph {
  checkParameters(parameters);
  const { cell, axes, twist } = new Lattice(parameters.lattice, twistOf(parameters));
  if (!twist.every((turns) => Number.isInteger(2 * turns))) {
    throw new InputError(
      `model.twist = ${JSON.stringify(parameters.twist)}: this twist makes the site basis complex, which is not supported; ` +
        "give multiples of 0.5, or solve a periodic, uniform lattice in the momentum basis.",
    );
  }
  const { nearest, next } = neighbourSteps(cell.length, axes);
  const hopsOf = (steps: number[][], hopping: number): Graph["hops"] =>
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
  const hops = bonds.flatMap((bond): Graph["hops"] => {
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
  checkFilling(parameters, sites);
  return { names: Array.from({ length: sites }, (_, site) => site), hops };
}

export function siteModel(parameters: SiteParameters): TermModel {
  const { lattice, up, down, U } = parameters;
  const { names, hops } = lattice ? latticeGraph({ ...parameters, lattice }) : bondGraph(parameters);
  const n = names.length;
  const [oneBody, density] = [sharedArray(Float64Array, n * n), sharedArray(Float64Array, n * n)];
  for (const [key, matrix, uniform] of [
    ["siteEnergies", oneBody, 0],
    ["siteU", density, U],
  ] as const) {
    const values = parameters[key] ?? new Array<number>(n).fill(uniform);
    if (values.length !== n || !values.every((value) => Math.abs(value) <= MAX_ENERGY))
      throw new InputError(
        `model.${key} has ${values.length} entries: give ${n}, one for each site, and none beyond 1e12.`,
      );
    for (const [site, value] of values.entries()) matrix[site * n + site] = value;
  }
  for (const [from, to, amplitude] of hops) oneBody[from * n + to] += amplitude;
  const mixes = oneBody.some((value, pair) => value !== 0 && pair % (n + 1) !== 0);
  const spin = (electrons: number): SpinTerms => ({ electrons, oneBody, pairs: null, mixes });
  const ofUp = spin(up);
  const labels = { labels: new Int32Array(n), groupSize: 1, sums: Int16Array.of(0) };
  return new TermModel(
    {
      orbitals: n,
      ...labels,
      constant: 0,
      up: ofUp,
      down: up === down ? ofUp : spin(down),
      density,
      cross: null,
    },
    names,
    null,
  );
}
