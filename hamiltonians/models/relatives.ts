// The Hubbard model's limits at large U, on the same bonds:
//
//   Heisenberg:  H = Σ J S(a)·S(b), with one electron on every site
//   t-J:         H = P H(hoppings, site energies, V) P + Σ J (S(a)·S(b) - n(a) n(b) / 4), where P forbids two electrons on a site
//
// On a named lattice J lies on the bonds of t, and J' on those of t'. On a graph or a unit cell every bond has J, which in a
// Heisenberg model its own t multiplies.
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { FoldedBond } from "../lattices/crystal.ts";
import { type CellBond, partsOf } from "../lattices/unit-cell.ts";
import { density, type OperatorSum, sumOf } from "../operators/operator-sum.ts";
import { spinProduct } from "../operators/spin-operators.ts";
import { hubbardModel } from "./hubbard-sites.ts";
import { bareModel, type Model, withTerms } from "./model.ts";
import { type SiteParameters, siteBondsOf } from "./site-bonds.ts";

export interface ExchangeParameters extends Omit<SiteParameters, "U"> {
  J?: number;
  JPrime?: number;
}

/** Each bond's two sites, with its J. */
export function exchangeBonds(
  parameters: ExchangeParameters,
  isScaled: boolean,
): (FoldedBond<CellBond> & { J: number })[] {
  const { J = 1, JPrime = 0, unitCell, lattice } = parameters;
  const isNamed = lattice !== undefined && !unitCell;
  // A bond of a t-J model has its J even if it has no hopping.
  const listed = !isScaled && {
    t: 1,
    bonds: parameters.bonds?.map((bond) => bond.slice(0, 2)),
    unitCell: unitCell && { ...unitCell, hoppings: unitCell.hoppings?.map((bond) => ({ ...bond, t: 1 })) },
  };
  const { hoppings } = siteBondsOf({ ...parameters, U: 0, ...(isNamed ? { t: J, tPrime: JPrime } : listed) });
  return hoppings.map((folded) => {
    const [t, imaginary] = partsOf(folded.bond);
    if (isScaled && imaginary !== 0)
      throw new InputError(
        `model.unitCell.hoppings has t = [${t}, ${imaginary}]: in a Heisenberg model t multiplies J; give a real number.`,
      );
    return { ...folded, J: isNamed ? t : isScaled ? J * t : J };
  });
}

export function heisenbergModel(parameters: ExchangeParameters): Model {
  const { lattice, geometry, unitCell, boundary } = parameters;
  const { names } = siteBondsOf({ ...parameters, U: 0 });
  const bare = bareModel(names, lattice ? { lattice, geometry, unitCell, boundary } : null);
  const exchange = exchangeBonds(parameters, true).map(({ from, to, J }) => spinProduct(from, to).times(J));
  return withTerms({ ...bare, localSpace: names.map(() => "spin") }, sumOf(exchange), "interaction");
}

export function tJModel(parameters: ExchangeParameters): Model {
  const hopping = hubbardModel({ ...parameters, U: 0 });
  const exchange = exchangeBonds(parameters, false).map(
    ({ from, to, J }): OperatorSum =>
      spinProduct(from, to)
        .plus(density(from).times(density(to)).times(-0.25))
        .times(J),
  );
  const constrained: Model = { ...hopping, localSpace: hopping.names.map(() => "single"), planeWaves: null };
  return withTerms(constrained, sumOf(exchange), "interaction");
}

/** The `sites` then hold exactly one electron each, as the impurities of a Kondo model do. */
export function withLocalSpins(model: Model, sites: ReadonlySet<number>): Model {
  const { localSpace, names } = model;
  const own = names.map((_, site) =>
    sites.has(site) ? "spin" : localSpace === "electrons" ? "any" : localSpace[site],
  );
  return sites.size === 0 ? model : { ...model, localSpace: own, planeWaves: null };
}
