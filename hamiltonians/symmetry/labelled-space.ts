import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Filling } from "../determinants/determinant.ts";
import { LabelGroup } from "../determinants/label-group.ts";
import type { OrbitalName, OrbitalSpace } from "./orbital-space.ts";
import { chosenSectors, type SectorChoice, type SectorPlan, spinFlipsOf } from "./sectors.ts";
import { noSymmetry, SectorCounter, type Symmetry } from "./symmetry.ts";

/** Sites, or molecular orbitals with the irreps of D2h or a subgroup, whose labels add by exclusive or. */
export class LabelledSpace implements OrbitalSpace {
  readonly group: LabelGroup;
  private readonly plain: Symmetry;
  private readonly counter: SectorCounter;

  /** The label g is called `firstIrrep` + g; with null, sectors have no irrep. */
  constructor(
    readonly names: OrbitalName[],
    readonly labels: Int32Array = new Int32Array(names.length),
    private readonly firstIrrep: number | null = null,
  ) {
    const size = 2 ** Math.ceil(Math.log2(Math.max(...labels) + 1));
    this.group = new LabelGroup(
      size,
      new Int16Array(size * size).map((_, pair) => Math.floor(pair / size) ^ (pair % size)),
    );
    this.plain = noSymmetry(this);
    this.counter = new SectorCounter(this);
  }

  orbitalNamed(name: OrbitalName): number {
    return this.names.findIndex((own) => String(own) === String(name));
  }

  sectors(filling: Filling, flipsSpin: boolean, choice: SectorChoice): SectorPlan[] {
    if (choice.momentum)
      throw new InputError(
        `sector.momentum = ${JSON.stringify(choice.momentum)}: only a periodic lattice in the momentum basis has one; leave it out.`,
      );
    const plans = Array.from({ length: this.group.size }, (_, total) =>
      spinFlipsOf(flipsSpin).map((spinFlip) => this.plainSector(filling, total, spinFlip)),
    );
    return chosenSectors(
      plans.flat().filter(({ labels }) => labels.dimension > 0),
      choice,
    );
  }

  plainSector(filling: Filling, total: number, spinFlip = 0): SectorPlan {
    const symmetry = { ...this.plain, spinFlip };
    const labels = {
      momentum: null,
      irrep: this.firstIrrep === null ? null : this.firstIrrep + total,
      spinFlip: spinFlip || null,
      dimension: this.counter.dimension(filling, total, symmetry),
    };
    return { labels, total, symmetry, multiplicity: 1, equivalences: symmetry.permutations };
  }
}
