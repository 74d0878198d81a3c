// The theorems that name a sector of packed words.
import type { ModelInBasis } from "../model-in-basis.ts";
import type { Hamiltonian } from "../products/hamiltonian.ts";
import type { PackedHamiltonian } from "../products/packed/hamiltonian.ts";
import { type KnownSectors, knownSectorsOf } from "../symmetry/proven-sector.ts";
import { fieldOnMultiplets } from "./conservation.ts";
import { groundSpinOf, holdsSigns, spinSignsOf } from "./marshall.ts";

export const isPacked = (hamiltonian: Hamiltonian): hamiltonian is PackedHamiltonian =>
  "moves" in hamiltonian;

/** For spins it holds at every filling, and for spinless fermions at that of `hamiltonian`. */
export function knownOnWords({ model }: ModelInBasis, hamiltonian: PackedHamiltonian): KnownSectors | null {
  const { orbitals: space, moves } = hamiltonian;
  const [{ steps, packing, terms }, sites] = [space, model.names.length];
  if (packing.kind === "spinless" && steps.keepsFilling) return knownSectorsOf(terms, hamiltonian);
  const signs = packing.kind === "spins" && spinSignsOf(moves.others, sites, steps);
  if (!signs) return null;
  return {
    theorem: steps.keepsSz && signs.includes(-1) ? "marshall" : "perron-frobenius",
    coversFillings: true,
    totalSpin: fieldOnMultiplets(model.terms, sites) === 0 ? groundSpinOf(signs) : null,
    placeAmong(plans, { up, down }) {
      const fillings = [{ up, down }, ...space.fillingsLike({ up, down })];
      return plans.findIndex((plan) => holdsSigns(plan, signs, fillings));
    },
  };
}
