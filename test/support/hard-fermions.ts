// Hubbard models and molecules whose ground state is easy to miss, with their exact spectra.
import { range } from "./draws.ts";
import { bitCount, ladder } from "./fock.ts";
import { fcidumpOf } from "./molecules.ts";
import { siteHamiltonian, siteLattice } from "./site-basis.ts";
import { hermitianSpectrum, spectrumOf } from "./spectrum.ts";

const sum = (n, term) => range(n).reduce((total, i) => total + term(i), 0);

/** H = Σ (h_pq - ½ Σ_r (pr|rq)) E_pq + ½ Σ (pq|rs) E_pq E_rs, on all determinants. */
function integralSpectrum({ n, up, down, h, g, constant = 0 }) {
  const strings = (count) => range(2 ** n).filter((bits) => bitCount(bits) === count);
  const downs = strings(down);
  const determinants = strings(up).flatMap((a) => downs.map((b) => a | (b << n)));
  const place = new Map(determinants.map((bits, j) => [bits, j]));
  const pairs = range(n).flatMap((p) => range(n).map((q) => [p, q]));
  const one = pairs.map(([p, q]) => h(p, q) - sum(n, (r) => g(p, r, r, q)) / 2);
  const two = pairs.map(([p, q]) => pairs.map(([r, s]) => g(p, q, r, s) / 2));
  const moves = determinants.map((bits) =>
    [0, n].flatMap((spin) =>
      pairs.flatMap(([p, q], pair) => {
        const emptied = ladder(bits, spin + q, false);
        const filled = emptied && ladder(emptied[0], spin + p, true);
        return filled ? [{ pair, to: place.get(filled[0]), sign: emptied[1] * filled[1] }] : [];
      }),
    ),
  );
  return spectrumOf(
    moves.map((own, j) => {
      const column = new Float64Array(moves.length);
      column[j] = constant;
      for (const { pair, to, sign } of own) {
        column[to] += sign * one[pair];
        for (const next of moves[to]) column[next.to] += sign * next.sign * two[next.pair][pair];
      }
      return column;
    }),
  );
}

function graphSpectrum({ sites, bonds, siteEnergies = [], up, down, U }) {
  const h = range(sites).map((p) => range(sites).map((q) => (p === q ? (siteEnergies[p] ?? 0) : 0)));
  for (const [p, q, t = 1] of bonds) h[p][q] = h[q][p] = -t;
  const g = (p, q, r, s) => (p === q && q === r && r === s ? U : 0);
  return integralSpectrum({ n: sites, up, down, h: (p, q) => h[p][q], g });
}

const weakU = (draw) => draw.pick(1, 1, 1, -1) * draw.real(0.5, 6);
const strongU = (draw) =>
  draw.chance(0.25) ? -draw.logarithmic(6, 100) : draw.logarithmic(6, draw.pick(100, 1e4, 1e4));
const anyU = (draw) => draw.pick(weakU, strongU)(draw);

// biome-ignore format: one list
const CELLS = [
  [6], [7], [7], [8], [9], [10], [3, 2], [4, 2], [2, 4], [5, 2], [3, 3],
  [[2, 2], [2, -2]], [[3, 1], [-1, 2]], [[3, 1], [0, 2]], [[3, 1], [-1, 3]],
];

const periodic = (drawU) => (draw, sizes) => {
  const lattice = draw.pick(...CELLS);
  const isComplex = draw.chance(0.2);
  const twist = lattice.map(() => (isComplex ? draw.real(-0.5, 0.5) : draw.pick(0, 0, 0.5)));
  // A complex reference is diagonalised at twice its size.
  const fitting = isComplex ? sizes.map((size) => Math.min(size, 330)) : sizes;
  const filling = draw.filling(siteLattice({ lattice }).sites.length, fitting);
  const model = { lattice, ...filling, U: drawU(draw), tPrime: draw.pick(0, 0, draw.real(-0.6, 0.6)), twist };
  return { model, spectrum: () => hermitianSpectrum(siteHamiltonian(model)) };
};

const chainBonds = (from, to) => range(to - from - 1).map((i) => [from + i, from + i + 1]);

/** An open chain or ladder with a barrier or a well in its middle, and mirror symmetry or nearly so. */
function barrier(draw, sizes) {
  const legs = draw.pick(1, 1, 2);
  const length = legs === 1 ? draw.integer(6, 12) : draw.integer(3, 5);
  const [sites, margin] = [legs * length, draw.integer(1, (length - 1) >> 1)];
  const height = draw.pick(1, 1, 1, -1) * draw.logarithmic(3, 100);
  const tilt = draw.pick(0, draw.logarithmic(1e-7, 1e-2));
  const siteEnergies = range(sites)
    .map((site) => Math.floor(site / legs))
    .map((x) => (x < margin ? tilt : x < length - margin ? height : 0));
  const bonds = range(sites).flatMap((site) => [
    ...(site + legs < sites ? [[site, site + legs]] : []),
    ...(site % legs === 1 ? [[site - 1, site]] : []),
  ]);
  const rest = { siteEnergies, ...draw.filling(sites, sizes), U: anyU(draw) };
  return {
    model: { lattice: legs === 1 ? [length] : [legs, length], boundary: "open", ...rest },
    spectrum: () => graphSpectrum({ sites, bonds, ...rest }),
  };
}

function graph(draw, sizes, shape) {
  const model = { ...shape, ...draw.filling(shape.sites, sizes), U: anyU(draw) };
  return { model, spectrum: () => graphSpectrum(model) };
}

/** A chain with random chords. */
const cluster = (draw, from, to) => [
  ...chainBonds(from, to),
  ...range(to).flatMap((p) =>
    range(to).flatMap((q) => (p >= from && q > p + 1 && draw.chance(0.25) ? [[p, q]] : [])),
  ),
];

function weakLink(draw, sizes) {
  const half = draw.integer(3, 5);
  const left = cluster(draw, 0, half);
  const isTwin = draw.chance(0.6);
  const sites = half + (isTwin ? half : draw.integer(3, 4));
  const right = isTwin ? left.map((bond) => bond.map((p) => sites - 1 - p)) : cluster(draw, half, sites);
  const bonds = [...left, [half - 1, half, draw.logarithmic(1e-6, 1e-2)], ...right];
  return graph(draw, sizes, { sites, bonds });
}

function disconnected(draw, sizes) {
  const sites = draw.integer(6, 9);
  const cut = draw.integer(2, sites - 3);
  const bonds = [...cluster(draw, 0, cut), ...cluster(draw, cut, sites - draw.pick(0, 0, 1))];
  const siteEnergies = range(sites).map(() => draw.pick(0, 0, 0.5, 2, draw.real(-2, 2)));
  return graph(draw, sizes, { sites, bonds, siteEnergies });
}

function star(draw, sizes) {
  const sites = draw.integer(6, 9);
  const spread = draw.pick(0, 0, 1e-4, 0.3);
  const bonds = range(sites - 1).map((leaf) => [0, leaf + 1, 1 + spread * draw.real(-1, 1)]);
  return graph(draw, sizes, { sites, bonds });
}

/** One value for each set of equal integrals, and none that the irreps forbid. */
function molecule(draw, sizes, irreps, oneBody, twoBody) {
  const known = new Map();
  const once = (integral, key, ...orbitals) => {
    const isAllowed = orbitals.reduce((product, p) => product ^ (irreps[p] - 1), 0) === 0;
    if (!known.has(key)) known.set(key, isAllowed ? integral(...orbitals) : 0);
    return known.get(key);
  };
  const pair = (p, q) => `${Math.min(p, q)} ${Math.max(p, q)}`;
  const h = (p, q) => once(oneBody, pair(p, q), p, q);
  const g = (p, q, r, s) => once(twoBody, [pair(p, q), pair(r, s)].sort().join(), p, q, r, s);
  const n = irreps.length;
  const filling = draw.filling(n, sizes, ({ up, down }) => up - down <= 1 && Math.abs(up + down - n) <= 2);
  const own = { n, irreps, ...filling, constant: draw.real(-10, 10) };
  const text = fcidumpOf({ ...own, h: (_, p, q) => h(p, q), g: (_, __, ...orbitals) => g(...orbitals) });
  return { file: { key: "fcidump", text }, spectrum: () => integralSpectrum({ ...own, h, g }) };
}

const orbitalCount = (draw, [least, most]) => (most < 225 ? 5 : least > 400 ? 7 : draw.pick(6, 6, 6, 7));

function weakMolecule(draw, sizes) {
  const groupOrder = draw.pick(1, 1, 2, 4);
  const irreps = range(orbitalCount(draw, sizes)).map(() => draw.integer(1, groupOrder));
  const [spacing, coupling] = [draw.real(0.3, 1), draw.logarithmic(0.005, 0.08)];
  const noise = () => coupling * draw.real(-1, 1);
  const coulomb = (p, q, r, s) =>
    p === q && r === s ? (p === r ? 0.6 : 0.45) : p === r && q === s ? 0.04 : 0;
  const h = (p, q) => noise() + (p === q ? spacing * p - 3 : 0);
  return molecule(draw, sizes, irreps, h, (...orbitals) => noise() + coulomb(...orbitals));
}

/** Hückel's orbitals of a chain or a ring, each with its irrep under the mirror. */
function hueckelOrbitals(n, isRing) {
  return range(n).map((k) => {
    const wave = (p) =>
      isRing
        ? (k % 2 ? Math.sin : Math.cos)((2 * Math.PI * Math.ceil(k / 2) * (p + 0.5)) / n)
        : Math.sin((Math.PI * (k + 1) * (p + 1)) / (n + 1));
    const norm = Math.hypot(...range(n).map(wave));
    return { irrep: 1 + (k % 2), coefficients: range(n).map((p) => wave(p) / norm) };
  });
}

/** Atoms far apart, whose direct exchange K competes with the superexchange 2t² / U. */
const stretched = (isLocalised) => (draw, sizes) => {
  const n = orbitalCount(draw, sizes);
  const [isRing, t, spacing] = [draw.chance(0.5), draw.logarithmic(2e-3, 0.1), draw.real(3, 8)];
  const exchange = draw.pick(0, draw.real(0, 6)) * t * t;
  const distance = (p, q) => Math.min(Math.abs(p - q), isRing ? n - Math.abs(p - q) : n);
  const coulomb = (p, q) => 1 / Math.hypot(1.3, spacing * distance(p, q));
  const attraction = (p) => -0.47 - sum(n, (q) => (q === p ? 0 : coulomb(p, q)));
  const h = (p, q) => (p === q ? attraction(p) : distance(p, q) === 1 ? -t : 0);
  const isExchange = (p, q, r, s) => distance(p, q) === 1 && ((p === r && q === s) || (p === s && q === r));
  const g = (p, q, r, s) => (p === q && r === s ? coulomb(p, r) : isExchange(p, q, r, s) ? exchange : 0);
  if (isLocalised) return molecule(draw, sizes, new Array(n).fill(1), h, g);
  const [orbitals, isSymmetric] = [hueckelOrbitals(n, isRing), draw.chance(0.5)];
  const along = (k, term) => sum(n, (p) => orbitals[k].coefficients[p] * term(p));
  return molecule(
    draw,
    sizes,
    orbitals.map(({ irrep }) => (isSymmetric ? irrep : 1)),
    (a, b) => along(a, (p) => along(b, (q) => h(p, q))),
    (a, b, c, d) => along(a, (p) => along(b, (q) => along(c, (r) => along(d, (s) => g(p, q, r, s))))),
  );
};

export const HARD_FERMIONS = {
  "lattice, weak U": periodic(weakU),
  "lattice, strong U": periodic(strongU),
  barrier,
  "weak link": weakLink,
  disconnected,
  star,
  "weak molecule": weakMolecule,
  "stretched, localised": stretched(true),
  "stretched, delocalised": stretched(false),
};
