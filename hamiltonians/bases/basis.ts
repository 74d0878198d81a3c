import type { Determinant, Filling } from "../determinants/determinant.ts";
import { StringSet } from "../determinants/string-set.ts";
import { orbitalsOf, type Strings } from "../determinants/strings.ts";
import type { OrbitalSpace } from "../symmetry/orbital-space.ts";
import type { SectorPlan } from "../symmetry/sectors.ts";
import { blocksOf } from "./blocks.ts";
import { Coordinates } from "./coordinates.ts";
import { type Layout, layoutOf, orbitsOf, wholeBlocks } from "./layout.ts";

/** The strings of both spins. Spin flip needs them to be one table. */
export interface StringPair {
  readonly upStrings: Strings;
  readonly downStrings: Strings;
}

/** A filling, a symmetry sector and a storage: all that a vector needs to be a state. It knows no Hamiltonian. */
export class Basis extends Coordinates implements StringPair {
  readonly upStrings: Strings;
  readonly downStrings: Strings;

  constructor(
    readonly space: OrbitalSpace,
    readonly sector: SectorPlan,
    { upStrings, downStrings }: StringPair,
    layout: Layout,
  ) {
    super(layout);
    this.upStrings = upStrings;
    this.downStrings = downStrings;
  }

  get filling(): Filling {
    return { up: this.upStrings.electrons, down: this.downStrings.electrons };
  }

  get storage(): "dense" | "sparse" {
    return this.layout.columns ? "sparse" : "dense";
  }

  /** The coordinate that holds a determinant, or -1. */
  coordinateOf({ up, down }: Determinant): number {
    return this.locate(this.upStrings.indexOf(up), this.downStrings.indexOf(down));
  }

  /** From the indices of its strings. */
  determinantOf(up: number, down: number): Determinant {
    return { up: orbitalsOf(this.upStrings, up), down: orbitalsOf(this.downStrings, down) };
  }
}

export function allStrings(space: OrbitalSpace, { up, down }: Filling): StringPair {
  const upStrings = new StringSet(space, up);
  return { upStrings, downStrings: up === down ? upStrings : new StringSet(space, down) };
}

/** Every determinant of a sector. `strings` must hold all strings of the filling, in any order within their labels. */
export function wholeBasis(space: OrbitalSpace, sector: SectorPlan, strings: StringPair): Basis {
  const { upStrings, downStrings } = strings;
  const blocks = blocksOf(upStrings, downStrings, space.group, sector.total);
  const orbits = orbitsOf(upStrings, downStrings, sector.symmetry);
  return new Basis(space, sector, strings, layoutOf(blocks, orbits, wholeBlocks(blocks, orbits)));
}
