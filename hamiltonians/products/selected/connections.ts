// The first half of a survey: which rows reach which up strings, sorted into buckets by the string reached.
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { Layout } from "../../bases/layout.ts";
import { hashOf } from "../../determinants/string-keys.ts";
import type { TermTables } from "../general/diagonal.ts";
import { keyChange, Moves, NO_MOVE } from "../general/moves.ts";

/** An approach is so many words, the source's up string and its two moves, and the value of its own terms. */
export const APPROACH_WORDS = 3;
export const APPROACH_BYTES = 4 * APPROACH_WORDS + 8;

export interface Approaches {
  words: Int32Array;
  values: Float64Array;
}

/** What both halves of a survey work on. */
export interface SurveyTables extends TermTables {
  layout: Layout;
  screening: number;
  /**
   * By orbital; no operation changes their sum over a string, its height. Of two mirror images, only the
   * one whose down string is higher is surveyed. All are 0 where spin flip is not used.
   */
  weights: Int32Array;
  heights: Int32Array;
}

export interface ApproachSetup extends SurveyTables {
  /** By first string of an orbit: its row's largest amplitude, and the height of its highest down string. */
  peaks: Float64Array;
  reach: Int32Array;
  tasks: number;
  buckets: number;
  /** By task and bucket: how many approaches, or where the next one goes. */
  places: Int32Array;
}

/** With `out`, writes the approaches of the buckets from `from` up to `to`. Without it, counts all. */
export interface ApproachOrder {
  out: Approaches | null;
  from: number;
  to: number;
}

export const heightChange = (weights: Int32Array, move: number): number =>
  move === NO_MOVE ? 0 : weights[move & 0xffff] - weights[move >> 16];

/** The keys of a string that two moves lead to, and of its images. The smallest stands for them all. */
export class ImageKeys {
  low = 0;
  high = 0;
  /** For each operation, the keys of the orbitals' images. */
  private readonly ofOrbitals: Int32Array[];

  constructor(private readonly tables: SurveyTables) {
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

const imageOf = (permutation: Int32Array, move: number): number =>
  move === NO_MOVE ? move : (permutation[move >> 16] << 16) | permutation[move & 0xffff];

class Approacher {
  private readonly moves: Moves;
  private readonly images: ImageKeys;
  /** A bit for one operation to each different image of the source. */
  private distinct = 1;

  constructor(private readonly setup: ApproachSetup) {
    this.moves = new Moves(setup.terms, "up", setup.strings.up);
    this.images = new ImageKeys(setup);
    if (setup.layout.upImages.length > 1 && setup.terms.up.mixes)
      throw new Error("A point group needs terms that keep each string.");
  }

  /** The moves of a stored row give those of its images too. */
  perform(order: ApproachOrder, task: number): void {
    const { strings, layout, peaks, reach, screening, tasks, weights, heights } = this.setup;
    const { moves } = this;
    const { upImages, symmetry } = layout;
    for (
      let s = Math.floor((task * strings.up.size) / tasks);
      s < Math.floor(((task + 1) * strings.up.size) / tasks);
      s++
    ) {
      if (peaks[s] === 0) continue;
      this.distinct = 0;
      for (let g = 0; g < upImages.length; g++) {
        let earlier = 0;
        while (upImages[earlier][s] >> 1 !== upImages[g][s] >> 1) earlier++;
        this.distinct |= 1 << earlier;
      }
      this.offer(order, task, s, NO_MOVE, NO_MOVE, 0);
      moves.listSingles(s, screening / peaks[s]);
      moves.addDoubles(s, screening / peaks[s]);
      for (let m = 0; m < moves.count; m++) {
        const first = moves.first[m];
        const second = moves.second[m];
        // A double move leaves the down strings as they are.
        if (
          symmetry.spinFlip &&
          second !== NO_MOVE &&
          heights[s] + heightChange(weights, first) + heightChange(weights, second) > reach[s]
        )
          continue;
        this.offer(order, task, s, first, second, moves.values[m]);
      }
    }
  }

  private offer(
    { out, from, to }: ApproachOrder,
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
      out.words[APPROACH_WORDS * place] = layout.upImages[g][s] >> 1;
      out.words[APPROACH_WORDS * place + 1] = imageOf(layout.symmetry.permutations[g], first);
      out.words[APPROACH_WORDS * place + 2] = second;
      out.values[place] = value;
    }
  }
}

export const job: Job<ApproachSetup, ApproachOrder> = {
  url: builtFile("hamiltonians/products/selected/connections.js"),
  prepare(setup) {
    const approacher = new Approacher(setup);
    return (order, task) => approacher.perform(order, task);
  },
};
