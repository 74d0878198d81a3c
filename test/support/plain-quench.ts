// A quench by full diagonalisation, with no symmetry. It shares no code with the product.
import { EigenvalueDecomposition } from "ml-matrix";
import { expect } from "vitest";
import { largestDifference } from "./dense.ts";
import { fockMatrix } from "./molecules.ts";
import { matrixOfTerms, plainHamiltonian, range } from "./plain-lattice.ts";

const dot = (x, y) => x.reduce((sum, value, j) => sum + value * y[j], 0);
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

/** Of A + iB as [[A, -B], [B, A]], which has each level twice. */
function doubledSpectrum({ real, imaginary }) {
  const doubled = [
    ...real.map((row, i) => [...row, ...imaginary[i].map((value) => -value)]),
    ...real.map((row, i) => [...imaginary[i], ...row]),
  ];
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(doubled, {
    assumeSymmetric: true,
  });
  return { values: realEigenvalues, vectors: eigenvectorMatrix.transpose().to2DArray() };
}

export function plainMatrix(model) {
  if (model.lattice) return plainHamiltonian(model);
  const { sites, bonds, U, siteEnergies, V = 0 } = model;
  const move = (to, from) => [
    [to, true],
    [from, false],
  ];
  const both = (p, q) => [...move(p, p), ...move(q, q)];
  const spins = [0, sites];
  const terms = [
    ...range(sites).map((i) => [U, 0, both(i, i + sites)]),
    ...spins.flatMap((s) => [
      ...range(sites).map((i) => [siteEnergies?.[i] ?? 0, 0, move(i + s, i + s)]),
      ...bonds.flatMap(([i, j, t = 1]) => [
        [-t, 0, move(i + s, j + s)],
        [-t, 0, move(j + s, i + s)],
        ...spins.map((r) => [V, 0, both(i + s, j + r)]),
      ]),
    ]),
  ];
  return matrixOfTerms(terms, sites, model);
}

export function moleculeMatrix(molecule) {
  const { matrix, determinants } = fockMatrix(molecule);
  return { real: matrix, imaginary: matrix.map((row) => row.map(() => 0)), determinants, sites: molecule.n };
}

/** The states are x + iy, written as [...x, ...y]. */
function meanOver(states, { real, imaginary }) {
  const each = states.map((state) => {
    const [x, y] = [state.slice(0, real.length), state.slice(real.length)];
    const u = real.map((row, i) => dot(row, x) - dot(imaginary[i], y));
    const v = real.map((row, i) => dot(row, y) + dot(imaginary[i], x));
    return [dot(x, u) + dot(y, v), dot(x, v) - dot(y, u)];
  });
  return [0, 1].map((part) => mean(each.map((own) => own[part])));
}

/** The matrices are those of `plainMatrix`. `gap` lies above the ground level. `means` has each operator's [re, im], by time. */
export function plainQuench(before, after, { times, initialUp, initialDown }, operators = []) {
  const { determinants, sites } = after;
  const n = determinants.length;
  let [start, gap] = [[], Infinity];
  if (initialUp) {
    const bits = [...initialUp, ...initialDown.map((i) => i + sites)].reduce((sum, i) => sum + 2 ** i, 0);
    start = [0, n].map((part) => range(2 * n).map((j) => +(j === part + determinants.indexOf(bits))));
  } else {
    const { values, vectors } = doubledSpectrum(before);
    start = vectors.filter((_, k) => values[k] - values[0] < 1e-10);
    gap = (values[start.length] ?? Infinity) - values[0];
  }
  const { values, vectors } = doubledSpectrum(after);
  const parts = start.map((x) => vectors.map((vector) => dot(vector, x)));
  const means = [];
  const rows = times.map((time) => {
    const states = parts.map((own) => {
      const x = new Array(2 * n).fill(0);
      for (const [k, v] of vectors.entries()) {
        const [cos, sin] = [own[k] * Math.cos(values[k] * time), own[k] * Math.sin(values[k] * time)];
        for (let j = 0; j < n; j++) {
          x[j] += cos * v[j] + sin * v[n + j];
          x[n + j] += cos * v[n + j] - sin * v[j];
        }
      }
      return x;
    });
    means.push(operators.map((operator) => meanOver(states, operator)));
    const weights = range(n).map((j) => mean(states.map((x) => x[j] ** 2 + x[n + j] ** 2)));
    const bySite = (value) =>
      range(sites).map((i) =>
        dot(
          weights,
          determinants.map((bits) => value((bits >> i) & 1, (bits >> (i + sites)) & 1)),
        ),
      );
    return {
      time,
      energy: mean(
        parts.map((own) =>
          dot(
            values,
            own.map((value) => value ** 2),
          ),
        ),
      ),
      doubleOccupancy: mean(bySite((up, down) => up * down)),
      returnProbability: mean(states.map((x) => start.reduce((sum, y) => sum + dot(x, y) ** 2, 0))),
      density: bySite((up, down) => up + down),
      spinDensity: bySite((up, down) => (up - down) / 2),
    };
  });
  return { rows, means, gap, degeneracy: initialUp ? null : start.length / 2 };
}

/** In all the fields that the `known` rows have. */
export function expectRows(rows, known, tolerance) {
  for (const key of Object.keys(known[0])) {
    const [own, other] = [rows, known].map((all) => all.flatMap((row) => row[key]));
    expect(largestDifference(own, other), key).toBeLessThan(tolerance);
  }
}
