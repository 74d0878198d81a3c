// Screens the sectors of a lattice or a graph, one to a thread. Each thread has tables and vectors of its own.

import { Screener } from "../../../solvers/krylov/screening.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { Team } from "../../../solvers/runtime/team.ts";
import { Screen, type ScreenData } from "../../../solvers/search/screen.ts";
import type { Input } from "../../config/config.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { modelProblem } from "../../problems/model-problem.ts";
import type { Problem } from "../../problems/problem.ts";

export interface ScreeningSetup {
  screen: ScreenData;
  input: Input;
  /** It names the basis to screen in. */
  given: GivenModel;
  /** By sector of the screen: its place among the sectors of that input. */
  places: number[];
  maxLength: number;
  unpackLength: number;
}

/** An order lists the sectors, a task for each. */
export const job: Job<ScreeningSetup, number[]> = {
  url: builtFile("src/run/ground/screening-job.js"),
  prepare({ screen, input, given, places, maxLength, unpackLength }) {
    const screener = new Screener(new Screen(screen), maxLength, new Team(1));
    let problem: Problem | null = null;
    return async (sectors, task) => {
      problem ??= await modelProblem(input, given);
      const { open } = problem.sectors[places[sectors[task]]];
      await screener.run(sectors[task], () => open(unpackLength));
    };
  },
};
