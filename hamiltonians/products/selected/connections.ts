// The first half of a selection pass: the string connections. Each says that H leads from a stored up string
// to another, stored or not. They are sorted into buckets by the string reached. A row is the amplitudes of one up string.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { Layout } from "../../bases/labelled/layout.ts";
import { keyChange, NO_EXCITATION } from "../../determinants/excitations.ts";
import { hashOf } from "../../determinants/string-keys.ts";
import type { TermTables } from "../general/diagonal.ts";
import { SlaterCondon } from "../general/slater-condon.ts";

/** A connection is so many words, the source's up string and its two excitations, and a double: ⟨target|H↑|source⟩. */
export const CONNECTION_WORDS = 3;
export const CONNECTION_BYTES = 4 * CONNECTION_WORDS + 8;

export interface Connections {
  words: Int32Array;
  values: Float64Array;
}

/** What both halves of a selection pass work on. */
export interface PassTables extends TermTables {
  layout: Layout;
  /** A term |H_ji x_i| below this may be left out. */
  screening: number;
  /**
   * By orbital. Their sum over a string is its height, which no symmetry operation changes. Of two determinants that
   * spin flip exchanges, only the one whose down string is higher is visited. All are 0 where spin flip is not used.
   */
  weights: Int32Array;
  /** By down string. */
  heights: Int32Array;
}

export interface ConnectionSetup extends PassTables {
  /** By orbit representative: its row's largest |amplitude|, and the height of its highest down string. */
  maxAmplitudes: Float64Array;
  maxHeights: Int32Array;
  tasks: number;
  buckets: number;
  /** By task and bucket: how many connections, or where the next one goes. */
  places: Int32Array;
}

/** With `out`, writes the connections of the buckets from `from` up to `to`. Without it, counts all. */
export interface ConnectionOrder {
  out: Connections | null;
  from: number;
  to: number;
}

export const heightChange = (weights: Int32Array, excitation: number): number =>
  excitation === NO_EXCITATION ? 0 : weights[excitation & 0xffff] - weights[excitation >> 16];

/** The keys of an excited string and of its images under the point group. The smallest is the orbit representative. */
export class ImageKeys {
  low = 0;
  high = 0;
  /** For each operation, the keys of the orbitals' images. */
  private readonly ofOrbitals: Int32Array[];

  constructor(private readonly tables: PassTables) {
    const { orbitalKeys } = tables.strings.up;
    this.ofOrbitals = tables.layout.symmetry.permutations.map((permutation) =>
      orbitalKeys.map((_, i) => orbitalKeys[2 * permutation[i >> 1] + (i & 1)]),
    );
  }

  /** Sets the smallest key among the first `operations` images, and gives a bit for each operation that leads to it. */
  smallest(source: number, first: number, second: number, operations = this.ofOrbitals.length): number {
    const { keys } = this.tables.strings.up;
    const { upImages } = this.tables.layout;
    let leading = 0;
    for (let g = 0; g < operations; g++) {
      const at = upImages[g][source] & ~1;
      const ofOrbitals = this.ofOrbitals[g];
      const low = keys[at] ^ keyChange(ofOrbitals, first, 0) ^ keyChange(ofOrbitals, second, 0);
      if (g > 0 && low > this.low) continue;
      const high = keys[at + 1] ^ keyChange(ofOrbitals, first, 1) ^ keyChange(ofOrbitals, second, 1);
      if (g === 0 || low < this.low || high < this.high) {
        this.low = low;
        this.high = high;
        leading = 1 << g;
      } else if (high === this.high) leading |= 1 << g;
    }
    return leading;
  }
}

const imageOf = (permutation: Int32Array, excitation: number): number =>
  excitation === NO_EXCITATION
    ? excitation
    : (permutation[excitation >> 16] << 16) | permutation[excitation & 0xffff];

class ConnectionLister {
  private readonly rules: SlaterCondon;
  private readonly images: ImageKeys;
  /** A bit for one operation to each different image of the source. */
  private distinct = 1;

  constructor(private readonly setup: ConnectionSetup) {
    this.rules = new SlaterCondon(setup.terms, "up", setup.strings.up);
    this.images = new ImageKeys(setup);
    if (setup.layout.upImages.length > 1 && setup.terms.up.mixes)
      throw new Error("A point group needs terms that keep each string.");
  }

  /** The excitations of a stored row give those of its images too. */
  perform(order: ConnectionOrder, task: number): void {
    const { strings, layout, maxAmplitudes, maxHeights, screening, tasks, weights, heights } = this.setup;
    const { excitations, values } = this.rules;
    const { upImages, symmetry } = layout;
    for (
      let s = Math.floor((task * strings.up.size) / tasks);
      s < Math.floor(((task + 1) * strings.up.size) / tasks);
      s++
    ) {
      if (maxAmplitudes[s] === 0) continue;
      this.distinct = 0;
      for (let g = 0; g < upImages.length; g++) {
        let earlier = 0;
        while (upImages[earlier][s] >> 1 !== upImages[g][s] >> 1) earlier++;
        this.distinct |= 1 << earlier;
      }
      this.offer(order, task, s, NO_EXCITATION, NO_EXCITATION, 0);
      this.rules.list(s, screening / maxAmplitudes[s]);
      for (let m = 0; m < excitations.count; m++) {
        const first = excitations.first[m];
        const second = excitations.second[m];
        // A double excitation leaves the down strings as they are.
        if (
          symmetry.spinFlip &&
          second !== NO_EXCITATION &&
          heights[s] + heightChange(weights, first) + heightChange(weights, second) > maxHeights[s]
        )
          continue;
        this.offer(order, task, s, first, second, values[m]);
      }
    }
  }

  private offer(
    { out, from, to }: ConnectionOrder,
    task: number,
    s: number,
    first: number,
    second: number,
    value: number,
  ): void {
    const { buckets, places, layout } = this.setup;
    const leading = this.images.smallest(s, first, second) & this.distinct;
    const bucket = (hashOf(this.images.low, this.images.high) >>> 14) & (buckets - 1);
    if (bucket < from || bucket >= to) return;
    for (let rest = leading; rest !== 0; rest &= rest - 1) {
      const place = places[task * buckets + bucket]++;
      if (!out) continue;
      const g = 31 - Math.clz32(rest & -rest);
      out.words[CONNECTION_WORDS * place] = layout.upImages[g][s] >> 1;
      out.words[CONNECTION_WORDS * place + 1] = imageOf(layout.symmetry.permutations[g], first);
      out.words[CONNECTION_WORDS * place + 2] = second;
      out.values[place] = value;
    }
  }
}

export const job: Job<ConnectionSetup, ConnectionOrder> = {
  url: builtFile("hamiltonians/products/selected/connections.js"),
  prepare(setup) {
    const lister = new ConnectionLister(setup);
    return (order, task) => lister.perform(order, task);
  },
};
