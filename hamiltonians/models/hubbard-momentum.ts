// The Hubbard model on a periodic lattice of N sites, one in each unit cell, in plane waves:
//
//   H = Σ ε(k) n(k, σ) + (U / N) Σ c†(p - q, ↑) c†(k + q, ↓) c(k, ↓) c(p, ↑)
//
// ε(k) = ε - 2 Re Σ t exp(-i k·d) is the band of the hoppings over the bonds d, and k counts the twist.
import { InputError } from "../../solvers/runtime/input-error.ts";
import { hasOpenSide, latticeOf } from "../lattices/cluster.ts";
import { unitCellOf } from "../lattices/crystal.ts";
import { type Lattice, turnedBack } from "../lattices/lattice.ts";
import { partsOf, type UnitCell } from "../lattices/unit-cell.ts";
import { density, OperatorSum, sumOf } from "../operators/operator-sum.ts";
import { MomentumSpace } from "../symmetry/momentum-space.ts";
import type { Model } from "./model.ts";
import type { LatticeCouplings } from "./parameters.ts";

function checkIsOneBand(parameters: LatticeCouplings, { positions, interactions = [] }: UnitCell): void {
  const refuse = (entry: string, cause: string): never => {
    throw new InputError(`model.${entry}: the momentum basis ${cause}; leave out basis, or give "site".`);
  };
  if (hasOpenSide(parameters))
    throw new InputError(
      'model.boundary = "open": the momentum basis has no open sides; leave out basis, or make them periodic.',
    );
  if (positions.length > 1)
    refuse(
      parameters.unitCell ? "unitCell.positions" : `geometry = "${parameters.geometry}"`,
      `needs one orbital in a unit cell, and this has ${positions.length}`,
    );
  for (const key of ["V", "VPrime"] as const)
    if (parameters[key]) refuse(`${key} = ${parameters[key]}`, "has no interaction but U");
  if (interactions.some(({ V, J }) => V || J)) refuse("unitCell.interactions", "has no interaction but U");
}

function bandOf(lattice: Lattice, { energies = [0], hoppings = [] }: UnitCell): Float64Array {
  return Float64Array.from(lattice.momenta, (_, orbital) => {
    const k = lattice.turns(orbital);
    return hoppings.reduce((energy, hopping) => {
      const turns = (hopping.cell ?? []).reduce((sum, step, axis) => sum + step * k[axis], 0);
      return energy - 2 * turnedBack(partsOf(hopping), turns)[0];
    }, energies[0]);
  });
}

export function hubbardInMomenta(parameters: LatticeCouplings): Model {
  const unitCell = unitCellOf(parameters);
  checkIsOneBand(parameters, unitCell);
  const { t = 1, tPrime = 0 } = parameters;
  const lattice = latticeOf(parameters);
  // The closed form keeps the shells of the cubic point group exactly degenerate.
  const band = lattice.isCubic ? lattice.dispersion(t, tPrime) : bandOf(lattice, unitCell);
  const kinetic = sumOf(Array.from(band, (energy, k) => density(k).times(energy)));
  const coupling = (unitCell.U?.[0] ?? parameters.U) / lattice.sites;
  const interaction = new OperatorSum([{ kind: "contact", coupling, group: lattice.group }]);
  return { sum: kinetic.plus(interaction), space: new MomentumSpace(lattice) };
}
