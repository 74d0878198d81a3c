// The moves that lead from each string of a table to others in it.

import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Heap } from "../../../solvers/runtime/heap.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { withSteadyShape } from "../../../solvers/runtime/steady-shape.ts";
import type { StringData } from "../../determinants/string-table.ts";
import type { Spin, Terms } from "../../operators/terms.ts";
import { Moves, NO_MOVE } from "./moves.ts";

export interface LinkStarts {
  /** The hops of string s into label g begin at hopStart[g * strings + s]. A row needs one label at a time, so those lie together. */
  hopStart: Int32Array;
  sameStart: Int32Array;
}

export interface Links extends LinkStarts {
  /** Single moves that pair with one of the other spin: 2 * target + sign. With channels, p→p is among them. */
  hops: Int32Array;
  /** Each hop's pair of orbitals; empty where all have one value. */
  pairs: Int32Array;
  /** The entries of this spin's own terms. */
  same: Int32Array;
  sameValues: Float64Array;
}

export type Allocator = Pick<Heap, "allocate">;
export const SHARED: Allocator = { allocate: sharedArray };

export const STRINGS_PER_TASK = 256;

export interface LinkSetup {
  terms: Terms;
  spin: Spin;
  strings: StringData;
  /** Under a group that keeps the terms and the table. A string's links then give those of its images. */
  images?: Int32Array[];
  /** Given only the starts, the job counts into them; given all, it fills. */
  links: LinkStarts | Links;
}

const hopLabels = ({ cross, groupSize }: Terms): number => (cross ? groupSize : 0);

export function emptyStarts(terms: Terms, { size }: StringData, allocator: Allocator): LinkStarts {
  return {
    hopStart: allocator.allocate(Int32Array, size * hopLabels(terms) + 1),
    sameStart: allocator.allocate(Int32Array, size + 1),
  };
}

/** Turns counts into starts, and gives the bytes that the links will take: infinite if they cannot be indexed. */
export function closeCounts(terms: Terms, { hopStart, sameStart }: LinkStarts): number {
  const [hops, same] = [hopStart, sameStart].map((starts) => {
    let total = 0;
    for (let i = 0; i < starts.length; i++) {
      total += starts[i];
      starts[i] = total;
    }
    return total < 2 ** 31 ? total : Number.POSITIVE_INFINITY;
  });
  return hops * (terms.cross?.channelOf ? 8 : 4) + 12 * same;
}

/** What the links of one string take, on average over all strings. */
export function meanLinkBytes(terms: Terms, spin: Spin): number {
  const { orbitals: n, cross, labels } = terms;
  const { electrons, oneBody, pairs } = terms[spin];
  const single = (electrons * (n - electrons)) / (n * (n - 1)) || 0;
  const double = n > 3 ? (single * (electrons - 1) * (n - electrons - 1)) / ((n - 2) * (n - 3)) : 0;
  const singles = oneBody.reduce(
    (count, value, pair) =>
      count + +(value !== 0 || (pairs !== null && labels[pair % n] === labels[Math.floor(pair / n)])),
    0,
  );
  const hops = cross
    ? single * cross.largestUp.reduce((count, value) => count + +(value > 0), 0) + electrons
    : 0;
  return (
    4 * (hopLabels(terms) + 1) +
    8 * hops +
    12 * (single * singles + double * (pairs?.doubleValues.length ?? 0))
  );
}

export function emptyLinks(terms: Terms, starts: LinkStarts, allocator: Allocator): Links {
  const [hops, same] = [starts.hopStart, starts.sameStart].map((list) => list[list.length - 1]);
  return withSteadyShape({
    ...starts,
    hops: allocator.allocate(Int32Array, hops),
    pairs: allocator.allocate(Int32Array, terms.cross?.channelOf ? hops : 0),
    same: allocator.allocate(Int32Array, same),
    sameValues: allocator.allocate(Float64Array, same),
  });
}

class Linker {
  private readonly moves: Moves;
  private readonly filled: Links | null;
  /** By label: how many hops the string has, or where the next one goes. */
  private readonly next: Int32Array;

  constructor(private readonly setup: LinkSetup) {
    this.moves = new Moves(setup.terms, setup.spin, setup.strings);
    this.filled = "hops" in setup.links ? setup.links : null;
    this.next = new Int32Array(hopLabels(setup.terms));
  }

  /** Links a string and its images, unless one of those comes before it. */
  link(s: number): void {
    const { images = [], terms } = this.setup;
    // Values and channels would have to be mapped too.
    const copies = terms[this.setup.spin].mixes || terms.cross?.channelOf ? [] : images;
    for (let g = 1; g < copies.length; g++) if (copies[g][s] >> 1 < s) return;
    const count = this.findLinks(s);
    this.write(s, count, null);
    for (let g = 1; g < copies.length; g++) {
      let earlier = 0;
      while (copies[earlier][s] >> 1 !== copies[g][s] >> 1) earlier++;
      if (earlier === g) this.write(s, count, copies[g]);
    }
  }

  /** Leaves the moves that stay in the table at the head of the list, each with its hop in place of its second move. */
  private findLinks(s: number): number {
    const { moves } = this;
    const { first, second, values } = moves;
    const { terms, spin } = this.setup;
    const largest = spin === "up" ? terms.cross?.largestUp : terms.cross?.largestDown;
    moves.listSingles(s, 0);
    moves.addDoubles(s, 0);
    let count = 0;
    for (let m = 0; m < moves.count; m++) {
      const target = moves.target(s, m);
      if (target < 0) continue;
      const p = first[m] >> 16;
      const q = first[m] & 0xffff;
      const pair = p * terms.orbitals + q;
      first[count] = largest && second[m] === NO_MOVE && largest[pair] > 0 ? pair : -1;
      second[count] = 2 * target + moves.parity(s, p, q);
      values[count++] = values[m];
    }
    return count;
  }

  private write(source: number, count: number, images: Int32Array | null): void {
    const { filled, next } = this;
    const { first: pairs, second: hops, values } = this.moves;
    const { terms, strings, spin, links } = this.setup;
    const own = images ? images[source] : 2 * source;
    const s = own >> 1;
    for (let label = 0; label < next.length; label++)
      next[label] = filled ? links.hopStart[label * strings.size + s] : 0;
    let same = filled ? links.sameStart[s] : 0;
    for (let m = 0; m < count; m++) {
      if (pairs[m] >= 0)
        this.addHop(images ? images[hops[m] >> 1] ^ ((hops[m] ^ own) & 1) : hops[m], pairs[m]);
      if (values[m] === 0) continue;
      if (filled) {
        filled.same[same] = hops[m] >> 1;
        filled.sameValues[same] = values[m];
      }
      same++;
    }
    const largest = spin === "up" ? terms.cross?.largestUp : terms.cross?.largestDown;
    for (let i = 0; largest && terms.cross?.channelOf && i < strings.electrons; i++) {
      const stay = strings.occupied[s * strings.electrons + i] * (terms.orbitals + 1);
      if (largest[stay] > 0) this.addHop(2 * s, stay);
    }
    if (filled) return;
    for (let label = 0; label < next.length; label++)
      links.hopStart[label * strings.size + s + 1] = next[label];
    links.sameStart[s + 1] = same;
  }

  private addHop(hop: number, pair: number): void {
    const at = this.next[this.setup.strings.labelOf[hop >> 1]]++;
    if (!this.filled) return;
    this.filled.hops[at] = hop;
    if (at < this.filled.pairs.length) this.filled.pairs[at] = pair;
  }
}

export const job: Job<LinkSetup, null> = {
  url: builtFile("hamiltonians/products/general/links.js"),
  prepare(setup) {
    const linker = new Linker(setup);
    return (_, task) => {
      for (
        let s = task * STRINGS_PER_TASK;
        s < Math.min(setup.strings.size, (task + 1) * STRINGS_PER_TASK);
        s++
      )
        linker.link(s);
    };
  },
};

/** On this thread alone. */
export function linksOf(terms: Terms, spin: Spin, strings: StringData, allocator: Allocator): Links {
  const visitAll = (links: LinkStarts): void => {
    const linker = new Linker({ terms, spin, strings, links });
    for (let s = 0; s < strings.size; s++) linker.link(s);
  };
  const starts = emptyStarts(terms, strings, allocator);
  visitAll(starts);
  closeCounts(terms, starts);
  const links = emptyLinks(terms, starts, allocator);
  visitAll(links);
  return links;
}
