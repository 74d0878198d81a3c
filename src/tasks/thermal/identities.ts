// What the rows of every right thermal average obey.

import { sumOf } from "../../run/memory/plan.ts";
import { boundsAt, type Filled, ROUNDING } from "../../run/pieces/row-identities.ts";
import { isGrandCanonical, type ThermalResult } from "./result.ts";

/** A sampled value may pass a bound by so many of its standard errors. */
const ERRORS = 10;

const logBinomial = (n: number, k: number): number =>
  sumOf(Array.from({ length: k }, (_, i) => Math.log((n - i) / (k - i))));

export function checkThermal(
  { rows, input }: Pick<ThermalResult, "rows" | "input">,
  { up, down, orbitals }: Filled,
): void {
  const isCanonical = !isGrandCanonical(input);
  const mostEntropy = isCanonical ? logBinomial(2 * orbitals, up + down) : 2 * orbitals * Math.LN2;
  const [least, most] = isCanonical ? [up + down, up + down] : [0, 2 * orbitals];
  const mostSpin = Math.min(most, orbitals, 2 * orbitals - least) / 2;
  // An odd number of electrons has Sz² ≥ 1/4, but that bounds the variance only where H cannot prefer a spin.
  const { field, terms, fcidump } = input.model;
  const leastVariance = (field ?? terms ?? fcidump) === undefined ? (least % 2) / 4 : 0;
  for (const row of rows) {
    const check = boundsAt(`T = ${row.temperature}`, ROUNDING * orbitals);
    const electrons = row.electrons - 2 * (input.model.frozenCore ?? 0);
    check("the number of electrons is one that the ensemble has", electrons, least, most);
    check(
      "T χ is a mean of Sz², less the square of ⟨Sz⟩",
      row.susceptibility * row.temperature,
      leastVariance,
      mostSpin ** 2,
    );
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
