// What the rows of every right quench obey.

import { sumOf } from "../../run/memory/plan.ts";
import { boundsAt, type Filled, ROUNDING } from "../../run/pieces/row-identities.ts";
import type { EvolveResult } from "./result.ts";

export function checkQuench(
  { rows, input }: Pick<EvolveResult, "rows" | "input">,
  { up, down, fillings = [{ up, down }], orbitals, keeps }: Filled,
  energyScale = 0,
): void {
  // The states of a level are known to about √tol.
  const slack = ROUNDING + Math.sqrt(input.solver.tol);
  const conserved = [
    ["the number of electrons", "density", fillings.map(({ up, down }) => up + down), keeps?.electrons],
    ["Sz", "spinDensity", fillings.map(({ up, down }) => (up - down) / 2), keeps?.Sz],
  ] as const;
  for (const row of rows) {
    const { time, energy, returnProbability, density, spinDensity } = row;
    const [check, first] = [boundsAt(`time ${time}`, slack), rows[0].energy];
    check("a return probability is at most 1, and 1 at time 0", returnProbability, time === 0 ? 1 : 0, 1);
    check(
      "the energy is conserved",
      energy,
      first,
      first,
      slack * Math.max(orbitals, energyScale, Math.abs(first)),
    );
    for (const [name, key, values, isKept] of conserved) {
      const [atFirst, now] = [rows[0][key], row[key]];
      if (isKept === false || !atFirst || !now) continue;
      // A level of several fillings has their mean, which the first row tells.
      const mean = Math.min(Math.max(...values), Math.max(Math.min(...values), sumOf(atFirst)));
      check(`${name} is conserved`, sumOf(now), mean, mean, slack * orbitals);
    }
    // A spin has one electron, and spinless fermions are all up.
    for (let p = 0; p < (density ?? spinDensity ?? []).length; p++) {
      const half = (density?.[p] ?? 1) / 2;
      for (const sign of [1, -1])
        check(
          "a site's occupation by one spin is a probability",
          half + sign * (spinDensity?.[p] ?? half),
          0,
          1,
        );
    }
  }
}
