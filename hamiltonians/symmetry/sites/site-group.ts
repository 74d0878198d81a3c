// Groups of site operations. They close up to one phase for all sites, which N electrons pick up N times.
import type { SiteOperation } from "../site-symmetry.ts";
import { isWhole, reduced } from "../turns.ts";

/** Enough for the whole space group of the 3x3x3 cube. */
const MAX_ORDER = 1300;

export const identityOn = (sites: number): SiteOperation => ({
  sites: new Int32Array(sites).map((_, p) => p),
  phases: new Float64Array(sites),
});

/** First `right`, then `left`. */
export function compose(left: SiteOperation, right: SiteOperation): SiteOperation {
  const count = right.sites.length;
  const [sites, phases] = [new Int32Array(count), new Float64Array(count)];
  for (let p = 0; p < count; p++) {
    sites[p] = left.sites[right.sites[p]];
    phases[p] = reduced(right.phases[p] + left.phases[right.sites[p]]);
  }
  return { sites, phases };
}

const keyOf = ({ sites }: SiteOperation): string => Reflect.apply(String.fromCharCode, null, sites);

const differByOnePhase = ({ phases }: SiteOperation, other: SiteOperation): boolean =>
  phases.every((phase, p) => isWhole(phase - other.phases[p] - phases[0] + other.phases[0]));

/** A group that grows coset by coset (Dimino's algorithm). Its operations keep their places. */
export class GrowingGroup {
  private readonly places: Map<string, number>;

  /** From a group, with the identity first, and operations that generate it. */
  constructor(
    readonly operations: SiteOperation[],
    private readonly generators: SiteOperation[] = [],
  ) {
    this.places = new Map(operations.map((operation, g) => [keyOf(operation), g]));
  }

  /** Of the member that is this operation times one phase; -1 if there is none. */
  placeOf(operation: SiteOperation): number {
    const g = this.places.get(keyOf(operation));
    return g !== undefined && differByOnePhase(operation, this.operations[g]) ? g : -1;
  }

  /** Refused if the group would be too large, or hold two operations that differ in their phases alone. */
  add(generator: SiteOperation): boolean {
    const { operations, places } = this;
    if (places.has(keyOf(generator))) return this.placeOf(generator) >= 0;
    const [subgroup, generators] = [[...operations], [...this.generators, generator]];
    const leaders = [subgroup[0]];
    for (const leader of leaders) {
      for (const next of generators.map((step) => compose(leader, step))) {
        if (this.placeOf(next) >= 0) continue;
        if (places.has(keyOf(next)) || operations.length + subgroup.length > MAX_ORDER) {
          for (const added of operations.splice(subgroup.length)) places.delete(keyOf(added));
          return false;
        }
        leaders.push(next);
        for (const member of subgroup.map((h) => compose(h, next)))
          places.set(keyOf(member), operations.push(member) - 1);
      }
    }
    this.generators.push(generator);
    return true;
  }
}

/** An element is its place among the operations, so 0 is the identity. */
export class SiteGroup {
  readonly elements: number[];
  /** Whether all phases are signs. */
  readonly isReal: boolean;
  private readonly sites: number;
  private readonly inverses: Int32Array;
  /** The images of a few sites tell the elements apart: each table refines the classes of the one before. */
  private readonly base: number[] = [];
  private readonly tables: Int16Array[] = [];

  constructor(readonly operations: SiteOperation[]) {
    this.elements = [...operations.keys()];
    this.isReal = operations.every(({ phases }) => phases.every((phase) => isWhole(2 * phase)));
    const sites = operations[0].sites.length;
    this.sites = sites;
    let [classes, count] = [this.elements.map(() => 0), 1];
    for (let p = 0; count < operations.length; p++) {
      const table = new Int16Array(count * sites).fill(-1);
      let finer = 0;
      const refined = classes.map((known, g) => {
        const at = known * sites + operations[g].sites[p];
        if (table[at] < 0) table[at] = finer++;
        return table[at];
      });
      if (finer === count) continue;
      [classes, count] = [refined, finer];
      this.base.push(p);
      this.tables.push(table);
    }
    this.inverses = Int32Array.from(operations, (operation) =>
      this.base.reduce((known, p, i) => this.tables[i][known * sites + operation.sites.indexOf(p)], 0),
    );
  }

  product(a: number, b: number): number {
    const left = this.operations[a].sites;
    const right = this.operations[b].sites;
    let known = 0;
    for (let i = 0; i < this.base.length; i++)
      known = this.tables[i][known * this.sites + left[right[this.base[i]]]];
    return known;
  }

  inverse(g: number): number {
    return this.inverses[g];
  }

  /** s g s⁻¹. */
  conjugate(s: number, g: number): number {
    return this.product(this.product(s, g), this.inverses[s]);
  }

  /** Û(a) Û(b) = exp(2πi ω) Û(ab) on one electron. */
  omega(a: number, b: number): number {
    const { operations } = this;
    const right = operations[b];
    return right.phases[0] + operations[a].phases[right.sites[0]] - operations[this.product(a, b)].phases[0];
  }

  /** Rising. */
  generatedBy(generators: number[]): number[] {
    const found = new Set([0]);
    for (const g of found) for (const step of generators) found.add(this.product(g, step));
    return [...found].sort((a, b) => a - b);
  }
}
