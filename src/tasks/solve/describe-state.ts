// What a result says of the state itself.

import type { Amplitudes } from "../../../hamiltonians/bases/determinant-basis.ts";
import type { Determinant } from "../../../hamiltonians/determinants/determinant.ts";
import type { Complex } from "../../../hamiltonians/operators/operator-sum.ts";
import { openedSector } from "../../../hamiltonians/products/opened-sector.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import {
  amplitudeOf,
  amplitudesOf,
  heaviestReference,
  leadingDeterminants,
} from "../../../hamiltonians/states/wavefunction.ts";
import { componentsIn } from "../../../solvers/matrices/operator.ts";
import { startOf } from "../../../solvers/matrices/operator-forms.ts";
import { ALONE, gatherData, type Ranks, sumOver } from "../../../solvers/runtime/ranks.ts";
import { type Description, occupationsOf } from "../../results/result.ts";
import { leastOverlap, projectedAt } from "../../run/ground/finding.ts";
import type { Eigenstate, Outcome, Run } from "../../run/ground/outcome.ts";
import { sortedWeights } from "./sorted-weights.ts";

export const DEFAULT_DETERMINANTS = 10;

// An orbit of determinants lies on one rank, and reads as zero on the others.

const amplitudeOver = (ranks: Ranks, wavefunction: Amplitudes, determinant: Determinant): Complex =>
  sumOver(ranks, amplitudeOf(wavefunction, determinant)) as Complex;

/** The largest of the determinants that the ranks offer. Sizes that differ by rounding alone keep their order. */
function largestOver<Item extends { amplitude: Complex }>(ranks: Ranks, own: Item[], count: number): Item[] {
  const sizeOf = ({ amplitude }: Item): number => Math.fround(Math.hypot(...amplitude));
  return gatherData(ranks, own)
    .flat()
    .sort((a, b) => sizeOf(b) - sizeOf(a))
    .slice(0, count);
}

function chosenReference({ sector, operator, vector }: Eigenstate, ranks: Ranks): Determinant {
  const { reference } = sector.place as Place;
  if (sector.keepsStart) return reference;
  const wavefunction = amplitudesOf(operator, vector);
  const determinant = heaviestReference(
    wavefunction,
    openedSector(operator).hamiltonian,
    sector.referenceEnergy,
  );
  const own = determinant ? [{ determinant, amplitude: amplitudeOf(wavefunction, determinant) }] : [];
  return largestOver(ranks, own, 1)[0]?.determinant ?? reference;
}

/**
 * The amplitudes that a result, its files and the library give. Complex ones get the phase that makes the reference's,
 * or else the largest, real and positive. For a real H they are then cut down to their real part.
 */
export function reportedWavefunction(state: Eigenstate, reference?: Determinant, ranks = ALONE): Amplitudes {
  const own = amplitudesOf(state.operator, state.vector);
  if (!(own.rephased && own.isComplex)) return own;
  const atReference = amplitudeOver(ranks, own, reference ?? chosenReference(state, ranks));
  const rephased = own.rephased(
    Math.hypot(...atReference) > 0
      ? atReference
      : largestOver(ranks, leadingDeterminants(own, 1), 1)[0].amplitude,
  );
  return state.sector.place?.hamiltonian.isComplex ? rephased : rephased.realPart(ranks);
}

const moduliOf = ({ operator, vector }: Eigenstate): Float64Array =>
  operator.isComplex
    ? new Float64Array(vector.length / 2).map((_, j) => Math.hypot(vector[2 * j], vector[2 * j + 1]))
    : vector;

function largestAt(vector: Float64Array): number {
  let largest = 0;
  for (let j = 1; j < vector.length; j++) if (Math.abs(vector[j]) > Math.abs(vector[largest])) largest = j;
  return largest;
}

export function describeState(
  { problem: { input, givenReference, source }, resources, team: { ranks } }: Run,
  outcome: Outcome,
  state: Eigenstate,
): Description {
  const {
    sector: { place, referenceEnergy },
    operator,
    vector,
  } = state;
  const { finding } = outcome;
  // The weights show what can be left out, which Davidson's method on the whole vector never asks.
  const isSelective = input.solver.method !== "auto" || resources.storage === "sparse";
  const weights = isSelective && { sortedWeights: sortedWeights(moduliOf(state)) };
  if (!place)
    return {
      referenceEnergy,
      projectedEnergy: projectedAt(finding, state, startOf(operator)),
      leadingProjectedEnergy:
        state.leadingProjectedEnergy ??
        (resources.storage === "dense"
          ? state.projectedEnergyAt(componentsIn(operator) * largestAt(moduliOf(state)))
          : null),
      referenceWeight: vector[startOf(operator)] ** 2,
      reference: null,
      leadingDeterminants: [],
      ...weights,
    };
  const [{ hamiltonian }, opened] = [place, openedSector(operator)];
  const reference =
    givenReference ?? (outcome.choosesReference ? chosenReference(state, ranks) : place.reference);
  const wavefunction = reportedWavefunction(state, reference, ranks);
  const { determinants = DEFAULT_DETERMINANTS } = input.output;
  const count = Math.max(1, determinants);
  const leading = largestOver(ranks, leadingDeterminants(wavefunction, count), count);
  const projectedOn = (determinant: Determinant, least: number): number | null => {
    if (opened.projectedEnergy) return opened.projectedEnergy(vector, determinant, least, ranks);
    const j = opened.basis.coordinateOf(determinant);
    // A selection knows only the projection on its reference.
    const isKnown = opened.basis.storage === "dense" || j === opened.basis.coordinateOf(reference);
    return isKnown && j >= 0 && Math.abs(vector[j]) > least ? state.projectedEnergyAt(j) : null;
  };
  return {
    ...(source && source.basis !== "orbital" && { basis: source.basis }),
    referenceEnergy: hamiltonian.energyOf(reference),
    projectedEnergy: projectedOn(reference, leastOverlap(finding)),
    leadingProjectedEnergy: state.leadingProjectedEnergy ?? (leading[0] ? projectedOn(leading[0], 0) : null),
    referenceWeight: Math.hypot(...amplitudeOver(ranks, wavefunction, reference)) ** 2,
    reference: occupationsOf(hamiltonian, reference),
    leadingDeterminants: leading
      .slice(0, determinants)
      .map(({ amplitude: [amplitude, imaginary], ...determinant }) => ({
        ...occupationsOf(hamiltonian, determinant),
        amplitude,
        ...(wavefunction.isComplex && { imaginary }),
        weight: amplitude ** 2 + imaginary ** 2,
      })),
    ...weights,
  };
}
