import type { Filling } from "../../hamiltonians/determinants/determinant.ts";
import { hamiltonianOf } from "../../hamiltonians/hamiltonian-of.ts";
import { hasOpenSide, isCubic, twistOf } from "../../hamiltonians/lattices/cluster.ts";
import { cellOf } from "../../hamiltonians/lattices/lattice.ts";
import { isOnSite } from "../../hamiltonians/lattices/unit-cell.ts";
import { hubbardInMomenta } from "../../hamiltonians/models/hubbard-momentum.ts";
import { hubbardOnSites, type SiteParameters } from "../../hamiltonians/models/hubbard-sites.ts";
import { checkFilling } from "../../hamiltonians/models/parameters.ts";
import { siteTermsOf } from "../../hamiltonians/operators/site-terms.ts";
import type { SiteHamiltonian } from "../../hamiltonians/products/site/hamiltonian.ts";
import type { Input } from "../config/config.ts";
import { modelProblem } from "./model-problem.ts";
import type { Problem } from "./problem.ts";

const isPlainHubbard = (parameters: Partial<SiteParameters>): boolean =>
  isCubic(parameters) && !parameters.V && !parameters.VPrime;

export function usesSites({ basis, lattice, siteEnergies, siteU, ...rest }: Input["model"]): boolean {
  if (basis) return basis === "site";
  if (!isPlainHubbard(rest)) return true;
  return !lattice || siteEnergies !== undefined || siteU !== undefined || hasOpenSide({ ...rest, lattice });
}

/** Checkpoints of version 0.1.0 tell a lattice's Hamiltonian by these parameters, and all are of the plain Hubbard model. */
function parameterFingerprint(parameters: SiteParameters): string {
  const { lattice = [1], U, t, tPrime = 0, bonds, siteEnergies, siteU } = parameters;
  const cluster = { ...parameters, lattice };
  const boundary = bonds ?? [twistOf(cluster), hasOpenSide(cluster) && parameters.boundary];
  return JSON.stringify([U, t, tPrime, boundary, siteEnergies, siteU]);
}

/** By the formula such a hopping counts twice, which few expect. */
function onSiteWarnings({ unitCell }: SiteParameters): string[] {
  return (unitCell?.hoppings ?? []).flatMap((hopping, i) =>
    isOnSite(hopping)
      ? `model.unitCell.hoppings[${i}] stays on its site, and with its adjoint adds -2t to that orbital's energy; give it a cell if it is a bond.`
      : [],
  );
}

/** The problem with spin flip alone. It holds on to nothing of the space group's. */
const plainOnSites = (plain: Problem, parameters: SiteParameters, sites: number): Problem => ({
  ...plain,
  basis: "site",
  siteTerms: () => siteTermsOf(hubbardOnSites(parameters).sum, sites),
});

/** A lattice or a graph. */
export async function latticeProblem(input: Input): Promise<Problem> {
  const parameters = { U: 0, ...input.model } as SiteParameters & Filling;
  const { lattice } = parameters;
  const inMomenta = lattice !== undefined && !usesSites(input.model);
  const model = inMomenta ? hubbardInMomenta({ ...parameters, lattice }) : hubbardOnSites(parameters);
  const { names } = model.space;
  checkFilling(parameters, names.length);
  const orbitals = inMomenta
    ? `the momenta of the cell ${JSON.stringify(cellOf(lattice))}`
    : `${names.length} sites${lattice ? ` up to [${names.at(-1)}]` : ""}`;
  const problem = await modelProblem(input, model, parameters, {
    space: isCubic(parameters)
      ? orbitals
      : `${orbitals} of a ${parameters.geometry ?? "written-out"} lattice`,
    ...(isPlainHubbard(parameters) && { olderFingerprint: () => parameterFingerprint(parameters) }),
    warnings: onSiteWarnings(parameters),
  });
  let onSites = problem.usesSpaceGroup ? Promise.resolve(problem.hamiltonian) : null;
  const { withoutSpaceGroup } = problem;
  return {
    ...problem,
    basis: inMomenta ? "momentum" : "site",
    withoutSpaceGroup:
      withoutSpaceGroup && (async () => plainOnSites(await withoutSpaceGroup(), parameters, names.length)),
    siteTerms: () =>
      problem.usesSpaceGroup
        ? (problem.hamiltonian as SiteHamiltonian).siteTerms
        : siteTermsOf(hubbardOnSites(parameters).sum, names.length),
    onSites() {
      onSites ??= hamiltonianOf(hubbardOnSites(parameters), problem.hamiltonian as Filling);
      return onSites as Promise<SiteHamiltonian>;
    },
  };
}
