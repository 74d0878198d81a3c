import { hasOpenSide, latticeOf } from "../lattices/cluster.ts";
import { unitCellOf } from "../lattices/crystal.ts";
import { type Lattice, turnedBack } from "../lattices/lattice.ts";
import { partsOf, type UnitCell } from "../lattices/unit-cell.ts";
import type { ContactForm } from "../operators/contact-form.ts";
import type { LatticeCouplings } from "./parameters.ts";

/** Why the model has no such form, as an error about its keys; null if it has. */
export function barToPlaneWaves(parameters: LatticeCouplings): string | null {
  const { positions, interactions = [] } = unitCellOf(parameters);
  const bar = (entry: string, cause: string): string =>
    `model.${entry}: the momentum basis ${cause}; leave out basis, or give "site".`;
  if (hasOpenSide(parameters))
    return 'model.boundary = "open": the momentum basis has no open sides; leave out basis, or make them periodic.';
  if (positions.length > 1)
    return bar(
      parameters.unitCell ? "unitCell.positions" : `geometry = "${parameters.geometry}"`,
      `needs one orbital in a unit cell, and this has ${positions.length}`,
    );
  const key = (["V", "VPrime"] as const).find((own) => parameters[own]);
  if (key) return bar(`${key} = ${parameters[key]}`, "has no interaction but U");
  return interactions.some(({ V, J }) => V || J)
    ? bar("unitCell.interactions", "has no interaction but U")
    : null;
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

export function hubbardInPlaneWaves(parameters: LatticeCouplings): ContactForm {
  const [unitCell, lattice] = [unitCellOf(parameters), latticeOf(parameters)];
  const { t = 1, tPrime = 0 } = parameters;
  // The closed form keeps the shells of the cubic point group exactly degenerate. Adding 0 turns -0 into 0.
  const band = (lattice.isCubic ? lattice.dispersion(t, tPrime) : bandOf(lattice, unitCell)).map(
    (own) => own + 0,
  );
  return { band, coupling: (unitCell.U?.[0] ?? parameters.U) / lattice.sites };
}
