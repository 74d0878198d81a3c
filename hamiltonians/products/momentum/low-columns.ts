// The Hubbard Hamiltonian as T + V, on the few coordinates of least kinetic energy. The interaction's least value
// counts as part of T, so that V has no negative eigenvalue. No layout of a whole sector is needed.
import type { LowColumns } from "../../../solvers/search/lowdin-bound.ts";
import { imagesOf } from "../../determinants/strings.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { Symmetry } from "../../symmetry/symmetry.ts";
import type { MomentumTables } from "./tables.ts";

/** A determinant's key is up * (the number of down strings) + down, and the least key stands for its orbit. */
class OrbitFinder {
  /** Of the last determinant: the sign that leads to that key, and the operations that keep it; 0 if the orbit vanishes. */
  sign = 1;
  stabiliser = 0;
  private readonly upImages: Int32Array[];
  private readonly downImages: Int32Array[];
  private readonly width: number;

  constructor(
    { upStrings, downStrings }: MomentumTables,
    private readonly symmetry: Symmetry,
  ) {
    this.upImages = Array.from(symmetry.permutations, (permutation) => imagesOf(upStrings, permutation));
    this.downImages = Array.from(symmetry.permutations, (permutation) => imagesOf(downStrings, permutation));
    this.width = downStrings.size;
  }

  keyOf(up: number, down: number): number {
    const { upImages, downImages, symmetry } = this;
    let least = Infinity;
    for (let flips = 0; flips <= Math.abs(symmetry.spinFlip); flips++) {
      for (let g = 0; g < upImages.length; g++) {
        const row = upImages[g][flips ? down : up];
        const column = downImages[g][flips ? up : down];
        const key = (row >> 1) * this.width + (column >> 1);
        if (key > least) continue;
        const sign =
          (1 - 2 * ((row ^ column) & 1)) * symmetry.characters[g] * (flips ? symmetry.spinFlip : 1);
        if (key < least) {
          least = key;
          this.sign = sign;
          this.stabiliser = 0;
        }
        this.stabiliser += sign * this.sign;
      }
    }
    return least;
  }
}

export interface Coordinate {
  up: number;
  down: number;
  key: number;
  stabiliser: number;
  energy: number;
}

const rising = (kinetic: Float64Array): number[] =>
  [...kinetic.keys()].sort((a, b) => kinetic[a] - kinetic[b]);

/** Sorts entries by their row, and keeps their order within it. */
function byRows(
  listed: { count: number; rows: Int32Array } & Pick<LowColumns, "columns" | "values">,
  height: number,
): Pick<LowColumns, "rowStart" | "columns" | "values"> {
  const { count, rows } = listed;
  const [rowStart, columns, values] = [
    new Int32Array(height + 1),
    new Int32Array(count),
    new Float64Array(count),
  ];
  for (let e = 0; e < count; e++) rowStart[rows[e] + 1]++;
  for (let j = 0; j < height; j++) rowStart[j + 1] += rowStart[j];
  for (let e = 0, next = rowStart.slice(); e < count; e++) {
    const at = next[rows[e]]++;
    columns[at] = listed.columns[e];
    values[at] = listed.values[e];
  }
  return { rowStart, columns, values };
}

export class KineticSplit {
  /** The least T, and the diagonal of V. */
  readonly least: number;
  readonly meanInteraction: number;
  private readonly shift: number;
  private readonly ups: number[];
  /** By label. */
  private readonly downs: number[][];

  constructor(private readonly tables: MomentumTables) {
    const { coupling, group, upStrings, downStrings, hartree } = tables;
    const [up, down] = [upStrings.electrons, downStrings.electrons];
    const doubles = coupling > 0 ? Math.max(0, up + down - group.size) : Math.min(up, down);
    const downs = rising(tables.down.kinetic);
    this.shift = coupling * group.size * doubles;
    this.meanInteraction = hartree - this.shift;
    this.ups = tables.up === tables.down ? downs : rising(tables.up.kinetic);
    this.downs = Array.from({ length: group.size }, (): number[] => []);
    for (const string of downs) this.downs[downStrings.labelOf[string]].push(string);
    this.least = this.energyOf(this.ups[0], downs[0]);
  }

  /** So many of least T, by rising T, or all of a smaller sector. */
  lowestCoordinates(plan: SectorPlan, count: number): Coordinate[] {
    for (let reach = this.meanInteraction / 8; ; reach *= 1.25) {
      const found = this.coordinatesBelow(plan, this.least + reach, Infinity) ?? [];
      if (found.length >= Math.min(count, plan.labels.dimension)) return found.slice(0, count);
    }
  }

  /** Those with T < `ceiling`, by rising T. Null if there are more than `most`. */
  coordinatesBelow(plan: SectorPlan, ceiling: number, most: number): Coordinate[] | null {
    const { group, upStrings, downStrings, up: upTables } = this.tables;
    const finder = new OrbitFinder(this.tables, plan.symmetry);
    const found: Coordinate[] = [];
    for (const up of this.ups) {
      if (this.least + upTables.kinetic[up] - upTables.kinetic[this.ups[0]] > ceiling + this.margin) break;
      for (const down of this.downs[group.subtract(plan.total, upStrings.labelOf[up])]) {
        const energy = this.energyOf(up, down);
        if (energy >= ceiling) break;
        const key = finder.keyOf(up, down);
        if (key !== up * downStrings.size + down || finder.stabiliser === 0) continue;
        if (found.push({ up, down, key, stabiliser: finder.stabiliser, energy }) > most) return null;
      }
    }
    return found.sort((a, b) => a.energy - b.energy);
  }

  columnsOf(plan: SectorPlan, coordinates: Coordinate[]): LowColumns {
    const { tables } = this;
    const finder = new OrbitFinder(tables, plan.symmetry);
    const places = new Map(coordinates.map(({ key }, j) => [key, j]));
    const unperturbed = coordinates.map(({ energy }) => energy);
    const room = coordinates.length * tables.maxColumnEntries;
    const listed = {
      count: 0,
      rows: new Int32Array(room),
      columns: new Int32Array(room),
      values: new Float64Array(room),
    };
    // By coordinate: one more than the place of its latest entry.
    const latest = new Int32Array(room + coordinates.length);
    const [ups, downs] = [0, 1].map(() => new Int32Array(tables.maxColumnEntries));
    const entries = new Float64Array(tables.maxColumnEntries);
    for (const [a, { up, down, stabiliser }] of coordinates.entries()) {
      const count = tables.column(up, down, ups, downs, entries);
      const before = listed.count;
      entries[0] = this.meanInteraction;
      for (let e = 0; e < count; e++) {
        const key = finder.keyOf(ups[e], downs[e]);
        if (finder.stabiliser === 0) continue;
        let j = places.get(key);
        if (j === undefined) {
          j = unperturbed.length;
          places.set(key, j);
          unperturbed.push(
            this.energyOf(Math.floor(key / tables.downStrings.size), key % tables.downStrings.size),
          );
        }
        if (latest[j] <= before) {
          listed.rows[listed.count] = j;
          listed.columns[listed.count] = a;
          latest[j] = ++listed.count;
        }
        listed.values[latest[j] - 1] += finder.sign * entries[e] * Math.sqrt(finder.stabiliser / stabiliser);
      }
    }
    return {
      count: coordinates.length,
      scale: this.meanInteraction,
      unperturbed,
      ...byRows(listed, unperturbed.length),
    };
  }

  /** For the rounding of a sum of orbital energies. */
  private get margin(): number {
    return 1e-9 * (Math.abs(this.least) + this.meanInteraction);
  }

  private energyOf(up: number, down: number): number {
    return this.tables.up.kinetic[up] + this.tables.down.kinetic[down] + this.shift;
  }
}
