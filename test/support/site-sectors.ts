// Sectors of the site basis by plain projection. It shares no code with the product.
// A state maps determinants to [re, im].
import { eigenvalues } from "./dense.ts";
import { combine, ladder, overlap } from "./fock.ts";

const stringsOf = (count, end) =>
  count === 0
    ? [0]
    : Array.from({ length: end }, (_, top) =>
        stringsOf(count - 1, top).map((bits) => bits | (1 << top)),
      ).flat();

/** A determinant is up * 2^sites + down, so that up to 26 sites fit. */
export const determinantsOf = (sites, { up, down }) =>
  stringsOf(up, sites).flatMap((u) => stringsOf(down, sites).map((d) => u * 2 ** sites + d));

const split = (sites, key) => [Math.floor(key / 2 ** sites), key % 2 ** sites];

/** c†(to) c(from) on one string: [bits, sign], or null. */
function hop(bits, from, to) {
  const removed = ladder(bits, from, false);
  const added = removed && ladder(removed[0], to, true);
  return added && [added[0], added[1] * removed[1]];
}

/** From what a linear map makes of a determinant: a list of [up, down, re, im]. */
function mapped(sites, state, imagesOf) {
  const result = new Map();
  for (const [key, [a, b]] of state) {
    for (const [up, down, re, im] of imagesOf(split(sites, key))) {
      const image = up * 2 ** sites + down;
      const [x, y] = result.get(image) ?? [0, 0];
      result.set(image, [x + re * a - im * b, y + re * b + im * a]);
    }
  }
  return result;
}

export function applyTerms(terms, state) {
  const { sites, constant, hopping, imaginary, same, opposite, rest } = terms;
  return mapped(sites, state, (strings) => {
    const images = [];
    let diagonal = constant;
    for (const [spin, name] of ["up", "down"].entries()) {
      for (let p = 0; p < sites; p++) {
        for (let q = 0; q < sites && (strings[spin] >> p) & 1; q++) {
          const at = p * sites + q;
          if ((strings[spin] >> q) & 1) diagonal += same[name][at] / 2;
          if (spin === 0 && (strings[1] >> q) & 1) diagonal += opposite[at];
          const [re, im] = [hopping[name][at], imaginary?.[name][at] ?? 0];
          const found = (re || im) && hop(strings[spin], p, q);
          if (found) images.push([...strings.with(spin, found[0]), found[1] * re, found[1] * im]);
        }
      }
    }
    for (const { coefficient, imaginary: im, ladders } of rest) {
      const moved = [...strings];
      const sign = ladders.reduceRight((own, { orbital, spin, creates }) => {
        const [next, factor] = ladder(moved[+(spin === "down")], orbital, creates) ?? [0, 0];
        moved[+(spin === "down")] = next;
        return own * factor;
      }, 1);
      if (sign) images.push([...moved, sign * coefficient, sign * im]);
    }
    return [...images, [...strings, diagonal, 0]];
  });
}

export function applyOperation({ sites, phases }, state) {
  return mapped(sites.length, state, (strings) => {
    let turns = 0;
    const images = strings.map((bits) => {
      let image = 0;
      for (let p = sites.length - 1; p >= 0; p--) {
        if (!((bits >> p) & 1)) continue;
        const [next, sign] = ladder(image, sites[p], true);
        [image, turns] = [next, turns + phases[p] + (sign < 0 ? 0.5 : 0)];
      }
      return image;
    });
    return [[...images, Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)]];
  });
}

export const conjugated = (state) => new Map([...state].map(([key, [re, im]]) => [key, [re, -im]]));

export function projected({ operations, characters, conjugates, spinFlip }, state) {
  const images = operations.map((operation, g) => [
    1 / operations.length,
    -2 * Math.PI * characters[g],
    applyOperation(operation, conjugates[g] ? conjugated(state) : state),
  ]);
  const sum = combine(images);
  if (!spinFlip) return sum;
  const flipped = mapped(operations[0].sites.length, sum, ([up, down]) => [[down, up, spinFlip, 0]]);
  return combine([sum, flipped].map((part) => [0.5, 0, part]));
}

/** Orthonormal states whose real combinations make up the sector. A complex sector has two for each dimension. */
export function plainSectorBasis(filling, symmetry) {
  const isComplex = symmetry.isComplex || symmetry.conjugates.includes(true);
  const seen = new Set();
  return determinantsOf(symmetry.operations[0].sites.length, filling).flatMap((key) => {
    if (seen.has(key)) return [];
    const found = [];
    for (const value of isComplex
      ? [
          [1, 0],
          [0, 1],
        ]
      : [[1, 0]]) {
      const image = projected(symmetry, new Map([[key, value]]));
      for (const member of image.keys()) seen.add(member);
      const rest = combine([[1, 0, image], ...found.map((known) => [-overlap(known, image), 0, known])]);
      const norm = Math.sqrt(overlap(rest, rest));
      if (norm > 1e-7) found.push(combine([[1 / norm, 0, rest]]));
    }
    return found;
  });
}

/** The levels of a sector, rising, each once. */
export function plainSectorLevels(terms, filling, symmetry) {
  const basis = plainSectorBasis(filling, symmetry);
  const holders = new Map();
  for (const [i, state] of basis.entries())
    for (const [key, value] of state) holders.set(key, [...(holders.get(key) ?? []), [i, value]]);
  const matrix = basis.map((state) => {
    const row = new Float64Array(basis.length);
    for (const [key, [a, b]] of applyTerms(terms, state))
      for (const [i, [re, im]] of holders.get(key) ?? []) row[i] += re * a + im * b;
    return row;
  });
  const levels = basis.length === 0 ? [] : eigenvalues(matrix);
  return symmetry.isComplex ? levels.filter((_, k) => k % 2 === 0) : levels;
}

/** The levels of the whole space. */
export const plainLevels = (terms, filling) =>
  plainSectorLevels(terms, filling, {
    operations: [
      { sites: Int32Array.from({ length: terms.sites }, (_, p) => p), phases: new Float64Array(terms.sites) },
    ],
    characters: [0],
    conjugates: [false],
    spinFlip: 0,
    isComplex: terms.imaginary !== null,
  });
