import {
  CHUNK_LENGTH,
  type ChunkSpan,
  type NamedState,
  type StateChunk,
  type VectorReader,
} from "../../../solvers/matrices/named-state.ts";
import type { Ranks } from "../../../solvers/runtime/ranks.ts";
import type { Determinant, Filling } from "../../determinants/determinant.ts";
import { indicesIn, orbitalsOf } from "../../determinants/strings.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { type GroupTable, groupTableOf } from "./group-table.ts";
import { SiteCoordinates } from "./site-coordinates.ts";
import { isEmptyRow, siteLayoutOf } from "./site-layout.ts";
import { type OrbitStrings, orbitStrings } from "./string-orbits.ts";

/** The strings of a filling under one group. All sectors with those operations share them. */
export interface SiteStrings {
  group: GroupTable;
  upStrings: OrbitStrings;
  downStrings: OrbitStrings;
}

export function siteStringsOf({ operations }: SiteSymmetry, { up, down }: Filling): SiteStrings {
  const group = groupTableOf(operations);
  const upStrings = orbitStrings(up, operations, group);
  return { group, upStrings, downStrings: up === down ? upStrings : orbitStrings(down, operations, group) };
}

/** A filling and a sector of a space group, in the site basis, on dense storage. */
export class SiteBasis extends SiteCoordinates {
  readonly storage = "dense";
  readonly upStrings: OrbitStrings;
  readonly downStrings: OrbitStrings;
  readonly symmetry: SiteSymmetry;

  /** The sector must have a `siteSymmetry`. With `ranks` it has only the coordinates of one. */
  constructor(
    readonly space: OrbitalSpace,
    readonly sector: SectorPlan,
    { group, upStrings, downStrings }: SiteStrings,
    ranks?: Pick<Ranks, "rank" | "size">,
  ) {
    super(
      siteLayoutOf(sector.siteSymmetry as SiteSymmetry, group, upStrings.orbits, downStrings.orbits, ranks),
    );
    this.symmetry = sector.siteSymmetry as SiteSymmetry;
    this.upStrings = upStrings;
    this.downStrings = downStrings;
  }

  get filling(): Filling {
    return { up: this.upStrings.electrons, down: this.downStrings.electrons };
  }

  /** The first coordinate that holds a determinant, or -1. Sets `found` and `weights`. */
  coordinateOf({ up, down }: Determinant): number {
    return this.locate(this.upStrings.indexOf(up), this.downStrings.indexOf(down));
  }

  /** From the indices of its strings. */
  determinantOf(up: number, down: number): Determinant {
    return { up: orbitalsOf(this.upStrings, up), down: orbitalsOf(this.downStrings, down) };
  }
}

/**
 * Each coordinate gives one number: the real part of ⟨determinant|x⟩ or, under the column ~down, its imaginary part.
 * Two coordinates that share an orbit give both, and one that is alone on its line gives the larger.
 */
export function nameSiteAmplitudes(basis: SiteBasis, vectors: VectorReader[]): NamedState {
  const { dimension, weights } = basis;
  function* chunks(): Generator<StateChunk> {
    const room = Math.min(dimension, CHUNK_LENGTH);
    const [rows, columns] = [new Int32Array(room), new Int32Array(room)];
    const levels = vectors.map(() => new Float64Array(room));
    for (let from = 0, length = 0; from < dimension; from += length) {
      length = Math.min(room, dimension - from);
      const last = basis.representative(from + length - 1);
      if (basis.locate(last.up, last.down) + basis.found > from + length) length--;
      const amplitudes = levels.map((level) => level.subarray(0, length));
      for (const [level, read] of vectors.entries()) read(from, amplitudes[level]);
      for (let i = 0; i < length; i += basis.found) {
        const { up, down } = basis.representative(from + i);
        basis.locate(up, down);
        const part = basis.found === 1 ? +(Math.abs(weights[1]) > Math.abs(weights[0])) : 0;
        rows.fill(up, i, i + basis.found);
        columns[i] = part ? ~down : down;
        if (basis.found === 2) columns[i + 1] = ~down;
        for (const x of amplitudes) {
          const first = x[i];
          x[i] *= weights[part];
          if (basis.found === 1) continue;
          x[i] += weights[2] * x[i + 1];
          x[i + 1] = weights[1] * first + weights[3] * x[i + 1];
        }
      }
      yield { rows: rows.subarray(0, length), columns: columns.subarray(0, length), amplitudes };
    }
  }
  const [rowNames, columnNames] = [basis.upStrings.bits, basis.downStrings.bits];
  const isPart = basis.layout.part !== null;
  return { count: dimension, levels: vectors.length, isPart, rowNames, columnNames, chunks };
}

/** Whether a chunk can hold a coordinate of this rank. That can be told only of a state whose strings are in the basis's order. */
function mayHoldOwn({ layout }: SiteBasis, ups: Int32Array, downs: Int32Array): (span: ChunkSpan) => boolean {
  const isInOrder = (indices: Int32Array): boolean => indices.every((index, i) => index === i);
  if (!layout.part || !isInOrder(ups) || !isInOrder(downs)) return () => true;
  const { orbitOf } = layout.up;
  return ({ firstRow, lastRow, lastColumn }) => {
    // With spin flip, a determinant lies in the row of the later of its two strings.
    const last = orbitOf[layout.spinFlip ? Math.max(lastRow, lastColumn) : lastRow];
    for (let a = orbitOf[firstRow]; a <= last; a++) if (!isEmptyRow(layout, a)) return true;
    return false;
  };
}

/** Into the zeroed `out`. A state that names several determinants of an orbit gives their sum. */
export function fillSiteAmplitudes(
  basis: SiteBasis,
  state: NamedState,
  level: number,
  out: Float64Array,
): void {
  const [ups, downs] = [
    indicesIn(basis.upStrings, state.rowNames),
    indicesIn(basis.downStrings, state.columnNames),
  ];
  const { weights } = basis;
  for (const { rows, columns, amplitudes } of state.chunks(mayHoldOwn(basis, ups, downs))) {
    for (let i = 0; i < rows.length; i++) {
      const part = +(columns[i] < 0);
      const up = ups[rows[i]];
      const down = downs[part ? ~columns[i] : columns[i]];
      const j = up < 0 || down < 0 ? -1 : basis.locate(up, down);
      if (j < 0) continue;
      // The least change of the coordinates that gives this part its value.
      const square = weights[part] ** 2 + weights[2 + part] ** 2;
      if (square < 0.1 * (weights[0] ** 2 + weights[1] ** 2)) continue;
      for (let k = 0; k < basis.found; k++)
        out[j + k] += (weights[2 * k + part] * amplitudes[level][i]) / square;
    }
  }
}
