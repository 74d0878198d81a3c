// Spectra from the manual's formulas, by diagonalising whole spaces. It shares no code with the product.
import { EigenvalueDecomposition, inverse } from "ml-matrix";
import { ladder } from "./fock.ts";
import { fockMatrix } from "./molecules.ts";
import { cellOf, cellsOf, grid, HEXAGONAL, POSITIONS, plainHamiltonian, range } from "./plain-lattice.ts";

/** Each state is its real part followed by its imaginary part. A complex H gives ψ and iψ, which are `copies`. */
export function diagonalised({ determinants, real, imaginary = [] }) {
  const isReal = imaginary.every((row) => row.every((value) => Math.abs(value) < 1e-14));
  const matrix = isReal
    ? real
    : [
        ...real.map((row, i) => [...row, ...imaginary[i].map((value) => -value)]),
        ...real.map((row, i) => [...imaginary[i], ...row]),
      ];
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  const zeros = isReal ? determinants.map(() => 0) : [];
  const states = realEigenvalues.map((_, k) => [...eigenvectorMatrix.getColumn(k), ...zeros]);
  return { determinants, energies: realEigenvalues, states, copies: isReal ? 1 : 2 };
}

/** Terms are [re, im, ladders], and the last ladder acts first. */
function applied(terms, state, from, to) {
  const [n, m] = [from.length, to.length];
  const out = new Array(2 * m).fill(0);
  for (const [j, start] of from.entries()) {
    for (const [re, im, ladders] of terms) {
      let [bits, sign] = [start, 1];
      for (const step of ladders.toReversed()) {
        const [next, factor] = ladder(bits, ...step) ?? [0, 0];
        [bits, sign] = [next, sign * factor];
      }
      if (sign === 0) continue;
      const i = to.indexOf(bits);
      out[i] += sign * (re * state[j] - im * state[n + j]);
      out[m + i] += sign * (re * state[n + j] + im * state[j]);
    }
  }
  return out;
}

function overlap(left, right) {
  const n = left.length / 2;
  let [re, im] = [0, 0];
  for (let j = 0; j < n; j++) {
    re += left[j] * right[j] + left[n + j] * right[n + j];
    im += left[j] * right[n + j] - left[n + j] * right[j];
  }
  return [re, im];
}

/** `poles(operator, waves)` takes lists of [re, im] by site. `gap` lies above the lowest level of `start`, by default H. */
export function plainSystem(sites, { up, down }, matrixAt, start?) {
  const known = new Map();
  const at = (ups, downs) => {
    if (Math.min(ups, downs) < 0 || Math.max(ups, downs) > sites) return null;
    const key = `${ups} ${downs}`;
    if (!known.has(key)) known.set(key, diagonalised(matrixAt({ up: ups, down: downs })));
    return known.get(key);
  };
  const own = start ?? at(up, down);
  const [energy] = own.energies;
  const level = own.states.filter((_, k) => own.energies[k] < energy + 1e-8);
  const polesOf = (terms, target, sign, factor) =>
    level.flatMap((state) => {
      if (!target) return [];
      const image = applied(terms, state, own.determinants, target.determinants);
      return target.states.map((other, k) => [
        sign * (target.energies[k] - energy),
        (factor * Math.hypot(...overlap(other, image)) ** 2) / target.copies / level.length,
      ]);
    });
  const number = (mode) => [true, false].map((creates) => [mode, creates]);
  const meanOf = (terms) =>
    level.reduce(
      (sum, state) =>
        sum + overlap(state, applied(terms, state, own.determinants, own.determinants))[0] / level.length,
      0,
    );
  const ofWave = (operator, f) => {
    if (operator === "electron")
      return [0, 1].flatMap((s) =>
        [1, -1].flatMap((sign) => {
          const terms = f.map(([re, im], p) => [re, sign * im, [[s * sites + p, sign > 0]]]);
          return polesOf(terms, at(up + sign * (1 - s), down + sign * s), sign, 0.5);
        }),
      );
    const terms = f.flatMap(([re, im], p) => {
      const factors = operator === "spin" ? [0.5, -0.5] : [1, 1];
      const mean = operator === "spin" ? 0 : meanOf([0, sites].map((s) => [1, 0, number(s + p)]));
      return [
        ...factors.map((x, s) => [x * re, x * im, number(s * sites + p)]),
        [-mean * re, -mean * im, []],
      ];
    });
    return polesOf(terms, at(up, down), 1, 1);
  };
  return {
    energy,
    degeneracy: level.length / own.copies,
    gap: (own.energies[level.length] ?? Infinity) - energy,
    poles: (operator, waves) => waves.flatMap((f) => ofWave(operator, f)),
    sites,
  };
}

/** A graph is given as the `lattice` that is one unit cell. */
export const plainLattice = (model, start?) =>
  plainSystem(
    plainHamiltonian({ ...model, up: 0, down: 0 }).sites,
    model,
    (filling) => plainHamiltonian({ ...model, ...filling }),
    start,
  );

export const plainMolecule = (molecule) =>
  plainSystem(molecule.n, molecule, (filling) => {
    const { determinants, matrix } = fockMatrix({ ...molecule, ...filling });
    return { determinants, real: matrix };
  });

export const localWave = (sites, site) => [range(sites).map((p) => [Number(p === site), 0])];

/** The shortest image of k, in turns along the vectors. Among equals, that with the largest x, then y. */
function inFirstZone(k, vectors) {
  const rows = inverse(vectors).to2DArray();
  const images = grid(k.length, range(9, -4)).map((shift) => {
    const turns = k.map((value, i) => value + shift[i]);
    const q = rows.map((row) => row.reduce((sum, value, i) => sum + value * turns[i], 0));
    return { turns, order: [Math.hypot(...q), ...q.map((value) => -value)] };
  });
  const compare = (a, b) =>
    a.order.map((value, i) => value - b.order[i]).find((lead) => Math.abs(lead) > 1e-9) ?? 0;
  return images.sort(compare)[0].turns;
}

export function planeWaves(model, operator, momentum) {
  const { lattice, boundary = [], twist = [], unitCell, geometry } = model;
  const [cell, cells] = [cellOf(lattice), cellsOf(lattice)];
  const positions = unitCell?.positions ?? POSITIONS[geometry];
  const turns = momentum.map((n, i) => {
    const isTwisted = operator === "electron" && (positions || Math.hypot(...cell[i]) !== 1);
    return n + (isTwisted ? (twist[i] ?? 0) + (boundary[i] === "antiperiodic" ? 0.5 : 0) : 0);
  });
  const given = inverse(cell)
    .to2DArray()
    .map((row) => row.reduce((sum, value, i) => sum + value * turns[i], 0));
  const k = positions ? inFirstZone(given, unitCell?.vectors ?? HEXAGONAL) : given;
  const phaseAt = (place, count) => {
    const angle = 2 * Math.PI * place.reduce((sum, value, i) => sum + value * k[i], 0);
    return [Math.cos(angle) / Math.sqrt(count), Math.sin(angle) / Math.sqrt(count)];
  };
  const orbitals = positions ?? [lattice.map(() => 0)];
  if (operator === "electron")
    return orbitals.map((_, a) =>
      cells.flatMap((corner) => orbitals.map((__, b) => (a === b ? phaseAt(corner, cells.length) : [0, 0]))),
    );
  const places = cells.flatMap((corner) =>
    orbitals.map((place) => place.map((value, i) => value + corner[i])),
  );
  return [places.map((place) => phaseAt(place, places.length))];
}

export const plainCurve = (poles, omega, eta) =>
  omega.map((w) =>
    poles.reduce((sum, [pole, weight]) => sum + (weight * eta) / Math.PI / ((w - pole) ** 2 + eta ** 2), 0),
  );
