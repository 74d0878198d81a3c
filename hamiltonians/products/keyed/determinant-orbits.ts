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

/** Images are remembered for the orbits of the first 2⁵ types, which in two dimensions are all. */
const TYPE_BITS = 5;
/** An image is 1 + its member + 2⁸ (the operations that keep it + 2⁸ for a minus sign). It is never 0. */
const [MEMBER_MASK, MINUS] = [2 ** 8 - 1, 2 ** 8];

export class DeterminantOrbits {
  /** The key that `locate` found last. */
  row = 0;
  column = 0;
  /** By the high bits of an image: the overlap of its determinant with its coordinate. */
  private readonly overlaps = new Float64Array(2 * MINUS);
  /** By the types of two different orbits and an operation, as `lowestImage` gives them; 0 until they are needed. */
  private readonly known: Int32Array;
  /** g⁻¹h at (g << shift) + h. */
  private readonly quotients: Uint8Array;
  /** By operation, and then again with spin flip. */
  private readonly signs: Float64Array;
  /** Of the down strings of one run: their numbers, and their types. */
  private readonly downs: Int32Array;
  private readonly downTypes: Int32Array;

  /** No run of a column is longer than `longestRun`. */
  constructor(
    private readonly symmetry: KeyedSymmetry,
    longestRun = 0,
  ) {
    const { group, characters, spinFlip } = symmetry;
    const { shift, products, inverses } = group;
    const order = group.order * (spinFlip ? 2 : 1);
    for (let count = 1; count <= order; count++) {
      this.overlaps[count] = Math.sqrt(count / order);
      this.overlaps[count + MINUS] = -this.overlaps[count];
    }
    this.known = new Int32Array(1 << (2 * TYPE_BITS + shift));
    this.quotients = Uint8Array.from(
      products,
      (_, at) => products[(inverses[at >> shift] << shift) + (at % (1 << shift))],
    );
    this.signs = new Float64Array(2 << shift);
    this.signs.set(characters);
    this.signs.set(
      characters.map((character) => spinFlip * character),
      1 << shift,
    );
    this.downs = new Int32Array(longestRun);
    this.downTypes = new Int32Array(longestRun);
  }

  /** Sets the key of the determinant of two numbered strings, and gives its overlap with that coordinate, which is 0 if there is none. */
  locate(up: number, down: number): number {
    const { group, spinFlip } = this.symmetry;
    const { shift } = group;
    const mask = (1 << shift) - 1;
    const isFlipped = spinFlip !== 0 && down >> shift < up >> shift;
    const first = isFlipped ? down : up;
    const second = isFlipped ? up : down;
    const k = this.quotients[((first & mask) << shift) + (second & mask)];
    const image = this.lowestImage(first >> shift, second >> shift, k);
    this.row = first >> shift;
    this.column = (second & ~mask) + (image & MEMBER_MASK) - 1;
    return this.signs[(+isFlipped << shift) + (first & mask)] * this.overlaps[image >> 8];
  }

  /**
   * Turns the column of the key's determinant into that of its coordinate, with a run for each entry. The down strings of
   * `plain` still lack the operation of the key's own down string. Entries that lead back to the coordinate go into
   * `out.own`. It does what `locate` does for each entry, with no branch that a processor cannot foresee.
   */
  symmetrise(row: number, column: number, plain: KeyedEntries, out: KeyedEntries): void {
    const { known, quotients, signs, overlaps, downs, downTypes } = this;
    const { group, spinFlip, up: ups } = this.symmetry;
    const { shift } = group;
    const mask = (1 << shift) - 1;
    const mayFlip = spinFlip === 0 ? 0 : -1;
    const scale = 1 / this.locate(row << shift, column);
    const { runs, values } = plain;
    const { runs: outRuns, columns: outColumns, values: outValues } = out;
    let count = 0;
    let own = 0;
    for (let at = 0; at < RUN * plain.runCount; at += RUN) {
      const length = runs[at + 3];
      if (at === 0 || runs[at + 1] !== runs[at + 1 - RUN] || length !== runs[at + 3 - RUN])
        this.loadDowns(plain.columns, runs[at + 1], length, column & mask);
      const up = runs[at] >> 1;
      const upType = shift > 0 ? ups.typeOf[up >> shift] : 0;
      const factor = (1 - 2 * (runs[at] & 1)) * scale;
      for (let i = 0, from = runs[at + 2]; i < length; i++, from++) {
        const flipped = (((downs[i] >> shift) - (up >> shift)) >> 31) & mayFlip;
        const first = up ^ ((up ^ downs[i]) & flipped);
        const second = up ^ downs[i] ^ first;
        const firstType = upType ^ ((upType ^ downTypes[i]) & flipped);
        const k = quotients[((first & mask) << shift) + (second & mask)];
        const place = (((firstType << TYPE_BITS) + (upType ^ downTypes[i] ^ firstType)) << shift) + k;
        const isUsual = (upType | downTypes[i]) >> TYPE_BITS === 0 && (first ^ second) > mask;
        let image = isUsual ? known[place] : 0;
        if (image === 0) {
          image = this.lowestImage(first >> shift, second >> shift, k);
          if (isUsual) known[place] = image;
        }
        const key = (second & ~mask) + (image & MEMBER_MASK) - 1;
        const value =
          factor * values[from] * signs[(flipped & (mask + 1)) + (first & mask)] * overlaps[image >> 8];
        if (key === column && first >> shift === row) own += value;
        else if (value !== 0) {
          outRuns[RUN * count] = 2 * (first >> shift);
          outRuns[RUN * count + 1] = count;
          outRuns[RUN * count + 2] = count;
          outRuns[RUN * count + 3] = 1;
          outColumns[count] = key;
          outValues[count++] = value;
        }
      }
    }
    out.count = count;
    out.runCount = count;
    out.own = own;
  }

  private loadDowns(columns: Int32Array, from: number, length: number, h: number): void {
    const { downs, downTypes } = this;
    const { shift, products } = this.symmetry.group;
    const { typeOf } = this.symmetry.down;
    const mask = (1 << shift) - 1;
    for (let i = 0; i < length; i++) {
      const string = columns[from + i];
      downs[i] = (string & ~mask) + products[(h << shift) + (string & mask)];
      downTypes[i] = shift > 0 ? typeOf[string >> shift] : 0;
    }
  }

  /** Of the representative of orbit a with Û(k) times that of b, under the operations that keep the first or exchange the two. */
  private lowestImage(a: number, b: number, k: number): number {
    const { group, characters, spinFlip, up, down } = this.symmetry;
    const { order, shift, products, inverses } = group;
    const ofUp = shift > 0 ? up.typeOf[a] << shift : 0;
    const ofDown = shift > 0 ? down.typeOf[b] << shift : 0;
    let least = order;
    // Where the signs differ they cancel, and the sector has no such determinant.
    let signs = 0;
    for (let flips = 0; flips <= (a === b ? Math.abs(spinFlip) : 0); flips++) {
      const turned = flips === 0 ? k : inverses[k];
      for (let s = 0; s < order; s++) {
        if (up.images[ofUp + s] > 1) continue;
        const image = down.images[ofDown + products[(s << shift) + turned]];
        if (image >> 1 > least) continue;
        if (image >> 1 < least) {
          least = image >> 1;
          signs = 0;
        }
        const sign = (image ^ up.images[ofUp + s]) & 1 ? -characters[s] : characters[s];
        signs += flips === 0 ? sign : sign * spinFlip * characters[k];
      }
    }
    return 1 + least + ((Math.abs(signs) + (signs < 0 ? MINUS : 0)) << 8);
  }
}
