// What the rows of every right thermal average or quench obey.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { checkIdentity } from "../../../solvers/runtime/identity.ts";
import type { EvolveResult, TaskResult, ThermalResult } from "../../results/task-results.ts";

/** The electrons and the orbitals outside a frozen core. */
export interface Filled extends Filling {
  orbitals: number;
}

/** What rounding may add to a number of the size 1, with much room. */
const ROUNDING = 1e-6;
/** A sampled value may pass a bound by so many of its standard errors. */
const ERRORS = 10;

const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

const logBinomial = (n: number, k: number): number =>
  total(Array.from({ length: k }, (_, i) => Math.log((n - i) / (k - i))));

/** `at` names the row. NaN lies within no bounds. */
const boundsAt =
  (at: string, slack: number) =>
  (identity: string, value: number, low: number, high = low, ownSlack = slack): void =>
    checkIdentity(
      value >= low - ownSlack && value <= high + ownSlack,
      identity,
      () => `at ${at} it is ${value}, and not ${low === high ? low : `from ${low} to ${high}`}`,
    );

function checkThermal({ rows, input }: ThermalResult, { up, down, orbitals }: Filled): void {
  const isCanonical = input.thermal.chemicalPotential === undefined;
  const mostEntropy = isCanonical ? logBinomial(2 * orbitals, up + down) : 2 * orbitals * Math.LN2;
  const [least, most] = isCanonical ? [up + down, up + down] : [0, 2 * orbitals];
  const mostSpin = Math.min(most, orbitals, 2 * orbitals - least) / 2;
  for (const row of rows) {
    const check = boundsAt(`T = ${row.temperature}`, ROUNDING * orbitals);
    const electrons = row.electrons - 2 * (input.model.frozenCore ?? 0);
    check("the number of electrons is one that the ensemble has", electrons, least, most);
    const [leastSquare, square] = [(least % 2) / 4, row.susceptibility * row.temperature];
    check("T χ is a mean of Sz²", square, leastSquare, mostSpin ** 2);
    // Few random vectors can miss a low level, which the lower bound of the entropy and the double occupancy would feel.
    const isExact = row.entropyError === 0;
    check(
      "the entropy lies between 0 and the logarithm of the number of states",
      row.entropy,
      isExact ? 0 : -Infinity,
      mostEntropy,
      ROUNDING * orbitals + ERRORS * row.entropyError,
    );
    if (!isExact) continue;
    const [pairs, fewest] = [row.doubleOccupancy * orbitals, Math.max(0, electrons - orbitals)];
    check("the number of doubly occupied sites fits that of the electrons", pairs, fewest, electrons / 2);
  }
}

const largestIn = (value: unknown): number =>
  typeof value === "object" && value !== null
    ? Object.values(value).reduce((most: number, own) => Math.max(most, largestIn(own)), 0)
    : typeof value === "number"
      ? Math.abs(value)
      : 0;

function checkQuench({ rows, input }: EvolveResult, { up, down, orbitals }: Filled): void {
  // The states of a level are known to about √tol.
  const slack = ROUNDING + Math.sqrt(input.solver.tol);
  const coupling = largestIn([input.model, input.evolve.model]);
  for (const { time, energy, returnProbability, density, spinDensity } of rows) {
    const [check, first] = [boundsAt(`time ${time}`, slack), rows[0].energy];
    check("a return probability is at most 1, and 1 at time 0", returnProbability, time === 0 ? 1 : 0, 1);
    check("the energy is conserved", energy, first, first, slack * Math.max(coupling, Math.abs(first)));
    check("the number of electrons is conserved", total(density), up + down, up + down, slack * orbitals);
    check("Sz is conserved", total(spinDensity), (up - down) / 2, (up - down) / 2, slack * orbitals);
    for (const [p, own] of density.entries())
      for (const sign of [1, -1])
        check("a site's occupation by one spin is a probability", own / 2 + sign * spinDensity[p], 0, 1);
  }
}

/** A spectrum's sum rules need the ground level, so its task checks them. */
export function checkRows(result: TaskResult, filled: Filled): void {
  if (result.task === "thermal") checkThermal(result, filled);
  if (result.task === "evolve") checkQuench(result, filled);
}
