// The search for one total spin S, in the filling with |Sz| = S. It is first made on H itself. Only if a higher spin
// lies among the states found is it repeated, with a penalty on the higher spins that grows until none does.
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { weightOfOtherSpins } from "../../../hamiltonians/spin/local-spin.ts";
import { PenalisedSector, penalisedHamiltonian } from "../../../hamiltonians/spin/penalty.ts";
import type { StopReason } from "../../../solvers/runtime/monitor.ts";
import { unlessLost } from "../../../solvers/search/sector-solver.ts";
import type { Problem, SpinChoice } from "../../problems/problem.ts";
import type { Finding } from "../../results/result.ts";
import { inGivenFilling } from "./given-filling.ts";
import { CONTAMINATION } from "./level-spins.ts";
import { momentsOf } from "./level-total-spins.ts";
import type { Outcome, Run } from "./outcome.ts";
import { searchSectors } from "./search.ts";

const [GROWTH, MAX_SEARCHES] = [4, 16];
/** The most weight of higher spins in a converged state, at the default `tol`, and in one that a selection cuts off. */
const OTHER_SPINS = { converged: 1e-5, unfinished: 0.25 };
/** Selections of this size settle the penalty, before a long run of selected CI is spent on the wrong state. */
const TRIAL_SELECTION = 2000;

/** Of the size of the correlation energy of an electron, or else a small share of the orbitals' spacing. */
function firstPenalty({ hamiltonian, sectors }: Problem, energy = sectors[0].referenceEnergy): number {
  const { up, down, orbitalEnergies } = hamiltonian as Hamiltonian;
  const spacing =
    (Math.max(...orbitalEnergies.up) - Math.min(...orbitalEnergies.up)) / orbitalEnergies.up.length;
  const scale = Math.max(Math.abs(sectors[0].referenceEnergy - energy), spacing / 2) / (up + down);
  return scale > 1e-6 ? scale : 1;
}

function penalised(problem: Problem, penalty: number): Problem {
  const plain = problem.hamiltonian as Hamiltonian;
  const hamiltonian = penalisedHamiltonian(plain, penalty);
  return {
    ...problem,
    hamiltonian,
    isPenalised: true,
    sectors: problem.sectors.map((sector) => ({
      ...sector,
      isDiagonal: false,
      place: sector.place && { ...sector.place, hamiltonian },
      open: (unpackLength) =>
        new PenalisedSector(sector.open(unpackLength), penalty, problem.spin?.storeBytes),
    })),
  };
}

function runWith(run: Run, spin: SpinChoice, penalty: number, isTrial: boolean): Run {
  const { problem, resources, checkpointer } = run;
  const { input, sectors } = problem;
  // Beyond the last state of this spin, no penalty would keep the others out.
  const existing = sectors.reduce((sum, sector) => sum + sector.multiplicity * spin.statesIn(sector), 0);
  const solver = {
    ...input.solver,
    states: Math.min(input.solver.states ?? 1, existing),
    ...(isTrial && { maxStored: TRIAL_SELECTION }),
  };
  return {
    ...run,
    problem: { ...(penalty > 0 ? penalised(problem, penalty) : problem), input: { ...input, solver } },
    resources: isTrial
      ? { ...resources, wholeUpTo: Math.min(resources.wholeUpTo, TRIAL_SELECTION) }
      : resources,
    checkpointer: { ...checkpointer, follow: (source) => checkpointer.follow(source, penalty) },
  };
}

/** The most weight that higher spins may have in a state that the result rests on, or why a converged one is gone. */
async function weightOfHigherSpins(
  { monitor }: Run,
  { finding, state, levels = [], multiplet }: Outcome,
  spin: number,
): Promise<number | StopReason> {
  let most = 0;
  for (const stateOf of new Set([state, ...levels, ...multiplet])) {
    const limit = stateOf === state ? null : monitor.limitReached(1);
    const own = limit ?? (stateOf ? await unlessLost(stateOf()) : "memory");
    if (typeof own === "string") {
      if (finding.stopReason === "tolerance") return own;
      continue;
    }
    const moments = momentsOf(own);
    // A selection that lacks some spin arrangements scatters the local values, whatever state it approaches.
    const byMean = (moments.mean - spin * (spin + 1)) / (2 * (spin + 1));
    most = Math.max(most, finding.stopReason === "tolerance" ? weightOfOtherSpins(moments, spin) : byMean);
  }
  return most;
}

/** The errors are those of the states found, and say nothing of the spin that was asked for. */
function ofUnknownSpin(outcome: Outcome, spin: number, cause: StopReason): Outcome {
  const { finding } = outcome;
  const unknown = { errorEstimate: null, converged: false };
  const revised: Finding = {
    ...finding,
    stopReason: finding.stopReason === "tolerance" ? cause : finding.stopReason,
    errorEstimate: null,
    ...(finding.extrapolatedEnergy !== undefined && { extrapolatedEnergy: null, extrapolationError: null }),
    searched: false,
    degeneracy: null,
    sectors: finding.sectors.map((sector) => ({ ...sector, ...unknown })),
    warnings: [
      ...finding.warnings,
      `The run ended before its states were known to have the total spin ${spin}, so the energy may be that of a higher spin.`,
    ],
  };
  return { ...outcome, finding: revised, multiplet: [] };
}

export async function searchSpin<T>(
  run: Run,
  spin: SpinChoice,
  read: (outcome: Outcome) => Promise<T>,
): Promise<T> {
  const { problem, resources, monitor } = run;
  const { tol, maxStored = Infinity } = problem.input.solver;
  const largest = Math.max(...problem.sectors.map(({ labels }) => labels.dimension));
  let { saved, spinPenalty: penalty = 0 } = run;
  if (penalty === 0 && problem.hamiltonian?.isDiagonal && !problem.isDiagonal)
    penalty = firstPenalty(problem);
  let isTrial =
    resources.storage === "sparse" &&
    resources.freeBytes > 0 &&
    Math.min(largest, maxStored) > 10 * TRIAL_SELECTION &&
    !saved.some(Boolean);
  for (let searches = 1; ; searches++) {
    const own = runWith({ ...run, saved }, spin, penalty, isTrial);
    const answer = await searchSectors(own, async (outcome): Promise<{ value: T } | null> => {
      const { stopReason, energy } = outcome.finding;
      const allowed =
        stopReason === "tolerance"
          ? Math.min(CONTAMINATION, Math.max(OTHER_SPINS.converged, 10 * tol))
          : OTHER_SPINS.unfinished;
      const weight = await weightOfHigherSpins(run, outcome, spin.totalSpin);
      const isGone = typeof weight === "string";
      const isPure = !isGone && weight <= allowed;
      const limit = monitor.limitReached(1);
      const isOver =
        (isGone && !isTrial) ||
        !["tolerance", "memory", "stalled"].includes(stopReason) ||
        limit !== null ||
        searches >= MAX_SEARCHES;
      if (isOver || (isPure && !isTrial)) {
        const cause = limit ?? (isGone ? weight : "memory");
        const judged = isPure ? outcome : ofUnknownSpin(outcome, spin.totalSpin, cause);
        return { value: await read(await inGivenFilling(run, spin, judged)) };
      }
      if (isPure || isGone) isTrial = false;
      else penalty = penalty > 0 ? GROWTH * penalty : firstPenalty(problem, energy);
      return null;
    });
    if (answer) return answer.value;
    saved = [];
  }
}
