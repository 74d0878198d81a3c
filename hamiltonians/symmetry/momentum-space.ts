// The plane waves of a periodic cluster. A sector is a momentum, an irrep of its little group, and spin flip.
import { InputError, NoSuchState } from "../../solvers/runtime/input-error.ts";
import type { Filling } from "../determinants/determinant.ts";
import type { LabelGroup } from "../determinants/label-group.ts";
import { type Lattice, perCellVector } from "../lattices/lattice.ts";
import { irrepsOf, withoutThreefoldAxes } from "./irreps.ts";
import type { OrbitalName, OrbitalSpace } from "./orbital-space.ts";
import { imageOfMomentum, type PointOperation, pointGroup } from "./point-group.ts";
import { chosenSectors, type SectorChoice, type SectorPlan, spinFlipsOf } from "./sectors.ts";
import { noSymmetry, SectorCounter, type Symmetry } from "./symmetry.ts";

/** An orbital's index, and its label, is its place among the lattice's momenta. */
export class MomentumSpace implements OrbitalSpace {
  readonly group: LabelGroup;
  readonly labels: Int32Array;
  readonly names: number[][];
  readonly pointGroup: PointOperation[];
  private readonly plain: Symmetry;
  private readonly counter: SectorCounter;

  constructor(readonly lattice: Lattice) {
    this.group = lattice.group;
    this.names = lattice.momenta;
    this.labels = Int32Array.from(lattice.momenta.keys());
    this.pointGroup = pointGroup(lattice);
    // The same identity as the point group's, so that its traces and images are computed once.
    this.plain = { ...noSymmetry(this), permutations: [this.pointGroup[0].orbitals] };
    this.counter = new SectorCounter(this);
  }

  orbitalNamed(name: OrbitalName): number {
    const full = perCellVector(this.lattice.cell, [name].flat(), 0);
    return full?.every(Number.isInteger) ? this.lattice.indexOf(full) : -1;
  }

  dimension(filling: Filling, momentum: number): number {
    return this.counter.dimension(filling, momentum, this.plain);
  }

  /** The index of a momentum that a user gave, which must hold a determinant. */
  momentumNamed(filling: Filling, given: number[]): number {
    const fail = (remedy: string, Fault = InputError): never => {
      throw new Fault(`sector.momentum = ${JSON.stringify(given)}: ${remedy}.`);
    };
    const momentum = this.orbitalNamed(given);
    if (momentum < 0) fail(`give ${this.lattice.cell.length} integers, one for each cell vector`);
    if (this.dimension(filling, momentum) === 0) {
      const existing = this.names.filter((_, other) => this.dimension(filling, other) > 0);
      fail(
        `no determinant has this momentum; leave it out, or choose from ${existing.map((n) => JSON.stringify(n)).join(", ")}`,
        NoSuchState,
      );
    }
    return momentum;
  }

  /** The momenta that hold any determinant, in classes that the point group makes equivalent. */
  momentumClasses(filling: Filling): number[][] {
    const held = this.labels.values().filter((momentum) => this.dimension(filling, momentum) > 0);
    const firstOf = (momentum: number): number =>
      Math.min(...this.pointGroup.map((g) => this.imageOf(filling, g, momentum)));
    return [...Map.groupBy(held, firstOf).values()];
  }

  sectors(filling: Filling, flipsSpin: boolean, choice: SectorChoice, preferred?: number): SectorPlan[] {
    let classes = choice.momentum
      ? [[this.momentumNamed(filling, choice.momentum)]]
      : this.momentumClasses(filling);
    // Equivalent momenta may call one irrep by different names.
    if (choice.irrep !== undefined) classes = classes.flat().map((momentum) => [momentum]);
    const plans = classes.flatMap((members) => {
      const total = members.find((member) => member === preferred) ?? members[0];
      const littleGroup = this.pointGroup.filter((g) => this.imageOf(filling, g, total) === total);
      const usable = withoutThreefoldAxes(littleGroup);
      const searched = choice.irrep !== undefined ? usable : choice.momentum ? littleGroup : this.pointGroup;
      return irrepsOf(usable, this.lattice.axes).flatMap(({ name, operations, characters, multiplicity }) =>
        spinFlipsOf(flipsSpin).map((spinFlip): SectorPlan => {
          const symmetry = { permutations: operations.map(({ orbitals }) => orbitals), characters, spinFlip };
          const dimension = this.counter.dimension(filling, total, symmetry);
          const irrep = this.lattice.isCubic ? name : null;
          return {
            labels: { momentum: this.names[total], irrep, spinFlip: spinFlip || null, dimension },
            total,
            symmetry,
            multiplicity: multiplicity * members.length,
            equivalences: searched.map(({ orbitals }) => orbitals),
          };
        }),
      );
    });
    return chosenSectors(
      plans.filter(({ labels }) => labels.dimension > 0),
      choice,
    );
  }

  plainSector(filling: Filling, total: number): SectorPlan {
    const labels = {
      momentum: this.names[total],
      irrep: null,
      spinFlip: null,
      dimension: this.dimension(filling, total),
    };
    return { labels, total, symmetry: this.plain, multiplicity: 1, equivalences: this.plain.permutations };
  }

  private imageOf({ up, down }: Filling, g: PointOperation, momentum: number): number {
    return imageOfMomentum(this.lattice, g, momentum, up + down);
  }
}
