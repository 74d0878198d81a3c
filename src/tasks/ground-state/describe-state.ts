// What a result says of the state itself.
import type { SectorOperator } from "../../../hamiltonians/products/sector.ts";
import { heaviestReference, leadingDeterminants } from "../../../hamiltonians/states/wavefunction.ts";
import { startOf } from "../../../solvers/matrices/operator-forms.ts";
import { type Description, occupationsOf } from "../../results/result.ts";
import type { Outcome, Run, State } from "./outcome.ts";
import { sortedWeights } from "./sorted-weights.ts";

const DEFAULT_DETERMINANTS = 10;

export function describeState(
  { problem: { input, givenReference }, resources }: Run,
  outcome: Outcome,
  state: State,
): Description {
  const {
    sector: { place, referenceEnergy },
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
  const weights = isSelective && { sortedWeights: sortedWeights(vector) };
  if (!place)
    return {
      referenceEnergy,
      projectedEnergy: projectedAt(startOf(state.operator)),
      referenceWeight: vector[startOf(state.operator)] ** 2,
      reference: null,
      leadingDeterminants: [],
      ...weights,
    };
  const [{ hamiltonian }, operator] = [place, state.operator as SectorOperator];
  const reference =
    givenReference ??
    ((outcome.choosesReference && heaviestReference(operator, vector, referenceEnergy)) || place.reference);
  const leading = leadingDeterminants(operator, vector, input.output.determinants ?? DEFAULT_DETERMINANTS);
  const j = operator.basis.coordinateOf(reference);
  const referenceWeight = j < 0 ? 0 : (vector[j] * operator.basis.norm) ** 2;
  return {
    referenceEnergy: hamiltonian.energyOf(reference),
    projectedEnergy: projectedAt(j),
    referenceWeight,
    reference: occupationsOf(hamiltonian, reference),
    leadingDeterminants: leading.map(({ amplitude, ...determinant }) => ({
      ...occupationsOf(hamiltonian, determinant),
      amplitude,
      weight: amplitude ** 2,
    })),
    ...weights,
  };
}
