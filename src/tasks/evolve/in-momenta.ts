// A quench of a periodic lattice in the momentum basis, which keeps every sector.

import type { Basis } from "../../../hamiltonians/bases/basis.ts";
import { twistOf } from "../../../hamiltonians/lattices/cluster.ts";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import { inPlainSector } from "../../../hamiltonians/states/change-sector.ts";
import type { SiteDiagonals } from "../../../hamiltonians/states/site-diagonals.ts";
import type { Input } from "../../config/config.ts";
import { readLattice } from "../../problems/read-lattice.ts";
import { basisOf, type Destination, planOf } from "./quench.ts";

/** Of the band's largest energy. The double occupancy is (E - kinetic energy) / U, which a smaller U would not resolve. */
const LEAST_INTERACTION = 1e-4;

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
export async function destinationInMomenta(before: Model, after: Input): Promise<Destination | null> {
  const { model, fillings } = readLattice({ ...after, model: { ...after.model, basis: "site" } });
  const [old, own] = [before, model].map(
    ({ cluster, planeWaves }) => planeWaves && cluster && String(twistOf(cluster)),
  );
  if (!old || old !== own) return null;
  const source = await modelInBasis(model, "momentum");
  const hamiltonian = source.at(fillings[0]) as MomentumHamiltonian;
  const { band, coupling } = hamiltonian;
  if (Math.abs(coupling) * band.length <= LEAST_INTERACTION * Math.max(...band.map(Math.abs))) return null;
  return {
    hamiltonian,
    fingerprint: source.fingerprint,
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
