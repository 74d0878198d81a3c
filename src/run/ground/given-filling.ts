// The states of a search for one total spin, as those of H with the `up` and `down` that the config gives.
import type { StringBasis } from "../../../hamiltonians/bases/string-basis.ts";
import { openedSector } from "../../../hamiltonians/products/opened-sector.ts";
import { type Place, SelectedSector } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { loweredList, loweredVector } from "../../../hamiltonians/spin/lowering.ts";
import { PenalisedSector } from "../../../hamiltonians/spin/penalty.ts";
import { loweredOnWords } from "../../../hamiltonians/spin/word-ladder.ts";
import { hasWords } from "../../../hamiltonians/spin/word-shells.ts";
import { wavefunctionOf } from "../../../hamiltonians/states/wavefunction.ts";
import type { SectorLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import { solvedState } from "../../../solvers/krylov/whole-vector-solver.ts";
import type { SpinChoice } from "../../problems/problem.ts";
import type { Eigenstate, Outcome, Run } from "./outcome.ts";

/** About what a listed determinant takes while its basis is built, and the share of the memory that the list may take. */
const [LISTED_BYTES, LIST_SHARE] = [48, 0.25];

async function givenState(
  { problem, resources, team }: Run,
  spin: SpinChoice,
  found: Eigenstate,
): Promise<Eigenstate & { lostWeight?: number }> {
  const { operator, vector } = found;
  const sector = spin.givenSectorOf(found.sector);
  if (spin.hamiltonian === problem.hamiltonian)
    return { ...found, sector, operator: operator instanceof PenalisedSector ? operator.plain : operator };
  const { basis } = openedSector(operator);
  if (problem.usesSpaceGroup || resources.storage === "dense") {
    const target = sector.open(0);
    const own = openedSector(target).basis;
    const lowered =
      hasWords(basis) && hasWords(own)
        ? await loweredOnWords({ basis, vector }, own, team)
        : loweredVector(wavefunctionOf(operator, vector), own as StringBasis);
    return { sector, ...solvedState(target, lowered) };
  }
  const source = wavefunctionOf(operator, vector);
  const place = sector.place as Place;
  const { list, lostWeight } = loweredList(source, place, (LIST_SHARE * resources.bytes) / LISTED_BYTES);
  const { operator: target } = (await SelectedSector.of(place, list, team)) as SelectedSector;
  const lowered = loweredVector(source, target.basis);
  return { sector, operator: target, vector: lowered, projectedEnergyAt: () => null, lostWeight };
}

export async function inGivenFilling(run: Run, spin: SpinChoice, outcome: Outcome): Promise<Outcome> {
  const { finding, state, multiplet } = outcome;
  const { hamiltonian, totalSpin } = spin;
  const spinFlip =
    hamiltonian.up === hamiltonian.down && run.problem.source?.areSpinsAlike ? (-1) ** totalSpin : null;
  const labelled = <Labels extends SectorLabels>(labels: Labels): Labels => ({ ...labels, spinFlip });
  // A lowered state has a vector of its own, so it can be kept while others are asked for.
  const lowest = hamiltonian === run.problem.hamiltonian ? null : await givenState(run, spin, await state());
  const given = (stateOf: () => Promise<Eigenstate>) => async (): Promise<Eigenstate> =>
    (stateOf === state && lowest) || givenState(run, spin, await stateOf());
  const lost = lowest?.lostWeight
    ? [
        `With the given up and down the state did not fit the memory, so a weight of up to ${lowest.lostWeight.toPrecision(2)} is missing from it and its observables. With up - down = ${2 * totalSpin} none is.`,
      ]
    : [];
  return {
    ...outcome,
    finding: {
      ...finding,
      sector: labelled(finding.sector),
      levels: finding.levels.map(labelled),
      sectors: finding.sectors.map(labelled),
      warnings: [...finding.warnings, ...lost],
    },
    state: given(state),
    multiplet: multiplet.map(given),
  };
}
