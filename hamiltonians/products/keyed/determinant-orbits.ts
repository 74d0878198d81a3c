// With a symmetry, a coordinate is the normalised sum over one orbit of determinants. Its key is the orbit of the up
// strings, whose representative it takes, and the least number that the down string can then have. With spin flip
// the string of the earlier orbit is the up one. string-numbers.ts explains the numbers.
import { type KeyedEntries, RUN } from "../../../solvers/matrices/keyed-operator.ts";
import type { Spin } from "../../operators/terms.ts";
import type { OrbitTypes, PermutationGroup } from "./string-numbers.ts";

/** Plain data, for workers. */
export interface KeyedSymmetry extends Record<Spin, OrbitTypes> {
  group: PermutationGroup;
  characters: Float64Array;
  spinFlip: number;
}

export class DeterminantOrbits {
  /** The key that `locate` found last. */
  row = 0;
  column = 0;
  /** By the operations that keep a determinant: the size of its overlap with its coordinate. */
  private readonly norms: Float64Array;

  constructor(private readonly symmetry: KeyedSymmetry) {
    const order = symmetry.group.order * (symmetry.spinFlip ? 2 : 1);
    this.norms = Float64Array.from({ length: order + 1 }, (_, count) => Math.sqrt(count / order));
  }

  /** Sets the key of the determinant of two numbered strings, and gives its overlap with that coordinate, which is 0 if there is none. */
  locate(up: number, down: number): number {
    const { group, characters, spinFlip, up: ups, down: downs } = this.symmetry;
    const { shift, products, inverses } = group;
    const isFlipped = spinFlip !== 0 && down >> shift < up >> shift;
    const first = isFlipped ? down : up;
    const second = isFlipped ? up : down;
    const a = first >> shift;
    const b = second >> shift;
    const g = first - (a << shift);
    const k = products[(inverses[g] << shift) + second - (b << shift)];
    const sign = isFlipped ? spinFlip * characters[g] : characters[g];
    this.row = a;
    if ((shift > 0 && ups.typeOf[a] !== 0) || (a === b && spinFlip !== 0))
      return sign * this.lowestImage(a, b, k);
    const image = shift > 0 ? downs.images[(downs.typeOf[b] << shift) + k] : 0;
    this.column = (b << shift) + (image >> 1);
    return (1 - 2 * (image & 1)) * sign * this.norms[1];
  }

  /**
   * Turns the column of the key's determinant into that of its coordinate. The down strings of `plain` still lack the
   * operation of the key's own down string. Entries that lead back to the coordinate go into `out.own`.
   */
  symmetrise(row: number, column: number, plain: KeyedEntries, out: KeyedEntries): void {
    const { shift, products } = this.symmetry.group;
    const mask = (1 << shift) - 1;
    const frame = (column & mask) << shift;
    const scale = 1 / this.locate(row << shift, column);
    const { runs, columns, values } = plain;
    let [count, runEnd, lastRow, own] = [0, 0, -1, 0];
    for (let at = 0; at < RUN * plain.runCount; at += RUN) {
      const up = runs[at] >> 1;
      const factor = runs[at] & 1 ? -scale : scale;
      for (let i = runs[at + 1], end = i + runs[at + 3], from = runs[at + 2]; i < end; i++, from++) {
        const overlap = this.locate(up, (columns[i] & ~mask) + products[frame + (columns[i] & mask)]);
        if (overlap === 0) continue;
        if (this.row === row && this.column === column) {
          own += factor * overlap * values[from];
          continue;
        }
        if (this.row !== lastRow) {
          lastRow = this.row;
          out.runs[runEnd] = 2 * lastRow;
          out.runs[runEnd + 1] = count;
          out.runs[runEnd + 2] = count;
          runEnd += RUN;
        }
        out.columns[count] = this.column;
        out.values[count++] = factor * overlap * values[from];
        out.runs[runEnd - 1] = count - out.runs[runEnd - 2];
      }
    }
    out.count = count;
    out.runCount = runEnd / RUN;
    out.own = own;
  }

  /** For the representative of orbit a with Û(k) times that of b, where operations keep the first or exchange the two. */
  private lowestImage(a: number, b: number, k: number): number {
    const { group, characters, spinFlip, up, down } = this.symmetry;
    const { order, shift, products, inverses } = group;
    const ofUp = shift > 0 ? up.typeOf[a] << shift : 0;
    const ofDown = shift > 0 ? down.typeOf[b] << shift : 0;
    let [least, count, signs] = [order, 0, 0];
    for (let flips = 0; flips <= (a === b ? Math.abs(spinFlip) : 0); flips++) {
      const turned = flips === 0 ? k : inverses[k];
      for (let s = 0; s < order; s++) {
        if (up.images[ofUp + s] > 1) continue;
        const image = down.images[ofDown + products[(s << shift) + turned]];
        if (image >> 1 > least) continue;
        if (image >> 1 < least) {
          least = image >> 1;
          count = 0;
          signs = 0;
        }
        count++;
        const sign = (image ^ up.images[ofUp + s]) & 1 ? -characters[s] : characters[s];
        signs += flips === 0 ? sign : sign * spinFlip * characters[k];
      }
    }
    this.column = (b << shift) + least;
    return Math.sign(signs) * this.norms[count];
  }
}
