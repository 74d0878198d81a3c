// What the rows of every right thermal average obey.

import { countStates, occupanciesOf } from "../../../hamiltonians/models/local-space.ts";
import { checkIdentity } from "../../../solvers/runtime/identity.ts";
import { mostOf, sumOf } from "../../run/memory/plan.ts";
import { boundsAt, type Filled, ROUNDING } from "../../run/pieces/row-identities.ts";
import type { ThermalSector } from "./ensemble.ts";
import type { ThermalResult } from "./result.ts";

/** A sampled value may pass a bound by so many of its standard errors. */
const ERRORS = 10;

type Held = Required<Pick<Filled, "fillings" | "occupancies">>;

/** Counted by binomials, which share nothing with the characters that give the sectors their dimensions. */
const statesOf = ({ fillings, occupancies }: Held): number =>
  sumOf(fillings.map((filling) => countStates(occupancies, filling)));

export function checkCount(sectors: ThermalSector[], held: Held): void {
  const [found, known] = [sumOf(sectors.map((own) => own.multiplicity * own.dimension)), statesOf(held)];
  checkIdentity(
    Math.abs(found - known) <= 1e-14 * known,
    "the sectors hold each state of the ensemble once",
    () => `they have ${found}, and not ${known}`,
  );
}

export function checkThermal(
  { rows, input }: Pick<ThermalResult, "rows" | "input">,
  {
    up,
    down,
    orbitals,
    fillings = [{ up, down }],
    occupancies = occupanciesOf("electrons", orbitals),
  }: Filled,
): void {
  const mostEntropy = Math.log(statesOf({ fillings, occupancies }));
  const numbers = fillings.map((own) => own.up + own.down);
  const [least, most] = [numbers.reduce((a, b) => Math.min(a, b)), mostOf(numbers)];
  const mostSpin = mostOf(fillings.map((own) => Math.abs(own.up - own.down))) / 2;
  // An odd number of electrons has Sz² ≥ 1/4, but that bounds the variance only where H cannot prefer a spin.
  const { field, terms, fcidump } = input.model;
  const leastVariance = (field ?? terms ?? fcidump) === undefined && least === most ? (least % 2) / 4 : 0;
  for (const row of rows) {
    const check = boundsAt(`T = ${row.temperature}`, ROUNDING * orbitals);
    const electrons = row.electrons - 2 * (input.model.frozenCore ?? 0);
    check(
      "the number of electrons is one that the ensemble has",
      electrons,
      least,
      most,
      ROUNDING * orbitals + ERRORS * row.electronsError,
    );
    if (row.susceptibility !== null)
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
    if (!isExact || row.doubleOccupancy === null) continue;
    const [pairs, fewest] = [row.doubleOccupancy * orbitals, Math.max(0, electrons - orbitals)];
    check("the number of doubly occupied sites fits that of the electrons", pairs, fewest, electrons / 2);
  }
}
