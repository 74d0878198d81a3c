// Thermal averages by plain diagonalisation of every filling. It shares no code with the product.

import { EigenvalueDecomposition } from "ml-matrix";
import { runTask } from "../../src/run/lifecycle.ts";
import { taskNamed } from "../../src/tasks/registry.ts";
import { bitCount } from "./fock.ts";
import { plainCouplings, plainHamiltonian, range } from "./plain-lattice.ts";

export const QUANTITIES = [
  "energy",
  "electrons",
  "specificHeat",
  "entropy",
  "susceptibility",
  "doubleOccupancy",
];

/** `thermal` with full diagonalisation turned off. */
export const sampled = (config) =>
  runTask(taskNamed("thermal"), config, { crossovers: { diagonaliseUpTo: 0 } });

/** ⟨x|M|x⟩ as [re, im], for a vector that lists its real parts and then any imaginary ones. */
function meanIn(x, { real, imaginary }) {
  const [n, mean] = [real.length, [0, 0]];
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++) {
      const [a, b, c, d] = [x[i], x[n + i] ?? 0, x[j], x[n + j] ?? 0];
      const [re, im] = [a * c + b * d, a * d - b * c];
      mean[0] += re * real[i][j] - im * imaginary[i][j];
      mean[1] += re * imaginary[i][j] + im * real[i][j];
    }
  return mean;
}

/**
 * Every state of the fillings with so many `electrons`, or of all, with the means of the matrices of `operatorsAt`.
 * A + iB has each level twice in [[A, -B], [B, A]].
 */
export function plainStates(matrixAt, sites, electrons, operatorsAt = (_) => []) {
  const fillings = range(sites + 1).flatMap((up) => range(sites + 1).map((down) => ({ up, down })));
  return fillings
    .filter(({ up, down }) => electrons === undefined || up + down === electrons)
    .flatMap(({ up, down }) => {
      const { real, imaginary = [], determinants } = matrixAt({ up, down });
      const isReal = imaginary.every((row) => row.every((value) => Math.abs(value) < 1e-14));
      const matrix = isReal
        ? real
        : [
            ...real.map((row, i) => [...row, ...imaginary[i].map((value) => -value)]),
            ...real.map((row, i) => [...imaginary[i], ...row]),
          ];
      const pairs = determinants.map((bits) => bitCount(bits & (bits >> sites)) / sites);
      const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
        assumeSymmetric: true,
      });
      const operators = operatorsAt({ up, down });
      return realEigenvalues.map((energy, k) => ({
        energy,
        count: isReal ? 1 : 0.5,
        electrons: up + down,
        spin: (up - down) / 2,
        means: operators.map((own) => meanIn(eigenvectorMatrix.getColumn(k), own)),
        pairs: eigenvectorMatrix.getColumn(k).reduce((sum, x, j) => sum + x * x * pairs[j % pairs.length], 0),
      }));
    });
}

export const latticeStates = (model, isGrand) =>
  plainStates(
    (filling) => plainHamiltonian({ ...model, ...filling }),
    plainCouplings(model).sites,
    isGrand ? undefined : model.up + model.down,
  );

export function plainRows(states, { temperatures, chemicalPotential = 0 }) {
  const grand = ({ energy, electrons }) => energy - chemicalPotential * electrons;
  const ground = Math.min(...states.map(grand));
  return temperatures.map((temperature) => {
    const x = (state) => (grand(state) - ground) / temperature;
    const sum = (of) =>
      states.reduce((total, state) => total + state.count * Math.exp(-x(state)) * of(state), 0);
    const z = sum(() => 1);
    const [mean, meanSpin] = [sum(x) / z, sum(({ spin }) => spin) / z];
    return {
      temperature,
      energy: sum(({ energy }) => energy) / z,
      electrons: sum(({ electrons }) => electrons) / z,
      specificHeat: sum((state) => (x(state) - mean) ** 2) / z,
      entropy: Math.log(z) + mean,
      susceptibility: sum(({ spin }) => (spin - meanSpin) ** 2) / z / temperature,
      doubleOccupancy: sum(({ pairs }) => pairs) / z,
      means: states[0].means.map((_, k) => [0, 1].map((part) => sum(({ means }) => means[k][part]) / z)),
    };
  });
}

/** The values that are further from the exact ones than `slack` plus so many standard errors. */
export const misses = (rows, exact, slack, errors) =>
  exact.flatMap((known, t) =>
    QUANTITIES.filter(
      (key) => !(Math.abs(rows[t][key] - known[key]) <= slack + errors * rows[t][`${key}Error`]),
    ).map(
      (key) =>
        `${key} at T = ${known.temperature}: ${rows[t][key]} ± ${rows[t][`${key}Error`]}, not ${known[key]}`,
    ),
  );
