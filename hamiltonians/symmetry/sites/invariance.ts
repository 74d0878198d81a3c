// Whether a permutation of the sites keeps all terms, and with which phases.
import { SPINS } from "../../operators/operator-sum.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { SiteOperation } from "../site-symmetry.ts";
import { cosine, reduced, sine } from "../turns.ts";

const TOLERANCE = 1e-12;

const areClose = (a: number, b: number): boolean => Math.abs(a - b) <= TOLERANCE * Math.abs(a);

export class Invariance {
  /** By site, the others that share any term with it. */
  readonly neighbours: number[][];
  private readonly densities: Float64Array[];
  private readonly hoppings: Float64Array[];
  /** Those of the two lists above that can tell one pair from another, since a large lattice waits for each look. */
  private readonly telling: { densities: Float64Array[]; hoppings: Float64Array[] };
  private readonly exchange = new Map<number, number>();
  /** What is left of hoppings that cancel. */
  private readonly noise: number;

  /** Where the terms leave phases free, those of the earliest of `anchors`, all sites, stay as proposed. */
  constructor(
    private readonly terms: SiteTerms,
    private readonly anchors = Array.from({ length: terms.sites }, (_, p) => p),
  ) {
    const { sites, hopping, imaginary, same, opposite, exchange } = terms;
    this.densities = [same.up, same.down, opposite];
    this.hoppings = SPINS.map((spin) => hopping[spin]);
    this.telling = {
      densities: this.densities.filter((table) => table.some((value) => value !== 0)),
      hoppings: hopping.up.every((value, at) => value === hopping.down[at]) ? [hopping.up] : this.hoppings,
    };
    const linked = anchors.map(() => new Set<number>());
    const link = (p: number, q: number): void => {
      if (p === q) return;
      linked[p].add(q);
      linked[q].add(p);
    };
    let largest = 0;
    for (const table of [...this.hoppings, ...(imaginary ? [imaginary] : [])])
      for (let at = 0; at < table.length; at++)
        if (at % (sites + 1) !== 0) largest = Math.max(largest, Math.abs(table[at]));
    this.noise = 1e-14 * largest;
    for (let at = 0; at < sites * sites; at++)
      if (this.hops(at) || same.up[at] || same.down[at] || opposite[at])
        link(Math.floor(at / sites), at % sites);
    for (const { up, down, value } of exchange) {
      const key = this.exchangeKey([...up, ...down]);
      this.exchange.set(key, (this.exchange.get(key) ?? 0) + value);
      for (const p of [up[1], ...down]) link(up[0], p);
      for (const p of [up[1], down[1]]) link(down[0], p);
      link(up[1], down[1]);
    }
    this.neighbours = linked.map((others) => [...others].sort((a, b) => a - b));
  }

  /** Equal for two sites (p = q) or two pairs that a symmetry can take to each other. */
  colourOf(p: number, q: number): string {
    const { sites, imaginary } = this.terms;
    const at = p * sites + q;
    const sizes = this.hoppings.map((table) =>
      p === q ? table[at] : this.hops(at) ? Math.hypot(table[at], imaginary?.[at] ?? 0) : 0,
    );
    return [...sizes, ...this.densities.map((table) => table[at])].map(Math.fround).join();
  }

  /** The permutation with phases that make it a symmetry, the proposed ones if they do; or null. */
  gauged(proposed: SiteOperation): SiteOperation | null {
    if (this.holds(proposed)) return proposed;
    const { sites: count, imaginary } = this.terms;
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
          const [up, down] = this.hoppings;
          const real = Math.abs(up[at]) >= Math.abs(down[at]) ? up : down;
          const angle =
            Math.atan2(imaginary?.[image] ?? 0, real[image]) - Math.atan2(imaginary?.[at] ?? 0, real[at]);
          phases[q] = reduced(phases[p] + angle / (2 * Math.PI));
          reached.push(q);
        }
      }
    }
    return this.holds({ sites, phases }) ? { sites, phases } : null;
  }

  holds({ sites, phases }: SiteOperation): boolean {
    const count = this.terms.sites;
    for (let p = 0; p < count; p++) {
      if (!this.keepsPair(p * count + p, sites[p] * count + sites[p], 0)) return false;
      for (const q of this.neighbours[p])
        if (!this.keepsPair(p * count + q, sites[p] * count + sites[q], phases[q] - phases[p])) return false;
    }
    return this.terms.exchange.every(({ up, down }) => {
      const ends = [...up, ...down];
      const turns = phases[up[1]] - phases[up[0]] + phases[down[1]] - phases[down[0]];
      const value = this.exchange.get(this.exchangeKey(ends)) as number;
      const image = this.exchange.get(this.exchangeKey(ends.map((p) => sites[p]))) ?? 0;
      return Math.hypot(value * cosine(turns) - image, value * sine(turns)) <= TOLERANCE * Math.abs(value);
    });
  }

  private keepsPair(at: number, image: number, turns: number): boolean {
    for (const table of this.telling.densities) if (!areClose(table[at], table[image])) return false;
    const { imaginary } = this.terms;
    const im = imaginary ? imaginary[at] : 0;
    const imageIm = imaginary ? imaginary[image] : 0;
    const c = cosine(turns);
    const s = sine(turns);
    for (const real of this.telling.hoppings) {
      const re = real[at];
      const error = Math.abs(re * c - im * s - real[image]) + Math.abs(re * s + im * c - imageIm);
      if (error > TOLERANCE * (Math.abs(re) + Math.abs(im)) + 4 * this.noise) return false;
    }
    return true;
  }

  private hops(at: number): boolean {
    const { hopping, imaginary } = this.terms;
    const real = Math.max(Math.abs(hopping.up[at]), Math.abs(hopping.down[at]));
    return Math.max(real, imaginary ? Math.abs(imaginary[at]) : 0) > this.noise;
  }

  private exchangeKey(ends: number[]): number {
    return ends.reduce((key, p) => key * this.terms.sites + p, 0);
  }
}
