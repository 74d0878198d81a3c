// The automorphisms of a graph of terms, or as many as a bounded search finds.
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { SiteOperation } from "../site-symmetry.ts";
import { Invariance } from "./invariance.ts";
import { GrowingGroup, identityOn } from "./site-group.ts";

/** Counts of steps bound the search, so that it finds the same group on every machine. */
const MAX_STEPS = 300_000;
const MAX_REFUSALS = 8;

function numbered(names: string[]): number[] {
  const numbers = new Map([...new Set(names)].map((name, i) => [name, i]));
  return names.map((name) => numbers.get(name) as number);
}

class AutomorphismSearch {
  /** Breadth first, so that most sites have an earlier neighbour, which leaves them few images. */
  readonly order: number[];
  steps = 0;
  private readonly bonds: Map<number, string>[];
  private readonly colours: number[];
  private readonly images: Int32Array;
  private readonly isTaken: Uint8Array;

  constructor(private readonly invariance: Invariance) {
    const { neighbours } = invariance;
    this.bonds = neighbours.map((others, p) => new Map(others.map((q) => [q, invariance.colourOf(p, q)])));
    this.colours = this.refined(numbered(neighbours.map((_, p) => invariance.colourOf(p, p))));
    const order = new Set<number>();
    for (const root of neighbours.keys()) {
      const reached = new Set(order.has(root) ? [] : [root]);
      for (const p of reached) {
        order.add(p);
        for (const q of neighbours[p]) reached.add(q);
      }
    }
    this.order = [...order];
    this.images = new Int32Array(order.size);
    this.isTaken = new Uint8Array(order.size);
  }

  /** Keeps the sites before order[depth] in place, and gives where that one may go. */
  fixUpTo(depth: number): number[] {
    this.images.fill(-1);
    this.isTaken.fill(0);
    for (const p of this.order.slice(0, depth)) [this.images[p], this.isTaken[p]] = [p, 1];
    return this.imagesOf(this.order[depth]);
  }

  /** A symmetry that adds order[depth] → image to the images so far. */
  completed(depth: number, image: number): SiteOperation | null {
    const { order, images, isTaken } = this;
    [images[order[depth]], isTaken[image]] = [image, 1];
    let found: SiteOperation | null = null;
    if (depth + 1 === order.length) {
      this.steps += order.length;
      found = this.invariance.gauged({ sites: images.slice(), phases: new Float64Array(order.length) });
    } else {
      for (const next of this.imagesOf(order[depth + 1]))
        if (this.steps < MAX_STEPS) found ??= this.completed(depth + 1, next);
    }
    [images[order[depth]], isTaken[image]] = [-1, 0];
    return found;
  }

  private imagesOf(p: number): number[] {
    const { images, isTaken, colours, bonds } = this;
    const { neighbours } = this.invariance;
    const placed = neighbours[p].filter((q) => images[q] >= 0);
    const candidates = placed.length > 0 ? neighbours[images[placed[0]]] : this.order;
    this.steps += candidates.length;
    return candidates.filter(
      (image) =>
        !isTaken[image] &&
        colours[image] === colours[p] &&
        placed.every((q) => bonds[image].get(images[q]) === bonds[p].get(q)) &&
        neighbours[image].filter((q) => isTaken[q]).length === placed.length,
    );
  }

  /** Tells sites apart by their neighbours' colours, for a few rounds. */
  private refined(colours: number[], rounds = 8): number[] {
    const finer = numbered(
      this.bonds.map(
        (own, p) => `${colours[p]};${[...own].map(([q, bond]) => `${colours[q]}:${bond}`).sort()}`,
      ),
    );
    return rounds === 0 || Math.max(...finer) === Math.max(...colours)
      ? finer
      : this.refined(finer, rounds - 1);
  }
}

/** It climbs a chain of stabilisers, from the operations that fix most sites. The identity comes first. */
export function automorphismsOf(terms: SiteTerms): SiteOperation[] {
  const search = new AutomorphismSearch(new Invariance(terms));
  const group = new GrowingGroup([identityOn(terms.sites)]);
  let refusals = 0;
  for (let depth = terms.sites - 1; depth >= 0; depth--) {
    const p = search.order[depth];
    for (const image of search.fixUpTo(depth)) {
      if (refusals === MAX_REFUSALS || search.steps >= MAX_STEPS) return group.operations;
      if (group.operations.some(({ sites }) => sites[p] === image)) continue;
      const found = search.completed(depth, image);
      if (found && !group.add(found)) refusals++;
    }
  }
  return group.operations;
}
