import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";

/** Û(g) Û(h) = exp(2πi N · cocycle) Û(product) on N electrons, both at g * order + h. Plain data, for workers. */
export interface GroupTable {
  order: number;
  products: Int16Array;
  cocycles: Float64Array;
  inverses: Int16Array;
}

/** A few sites whose images tell all operations apart. */
function baseOf(operations: SiteOperation[]): number[] {
  const base: number[] = [];
  for (let keeping = operations.slice(1); keeping.length > 0;) {
    const site = keeping[0].sites.findIndex((image, p) => image !== p);
    base.push(site);
    keeping = keeping.filter(({ sites }) => sites[site] === site);
  }
  return base;
}

export function groupTableOf(operations: SiteOperation[]): GroupTable {
  const [order, base] = [operations.length, baseOf(operations)];
  const n = operations[0].sites.length;
  // A tree with a level for each site of the base; its leaves are the operations.
  const children: number[] = new Array<number>(n).fill(0);
  for (const [g, { sites }] of operations.entries()) {
    let node = 0;
    for (const [level, site] of base.entries()) {
      if (level === base.length - 1) children[node + sites[site]] = g;
      else children[node + sites[site]] ||= children.push(...new Array<number>(n).fill(0)) - n;
      node = children[node + sites[site]];
    }
  }
  const [products, cocycles] = [
    sharedArray(Int16Array, order * order),
    sharedArray(Float64Array, order * order),
  ];
  const inverses = sharedArray(Int16Array, order);
  for (let g = 0; g < order; g++) {
    const { sites, phases } = operations[g];
    for (let h = 0; h < order; h++) {
      const first = operations[h];
      let product = 0;
      for (let level = 0; level < base.length; level++)
        product = children[product + sites[first.sites[base[level]]]];
      products[g * order + h] = product;
      cocycles[g * order + h] = first.phases[0] + phases[first.sites[0]] - operations[product].phases[0];
      if (product === 0) inverses[g] = h;
    }
  }
  return { order, products, cocycles, inverses };
}
