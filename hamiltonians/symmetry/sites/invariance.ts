// Whether a permutation of the sites keeps all terms, and with which phases.
import { hasTerm, keyOf } from "../../operators/normal-order.ts";
import { type Monomial, SPINS } from "../../operators/operator-sum.ts";
import { largestHopping, type SiteTerms } from "../../operators/site-terms.ts";
import { imageOfTerm, type SiteOperation } from "../site-symmetry.ts";
import { cosine, reduced, sine } from "../turns.ts";

const TOLERANCE = 1e-12;

const areClose = (a: number, b: number): boolean => Math.abs(a - b) <= TOLERANCE * Math.abs(a);

export class Invariance {
  /** By site, the others that share any term with it. */
  readonly neighbours: number[][];
  private readonly densities: Float64Array[];
  /** The real and the imaginary parts of the hoppings of each spin. */
  private readonly hoppings: [Float64Array, Float64Array | undefined][];
  /** Those of the two lists above that can tell one pair from another, since a large lattice waits for each look. */
  private readonly telling: Record<"densities", Float64Array[]> & Record<"hoppings", Invariance["hoppings"]>;
  private readonly rest: Map<string, Monomial>;
  /** What is left of hoppings that cancel. */
  private readonly noise: number;

  /** Where the terms leave phases free, those of the earliest of `anchors`, all sites, stay as proposed. */
  constructor(
    private readonly terms: SiteTerms,
    private readonly anchors = Array.from({ length: terms.sites }, (_, p) => p),
  ) {
    const { sites, hopping, imaginary, same, opposite, rest } = terms;
    this.densities = [same.up, same.down, opposite];
    this.hoppings = SPINS.map((spin) => [hopping[spin], imaginary?.[spin]]);
    this.telling = {
      densities: this.densities.filter((table) => table.some(Boolean)),
      hoppings: this.hoppings.slice(0, terms.areSpinsAlike ? 1 : 2),
    };
    this.rest = new Map(rest.map((term) => [keyOf(term.ladders), term]));
    const linked = anchors.map(() => new Set<number>());
    const link = (p: number, q: number): void => {
      if (p === q) return;
      linked[p].add(q);
      linked[q].add(p);
    };
    this.noise = 1e-14 * largestHopping(terms);
    for (let at = 0; at < sites * sites; at++)
      if (this.hops(at) || same.up[at] || same.down[at] || opposite[at])
        link(Math.floor(at / sites), at % sites);
    for (const { ladders } of rest)
      for (const a of ladders) for (const b of ladders) link(a.orbital, b.orbital);
    this.neighbours = linked.map((others) => [...others].sort((a, b) => a - b));
  }

  /** Equal for two sites (p = q) or two pairs that a symmetry can take to each other. */
  colourOf(p: number, q: number): string {
    const at = p * this.terms.sites + q;
    const sizes = this.hoppings.map(([real], spin) =>
      p === q ? real[at] : this.hops(at) ? this.sizeOf(spin, at) : 0,
    );
    return [...sizes, ...this.densities.map((table) => table[at])].map(Math.fround).join();
  }

  /** The permutation with phases that make it a symmetry, the proposed ones if they do; or null. */
  gauged(proposed: SiteOperation): SiteOperation | null {
    if (this.holds(proposed)) return proposed;
    const count = this.terms.sites;
    const { sites } = proposed;
    const phases = new Float64Array(count).fill(Number.NaN);
    for (const anchor of this.anchors) {
      if (!Number.isNaN(phases[anchor])) continue;
      phases[anchor] = proposed.phases[anchor];
      const reached = [anchor];
      for (const p of reached) {
        for (const q of this.neighbours[p]) {
          const [at, image] = [p * count + q, sites[p] * count + sites[q]];
          if (!Number.isNaN(phases[q]) || !this.hops(at)) continue;
          if (!this.hops(image)) return null;
          const [real, imaginary] = this.hoppings[+(this.sizeOf(0, at) < this.sizeOf(1, at))];
          const angle =
            Math.atan2(imaginary?.[image] ?? 0, real[image]) - Math.atan2(imaginary?.[at] ?? 0, real[at]);
          phases[q] = reduced(phases[p] + angle / (2 * Math.PI));
          reached.push(q);
        }
      }
    }
    return this.holds({ sites, phases }) ? { sites, phases } : null;
  }

  holds(operation: SiteOperation): boolean {
    const { sites, phases } = operation;
    const count = this.terms.sites;
    for (let p = 0; p < count; p++) {
      if (!this.keepsPair(p * count + p, sites[p] * count + sites[p], 0)) return false;
      for (const q of this.neighbours[p])
        if (!this.keepsPair(p * count + q, sites[p] * count + sites[q], phases[q] - phases[p])) return false;
    }
    return this.terms.rest.every((term) => hasTerm(this.rest, imageOfTerm(term, operation)));
  }

  private keepsPair(at: number, image: number, turns: number): boolean {
    for (const table of this.telling.densities) if (!areClose(table[at], table[image])) return false;
    const c = cosine(turns);
    const s = sine(turns);
    for (const [real, imaginary] of this.telling.hoppings) {
      const re = real[at];
      const im = imaginary ? imaginary[at] : 0;
      const imageIm = imaginary ? imaginary[image] : 0;
      const error = Math.abs(re * c - im * s - real[image]) + Math.abs(re * s + im * c - imageIm);
      if (error > TOLERANCE * (Math.abs(re) + Math.abs(im)) + 4 * this.noise) return false;
    }
    return true;
  }

  private hops(at: number): boolean {
    return this.sizeOf(0, at) > this.noise || this.sizeOf(1, at) > this.noise;
  }

  private sizeOf(spin: number, at: number): number {
    const real = this.hoppings[spin][0][at];
    const imaginary = this.hoppings[spin][1];
    return imaginary ? Math.hypot(real, imaginary[at]) : Math.abs(real);
  }
}
