// A run whose sector a theorem names, or one sector of each Sz. It solves those alone.

import type { Filling } from "../../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { isPacked, knownOnWords } from "../../../hamiltonians/spin/packed-theorems.ts";
import { type KnownSectors, knownSectorsOf } from "../../../hamiltonians/symmetry/proven-sector.ts";
import { hasExpectations } from "../../problems/given-model.ts";
import { heldBytes } from "../../problems/model-problem.ts";
import type { OpenSector, Problem, Proof } from "../../problems/problem.ts";
import { allListed } from "./narrowing.ts";
import type { Outcome, Run } from "./outcome.ts";
import type { SavedSector } from "./saved-sector.ts";

const closeLevels = (degeneracy: number): string =>
  `The ground ${degeneracy === 1 ? "state is unique" : "level is one multiplet"}, but other levels lie within 1e-8, ` +
  "and the state found may mix them. countDegeneracy = true counts them.";

/** Leaves a problem only the sectors of its ground level, if a theorem names them and they are among those left open. */
export type Prover = (problem: Problem) => Problem;

const szOf = ({ up, down }: Filling): number => Math.abs(up - down) / 2;
const statesOf = (sectors: OpenSector[]): number =>
  sectors.reduce((sum, { multiplicity }) => sum + multiplicity, 0);

function knownOf({ hamiltonian, source, hasSeveralFillings }: Problem): KnownSectors | null {
  if (!hamiltonian || !source) return null;
  if (isPacked(hamiltonian)) {
    const known = knownOnWords(source, hamiltonian);
    return known?.coversFillings || !hasSeveralFillings ? known : null;
  }
  const terms = hasSeveralFillings ? null : source.siteTerms;
  return terms && knownSectorsOf(terms, hamiltonian);
}

/** Of a multiplet, the member with |Sz| = S has the smallest sector, and is enough unless all are measured. */
function proofOf(problem: Problem, known: KnownSectors, needsLevel: boolean): Proof | null {
  const { sectors, given, hasSeveralFillings } = problem;
  const spin = hasSeveralFillings ? known.totalSpin : null;
  const isWanted = (filling: Filling): boolean =>
    spin === null || (needsLevel ? szOf(filling) <= spin : szOf(filling) === spin);
  const placeOf = (index: number): Place => sectors[index].place as Place;
  const kept = [...Map.groupBy(sectors.keys(), (index) => placeOf(index).hamiltonian)]
    .filter(([filling]) => isWanted(filling))
    .flatMap(([filling, own]) => {
      const plans = own.map((index) => placeOf(index).plan);
      return own[known.placeAmong(plans, filling)] ?? [];
    });
  const fillings = hasSeveralFillings ? given?.fillings.filter(isWanted).length : 1;
  if (statesOf(kept.map((index) => sectors[index])) !== fillings) return null;
  return spin === null
    ? { theorem: known.theorem, sectors, kept, degeneracy: hasSeveralFillings ? null : 1 }
    : { theorem: "lieb-mattis", sectors, kept, degeneracy: 2 * spin + 1 };
}

/** On packed words each group has tables of its own, so only those of the largest sector that is solved are planned for. */
function provenProblem(problem: Problem, proof: Proof): Problem {
  const sectors = proof.kept.map((index) => proof.sectors[index]);
  const largest = sectors.reduce((most, own) => (own.labels.dimension > most.labels.dimension ? own : most));
  const { hamiltonian, plan } = largest.place as Place;
  if (!isPacked(hamiltonian)) return { ...problem, sectors, proof };
  const source = problem.source as ModelInBasis;
  const confined = source.at(hamiltonian);
  confined.planFor?.(plan);
  // The tables of the last filling lie until they are collected.
  const inputBytes = heldBytes(source) + (sectors.length > 1 ? confined.tableBytes(1, 0).total : 0);
  return { ...problem, sectors, proof, hamiltonian: confined, inputBytes };
}

/** For this problem, with or without its space group. Null if no theorem holds, or if the run asks for more than one says. */
export function proverFor(posed: Problem, needsLevel = false): Prover | null {
  const { solver, sector, output } = posed.input;
  const { method, states = 1, theorems = true, countDegeneracy = false } = solver;
  if (method !== "auto" || states > 1 || !theorems || countDegeneracy || sector.totalSpin !== undefined)
    return null;
  const known = knownOf(posed);
  if (!known) return null;
  return (problem) => {
    const proof = proofOf(problem, known, needsLevel || !!output.observables || hasExpectations(posed.given));
    return proof ? provenProblem(problem, proof) : problem;
  };
}

/** What `read` finds in a checkpoint for the sectors that are solved. */
export function savedFor(
  problem: Problem,
  read: (whole: Problem) => (SavedSector | undefined)[],
): (SavedSector | undefined)[] {
  const { proof } = problem;
  if (!proof) return read(problem);
  const saved = read({ ...problem, sectors: proof.sectors });
  return proof.kept.map((index) => (saved[index]?.dropped ? undefined : saved[index]));
}

/** The outcome for all sectors, from that of those that were solved. */
export function provenOutcome({ problem: { proof, sectors }, resources }: Run, outcome: Outcome): Outcome {
  if (!proof) return outcome;
  const { degeneracy } = proof;
  const finding = { ...outcome.finding, sectors: allListed(proof, outcome.finding.sectors, resources) };
  if (degeneracy === null) return { ...outcome, finding };
  const [counted, solved] = [finding.degeneracy, statesOf(sectors)];
  const isAlone = counted === solved || (counted === null && !resources.countDegeneracy);
  const isWhole = finding.stopReason === "tolerance" && isAlone && solved === degeneracy;
  return {
    ...outcome,
    finding: {
      ...finding,
      degeneracy,
      warnings: [...finding.warnings, ...((counted ?? 0) > solved ? [closeLevels(degeneracy)] : [])],
    },
    multiplet: !isWhole ? [] : sectors.length === 1 ? [outcome.state] : outcome.multiplet,
  };
}
