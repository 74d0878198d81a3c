import type { Filling } from "../../hamiltonians/determinants/determinant.ts";
import { hasOpenSide, isCubic, twistOf } from "../../hamiltonians/lattices/cluster.ts";
import { isOnSite } from "../../hamiltonians/lattices/unit-cell.ts";
import { barToPlaneWaves } from "../../hamiltonians/models/hubbard-momentum.ts";
import type { SiteParameters } from "../../hamiltonians/models/hubbard-sites.ts";
import { hubbardModel } from "../../hamiltonians/models/hubbard-sites.ts";
import { checkFilling } from "../../hamiltonians/models/parameters.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import type { GivenModel } from "./given-model.ts";
import { makeRoomForSetUp } from "./set-up-bytes.ts";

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

/** The one place where the keys of a lattice or a graph become a model. */
export function readLattice(input: Input): GivenModel {
  const parameters = { U: 0, ...input.model } as SiteParameters & Filling;
  const { lattice, up, down } = parameters;
  const basis = usesSites(input.model) ? "site" : "momentum";
  const bar = lattice && basis === "momentum" && barToPlaneWaves({ ...parameters, lattice });
  if (bar) throw new InputError(bar);
  makeRoomForSetUp(input, basis === "site");
  const model = hubbardModel(parameters);
  checkFilling(parameters, model.names.length);
  return {
    model,
    basis,
    fillings: [{ up, down }],
    foldsSpins: true,
    frozenCore: 0,
    ...(isPlainHubbard(parameters) && { olderFingerprint: parameterFingerprint(parameters) }),
    warnings: onSiteWarnings(parameters),
  };
}
