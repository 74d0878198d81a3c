// What a quench is once its symmetry is known: sectors of the new H, and the states of the start in each.

import type { DeterminantBasis } from "../../../hamiltonians/bases/determinant-basis.ts";
import type { LabelledBasis } from "../../../hamiltonians/bases/labelled/labelled-basis.ts";
import { PackedSpace } from "../../../hamiltonians/bases/packed/packed-space.ts";
import type { Determinant, Filling } from "../../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import { imageIn, inPlainSector, type StateWriter } from "../../../hamiltonians/states/change-sector.ts";
import { averagedOver, type SiteDiagonals } from "../../../hamiltonians/states/site-diagonals.ts";
import type { LabelledSpace } from "../../../hamiltonians/symmetry/labelled-space.ts";
import { fillingsJoinedTo } from "../../../hamiltonians/symmetry/orbital-space.ts";
import { type SectorPlan, totalOf } from "../../../hamiltonians/symmetry/sectors.ts";
import type { SiteOperation } from "../../../hamiltonians/symmetry/site-symmetry.ts";
import { operationsOf } from "../../../hamiltonians/symmetry/sites/sector-after.ts";
import { SharedSectors, type StateImage } from "../../../hamiltonians/symmetry/sites/shared-sectors.ts";
import { SiteSpace } from "../../../hamiltonians/symmetry/sites/site-space.ts";
import { heldBytes } from "../../problems/model-problem.ts";
import type { Level, SectorState } from "../../run/pieces/level.ts";
import type { QuenchObservables } from "./expectations.ts";

/** The part in one sector of a state of the start. The projector on the start is Σ weight |state⟩⟨state|. */
export interface StartState {
  weight: number;
  /** The weight of all the states that it stands for as it evolves; 0 if it only enters the return probability. */
  share: number;
  /** Two for a complex state in a real sector. */
  vectors: 1 | 2;
  /** Its coordinates if the level has them already, or else what writes them. Over ranks both are this rank's part. */
  source: Float64Array | ((target: DeterminantBasis) => StateWriter);
}

export interface QuenchSector {
  /** The new H, at the filling of this sector. */
  hamiltonian: Hamiltonian;
  plan: SectorPlan;
  states: StartState[];
}

export interface Quench {
  sectors: QuenchSector[];
  /** On sites, each state that evolves stands for its images under this group. */
  symmetry: SiteOperation[];
  /** The occupations of the sites, from the energy and from what the coordinates gave, summed over the states that evolve. */
  onSites(diagonals: SiteDiagonals, energy: number): SiteDiagonals;
}

export const planOf = ({ place }: SectorState): SectorPlan => place.plan;

/** Strings have none. */
const packingOf = (space: SiteSpace): string | null =>
  space instanceof PackedSpace ? space.packing.kind : null;

/** A state of one total momentum looks the same from every site. */
function fromPlaneWaves(
  { band, coupling }: MomentumHamiltonian,
  { up, down }: SiteDiagonals,
  energy: number,
): SiteDiagonals {
  const kinetic = band.reduce((sum, own, k) => sum + own * (up[k] + down[k]), 0);
  const uniform = (occupations: number[]): number[] =>
    new Array<number>(band.length).fill(occupations.reduce((sum, own) => sum + own) / band.length);
  return { up: uniform(up), down: uniform(down), doubles: (energy - kinetic) / (coupling * band.length) };
}

function quenchUnder(symmetry: SiteOperation[], sectors: QuenchSector[]): Quench {
  const permutations = symmetry.map(({ sites }) => sites);
  return { sectors, symmetry, onSites: (diagonals) => averagedOver(permutations, diagonals) };
}

/** The Hamiltonian after the quench. */
export class Destination {
  /** It is at the filling that has the most determinants. */
  readonly hamiltonian: Hamiltonian;
  /** What its terms hold in memory. */
  readonly inputBytes: number;
  private readonly known = new Map<string, Hamiltonian>();

  /** `sharedTotal` takes a total label under the old H to the one that the new H keeps of it. */
  constructor(
    readonly source: ModelInBasis,
    filling: Filling,
    readonly observables: QuenchObservables,
    readonly warnings: string[] = [],
    private readonly sharedTotal = (total: number): number => total,
  ) {
    this.hamiltonian = this.at(filling);
    this.inputBytes = heldBytes(source);
  }

  /** It evolves in the sector of its stabiliser, where it is one coordinate. Its phase does not matter. */
  ofDeterminant(determinant: Determinant): Quench {
    const {
      hamiltonian,
      source: { space, areSpinsAlike },
    } = this;
    const spinFlip = +(areSpinsAlike && String(determinant.up) === String(determinant.down));
    const plan =
      space instanceof SiteSpace
        ? new SharedSectors(space, space, hamiltonian).ofDeterminant(determinant)
        : (space as LabelledSpace).plainSector(hamiltonian, totalOf(space, determinant), spinFlip);
    const source: StartState["source"] =
      (target) =>
      ({ vector }) => {
        const at = target.coordinateOf(determinant);
        if (at >= 0) vector[at] = 1;
        return [];
      };
    const sector: QuenchSector = { hamiltonian, plan, states: [{ weight: 1, share: 1, vectors: 1, source }] };
    return quenchUnder(plan.siteSymmetry?.operations ?? operationsOf(plan), [sector]);
  }

  ofLevel(level: Level): Quench {
    const { orbitals } = level[0].place.hamiltonian;
    return orbitals instanceof SiteSpace ? this.onSites(level, orbitals) : this.inOrbitals(level);
  }

  private at({ up, down }: Filling): Hamiltonian {
    return this.known.getOrInsertComputed(`${up} ${down}`, () => this.source.at({ up, down }));
  }

  /** The states of each class of fillings evolve by themselves, under the symmetry that the whole level shares with the new H. */
  private onSites(level: Level, space: SiteSpace): Quench {
    const target = this.source.space as SiteSpace;
    const fillingOf = ({ place }: SectorState): Filling => place.hamiltonian;
    const hamiltonianOf = (state: SectorState): Hamiltonian => {
      const first = level.find((own) => this.source.space.steps?.joins(fillingOf(own), fillingOf(state)));
      return this.at(fillingOf(first ?? state));
    };
    const byFilling = [...Map.groupBy(level, hamiltonianOf)].map(([hamiltonian, own]) => {
      const shared = new SharedSectors(space, target, hamiltonian);
      const { sectors, symmetry } = shared.ofLevel(own.map(planOf), own.map(fillingOf), level.map(planOf));
      const hasSameCoordinates =
        own.every(
          (state) => fillingOf(state).up === hamiltonian.up && fillingOf(state).down === hamiltonian.down,
        ) &&
        packingOf(space) === packingOf(target) &&
        fillingsJoinedTo(space, hamiltonian).length === fillingsJoinedTo(target, hamiltonian).length;
      const startOf = (image: StateImage): StartState => {
        const [{ weight, share, isOneVector, isUnchanged }, state] = [image, own[image.state]];
        const { vector } = state;
        const write = (basis: DeterminantBasis): StateWriter =>
          imageIn({ basis: state.basis, vector }, image, basis);
        return {
          weight,
          share,
          vectors: isOneVector ? 1 : 2,
          source: isUnchanged && hasSameCoordinates ? vector : write,
        };
      };
      return {
        symmetry,
        sectors: sectors.map(({ plan, images }) => ({ hamiltonian, plan, states: images.map(startOf) })),
      };
    });
    return quenchUnder(
      byFilling[0].symmetry,
      byFilling.flatMap(({ sectors }) => sectors),
    );
  }

  /** Plane waves keep every sector. A molecule keeps the labels that its two Hamiltonians share. */
  private inOrbitals(level: Level): Quench {
    const {
      hamiltonian: widest,
      source: { space, areSpinsAlike },
    } = this;
    const inPlaneWaves = widest instanceof MomentumHamiltonian;
    const sectors = new Map<SectorPlan | string, QuenchSector>();
    for (const state of level) {
      const [hamiltonian, own] = [this.at(state.place.hamiltonian), planOf(state)];
      const [total, spinFlip] = [this.sharedTotal(own.total), areSpinsAlike ? own.symmetry.spinFlip : 0];
      const plan = inPlaneWaves ? own : (space as LabelledSpace).plainSector(hamiltonian, total, spinFlip);
      const key = inPlaneWaves ? own : String([hamiltonian.up, hamiltonian.down, total, spinFlip]);
      sectors.getOrInsert(key, { hamiltonian, plan, states: [] }).states.push({
        weight: 1,
        share: own.multiplicity,
        vectors: 1,
        source: (target) =>
          inPlainSector(state.basis as LabelledBasis, state.vector, target as LabelledBasis),
      });
    }
    return {
      sectors: [...sectors.values()],
      symmetry: [],
      onSites: (diagonals, energy) => (inPlaneWaves ? fromPlaneWaves(widest, diagonals, energy) : diagonals),
    };
  }
}
