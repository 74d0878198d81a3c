// The Fourier transform of one electron, ψ(k) = Σ exp(-ik·r) ψ(r) / √sites, as a product of rotations of two orbitals.
// A rotation acts on a string of many electrons as simply as on one, so the product transforms strings too.
//
// The rotations follow a chain of subgroups of the translations, as in a fast Fourier transform. Each link of prime
// index p mixes blocks of p orbitals, and Givens' elimination takes such a block apart.
import { binomial } from "../../determinants/ranking.ts";
import type { Lattice } from "../../lattices/lattice.ts";
import { Sites } from "../../lattices/sites.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";

/** x(first) becomes cosine · x(first) + s · x(second), and x(second) becomes cosine · x(second) - s* · x(first). */
export interface Rotation {
  first: number;
  second: number;
  cosine: number;
  /** The two parts of s. */
  re: number;
  im: number;
}

export interface Fourier {
  rotations: Rotation[];
  /** After them each orbital holds one plane wave, up to a phase. */
  toWaves: SiteOperation;
}

/** An entry below this size has been eliminated. */
const VANISHED = 1e-9;

/** By orbital, the phase k·r / 2π of its plane wave at each site. */
export function waveTurns(lattice: Lattice): Float64Array[] {
  const { positions } = new Sites(lattice.cell);
  return lattice.momenta.map((_, k) => {
    const turns = lattice.turns(k);
    return Float64Array.from(positions, (r) => r.reduce((sum, value, axis) => sum + value * turns[axis], 0));
  });
}

function leastFactor(count: number): number {
  let factor = 2;
  while (count % factor !== 0) factor++;
  return factor;
}

/** A link of prime index p takes (p - 1) / 2 rotations for each site. */
function rotationCount(sites: number): number {
  let count = 0;
  for (let left = sites; left > 1; left /= leastFactor(left)) count += (sites * (leastFactor(left) - 1)) / 2;
  return count;
}

/** A rotation mixes the strings that differ in which one of its two orbitals they hold. */
export const pairsInRotation = (sites: number, electrons: number): number =>
  binomial(sites - 2, electrons - 1);

export const pairsInTransform = (sites: number, electrons: number): number =>
  rotationCount(sites) * pairsInRotation(sites, electrons);

/** For each subgroup of the chain, the least site in the coset of each site. */
function* cosetChain(sites: Sites): Generator<number[]> {
  const { positions } = sites;
  // A site stands for the translation that leads to it from the first, which in a tilted cell need not be the origin.
  const offsets = positions.map((r) => r.map((value, axis) => value - positions[0][axis]));
  const sum = (site: number, step: number): number => sites.step(site, offsets[step]).to;
  let cosets = [...positions.keys()];
  for (let outside = 1; outside > 0; outside = cosets.findIndex((coset) => coset > 0)) {
    if (outside === positions.length) return;
    const multiples = [0];
    for (let next = outside; cosets[next] > 0; next = sum(next, outside)) multiples.push(next);
    const stride = multiples.length / leastFactor(multiples.length);
    const steps = multiples.filter((_, i) => i % stride === 0);
    const finer = cosets;
    cosets = finer.map((_, site) => Math.min(...steps.map((step) => finer[sum(site, step)])));
    yield cosets;
  }
}

/** A column of what is left of the transform, with the real part of row k at 2k and the imaginary one after it. */
type Column = Float64Array;

const sizeAt = (column: Column, k: number): number => Math.hypot(column[2 * k], column[2 * k + 1]);

const firstRowOf = (column: Column): number => column.findIndex((part) => Math.abs(part) > VANISHED) >> 1;

/** Takes the rotation out of the two columns that leaves the second one nothing in row k. */
function eliminate(columns: Column[], first: number, second: number, k: number): Rotation {
  const [a, b] = [columns[first], columns[second]];
  const [size, length] = [sizeAt(a, k), Math.hypot(sizeAt(a, k), sizeAt(b, k))];
  const [u, v] = size > 0 ? [a[2 * k] / size, a[2 * k + 1] / size] : [1, 0];
  const cosine = size / length;
  const re = (b[2 * k] * u + b[2 * k + 1] * v) / length;
  const im = (b[2 * k + 1] * u - b[2 * k] * v) / length;
  for (let at = 0; at < a.length; at += 2) {
    const [aRe, aIm, bRe, bIm] = [a[at], a[at + 1], b[at], b[at + 1]];
    a[at] = cosine * aRe + re * bRe + im * bIm;
    a[at + 1] = cosine * aIm + re * bIm - im * bRe;
    b[at] = cosine * bRe - re * aRe + im * aIm;
    b[at + 1] = cosine * bIm - re * aIm - im * aRe;
  }
  return { first, second, cosine, re, im };
}

/** The rows of a block are multiples of as many orthogonal ones as it has columns, so each column keeps one kind. */
function splitBlock(columns: Column[], block: number[]): Rotation[] {
  return block.flatMap((first, i) => {
    const k = firstRowOf(columns[first]);
    return block.slice(i + 1).map((second) => eliminate(columns, first, second, k));
  });
}

export function fourierOf(lattice: Lattice): Fourier {
  const [waves, orbitals] = [waveTurns(lattice), [...lattice.momenta.keys()]];
  const columns = orbitals.map((site) =>
    new Float64Array(2 * orbitals.length).map(
      (_, at) =>
        (at & 1 ? Math.sin : Math.cos)(-2 * Math.PI * waves[at >> 1][site]) / Math.sqrt(waves.length),
    ),
  );
  const rotations = [...cosetChain(new Sites(lattice.cell))].flatMap((cosets) => {
    const blocks = Map.groupBy(orbitals, (p) => `${cosets[p]} ${firstRowOf(columns[p])}`);
    return [...blocks.values()].flatMap((block) => splitBlock(columns, block));
  });
  const sites = Int32Array.from(columns, firstRowOf);
  const phases = Float64Array.from(
    sites,
    (k, p) => Math.atan2(columns[p][2 * k + 1], columns[p][2 * k]) / (2 * Math.PI),
  );
  return { rotations, toWaves: { sites, phases } };
}
