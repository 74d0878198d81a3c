// A quench of a periodic lattice in the momentum basis, which keeps every sector.
import type { Basis } from "../../../hamiltonians/bases/basis.ts";
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { momentumHamiltonianOf } from "../../../hamiltonians/hamiltonian-of.ts";
import { twistOf } from "../../../hamiltonians/lattices/cluster.ts";
import { hubbardInMomenta } from "../../../hamiltonians/models/hubbard-momentum.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { LatticeCouplings } from "../../../hamiltonians/models/parameters.ts";
import { fingerprintOf } from "../../../hamiltonians/operators/fingerprint.ts";
import type { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import { inPlainSector } from "../../../hamiltonians/states/change-sector.ts";
import type { SiteDiagonals } from "../../../hamiltonians/states/site-diagonals.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Input } from "../../config/config.ts";
import { basisOf, type Destination, planOf } from "./quench.ts";

/** Of the band's largest energy. The double occupancy is (E - kinetic energy) / U, which a smaller U would not resolve. */
const LEAST_INTERACTION = 1e-4;

const parametersOf = ({ model }: Input): LatticeCouplings & Filling =>
  ({ U: 0, ...model }) as LatticeCouplings & Filling;

/** Null if the model has no such form. */
function modelInMomenta(input: Input): Model | null {
  const { lattice, siteEnergies, siteU } = input.model;
  if (!lattice || siteEnergies || siteU) return null;
  try {
    return hubbardInMomenta(parametersOf(input));
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** A state of one total momentum looks the same from every site. */
function onSitesOf(
  hamiltonian: MomentumHamiltonian,
  { up, down }: SiteDiagonals,
  energy: number,
): SiteDiagonals {
  const { band, coupling } = hamiltonian;
  const kinetic = band.reduce((sum, own, k) => sum + own * (up[k] + down[k]), 0);
  const uniform = (occupations: number[]): number[] =>
    new Array<number>(band.length).fill(occupations.reduce((sum, own) => sum + own) / band.length);
  return { up: uniform(up), down: uniform(down), doubles: (energy - kinetic) / (coupling * band.length) };
}

/** Null unless both Hamiltonians have the same plane waves, and the second an interaction. */
export function destinationInMomenta(before: Input, after: Input): Destination | null {
  const model = modelInMomenta(before) && modelInMomenta(after);
  if (!model || String(twistOf(parametersOf(before))) !== String(twistOf(parametersOf(after)))) return null;
  const hamiltonian = momentumHamiltonianOf(model, parametersOf(after));
  if (!hamiltonian) return null;
  const { band, coupling } = hamiltonian;
  if (Math.abs(coupling) * band.length <= LEAST_INTERACTION * Math.max(...band.map(Math.abs))) return null;
  return {
    hamiltonian,
    fingerprint: fingerprintOf(model.sum),
    inputBytes: 0,
    warnings: [],
    ofLevel: (level) => ({
      sectors: [...new Set(level.map(planOf))].map((plan) => ({
        plan,
        states: level
          .filter((state) => planOf(state) === plan)
          .map(({ sector, vector }) => ({
            weight: 1,
            share: plan.multiplicity,
            vectors: 1,
            source: (target) =>
              inPlainSector(basisOf(sector.open()) as Basis, vector, basisOf(target) as Basis),
          })),
      })),
      onSites: (diagonals, energy) => onSitesOf(hamiltonian, diagonals, energy),
    }),
  };
}
