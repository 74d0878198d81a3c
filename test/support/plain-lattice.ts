// Any lattice of a config, written down from the manual's formulas with no symmetry. It shares no code with the product.
import { eigenvalues } from "./dense.ts";
import { bitCount, ladder } from "./fock.ts";
import { siteLattice } from "./site-basis.ts";

export const range = (length, first = 0) => Array.from({ length }, (_, i) => first + i);
export const grid = (dimensions, values) =>
  range(dimensions).reduce(
    (points) => points.flatMap((point) => values.map((value) => [...point, value])),
    [[]],
  );
const zeros = (n) => range(n).map(() => new Array(n).fill(0));
const along = (rows, weights) =>
  rows[0].map((_, axis) => rows.reduce((sum, row, i) => sum + weights[i] * row[axis], 0));
export const cellOf = (lattice) =>
  Array.isArray(lattice[0]) ? lattice : lattice.map((side, i) => lattice.map((_, j) => (i === j ? side : 0)));

// biome-ignore format: one table
export const HEXAGONAL = [[1, 0], [0.5, Math.sqrt(0.75)]];
// biome-ignore format: one table
export const POSITIONS = { triangular: [[0, 0]], honeycomb: [[0, 0], [1 / 3, 1 / 3]], kagome: [[0, 0], [0.5, 0], [0, 0.5]] };
/** The squared lengths of the nearest bonds and of the next. */
const SHELLS = { triangular: [1, 3], honeycomb: [1 / 3, 1], kagome: [1 / 4, 3 / 4] };

/** A geometry's unit cell has each bond in both directions, with half of its couplings. */
function geometryCell({ lattice, geometry = "cubic", t = 1, tPrime = 0, V = 0, VPrime = 0 }) {
  const isCubic = geometry === "cubic";
  const vectors = isCubic ? cellOf(lattice.map(() => 1)) : HEXAGONAL;
  const positions = POSITIONS[geometry] ?? [lattice.map(() => 0)];
  const isLive = lattice.map(
    (_, axis) => !isCubic || !cellOf(lattice).some((side) => Math.hypot(...side) === 1 && side[axis] !== 0),
  );
  const shells = SHELLS[geometry] ?? [1, isLive.filter(Boolean).length === 1 ? 4 : 2];
  const bonds = grid(2, range(positions.length)).flatMap(([from, to]) =>
    grid(lattice.length, range(5, -2)).flatMap((cell) => {
      const step = along(
        vectors,
        cell.map((value, i) => value + positions[to][i] - positions[from][i]),
      );
      const shell = shells.findIndex((square) => Math.abs(Math.hypot(...step) ** 2 - square) < 1e-9);
      if (shell < 0 || cell.some((value, axis) => value !== 0 && !isLive[axis])) return [];
      return { from, to, cell, t: [t, tPrime][shell] / 2, V: [V, VPrime][shell] / 2 };
    }),
  );
  return { vectors, positions, hoppings: bonds, interactions: bonds };
}

/** The unit cells of the cluster, the first integer fastest. */
export const cellsOf = (lattice) =>
  siteLattice({ lattice, t: 0 }).sites.sort((a, b) => a.map((value, i) => value - b[i]).findLast(Boolean));

/**
 * The couplings of a lattice's `[model]`, by site. `real[q][p]` + i `imaginary[q][p]` stands before c†(q) c(p).
 * An interaction has the `turns` by which the twist takes its c†(b) back.
 */
export function plainCouplings(model) {
  const { lattice, boundary = "periodic", twist = [] } = model;
  const { positions, energies, U, hoppings = [], interactions = [] } = model.unitCell ?? geometryCell(model);
  const [cells, orbitals] = [cellsOf(lattice), positions.length];
  const sides = lattice.map((_, i) => (Array.isArray(boundary) ? boundary[i] : boundary));
  const isDropped = (i) =>
    !model.unitCell && !POSITIONS[model.geometry] && Math.hypot(...cellOf(lattice)[i]) === 1;
  const turnsOf = (i) => (isDropped(i) ? 0 : (twist[i] ?? 0) + (sides[i] === "antiperiodic" ? 0.5 : 0));
  const images = new Map(
    grid(lattice.length, range(7, -3)).flatMap((windings) => {
      const shift = along(cellOf(lattice), windings);
      return cells.map((cell, home) => [
        cell.map((value, axis) => value + shift[axis]).join(),
        { home, windings },
      ]);
    }),
  );
  const folded = (bonds) =>
    bonds.flatMap((bond) =>
      cells.flatMap((cell, start) => {
        const { home, windings } = images.get(
          cell.map((value, axis) => value + (bond.cell?.[axis] ?? 0)).join(),
        );
        if (windings.some((count, i) => count !== 0 && sides[i] === "open" && !isDropped(i))) return [];
        const turns = windings.reduce((sum, count, i) => sum + count * turnsOf(i), 0);
        return { ...bond, a: start * orbitals + bond.from, b: home * orbitals + bond.to, turns };
      }),
    );
  const sites = cells.length * orbitals;
  const [real, imaginary] = [zeros(sites), zeros(sites)];
  for (const i of range(sites)) real[i][i] = (energies?.[i % orbitals] ?? 0) + (model.siteEnergies?.[i] ?? 0);
  for (const { a, b, t, turns } of folded(hoppings)) {
    const [re, im = 0] = [t].flat();
    const [size, angle] = [-Math.hypot(re, im), Math.atan2(im, re) - 2 * Math.PI * turns];
    real[b][a] += size * Math.cos(angle);
    real[a][b] += size * Math.cos(angle);
    imaginary[b][a] += size * Math.sin(angle);
    imaginary[a][b] -= size * Math.sin(angle);
  }
  return {
    sites,
    real,
    imaginary,
    U: range(sites).map((i) => model.siteU?.[i] ?? U?.[i % orbitals] ?? model.U),
    interactions: folded(interactions).map(({ a, b, V = 0, J = 0, turns }) => ({ a, b, V, J, turns })),
  };
}

/** H as terms [re, im, ladders], each ladder a [mode, creates]. The mode of a down electron is sites + its site. */
function plainTerms({ sites, real, imaginary, U, interactions }) {
  const move = (to, from) => [
    [to, true],
    [from, false],
  ];
  const both = (p, q) => [...move(p, p), ...move(q, q)];
  const withAdjoint = (re, im, ladders) => [
    [re, im, ladders],
    [re, -im, ladders.map(([mode, creates]) => [mode, !creates]).reverse()],
  ];
  const spins = [0, sites];
  return [
    ...grid(2, range(sites)).flatMap(([q, p]) =>
      spins.map((s) => [real[q][p], imaginary[q][p], move(q + s, p + s)]),
    ),
    ...U.map((own, i) => [own, 0, both(i, i + sites)]),
    ...interactions.flatMap(({ a, b, V, J, turns }) => [
      ...grid(2, spins).map(([s, r]) => [s === r ? V - J : V, 0, both(a + s, b + r)]),
      ...withAdjoint(-J, 0, [...move(a, a + sites), ...move(b + sites, b)]),
      ...withAdjoint(J * Math.cos(4 * Math.PI * turns), J * Math.sin(4 * Math.PI * turns), [
        [a, true],
        ...move(a + sites, b + sites),
        [b, false],
      ]),
    ]),
  ].filter(([re, im]) => re !== 0 || im !== 0);
}

/** Of terms as above, on at most 15 sites. A determinant is its up bits, and above them its down bits. */
export function matrixOfTerms(terms, sites, { up, down }) {
  const stringsOf = (count) => range(2 ** sites).filter((bits) => bitCount(bits) === count);
  const downs = stringsOf(down);
  const determinants = stringsOf(up).flatMap((low) => downs.map((high) => low | (high << sites)));
  const indexOf = new Map(determinants.map((bits, j) => [bits, j]));
  const [real, imaginary] = [zeros(determinants.length), zeros(determinants.length)];
  for (const [j, start] of determinants.entries()) {
    for (const [re, im, ladders] of terms) {
      let [bits, sign] = [start, 1];
      for (let k = ladders.length - 1; k >= 0 && sign !== 0; k--) {
        const [next, factor] = ladder(bits, ...ladders[k]) ?? [0, 0];
        [bits, sign] = [next, sign * factor];
      }
      if (sign === 0) continue;
      real[indexOf.get(bits)][j] += sign * re;
      imaginary[indexOf.get(bits)][j] += sign * im;
    }
  }
  return { real, imaginary, determinants, sites };
}

export function plainHamiltonian(model) {
  const couplings = plainCouplings(model);
  return matrixOfTerms(plainTerms(couplings), couplings.sites, model);
}

/** The lowest `count` levels of the whole space, each as often as it occurs. */
export const plainSpectrum = (model, count = Number.POSITIVE_INFINITY) =>
  levelsOf(plainHamiltonian(model), count);

export function levelsOf({ real, imaginary }, count = Number.POSITIVE_INFINITY) {
  if (imaginary.every((row) => row.every((value) => Math.abs(value) < 1e-13)))
    return eigenvalues(real, count);
  // A + iB has the levels of [[A, -B], [B, A]], which has each twice.
  const doubled = [
    ...real.map((row, i) => [...row, ...imaginary[i].map((value) => -value)]),
    ...real.map((row, i) => [...imaginary[i], ...row]),
  ];
  return eigenvalues(doubled, 2 * count).filter((_, k) => k % 2 === 0);
}

/** The matrix of a sum as the product writes its terms, worked out ladder by ladder. */
export const matrixOfMonomials = (terms, sites, filling) =>
  matrixOfTerms(
    terms.map(({ coefficient, imaginary, ladders }) => [
      coefficient,
      imaginary,
      ladders.map(({ orbital, spin, creates }) => [orbital + (spin === "up" ? 0 : sites), creates]),
    ]),
    sites,
    filling,
  );
