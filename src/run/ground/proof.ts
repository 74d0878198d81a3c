// A run whose sector a theorem names. It solves that one alone; its result and its checkpoints still list them all.

import { provenSector } from "../../../hamiltonians/symmetry/proven-sector.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import { knownSignsOf } from "../../../hamiltonians/symmetry/theorems.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Outcome, Run } from "./outcome.ts";
import type { SavedSector, SectorToSave } from "./saved-sector.ts";

const CLOSE_LEVELS =
  "The ground state is unique, but other levels lie within 1e-8, and the state found may mix them. " +
  "countDegeneracy = true counts them.";

/** Leaves a problem only the sector of its ground state, if a theorem names it and it is among those left open. */
export type Prover = (problem: Problem) => Problem;

/** For this problem, with or without its space group. Null if no theorem holds, or if the run asks for more than one says. */
export function proverFor({
  input: { solver, sector },
  hamiltonian,
  source,
  hasSeveralFillings,
}: Problem): Prover | null {
  const { method, states = 1, theorems = true, countDegeneracy = false } = solver;
  if (method !== "auto" || states > 1 || !theorems || countDegeneracy || sector.totalSpin !== undefined)
    return null;
  const terms = hasSeveralFillings ? null : source?.siteTerms;
  const known = terms && hamiltonian && knownSignsOf(terms, hamiltonian);
  if (!known) return null;
  return (problem) => {
    const { sectors } = problem;
    const plans = sectors.map(({ place }) => place?.plan as SectorPlan);
    const index = provenSector(known, terms, hamiltonian.orbitals, plans);
    if (index < 0) return problem;
    return { ...problem, sectors: [sectors[index]], proof: { theorem: known.theorem, sectors, index } };
  };
}

/** What `read` finds in a checkpoint for the sectors that are solved. */
export function savedFor(
  problem: Problem,
  read: (whole: Problem) => (SavedSector | undefined)[],
): (SavedSector | undefined)[] {
  const { proof } = problem;
  if (!proof) return read(problem);
  const saved = read({ ...problem, sectors: proof.sectors })[proof.index];
  return [saved?.dropped ? undefined : saved];
}

/** Sectors that a theorem rules out are saved as not yet begun, so that a search can go on from the checkpoint too. */
export function allToSave({ proof }: Problem, solved: SectorToSave[]): SectorToSave[] {
  if (!proof || solved.length === 0) return solved;
  const unbegun = { dropped: false, record: null, history: null, open: () => null };
  return proof.sectors
    .map(({ labels }): SectorToSave => ({ labels, ...unbegun }))
    .with(proof.index, solved[0]);
}

/** The outcome for all sectors, from that of the one that was solved. */
export function provenOutcome({ problem: { proof }, resources }: Run, outcome: Outcome): Outcome {
  if (!proof) return outcome;
  const { finding } = outcome;
  const isConverged = finding.stopReason === "tolerance";
  const isAlone = finding.degeneracy === 1 || (finding.degeneracy === null && !resources.countDegeneracy);
  const unsolved = {
    energy: null,
    errorEstimate: null,
    converged: false,
    dropped: true,
    ...(resources.storage === "sparse" && {
      pt2Energy: null,
      extrapolatedEnergy: null,
      extrapolationError: null,
    }),
  };
  return {
    ...outcome,
    finding: {
      ...finding,
      degeneracy: 1,
      sectors: proof.sectors.map(({ labels, multiplicity }, index) =>
        index === proof.index ? finding.sectors[0] : { ...labels, multiplicity, ...unsolved },
      ),
      warnings: [...finding.warnings, ...((finding.degeneracy ?? 1) > 1 ? [CLOSE_LEVELS] : [])],
    },
    multiplet: isConverged && isAlone ? [outcome.state] : [],
  };
}
