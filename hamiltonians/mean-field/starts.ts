// Where the search for Hartree-Fock orbitals starts. The energy has many local minima, so there are several starts.
import { Random } from "../../solvers/runtime/random.ts";
import type { Filling } from "../determinants/determinant.ts";
import type { SiteTerms } from "../operators/site-terms.ts";
import type { Orbitals } from "./decoupling.ts";

const RANDOM_STARTS = 3;
/** The length of the noise on an orbital that starts on one site. Without it a start would keep its symmetry. */
const NOISE = 0.1;

/** The sites at an even and at an odd number of hops from the first. A bipartite cluster gives its sublattices. */
function evenAndOdd({ sites, hopping, imaginary }: SiteTerms): number[][] {
  const parities = new Map<number, number>();
  for (let root = 0; root < sites; root++) {
    if (parities.has(root)) continue;
    const reached = [root];
    parities.set(root, 0);
    for (const p of reached) {
      const sizeOf = (q: number): number =>
        q === p ? 0 : Math.hypot(hopping.up[p * sites + q], imaginary?.up[p * sites + q] ?? 0);
      const sizes = Array.from({ length: sites }, (_, q) => sizeOf(q));
      // Weak hoppings, as to second neighbours, would hide the sublattices.
      const least = Math.max(...sizes) / 2;
      for (const [q, size] of sizes.entries()) {
        if (size <= least || parities.has(q)) continue;
        parities.set(q, 1 - (parities.get(p) as number));
        reached.push(q);
      }
    }
  }
  return [0, 1].map((parity) => [...parities.keys()].filter((p) => parities.get(p) === parity));
}

/** So many sites, evenly spread over `first`, and over `second` once that is full. */
function spread(count: number, first: number[], second: number[]): number[] {
  const [full, open] = count > first.length ? [first, second] : [[], first];
  const rest = count - full.length;
  return [...full, ...Array.from({ length: rest }, (_, k) => open[Math.floor((k * open.length) / rest)])];
}

/** A spin density wave, a charge density wave, and then random orbitals. They are not yet orthonormal. */
export function* startsFor(terms: SiteTerms, { up, down }: Filling): Generator<Orbitals> {
  const [random, length] = [new Random(1), terms.sites * (terms.isComplex ? 2 : 1)];
  const noise = (): Float64Array =>
    new Float64Array(length).map(() => (NOISE * random.gaussian()) / Math.sqrt(length));
  const onSite = (site: number): Float64Array => noise().with(site, 1);
  const [larger, smaller] = evenAndOdd(terms).sort((a, b) => b.length - a.length);
  const [ofUp, ofDown] = up >= down ? [larger, smaller] : [smaller, larger];
  yield { up: spread(up, ofUp, ofDown).map(onSite), down: spread(down, ofDown, ofUp).map(onSite) };
  yield { up: spread(up, larger, smaller).map(onSite), down: spread(down, larger, smaller).map(onSite) };
  for (let k = 0; k < RANDOM_STARTS; k++)
    yield { up: Array.from({ length: up }, noise), down: Array.from({ length: down }, noise) };
}
