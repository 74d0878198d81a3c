// A lattice or a graph as its sites, and a list of the bonds between them.
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Cluster } from "../lattices/cluster.ts";
import {
  type Crystal,
  crystalOf,
  type FoldedBond,
  foldBonds,
  siteNamesOf,
  unitCellOf,
} from "../lattices/crystal.ts";
import { MAX_SITES } from "../lattices/lattice.ts";
import { type CellHopping, type CellInteraction, partsOf } from "../lattices/unit-cell.ts";
import { MAX_ENERGY } from "../operators/checks.ts";
import type { OrbitalName } from "../symmetry/orbital-space.ts";
import type { Couplings } from "./parameters.ts";

export interface SiteParameters extends Partial<Cluster>, Couplings {
  /** In place of a lattice. Each is [i, j], with the hopping t, or [i, j, its own t]. Sites count from 0. */
  bonds?: number[][];
  /** Of a graph. By default, as many as the bonds name. */
  sites?: number;
  /** Added to those of a unit cell. */
  siteEnergies?: number[];
  /** In place of U. */
  siteU?: number[];
}

export interface SiteBonds {
  /** Null for a graph. */
  crystal: Crystal | null;
  /** By site. */
  names: OrbitalName[];
  energies: number[];
  U: number[];
  /** Each bond in one direction, and none whose couplings are zero. */
  hoppings: FoldedBond<CellHopping>[];
  interactions: FoldedBond<CellInteraction>[];
}

type Graph = Omit<SiteBonds, "energies" | "U">;

function latticeGraph(parameters: Cluster & Couplings): Graph {
  const crystal = crystalOf(parameters);
  const { hoppings = [], interactions = [] } = unitCellOf(parameters);
  return {
    crystal,
    names: siteNamesOf(crystal),
    hoppings: foldBonds(crystal, hoppings),
    interactions: foldBonds(crystal, interactions),
  };
}

export const sitesOfGraph = ({ bonds = [], sites, siteEnergies, siteU }: Partial<SiteParameters>): number =>
  sites ??
  bonds.reduce((count, [i, j]) => Math.max(count, i + 1, j + 1), (siteEnergies ?? siteU)?.length ?? 0);

function bondGraph(parameters: SiteParameters): Graph {
  const { bonds = [], t = 1, V } = parameters;
  const sites = sitesOfGraph(parameters);
  if (!(sites >= 1 && sites <= MAX_SITES))
    throw new InputError(`model.sites = ${sites}: a graph must have from 1 to ${MAX_SITES} sites.`);
  const seen = new Set<number>();
  const folded = bonds.map((bond) => {
    const [from, to, hopping = t] = bond;
    const fail = (remedy: string): never => {
      throw new InputError(`model.bonds has ${JSON.stringify(bond)}: ${remedy}.`);
    };
    if (
      bond.length > 3 ||
      ![from, to].every((site) => Number.isInteger(site) && site >= 0 && site < sites) ||
      !(Math.abs(hopping) <= MAX_ENERGY)
    )
      fail(`give two sites from 0 to ${sites - 1}, and then the bond's own hopping if it has one`);
    if (from === to) fail("a bond joins two different sites; use siteEnergies for one");
    if (seen.size === seen.add(Math.min(from, to) * sites + Math.max(from, to)).size)
      fail("this bond is there already; give each once, as it holds in both directions");
    return { bond: { from, to, t: hopping, V }, from, to, wraps: false, turns: 0 };
  });
  const names = Array.from({ length: sites }, (_, site) => site);
  return { crystal: null, names, hoppings: folded, interactions: folded };
}

export function siteBondsOf(parameters: SiteParameters): SiteBonds {
  const { lattice, unitCell } = parameters;
  const { crystal, names, hoppings, interactions } = lattice
    ? latticeGraph({ ...parameters, lattice })
    : bondGraph(parameters);
  const bySite = (key: "siteEnergies" | "siteU"): number[] | undefined => {
    const values = parameters[key];
    if (!values || (values.length === names.length && values.every((value) => Math.abs(value) <= MAX_ENERGY)))
      return values;
    throw new InputError(
      `model.${key} has ${values.length} entries: give ${names.length}, one for each site, and none beyond 1e12.`,
    );
  };
  const repeated = (byOrbital: number[]): number[] =>
    names.map((_, site) => byOrbital[site % byOrbital.length]);
  const siteEnergies = bySite("siteEnergies");
  return {
    crystal,
    names,
    energies: repeated(unitCell?.energies ?? [0]).map((energy, site) => energy + (siteEnergies?.[site] ?? 0)),
    U: bySite("siteU") ?? repeated(unitCell?.U ?? [parameters.U]),
    hoppings: hoppings.filter(({ bond }) => partsOf(bond).some((part) => part !== 0)),
    interactions: interactions.filter(({ bond }) => bond.V || bond.J),
  };
}
