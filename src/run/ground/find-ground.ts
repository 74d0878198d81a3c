// The search for the lowest levels of a planned problem, as any task calls it.

import { withTeam } from "../../../solvers/runtime/team.ts";
import type { Checkpoint } from "../../files/checkpoint-schema.ts";
import type { Problem } from "../../problems/problem.ts";
import type { SavedWork } from "../saved-work.ts";
import type { Execution, OpenRun } from "../task.ts";
import { againstMeanField } from "./mean-field.ts";
import { runNamedMethod } from "./named-method.ts";
import { allToSave } from "./narrowing.ts";
import type { Outcome, Run, Runner } from "./outcome.ts";
import type { Plan } from "./plan.ts";
import { provenOutcome, savedFor } from "./proof.ts";
import { sectorsToResume, sectorsToStartFrom } from "./saved-run.ts";
import type { Checkpointer } from "./saved-sector.ts";
import { toStored } from "./saved-sector.ts";
import { searchSectors } from "./search.ts";

/** What a search takes over from a checkpoint. */
export type Origin = Pick<Run, "saved" | "spinPenalty">;

/** A search goes on from `resumed`, or else starts from the vectors of `start`. It refuses a checkpoint that does not fit. */
export function originOf(
  problem: Problem,
  { resumed, start, mayStartCold }: Pick<Execution, "resumed" | "mayStartCold"> & { start?: Checkpoint },
): Origin {
  const saved = savedFor(problem, (whole) =>
    resumed ? sectorsToResume(whole, resumed) : start ? sectorsToStartFrom(whole, start, mayStartCold) : [],
  );
  return { saved, spinPenalty: resumed?.header.spinPenalty };
}

async function runnerFor({ problem, resources }: Run): Promise<Runner> {
  const { spin } = problem;
  if (spin) return async (run, read) => (await import("./spin-search.ts")).searchSpin(run, spin, read);
  if (problem.input.solver.method === "auto")
    return problem.hasSeveralFillings && !problem.proof
      ? (await import("./multiplet-search.ts")).searchMultiplets
      : searchSectors;
  if ((problem.input.solver.states ?? 1) > 1) return (await import("./named-levels.ts")).runNamedLevels;
  return resources.storage === "dense"
    ? runNamedMethod
    : (await import("./sparse-descent.ts")).runSparseMethod;
}

function checkpointerFor(problem: Problem, saved: SavedWork): Checkpointer {
  const { space, fingerprint, usesSpaceGroup } = problem;
  saved.leaveToSearch();
  return {
    follow: (sectors, spinPenalty = 0) =>
      saved.follow({
        header: { space, fingerprint, usesSpaceGroup, ...(spinPenalty > 0 && { spinPenalty }) },
        sectors: () => allToSave(problem.proof, sectors()).map(toStored),
      }),
    finish: (stopReason) => saved.endSearch(stopReason),
  };
}

/** `read` may use the outcome's vectors, which are gone after it. */
export function findGround<T>(
  { monitor, saved, crossovers, execution }: OpenRun,
  { problem, resources }: Plan,
  origin: Origin,
  read: (run: Run, outcome: Outcome) => Promise<T>,
): Promise<T> {
  const checkpointer = checkpointerFor(problem, saved);
  return withTeam(
    resources.threads,
    async (team) => {
      const run = { problem, resources, team, monitor, checkpointer, crossovers, ...origin };
      const runner = againstMeanField(await runnerFor(run), execution.onWarning);
      return runner(run, (outcome) => read(run, provenOutcome(run, outcome)));
    },
    monitor.ranks,
  );
}
