// A named sector from the manual's definitions, with no symmetry of the product's.
import { Matrix } from "ml-matrix";
import { bitCount, ladder } from "./fock.ts";
import { cellsOf, grid, plainHamiltonian, range } from "./plain-lattice.ts";
import { diagonalised } from "./plain-spectra.ts";
import { spinSquared } from "./spin.ts";

/** Every state outside the sector is lifted by at least this, which is far more than the width of a test's H. */
const LIFT = 400;

/** Adds LIFT (2 - T - T†). T is the shift by one cell along `axis`, with the phase that makes it 1 at this momentum. */
function liftOtherMomenta({ real, imaginary, determinants, sites }, model, momentum, axis) {
  const [cells, side, twist] = [cellsOf(model.lattice), model.lattice[axis], model.twist?.[axis] ?? 0];
  const orbitals = sites / cells.length;
  const next = cells.map((cell) =>
    cells.findIndex((other) => `${other}` === `${cell.with(axis, (cell[axis] + 1) % side)}`),
  );
  for (const [j, bits] of determinants.entries()) {
    let [image, turns] = [0, (momentum[axis] + bitCount(bits) * twist) / side];
    for (const mode of range(2 * sites)
      .filter((own) => (bits >> own) & 1)
      .reverse()) {
      const cell = Math.floor((mode % sites) / orbitals);
      const [moved, sign] = ladder(image, mode + (next[cell] - cell) * orbitals, true);
      image = moved;
      turns += (sign < 0 ? 0.5 : 0) - (cells[cell][axis] === side - 1 ? twist : 0);
    }
    const i = determinants.indexOf(image);
    const [re, im] = [Math.cos, Math.sin].map((part) => LIFT * part(2 * Math.PI * turns));
    real[j][j] += 2 * LIFT;
    real[i][j] -= re;
    real[j][i] -= re;
    imaginary[i][j] -= im;
    imaginary[j][i] += im;
  }
}

function liftOtherSpins({ real, determinants, sites }, isWanted) {
  const { energies, states } = diagonalised({
    determinants,
    real: spinSquared(determinants, sites).to2DArray(),
  });
  const others = states.filter((_, k) => !isWanted(Math.round(Math.sqrt(1 + 4 * energies[k]) - 1) / 2));
  for (const x of others)
    for (const [i, row] of real.entries()) for (const j of row.keys()) row[j] += LIFT * x[i] * x[j];
}

/**
 * The `matrix` is H within the sector, and lies far higher outside it. `levels` are the sector's, each as often as it
 * occurs. A lattice must be given by its sides.
 */
export function plainSector(model, { momentum, totalSpin, spinFlip } = {}) {
  const matrix = plainHamiltonian(model);
  for (const axis of momentum?.keys() ?? []) liftOtherMomenta(matrix, model, momentum, axis);
  if (totalSpin !== undefined) liftOtherSpins(matrix, (spin) => spin === totalSpin);
  if (spinFlip !== undefined) liftOtherSpins(matrix, (spin) => (-1) ** spin === spinFlip);
  const spectrum = diagonalised(matrix);
  const levels = spectrum.energies.filter((energy, k) => k % spectrum.copies === 0 && energy < LIFT / 4);
  return { matrix, spectrum, levels };
}

/** The averages over the lowest level of a `plainSector`. */
export function plainObservables({ matrix: { determinants, sites }, spectrum: { energies, states } }) {
  const n = determinants.length;
  const level = states.filter((_, k) => energies[k] < energies[0] + 1e-8);
  const parts = new Matrix(level.flatMap((x) => [x.slice(0, n), x.slice(n)]));
  const weights = parts.clone().mul(parts).div(level.length).sum("column");
  const meanOf = (value) =>
    determinants.reduce(
      (sum, bits, j) =>
        sum +
        weights[j] *
          value(
            (i) => (bits >> i) & 1,
            (i) => (bits >> (i + sites)) & 1,
          ),
      0,
    );
  return {
    spinSquared: parts.mmul(spinSquared(determinants, sites)).mul(parts).sum() / level.length,
    doubleOccupancy: range(sites).reduce((sum, i) => sum + meanOf((up, down) => up(i) * down(i)), 0) / sites,
    density: range(sites).map((i) => meanOf((up, down) => up(i) + down(i))),
    spinCorrelation: grid(2, range(sites)).map(([i, j]) =>
      meanOf((up, down) => ((up(i) - down(i)) * (up(j) - down(j))) / 4),
    ),
  };
}
