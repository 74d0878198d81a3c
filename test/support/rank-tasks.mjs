// Run by a launcher: does a list of tasks over the ranks, and prints their results.

import { ThreadedSpace } from "../../dist/solvers/krylov/vectors/threaded-space.js";
import { InputError } from "../../dist/solvers/runtime/input-error.js";
import { MpiRanks } from "../../dist/solvers/runtime/mpi/mpi-ranks.js";
import { gatherData } from "../../dist/solvers/runtime/ranks.js";
import { runTask } from "../../dist/src/run/lifecycle.js";
import { taskNamed } from "../../dist/src/tasks/registry.js";
import { resumeWith } from "../../dist/src/tasks/resume.js";

const ranks = await MpiRanks.join();

/** Of the longest vector since the search for the ground level ended: its coordinates, and those on this rank. */
let longest;
const { resize } = ThreadedSpace.prototype;
ThreadedSpace.prototype.resize = function (dimension, components, part) {
  if (dimension >= longest.dimension) longest = { dimension, held: part?.length ?? dimension };
  resize.call(this, dimension, components, part);
};

/** With `stopAt` the last rank alone gets a signal, once so many pieces of that name are done. */
async function outcomeOf({ task, config, resume, stopAt }) {
  const controller = new AbortController();
  const onProgress = ({ pieces }) => {
    if (!pieces) longest = { dimension: 0 };
    const isDue = stopAt && pieces?.name === stopAt.name && pieces.done >= stopAt.done;
    if (isDue && ranks.rank === ranks.size - 1) controller.abort();
  };
  const execution = { ranks, onProgress, signal: controller.signal };
  longest = { dimension: 0 };
  try {
    const result = await (resume
      ? resumeWith(resume, {}, execution)
      : runTask(taskNamed(task), config, execution));
    const held = gatherData(ranks, longest.held ?? 0);
    const texts = gatherData(
      ranks,
      JSON.stringify(result.rows ?? result.spectra.map(({ values }) => values)),
    );
    return { ...result, held, dimension: longest.dimension, areAlike: new Set(texts).size === 1 };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    console.error(error);
    return ranks.abort(1);
  }
}

const outcomes = [];
for (const job of JSON.parse(process.argv[2])) outcomes.push(await outcomeOf(job));
if (ranks.rank === 0) await new Promise((done) => process.stdout.write(JSON.stringify(outcomes), done));
ranks.finish();
