// A quench of a lattice or a graph in the site basis.

import type { SiteBasis } from "../../../hamiltonians/bases/site/site-basis.ts";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { SiteHamiltonian } from "../../../hamiltonians/products/site/hamiltonian.ts";
import { inSiteSector } from "../../../hamiltonians/states/change-sector.ts";
import { averagedOver } from "../../../hamiltonians/states/site-diagonals.ts";
import type { OrbitalSpace } from "../../../hamiltonians/symmetry/orbital-space.ts";
import type { SiteOperation } from "../../../hamiltonians/symmetry/site-symmetry.ts";
import { SharedSectors, type StateImage } from "../../../hamiltonians/symmetry/sites/shared-sectors.ts";
import type { SiteSpace } from "../../../hamiltonians/symmetry/sites/site-space.ts";
import type { Input } from "../../config/config.ts";
import { heldBytes } from "../../problems/model-problem.ts";
import { readLattice } from "../../problems/read-lattice.ts";
import { type LevelState, operatorOf } from "../../run/pieces/ground-level.ts";
import {
  basisOf,
  type DestinationOnSites,
  determinantIn,
  planOf,
  type Quench,
  type QuenchSector,
  type StartState,
} from "./quench.ts";

function quenchUnder(symmetry: SiteOperation[], sectors: QuenchSector[]): Quench {
  const permutations = symmetry.map(({ sites }) => sites);
  return { sectors, onSites: (diagonals) => averagedOver(permutations, diagonals) };
}

function startStateOf(image: StateImage, state: LevelState): StartState {
  const { vector } = state;
  const { weight, share, isOneVector, isUnchanged } = image;
  return {
    weight,
    share,
    vectors: isOneVector ? 1 : 2,
    source: isUnchanged
      ? vector
      : (target, ranks) =>
          inSiteSector(
            { basis: basisOf(operatorOf(state, ranks)) as SiteBasis, vector },
            image,
            basisOf(target) as SiteBasis,
          ),
  };
}

export async function destinationInSites(after: Input): Promise<DestinationOnSites> {
  const { model, fillings } = readLattice({ ...after, model: { ...after.model, basis: "site" } });
  const source = await modelInBasis(model);
  const hamiltonian = source.at(fillings[0]) as SiteHamiltonian;
  const sharedWith = (space: OrbitalSpace | undefined): SharedSectors =>
    new SharedSectors(space as SiteSpace, hamiltonian.siteTerms, hamiltonian);
  return {
    hamiltonian,
    fingerprint: source.fingerprint,
    inputBytes: heldBytes(source),
    warnings: [],
    ofDeterminant(determinant) {
      const plan = sharedWith(hamiltonian.orbitals).ofDeterminant(determinant);
      return quenchUnder(plan.siteSymmetry?.operations ?? [], [determinantIn(plan, determinant)]);
    },
    ofLevel(level) {
      const shared = sharedWith(level[0].sector.place?.hamiltonian.orbitals);
      const { sectors, symmetry } = shared.ofLevel(level.map(planOf));
      return quenchUnder(
        symmetry,
        sectors.map(({ plan, images }) => ({
          plan,
          states: images.map((image) => startStateOf(image, level[image.state])),
        })),
      );
    },
  };
}
