// A level of H, as orthonormal states in their sectors.

import type { State } from "../../../hamiltonians/bases/basis.ts";
import type { DeterminantBasis } from "../../../hamiltonians/bases/determinant-basis.ts";
import { type OpenedSector, openedSector } from "../../../hamiltonians/products/opened-sector.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { partOf } from "../../../solvers/matrices/split.ts";
import { ALONE, mostOver, type Ranks } from "../../../solvers/runtime/ranks.ts";
import type { OpenSector } from "../../problems/problem.ts";

/** A unit vector on shared memory, or over `ranks` this rank's part. It stands for its images under the symmetry too. */
export class SectorState implements State<DeterminantBasis> {
  constructor(
    readonly sector: OpenSector,
    readonly vector: Float64Array,
    readonly ranks: Ranks = ALONE,
  ) {}

  get place(): Place {
    return this.sector.place as Place;
  }

  /** It is built at each use, since a level must not keep the layouts of all its sectors in memory. */
  get basis(): DeterminantBasis {
    return this.operator().basis;
  }

  operator(unpackLength?: number): OpenedSector {
    return openedSector(partOf(this.sector.open(unpackLength), this.ranks));
  }
}

/** One state for each set of those that a symmetry relates. */
export type Level = readonly SectorState[];

export const degeneracyOf = (level: Level): number =>
  level.reduce((sum, { sector }) => sum + sector.multiplicity, 0);

/** What its vectors take on the rank that holds most of them. It is collective. */
export const bytesOfLevel = (level: Level): number =>
  mostOver(
    level[0].ranks,
    level.reduce((sum, { vector }) => sum + vector.byteLength, 0),
  );
