// What the rows of every right quench obey.
import type { Filled } from "../../run/pieces/row-identities.ts";
import { boundsAt, ROUNDING, total } from "../../run/pieces/row-identities.ts";
import type { EvolveResult } from "./result.ts";

const largestIn = (value: unknown): number =>
  typeof value === "object" && value !== null
    ? Object.values(value).reduce((most: number, own) => Math.max(most, largestIn(own)), 0)
    : typeof value === "number"
      ? Math.abs(value)
      : 0;

export function checkQuench(
  { rows, input }: Pick<EvolveResult, "rows" | "input">,
  { up, down, orbitals }: Filled,
): void {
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
