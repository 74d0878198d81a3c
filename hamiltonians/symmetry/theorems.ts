// Theorems by which the ground state of one filling is unique, and has amplitudes of known signs.
// E. H. Lieb, Phys. Rev. Lett. 62, 1201 (1989), has two. The third is Perron and Frobenius's. Those for spins are in spin/marshall.ts.
import type { Determinant, Filling } from "../determinants/determinant.ts";
import { permute } from "../determinants/strings.ts";
import type { SiteTerms } from "../operators/site-terms.ts";

export const THEOREMS = ["lieb", "perron-frobenius", "marshall", "lieb-mattis"] as const;
export type Theorem = (typeof THEOREMS)[number];

export interface KnownSigns {
  theorem: Theorem;
  /** A determinant on sites whose amplitude in the ground state is not zero. */
  determinant: Determinant;
  /** The sign of that amplitude, and of its images' under any symmetry. The up electrons are created first. */
  signOf(determinant: Determinant): number;
}

/** By site, those that a hopping leads to. */
type Graph = number[][];

const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, i) => from + i);

const productOver = (string: number[], signs: number[]): number =>
  string.reduce((product, site) => product * signs[site], 1);

function graphOf(hopping: Float64Array, sites: number): Graph {
  const all = range(0, sites);
  return all.map((p) => all.filter((q) => q !== p && hopping[p * sites + q] !== 0));
}

/** ±1 by site, with the product `bondSign` on each bond. Null if there are no such signs, or if the graph is cut. */
export function gaugeOf(graph: Graph, bondSign: (p: number, q: number) => number): number[] | null {
  const signs = graph.map((_, site): number => (site === 0 ? 1 : 0));
  const reached = [0];
  for (const p of reached) {
    for (const q of graph[p]) {
      const wanted = signs[p] * bondSign(p, q);
      if (wanted === 0 || signs[q] === -wanted) return null;
      if (signs[q] === 0) reached.push(q);
      signs[q] = wanted;
    }
  }
  return reached.length === graph.length ? signs : null;
}

/** Lieb's first: with U < 0 and up = down, the amplitudes are a positive definite matrix of up by down strings. */
function liebAttractive(graph: Graph, U: number[], { up, down }: Filling): KnownSigns | null {
  if (up !== down || !U.every((own) => own < 0) || !gaugeOf(graph, () => 1)) return null;
  return { theorem: "lieb", determinant: { up: range(0, up), down: range(0, up) }, signOf: () => 1 };
}

/**
 * Lieb's second: at half filling, whatever Sz, exchanging the down electrons with their holes leads to the first.
 * Where all sites are singly occupied, that leaves Marshall's sign, times the sign of sorting the electrons by site.
 */
function liebRepulsive(graph: Graph, U: number[], energies: number[], filling: Filling): KnownSigns | null {
  const [{ up, down }, sites] = [filling, graph.length];
  const isUniform = [U, energies].every((values) => values.every((value) => value === values[0]));
  const sublattices = up + down === sites && U[0] > 0 && isUniform && gaugeOf(graph, () => -1);
  if (!sublattices) return null;
  const signs = sublattices.map((sign, site) => (site % 2 ? -sign : sign));
  return {
    theorem: "lieb",
    determinant: { up: range(0, up), down: range(up, sites) },
    signOf: (determinant) => productOver(determinant.up, signs),
  };
}

function lieb(terms: SiteTerms, filling: Filling): KnownSigns | null {
  const { sites, hopping, same, opposite, areSpinsAlike } = terms;
  const isOnSite = opposite.every((value, pair) => value === 0 || pair % (sites + 1) === 0);
  if (!areSpinsAlike || !isOnSite || same.up.some(Boolean)) return null;
  const [U, energies] = [opposite, hopping.up].map((table) =>
    range(0, sites).map((p) => table[p * (sites + 1)]),
  );
  const graph = graphOf(hopping.up, sites);
  return liebAttractive(graph, U, filling) ?? liebRepulsive(graph, U, energies, filling);
}

/** By site, its place along a chain or around a ring. On any other graph the sites keep their order. */
function placesOf(graph: Graph): Int32Array {
  const start = graph.findIndex((neighbours) => neighbours.length < 2);
  const walk = new Set([Math.max(0, start)]);
  for (const site of walk) walk.add(graph[site].find((next) => !walk.has(next)) ?? site);
  const places = Int32Array.from(graph.keys());
  if (walk.size === graph.length && graph.every((neighbours) => neighbours.length <= 2))
    for (const [place, site] of [...walk].entries()) places[site] = place;
  return places;
}

/** Signs for the strings of one spin that make every hop negative. Null if there are none, or if the graph is cut. */
function stringSigns(
  hopping: Float64Array,
  sites: number,
  electrons: number,
): ((string: number[]) => number) | null {
  if (electrons === 0 || electrons === sites) return () => 1;
  const graph = graphOf(hopping, sites);
  const places = placesOf(graph);
  // A hop costs a sign for each electron that it passes, so their number must be the same in every string.
  const gauge = gaugeOf(graph, (p, q) => {
    const between = Math.abs(places[p] - places[q]) - 1;
    const [least, most] = [Math.max(0, between - (sites - 1 - electrons)), Math.min(between, electrons - 1)];
    return least === most ? -Math.sign(hopping[p * sites + q]) * (-1) ** least : 0;
  });
  if (!gauge) return null;
  return (string) =>
    productOver(string, gauge) * (-1) ** permute(Int32Array.from(string), places, new Int32Array(electrons));
}

/** If hops join all determinants, and each is negative in some gauge, all amplitudes are positive in it. The diagonal is free. */
function perronFrobenius({ sites, hopping }: SiteTerms, { up, down }: Filling): KnownSigns | null {
  const ofUp = stringSigns(hopping.up, sites, up);
  const ofDown = ofUp && stringSigns(hopping.down, sites, down);
  if (!ofUp || !ofDown) return null;
  return {
    theorem: "perron-frobenius",
    determinant: { up: range(0, up), down: range(0, down) },
    signOf: (determinant) => ofUp(determinant.up) * ofDown(determinant.down),
  };
}

/** Null unless every premise of a theorem holds exactly. */
export function knownSignsOf(terms: SiteTerms, filling: Filling): KnownSigns | null {
  if (terms.isComplex || terms.rest.length > 0) return null;
  return lieb(terms, filling) ?? perronFrobenius(terms, filling);
}
