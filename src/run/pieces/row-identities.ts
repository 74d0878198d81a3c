// What the rows of every right thermal average or quench obey.
import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import { checkIdentity } from "../../../solvers/runtime/identity.ts";
import type { EvolveResult, TaskResult, ThermalResult } from "../../results/task-results.ts";

/** The electrons and the orbitals outside a frozen core. */
export interface Filled extends Filling {
  orbitals: number;
  /** Where the config leaves the filling open: all that a state may have. */
  fillings?: Filling[];
  /** Whether H treats up and down alike, as is assumed unless this is false. */
  areSpinsAlike?: boolean;
}

/** The least and the most that `count` gives among the fillings. */
function rangeOver(filled: Filled, count: (filling: Filling) => number): [least: number, most: number] {
  const counts = (filled.fillings ?? [filled]).map(count);
  return [counts.reduce((a, b) => Math.min(a, b)), counts.reduce((a, b) => Math.max(a, b))];
}

const electronsIn = ({ up, down }: Filling): number => up + down;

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

function checkThermal({ rows, input }: ThermalResult, filled: Filled): void {
  const [{ up, down, orbitals, areSpinsAlike = true }, totals] = [filled, rangeOver(filled, electronsIn)];
  const isCanonical = input.thermal.chemicalPotential === undefined && totals[0] === totals[1];
  const mostEntropy = isCanonical ? logBinomial(2 * orbitals, up + down) : 2 * orbitals * Math.LN2;
  const [least, most] = isCanonical ? [up + down, up + down] : [0, 2 * orbitals];
  const mostSpin = Math.min(most, orbitals, 2 * orbitals - least) / 2;
  for (const row of rows) {
    const check = boundsAt(`T = ${row.temperature}`, ROUNDING * orbitals);
    const electrons = row.electrons - 2 * (input.model.frozenCore ?? 0);
    check("the number of electrons is one that the ensemble has", electrons, least, most);
    // A field can hold an odd electron along one direction, and so take away the variance that it adds.
    const [leastSquare, square] = [areSpinsAlike ? (least % 2) / 4 : 0, row.susceptibility * row.temperature];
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

function checkQuench({ rows, input }: EvolveResult, filled: Filled): void {
  // The states of a level are known to about √tol.
  const slack = ROUNDING + Math.sqrt(input.solver.tol);
  const coupling = largestIn([input.model, input.evolve.model]);
  const conserved = [
    ["the number of electrons", "density", rangeOver(filled, electronsIn)],
    ["Sz", "spinDensity", rangeOver(filled, ({ up, down }) => (up - down) / 2)],
  ] as const;
  for (const row of rows) {
    const { time, energy, returnProbability, density, spinDensity } = row;
    const [check, first] = [boundsAt(`time ${time}`, slack), rows[0].energy];
    check("a return probability is at most 1, and 1 at time 0", returnProbability, time === 0 ? 1 : 0, 1);
    check("the energy is conserved", energy, first, first, slack * Math.max(coupling, Math.abs(first)));
    for (const [name, key, [least, most]] of conserved) {
      // A level of several fillings has their mean, which the first row tells.
      const mean = Math.min(most, Math.max(least, total(rows[0][key])));
      check(`${name} is conserved`, total(row[key]), mean, mean, slack * filled.orbitals);
    }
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
