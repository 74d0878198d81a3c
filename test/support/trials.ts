// The ways to run a hard model, and one judged run.
import { info } from "../../src/index.ts";
import { execute } from "../../src/tasks/solve/execute.ts";
import { drawsFrom } from "./draws.ts";
import { memoryOfFour } from "./four-vectors.ts";
import { judge } from "./judge.ts";

async function capOf({ model, states }, draw) {
  const { sectors } = await info({ model });
  const dimension = Math.max(...sectors.map((sector) => sector.dimension));
  return { maxStored: Math.max(4 * states, Math.round(dimension * draw.real(0.15, 0.8))) };
}

// These spaces are so small that the usual first selection leaves room for few rounds.
const firstSelection = (draw) => (draw.chance(0.6) ? { firstSelection: draw.integer(4, 16) } : {});

const looseTol = ({ unit }, draw) => (draw.chance(0.4) ? { tol: unit * draw.pick(1e-3, 1e-4, 1e-5) } : {});

const sparse = (isCapped, endsOnWholeVector) => async (hard, draw) => ({
  solver: {
    storage: "sparse",
    ...(isCapped && (await capOf(hard, draw))),
    ...(!endsOnWholeVector && looseTol(hard, draw)),
  },
  crossovers: { endsOnWholeVector, ...((isCapped || !endsOnWholeVector) && firstSelection(draw)) },
});

const fourVectors = (precision) => async (hard, draw) => {
  const solver = { storage: "dense", states: 1, theorems: false, threads: 1, ...looseTol(hard, draw) };
  return {
    solver: { ...solver, memory: await memoryOfFour({ model: hard.model, solver }, precision) },
    crossovers: { diagonaliseUpTo: 0, residualStopUpTo: 0 },
  };
};

/** A "vast" run acts as in a space too large for a whole vector. */
export const MODES = {
  "dense-default": () => ({ solver: { storage: "dense" }, crossovers: {} }),
  "dense-large": () => ({
    solver: { storage: "dense" },
    crossovers: { diagonaliseUpTo: 0, residualStopUpTo: 0 },
  }),
  "dense-bounded": () => ({
    solver: { storage: "dense", states: 1, countDegeneracy: true },
    crossovers: { diagonaliseUpTo: 0, screenFrom: 0 },
  }),
  "dense-screened": () => ({
    solver: { storage: "dense", countDegeneracy: true },
    crossovers: { diagonaliseUpTo: 0, screenFrom: 0, boundColumns: 0 },
  }),
  "four-counted": () => ({
    solver: { storage: "dense", states: 1, countDegeneracy: true },
    crossovers: { diagonaliseUpTo: 0, screenFrom: 0, countOnFourFrom: 0 },
  }),
  "four-singles": fourVectors("single"),
  "four-doubles": fourVectors("double"),
  "sparse-free": sparse(false, true),
  "sparse-capped": sparse(true, true),
  "vast-free": sparse(false, false),
  "vast-capped": sparse(true, false),
};

/** A crash is one more wrong answer, so that a campaign goes on. */
export async function trial(hard, mode, lowered = {}) {
  const run = { config: { model: hard.model }, crossovers: {} };
  const startedAt = performance.now();
  const ended = (own) => ({ kind: hard.kind, run, seconds: (performance.now() - startedAt) / 1000, ...own });
  try {
    const draw = drawsFrom(hard.seed + 1);
    const common = { states: hard.states, seed: draw.integer(1, 1000), threads: 1, maxTime: 20 };
    const { solver, crossovers } = await MODES[mode](hard, draw);
    run.config.solver = { ...common, theorems: draw.chance(0.5), ...solver };
    run.crossovers = { ...lowered, ...crossovers };
    const { result, methodsUsed } = await execute(run.config, { crossovers: run.crossovers });
    const verdict = judge(result, hard.exact);
    // The run's own tol is the yardstick, so it must not grow beyond what rounding asks for.
    const { tol } = result.input.solver;
    if (!(tol <= Math.max(solver.tol ?? 1e-8, 1e-11 * hard.exact.norm)))
      verdict.wrong.push(`tol grew to ${tol}`);
    return ended({ ...verdict, converged: result.converged, stopReason: result.stopReason, methodsUsed });
  } catch (error) {
    const wrong = [`crash: ${error.stack.split("\n").slice(0, 2).join("")}`];
    return ended({ wrong, extrapolation: null, estimate: null, converged: false, stopReason: "crash" });
  }
}
