import type { Filling } from "../../hamiltonians/determinants/determinant.ts";
import { hasOpenSide, isCubic, twistOf } from "../../hamiltonians/lattices/cluster.ts";
import { crystalOf } from "../../hamiltonians/lattices/crystal.ts";
import { isOnSite } from "../../hamiltonians/lattices/unit-cell.ts";
import { barToPlaneWaves } from "../../hamiltonians/models/hubbard-momentum.ts";
import type { SiteParameters } from "../../hamiltonians/models/hubbard-sites.ts";
import { hubbardModel } from "../../hamiltonians/models/hubbard-sites.ts";
import { FillingSteps, isPossible, occupanciesOf } from "../../hamiltonians/models/local-space.ts";
import type { Model } from "../../hamiltonians/models/model.ts";
import { withTerms, withUniformEnergy } from "../../hamiltonians/models/model.ts";
import { checkFilling } from "../../hamiltonians/models/parameters.ts";
import { heisenbergModel, tJModel, withLocalSpins } from "../../hamiltonians/models/relatives.ts";
import { MAX_ENERGY } from "../../hamiltonians/operators/checks.ts";
import type { UniformEnergy } from "../../hamiltonians/operators/contact-form.ts";
import { normalOrder } from "../../hamiltonians/operators/normal-order.ts";
import { type OperatorSum, sumOf } from "../../hamiltonians/operators/operator-sum.ts";
import { spinRaising } from "../../hamiltonians/operators/spin-operators.ts";
import { TextReader } from "../../hamiltonians/operators/text/operator-text.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import type { GivenModel } from "./given-model.ts";
import { everyFilling } from "./given-model.ts";
import { makeRoomForSetUp } from "./set-up-bytes.ts";

const isPlainHubbard = (parameters: Partial<SiteParameters>): boolean =>
  isCubic(parameters) && !parameters.V && !parameters.VPrime;

const hasAddedTerms = ({ terms, field, chemicalPotential }: Input["model"]): boolean =>
  (terms ?? field ?? chemicalPotential) !== undefined;

export function usesSites({ basis, lattice, siteEnergies, siteU, ...rest }: Input["model"]): boolean {
  if (basis) return basis === "site";
  if (
    (rest.kind ?? "hubbard") !== "hubbard" ||
    rest.localSpins ||
    !isPlainHubbard(rest) ||
    hasAddedTerms(rest)
  )
    return true;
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

/** The fillings of more sites are too many to list, and their largest sectors could not be solved. */
const MAX_SITES_OF_ANY_FILLING = 32;

function fillingsOf({ up, down, kind, ...rest }: Input["model"], sites: number): Filling[] {
  const electrons = rest.electrons ?? (kind === "heisenberg" ? sites : undefined);
  if (up !== undefined && down !== undefined) return [{ up, down }];
  if (electrons !== undefined && electrons > 2 * sites)
    throw new InputError(
      `model.electrons = ${electrons}: there are ${2 * sites} spin orbitals; give at most ${2 * sites}.`,
    );
  if (electrons === undefined && sites > MAX_SITES_OF_ANY_FILLING)
    throw new InputError(
      `model.chemicalPotential: all fillings can be searched on at most ${MAX_SITES_OF_ANY_FILLING} sites; give electrons, or sweep them.`,
    );
  return everyFilling(sites, electrons);
}

/** -h Sz - μN. */
function uniformEnergyOf({ field = 0, chemicalPotential = 0 }: Input["model"]): UniformEnergy {
  const z = typeof field === "number" ? field : field[2];
  for (const [key, value] of Object.entries({ field: z, chemicalPotential }))
    if (Math.abs(value) > MAX_ENERGY)
      throw new InputError(
        `model.${key} = ${value}: give a number between -1e12 and 1e12, or change the unit of energy.`,
      );
  return { constant: 0, up: -z / 2 - chemicalPotential, down: z / 2 - chemicalPotential };
}

/** -h·S along x and y. */
function transverseField({ field = 0 }: Input["model"], sites: number): OperatorSum {
  const [x, y] = typeof field === "number" ? [0, 0] : field;
  const raising = sumOf(Array.from({ length: x || y ? sites : 0 }, (_, site) => spinRaising(site))).times([
    -x / 2,
    y / 2,
  ]);
  return raising.plus(raising.adjoint());
}

function namedModel(couplings: Input["model"] & SiteParameters): Model {
  const { kind, localSpins = [], lattice } = couplings;
  const own =
    kind === "heisenberg"
      ? heisenbergModel(couplings)
      : kind === "t-J"
        ? tJModel(couplings)
        : hubbardModel(couplings);
  const period = lattice && own.cluster ? crystalOf(own.cluster).positions.length : own.names.length;
  return withLocalSpins(
    own,
    new Set([...own.names.keys()].filter((site) => localSpins.includes(site % period))),
  );
}

/** The one place where the keys of a lattice or a graph become a model. */
export function readLattice(input: Input): GivenModel {
  const { model: keys, output } = input;
  const couplings = { U: 0, ...keys };
  const { lattice, terms = [], parameters } = keys;
  const basis = usesSites(keys) ? "site" : "momentum";
  const bar = lattice && basis === "momentum" && barToPlaneWaves({ ...couplings, lattice });
  if (bar) throw new InputError(bar);
  makeRoomForSetUp(input, basis === "site");
  const named = namedModel(couplings);
  const { names, cluster } = named;
  const fillings = fillingsOf(keys, names.length);
  checkFilling({ ...couplings, ...fillings[0] }, names.length);
  const reader = new TextReader({ sites: names.length, crystal: cluster && crystalOf(cluster), parameters });
  const texts = [terms].flat().map((text, i) => ({ text, key: `model.terms[${i}]` }));
  const added = reader.hamiltonian(texts.filter(({ text }) => text.trim() !== ""));
  if (basis === "momentum" && added.terms.length > 0)
    throw new InputError(
      'model.terms: the momentum basis has no terms but the band and U; leave out basis, or give "site".',
    );
  const expectations = Object.entries(output.expectations ?? {}).map(([name, text]) => [
    name,
    reader.operator({ text, key: `output.expectations.${name}` }).monomials(),
  ]);
  const unnamed = added.plus(transverseField(keys, names.length));
  const steps = new FillingSteps(normalOrder(unnamed.monomials()).values());
  const occupancies = occupanciesOf(named.localSpace, names.length);
  return {
    model: withUniformEnergy(withTerms(named, unnamed), uniformEnergyOf(keys)),
    basis,
    fillings: steps.oneOfEachClass(fillings.filter((filling) => isPossible(occupancies, filling))),
    foldsSpins: steps.keepsFilling,
    frozenCore: 0,
    ...(expectations.length > 0 && { expectations: Object.fromEntries(expectations) }),
    ...(isPlainHubbard(keys) &&
      !hasAddedTerms(keys) && { olderFingerprint: parameterFingerprint(couplings) }),
    warnings: onSiteWarnings(couplings),
  };
}
