// The search and Davidson's method on a plain space, in one thread or with a thread for each simulated rank.
import { Worker } from "node:worker_threads";
import { IteratedSector } from "../../solvers/krylov/iterated-sector.ts";
import { StagedSolver } from "../../solvers/krylov/staged-solver.ts";
import { planWorkspace, Workspace } from "../../solvers/krylov/workspace.ts";
import { Monitor } from "../../solvers/runtime/monitor.ts";
import { Random } from "../../solvers/runtime/random.ts";
import { Team } from "../../solvers/runtime/team.ts";
import { hiddenAmplitude } from "../../solvers/search/error-bounds.ts";
import { Search } from "../../solvers/search/search.ts";
import { ONE_RANK, PlainSpace, plainMatrix, type Ranks } from "./plain-space.ts";

export interface Problem {
  /** The rows of each sector, as `plainMatrix` takes them. */
  sectors: number[][][];
  components: 1 | 2;
  states: number;
}

export async function searchOnSpace({ sectors, components, states }: Problem, ranks = ONE_RANK) {
  const [tol, monitor] = [1e-9, new Monitor()];
  const dimensions = sectors.map((rows) => rows.length / components);
  const plan = planWorkspace(dimensions, states, "counting", 1e9);
  const workspace = new Workspace(new Team(1), plan, (slots) => new PlainSpace(slots, ranks));
  const context = { workspace, monitor, tol, hiddenAmplitude: hiddenAmplitude(plan.maxDimension) };
  const settings = { ...context, residualTol: Infinity, trustsRitzGap: false, keepsStart: false };
  const engines = dimensions.map(
    (dimension, k) =>
      new IteratedSector(plainMatrix(sectors[k]), {
        ...settings,
        dimension,
        components,
        random: new Random(1, k),
      }),
  );
  const solvers = dimensions.map(
    (dimension, k) => new StagedSolver(engines[k], { dimension, multiplicity: 1 }, context),
  );
  const search = new Search(solvers, { tol, states, window: 1e-8 }, monitor);
  const stopReason = await search.run();
  const found = search.lowestStates(states);
  const vectors: number[][] = [];
  for (const { sector, index } of found)
    vectors.push([...(await engines[solvers.indexOf(sector)].vector(index))]);
  return {
    stopReason,
    energies: found.map(({ level }) => level.energy),
    projectedEnergy: search.leader.projectedEnergy,
    degeneracy: search.degeneracy(),
    dropped: solvers.map(({ dropped }) => dropped),
    methodsUsed: [...monitor.methodsUsed],
    products: monitor.iterations,
    vectors,
  };
}

const MAILBOX = 1024;

/** Ranks that share nothing but a mailbox each, and a count of their arrivals at a barrier. */
export function ranksOn(memory: SharedArrayBuffer, rank: number, count: number): Ranks {
  const arrivals = new Int32Array(memory, 0, 1);
  const boxes = Array.from(
    { length: count },
    (_, k) => new Float64Array(memory, 8 + 8 * MAILBOX * k, MAILBOX),
  );
  let expected = 0;
  const barrier = () => {
    expected += count;
    if (Atomics.add(arrivals, 0, 1) + 1 === expected) Atomics.notify(arrivals, 0);
    for (let seen = Atomics.load(arrivals, 0); seen < expected; seen = Atomics.load(arrivals, 0))
      Atomics.wait(arrivals, 0, seen);
  };
  const gather = (values) => {
    boxes[rank].set([values.length, ...values]);
    barrier();
    const all = boxes.map((box) => [...box.subarray(1, 1 + box[0])]);
    barrier();
    return all;
  };
  return { rank, count, gather };
}

const RANK_SCRIPT = `
  const { parentPort, workerData: { url, problem, memory, rank, count } } = require("node:worker_threads");
  import("tsx/esm/api")
    .then(({ tsImport }) => tsImport(url, url))
    .then(({ searchOnSpace, ranksOn }) => searchOnSpace(problem, ranksOn(memory, rank, count)))
    .then((result) => parentPort.postMessage(result));`;

/** What each rank found. */
export async function searchOnRanks(problem: Problem, count: number) {
  const shared = {
    url: import.meta.url,
    problem,
    count,
    memory: new SharedArrayBuffer(8 + 8 * MAILBOX * count),
  };
  const workers = Array.from(
    { length: count },
    (_, rank) => new Worker(RANK_SCRIPT, { eval: true, execArgv: [], workerData: { ...shared, rank } }),
  );
  const resultOf = (worker): ReturnType<typeof searchOnSpace> =>
    new Promise((resolve, reject) => worker.on("message", resolve).on("error", reject));
  try {
    return await Promise.all(workers.map(resultOf));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
