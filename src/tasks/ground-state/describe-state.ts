// What a result says of the state itself.
import type { Determinant } from "../../../hamiltonians/determinants/determinant.ts";
import type { SectorOperator } from "../../../hamiltonians/products/sector.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import type { SiteSector } from "../../../hamiltonians/products/site/site-sector.ts";
import { isSiteSector, wavefunctionOf } from "../../../hamiltonians/states/sector-state.ts";
import { SiteWavefunction } from "../../../hamiltonians/states/site-wavefunction.ts";
import {
  amplitudeOf,
  heaviestReference,
  leadingDeterminants,
  type Wavefunction,
} from "../../../hamiltonians/states/wavefunction.ts";
import { Column } from "../../../solvers/matrices/operator.ts";
import { startOf } from "../../../solvers/matrices/operator-forms.ts";
import { type Description, occupationsOf } from "../../results/result.ts";
import type { Outcome, Run, State } from "./outcome.ts";
import { sortedWeights } from "./sorted-weights.ts";

const DEFAULT_DETERMINANTS = 10;

function chosenReference({ sector, operator, vector }: State): Determinant {
  const { reference } = sector.place as Place;
  if (sector.keepsStart) return reference;
  const diagonal = isSiteSector(operator) ? operator : (operator as SectorOperator).hamiltonian;
  return heaviestReference(wavefunctionOf(operator, vector), diagonal, sector.referenceEnergy) ?? reference;
}

/**
 * The amplitudes that a result, its files and the library give. Complex ones get the phase that makes the reference's,
 * or else the largest, real and positive. For a real H they are then cut down to their real part.
 */
export function reportedWavefunction(state: State, reference?: Determinant): Wavefunction {
  const own = wavefunctionOf(state.operator, state.vector);
  if (!(own instanceof SiteWavefunction && own.isComplex)) return own;
  const atReference = amplitudeOf(own, reference ?? chosenReference(state));
  const rephased = own.rephased(
    Math.hypot(...atReference) > 0 ? atReference : leadingDeterminants(own, 1)[0].amplitude,
  );
  return state.sector.place?.hamiltonian.isComplex ? rephased : rephased.realPart();
}

/** Re[(Hx)_ref / x_ref], from the one or two coordinates that hold the reference. Null unless they exceed `least`. */
function projectedInSites(
  sector: SiteSector,
  x: Float64Array,
  reference: Determinant,
  least: number,
): number | null {
  const first = sector.basis.coordinateOf(reference);
  const end = first + sector.basis.found;
  let [along, weight] = [0, 0];
  for (let j = first; j < end; j++) {
    along += new Column(sector).load(j).dot(x) * x[j];
    weight += x[j] ** 2;
  }
  return weight > least ** 2 ? along / weight : null;
}

const moduliOf = ({ operator, vector }: State): Float64Array =>
  operator.isComplex
    ? new Float64Array(vector.length / 2).map((_, j) => Math.hypot(vector[2 * j], vector[2 * j + 1]))
    : vector;

export function describeState(
  { problem: { input, givenReference }, resources }: Run,
  outcome: Outcome,
  state: State,
): Description {
  const {
    sector: { place, referenceEnergy },
    operator,
    vector,
  } = state;
  const { residualNorm, errorEstimate, stopReason } = outcome.finding;
  // What is left of the other states is about as large as the residual, and no overlap.
  const least =
    stopReason === "tolerance"
      ? Math.min(1e-2, 1e-9 + 30 * (residualNorm ?? Math.sqrt(errorEstimate ?? 0) / 10))
      : 1e-9;
  const projectedAt = (j: number): number | null =>
    j >= 0 && Math.abs(vector[j]) > least ? state.projectedEnergyAt(j) : null;
  // The weights show what can be left out, which Davidson's method on the whole vector never asks.
  const isSelective = input.solver.method !== "auto" || resources.storage === "sparse";
  const weights = isSelective && { sortedWeights: sortedWeights(moduliOf(state)) };
  if (!place)
    return {
      referenceEnergy,
      projectedEnergy: projectedAt(startOf(operator)),
      referenceWeight: vector[startOf(operator)] ** 2,
      reference: null,
      leadingDeterminants: [],
      ...weights,
    };
  const { hamiltonian } = place;
  const reference = givenReference ?? (outcome.choosesReference ? chosenReference(state) : place.reference);
  const wavefunction = reportedWavefunction(state, reference);
  const leading = leadingDeterminants(wavefunction, input.output.determinants ?? DEFAULT_DETERMINANTS);
  return {
    referenceEnergy: hamiltonian.energyOf(reference),
    projectedEnergy: isSiteSector(operator)
      ? projectedInSites(operator, vector, reference, least)
      : projectedAt((operator as SectorOperator).basis.coordinateOf(reference)),
    referenceWeight: Math.hypot(...amplitudeOf(wavefunction, reference)) ** 2,
    reference: occupationsOf(hamiltonian, reference),
    leadingDeterminants: leading.map(({ amplitude: [amplitude, imaginary], ...determinant }) => ({
      ...occupationsOf(hamiltonian, determinant),
      amplitude,
      ...(wavefunction.isComplex && { imaginary }),
      weight: amplitude ** 2 + imaginary ** 2,
    })),
    ...weights,
  };
}
