// The Hubbard Hamiltonian as T + V, on the few coordinates of least kinetic energy. The interaction's least value
// counts as part of T, so that V has no negative eigenvalue. No layout of a whole sector is needed.
import type { LowColumn } from "../../../solvers/search/lowdin-bound.ts";
import { risingOrder } from "../../determinants/rising-order.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import { DeterminantNumbers, OrbitFinder } from "./orbit-numbers.ts";
import type { MomentumTables } from "./tables.ts";

export interface Coordinate {
  up: number;
  down: number;
  stabiliser: number;
  energy: number;
}

export class KineticSplit {
  /** The least T, and the diagonal of V. */
  readonly least: number;
  readonly meanInteraction: number;
  private readonly shift: number;
  private readonly ups: Int32Array;
  /** By label. */
  private readonly downs: number[][];
  private readonly numbers = new DeterminantNumbers();
  /** The determinants that H reaches from one, and its entries there. */
  private readonly reached: { ups: Int32Array; downs: Int32Array; entries: Float64Array };

  constructor(private readonly tables: MomentumTables) {
    const { coupling, group, upStrings, downStrings, hartree } = tables;
    const [up, down] = [upStrings.electrons, downStrings.electrons];
    const doubles = coupling > 0 ? Math.max(0, up + down - group.size) : Math.min(up, down);
    const downs = risingOrder(tables.down.kinetic);
    this.shift = coupling * group.size * doubles;
    this.meanInteraction = hartree - this.shift;
    this.ups = tables.up === tables.down ? downs : risingOrder(tables.up.kinetic);
    this.downs = Array.from({ length: group.size }, (): number[] => []);
    for (const string of downs) this.downs[downStrings.labelOf[string]].push(string);
    this.least = this.energyOf(this.ups[0], downs[0]);
    const room = tables.maxColumnEntries;
    this.reached = {
      ups: new Int32Array(room),
      downs: new Int32Array(room),
      entries: new Float64Array(room),
    };
  }

  /** All of a sector, by rising T. They are found a shell of energies at a time. */
  *risingCoordinates(plan: SectorPlan): Generator<Coordinate, void> {
    let [from, reach, count] = [-Infinity, this.meanInteraction / 8, 0];
    for (; count < plan.labels.dimension; reach *= 1.25) {
      const shell = this.coordinatesBelow(plan, this.least + reach, Infinity, from) ?? [];
      yield* shell;
      [from, count] = [this.least + reach, count + shell.length];
    }
  }

  /** Those with `from` ≤ T < `ceiling`, by rising T. Null if there are more than `most`. */
  coordinatesBelow(plan: SectorPlan, ceiling: number, most: number, from = -Infinity): Coordinate[] | null {
    const { group, upStrings, up: upTables } = this.tables;
    const finder = new OrbitFinder(this.tables, plan.symmetry);
    const found: Coordinate[] = [];
    for (const up of this.ups) {
      if (this.least + upTables.kinetic[up] - upTables.kinetic[this.ups[0]] > ceiling + this.margin) break;
      if (!finder.isFirst(up)) continue;
      for (const down of this.downs[group.subtract(plan.total, upStrings.labelOf[up])]) {
        const energy = this.energyOf(up, down);
        if (energy >= ceiling) break;
        if (energy < from) continue;
        finder.find(up, down);
        if (finder.up !== up || finder.down !== down || finder.stabiliser === 0) continue;
        if (found.push({ up, down, stabiliser: finder.stabiliser, energy }) > most) return null;
      }
    }
    return found.sort((a, b) => a.energy - b.energy);
  }

  /** The columns of V by rising T, each in the memory of the last. Only one sector's may be read at a time. */
  *columnsOf(plan: SectorPlan): Generator<LowColumn, void> {
    const finder = new OrbitFinder(this.tables, plan.symmetry);
    const room = this.tables.maxColumnEntries;
    const [rows, values, unperturbed] = [
      new Int32Array(room),
      new Float64Array(room),
      new Float64Array(room),
    ];
    const column = { own: 0, count: 0, rows, values, unperturbed };
    this.numbers.clear();
    for (const coordinate of this.risingCoordinates(plan)) {
      this.load(column, coordinate, finder);
      yield column;
    }
  }

  /** The diagonal of H at a coordinate. */
  diagonal(plan: SectorPlan, { up, down, energy }: Coordinate): number {
    const { ups, downs, entries } = this.reached;
    const finder = new OrbitFinder(this.tables, plan.symmetry);
    let sum = this.meanInteraction;
    for (let e = 1, count = this.tables.column(up, down, ups, downs, entries); e < count; e++) {
      finder.find(ups[e], downs[e]);
      if (finder.up === up && finder.down === down) sum += finder.sign * entries[e];
    }
    return energy + sum;
  }

  private load(column: LowColumn, { up, down, stabiliser }: Coordinate, finder: OrbitFinder): void {
    const { numbers } = this;
    const { ups, downs, entries } = this.reached;
    const { rows, values, unperturbed } = column;
    const count = this.tables.column(up, down, ups, downs, entries);
    entries[0] = this.meanInteraction;
    numbers.reserve(count);
    const { slots } = numbers;
    let listed = 0;
    for (let e = 0; e < count; e++) {
      finder.find(ups[e], downs[e]);
      if (finder.stabiliser === 0) continue;
      const slot = numbers.slotOf(finder.up, finder.down);
      const j = slots[slot + 2] - 1;
      // The note is its place in the last column that reached it.
      let at = slots[slot + 3];
      if (at >= listed || rows[at] !== j) {
        at = listed++;
        slots[slot + 3] = at;
        rows[at] = j;
        values[at] = 0;
        unperturbed[at] = this.energyOf(finder.up, finder.down);
      }
      const ratio = finder.stabiliser === stabiliser ? 1 : Math.sqrt(finder.stabiliser / stabiliser);
      values[at] += finder.sign * entries[e] * ratio;
    }
    column.own = rows[0];
    column.count = listed;
  }

  /** For the rounding of a sum of orbital energies. */
  private get margin(): number {
    return 1e-9 * (Math.abs(this.least) + this.meanInteraction);
  }

  private energyOf(up: number, down: number): number {
    return this.tables.up.kinetic[up] + this.tables.down.kinetic[down] + this.shift;
  }
}
