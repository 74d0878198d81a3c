// The Hubbard model on a periodic lattice of N sites, in plane waves:
//
//   H = Σ ε(k) n(k, σ) + (U / N) Σ c†(p - q, ↑) c†(k + q, ↓) c(k, ↓) c(p, ↑)
//
// ε(k) is the band of the hoppings t and t′, and k counts the twist.
import { InputError } from "../../solvers/runtime/input-error.ts";
import { hasOpenSide, twistOf } from "../lattices/cluster.ts";
import { Lattice } from "../lattices/lattice.ts";
import { density, OperatorSum, sumOf } from "../operators/operator-sum.ts";
import { MomentumSpace } from "../symmetry/momentum-space.ts";
import type { Model } from "./model.ts";
import type { LatticeCouplings } from "./parameters.ts";

export function hubbardInMomenta(parameters: LatticeCouplings): Model {
  if (hasOpenSide(parameters))
    throw new InputError(
      'model.boundary = "open": the momentum basis has no open sides; leave out basis, or make them periodic.',
    );
  const { U, t = 1, tPrime = 0 } = parameters;
  const lattice = new Lattice(parameters.lattice, twistOf(parameters));
  const kinetic = sumOf(Array.from(lattice.dispersion(t, tPrime), (energy, k) => density(k).times(energy)));
  const interaction = new OperatorSum([
    { kind: "contact", coupling: U / lattice.sites, group: lattice.group },
  ]);
  return { sum: kinetic.plus(interaction), space: new MomentumSpace(lattice) };
}
