import { checkPacking } from "../../hamiltonians/bases/packed/packing.ts";
import { hasOpenSide, isCubic, twistOf } from "../../hamiltonians/lattices/cluster.ts";
import { crystalOf } from "../../hamiltonians/lattices/crystal.ts";
import { isOnSite } from "../../hamiltonians/lattices/unit-cell.ts";
import { barToPlaneWaves } from "../../hamiltonians/models/hubbard-momentum.ts";
import type { SiteParameters } from "../../hamiltonians/models/hubbard-sites.ts";
import { FillingSteps, occupanciesOf } from "../../hamiltonians/models/local-space.ts";
import { type Model, withTerms, withUniformEnergy } from "../../hamiltonians/models/model.ts";
import { checkFilling } from "../../hamiltonians/models/parameters.ts";
import { survivingTerms } from "../../hamiltonians/models/surviving-terms.ts";
import { brokenBy, MAX_ENERGY } from "../../hamiltonians/operators/checks.ts";
import type { UniformEnergy } from "../../hamiltonians/operators/contact-form.ts";
import { normalOrder } from "../../hamiltonians/operators/normal-order.ts";
import { sumOf } from "../../hamiltonians/operators/operator-sum.ts";
import { spinRaising } from "../../hamiltonians/operators/spin-operators.ts";
import { sumOfPlain, TextReader } from "../../hamiltonians/operators/text/operator-text.ts";
import { refuseAt } from "../../hamiltonians/operators/text/source.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { isConstrained } from "../config/kinds.ts";
import { quoted } from "../config/spellings.ts";
import type { GivenModel } from "./given-model.ts";
import { type BlamedTerm, readFillings } from "./read-fillings.ts";
import { checkSitesOfKind, modelOfKind } from "./read-kind.ts";
import { withWannier90 } from "./read-wannier90.ts";
import { makeRoomForSetUp } from "./set-up-bytes.ts";

const isPlainHubbard = (keys: Input["model"]): boolean =>
  isCubic(keys) && !keys.V && !keys.VPrime && !isConstrained(keys);

const hasAddedTerms = ({ terms, field, chemicalPotential }: Input["model"]): boolean =>
  (terms ?? field ?? chemicalPotential) !== undefined;

export function usesSites({ basis, lattice, siteEnergies, siteU, ...rest }: Input["model"]): boolean {
  if (basis) return basis === "site";
  if (!isPlainHubbard(rest) || hasAddedTerms(rest)) return true;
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

/** -h Sz - μN. */
function uniformEnergyOf({ field = 0, chemicalPotential = 0 }: Input["model"]): UniformEnergy {
  const z = typeof field === "number" ? field : field[2];
  for (const [key, value] of Object.entries({ field, chemicalPotential }))
    if ([value].flat().some((part) => Math.abs(part) > MAX_ENERGY))
      throw new InputError(
        `model.${key} = ${quoted(value)}: give a number between -1e12 and 1e12, or change the unit of energy.`,
      );
  return { constant: 0, up: -z / 2 - chemicalPotential, down: z / 2 - chemicalPotential };
}

/** -h·S along x and y. */
function transverseField({ field = 0 }: Input["model"], sites: number): BlamedTerm[] {
  const [x, y] = typeof field === "number" ? [0, 0] : field;
  if (!x && !y) return [];
  const raising = sumOf(Array.from({ length: sites }, (_, site) => spinRaising(site))).times([-x / 2, y / 2]);
  const refuse = (cause: string): never => {
    throw new InputError(`model.field = ${quoted(field)}: its part off the z axis ${cause}.`);
  };
  const terms = raising.plus(raising.adjoint()).monomials();
  return terms.map((term) => ({ ...term, refuse }));
}

/** The typed terms and the field off the z axis, as far as they act on the states that the sites can hold. */
function addedTerms(keys: Input["model"], { names, localSpace }: Model, reader: TextReader): BlamedTerm[] {
  const texts = [keys.terms ?? []].flat().map((text, i) => ({ text, key: `model.terms[${i}]` }));
  const typed = reader.hamiltonian(texts.filter(({ text }) => text.trim() !== "")).map((term) => {
    const { source, at } = term.source.origin;
    return { ...term, refuse: (cause: string) => refuseAt(source, at, `this term ${cause}`) };
  });
  const field = transverseField(keys, names.length);
  const merged = (terms: BlamedTerm[]): BlamedTerm[] =>
    Array.from(normalOrder(terms).values(), (term) => ({ ...term, refuse: term.source.refuse }));
  return survivingTerms(field.length > 0 ? merged([...field, ...typed]) : typed, localSpace);
}

/** The one place where the keys of a lattice or a graph become a model. After a quench it has the `earlier` fillings, whatever it conserves. */
export function readLattice(input: Input, earlier?: GivenModel["fillings"]): GivenModel {
  const fromFile = withWannier90(input);
  if (fromFile) {
    const given = readLattice(fromFile.input, earlier);
    return { ...given, warnings: [...given.warnings, ...fromFile.warnings] };
  }
  const { model: keys, output } = input;
  const couplings = { U: 0, ...keys };
  const { lattice, parameters } = keys;
  const basis = usesSites(keys) ? "site" : "momentum";
  const bar = lattice && basis === "momentum" && barToPlaneWaves({ ...couplings, lattice });
  if (bar) throw new InputError(bar);
  checkSitesOfKind(couplings);
  makeRoomForSetUp(input, basis === "site");
  const named = modelOfKind(couplings);
  const { names, cluster, localSpace } = named;
  checkFilling({ up: 0, down: 0, ...couplings }, names.length);
  const [sites, uniform] = [names.length, uniformEnergyOf(keys)];
  const occupancies = occupanciesOf(localSpace, sites);
  const reader = new TextReader({ sites, crystal: cluster && crystalOf(cluster), parameters, occupancies });
  const added = addedTerms(keys, named, reader);
  if (basis === "momentum" && added.length > 0)
    throw new InputError(
      `model.${keys.terms?.length ? "terms" : "field"}: the momentum basis has no terms but the band and U, and a field along z; leave out basis, or give "site".`,
    );
  if (localSpace === "electrons" && added.some(brokenBy)) checkPacking("electrons", sites);
  const { fillings, steps } = earlier
    ? { fillings: earlier, steps: new FillingSteps(added) }
    : readFillings(input, named, added);
  checkFilling({ ...couplings, ...fillings[0] }, sites);
  const expectations = Object.entries(output.expectations ?? {}).map(([name, text]) => [
    name,
    survivingTerms(reader.operator({ text, key: `output.expectations.${name}` }).monomials(), localSpace),
  ]);
  return {
    model: withUniformEnergy(withTerms(named, sumOfPlain(added)), uniform),
    basis,
    fillings,
    ...(!steps.keepsFilling && { steps: steps.generators }),
    // With the electrons of one spin given, the mirror image of a filling is not open.
    foldsSpins: steps.keepsFilling && (keys.up === undefined) === (keys.down === undefined),
    frozenCore: 0,
    ...(expectations.length > 0 && { expectations: Object.fromEntries(expectations) }),
    ...(isPlainHubbard(keys) &&
      !hasAddedTerms(keys) && { olderFingerprint: parameterFingerprint(couplings) }),
    warnings: onSiteWarnings(couplings),
  };
}
