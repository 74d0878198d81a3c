// A selection pass: the PT2 correction from every determinant that H reaches from the stored ones, and the
// candidates that contribute most. It works in batches that fit the memory, and keeps nothing of Hx.

import { scramble } from "../../../solvers/runtime/random.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type {
  Pt2Correction,
  Resources,
  SelectionPassRequest,
} from "../../../solvers/selected-ci/selection.ts";
import type { Coordinates } from "../../bases/labelled/coordinates.ts";
import type { Symmetry } from "../../symmetry/symmetry.ts";
import type { TermTables } from "../general/diagonal.ts";
import { ITEM_BYTES } from "./accumulator.ts";
import { CONNECTION_BYTES, CONNECTION_WORDS, job as connectionJob, type PassTables } from "./connections.ts";
import { job as selectionJob } from "./selection-job.ts";

const MAX_BUCKETS = 2 ** 14;
/** Strings differ widely in their work, so each thread gets several tasks of listing connections. */
const TASKS_PER_THREAD = 16;
const STRINGS_PER_TASK = 64;
const MAX_ACCUMULATED = 2 ** 20;
const MAX_CONNECTIONS = 2 ** 25;

/**
 * Of two determinants that spin flip exchanges, the one whose down string weighs more is visited. High orbitals
 * weigh more, so the up strings visited are the few low ones, which have many down strings. A hash keeps ties rare.
 */
function orbitalWeights(energies: Float64Array, { permutations, spinFlip }: Symmetry): Int32Array {
  const sorted = energies.toSorted();
  return Int32Array.from(energies, (_, p) => {
    const first = Math.min(...permutations.map((permutation) => permutation[p]));
    return spinFlip ? 512 * sorted.indexOf(energies[first]) + (scramble(first) & 511) : 0;
  });
}

function passTables(
  tables: TermTables,
  basis: Coordinates,
  orbitalEnergies: Float64Array,
  screening: number,
): PassTables {
  const weights = orbitalWeights(orbitalEnergies, basis.layout.symmetry);
  const { size, occupied, electrons } = tables.strings.down;
  const heights = sharedArray(Int32Array, size);
  for (let s = 0; s < size; s++)
    for (let i = 0; i < electrons; i++) heights[s] += weights[occupied[s * electrons + i]];
  return { ...tables, layout: basis.layout, screening, weights, heights };
}

function rowExtremes(
  { layout, heights }: PassTables,
  { norms }: Coordinates,
  vector: Float64Array,
): { maxAmplitudes: Float64Array; maxHeights: Int32Array } {
  const { entryStart, coordinates, kinds, toFirst } = layout;
  const columns = layout.columns as Int32Array;
  const [maxAmplitudes, maxHeights] = [
    sharedArray(Float64Array, toFirst.length),
    sharedArray(Int32Array, toFirst.length),
  ];
  for (let up = 0; up < toFirst.length; up++) {
    for (let entry = entryStart[up]; entry < entryStart[up + 1]; entry++) {
      maxAmplitudes[up] = Math.max(
        maxAmplitudes[up],
        Math.abs(vector[coordinates[entry]] * norms[kinds[entry]]),
      );
      maxHeights[up] = Math.max(maxHeights[up], heights[columns[entry]]);
    }
  }
  return { maxAmplitudes, maxHeights };
}

/** For the buckets from `from` up to `to`. In each the tasks follow one another, so their number changes no sum. */
function countsToPlaces(places: Int32Array, ranges: Int32Array, from: number, to: number): void {
  const next = ranges.slice(2 * from, 2 * to);
  for (let row = 0; row < places.length; row += ranges.length / 2) {
    for (let bucket = from; bucket < to; bucket++) {
      const count = places[row + bucket];
      places[row + bucket] = next[2 * (bucket - from)];
      next[2 * (bucket - from)] += count;
    }
  }
}

const powerOfTwo = (value: number, least: number, most: number): number =>
  2 ** Math.floor(Math.log2(Math.max(least, Math.min(most, value))));

export async function selectionPass(
  terms: TermTables,
  basis: Coordinates,
  orbitalEnergies: Float64Array,
  request: SelectionPassRequest,
  { team, monitor }: Resources,
): Promise<Pt2Correction | null> {
  const { vector, energy, candidates, memory, screening } = request;
  const abandon = (): boolean => monitor.limitReached() !== null;
  const tables = passTables(terms, basis, orbitalEnergies, screening);
  const buckets = powerOfTwo(Math.max(tables.strings.up.size, basis.dimension / 64) / 16, 16, MAX_BUCKETS);
  // Each task counts into every bucket, and the counts get an eighth of the memory at most.
  const tasks = powerOfTwo(
    Math.min(tables.strings.up.size / STRINGS_PER_TASK, memory / 8 / (4 * buckets)),
    1,
    TASKS_PER_THREAD * team.threads,
  );
  const places = sharedArray(Int32Array, tasks * buckets);
  const listers = team.load(connectionJob, {
    ...tables,
    ...rowExtremes(tables, basis, vector),
    tasks,
    buckets,
    places,
  });
  let finished = await listers.run({ out: null, from: 0, to: buckets }, tasks, abandon);
  const sizes = new Float64Array(buckets);
  for (let at = 0; at < places.length; at++) sizes[at & (buckets - 1)] += places[at];
  const allowed = powerOfTwo(memory / 2 / CONNECTION_BYTES, 1, MAX_CONNECTIONS);
  const room = Math.max(
    ...sizes,
    Math.min(
      allowed,
      sizes.reduce((sum, size) => sum + size),
    ),
  );
  const accumulatorLimit = powerOfTwo(
    Math.min(memory / 2 / team.threads / ITEM_BYTES, 64 * basis.dimension),
    2 ** 12,
    MAX_ACCUMULATED,
  );
  await team.collect(memory / 8, CONNECTION_BYTES * room + ITEM_BYTES * accumulatorLimit * team.threads);
  const connections = {
    words: sharedArray(Int32Array, CONNECTION_WORDS * room),
    values: sharedArray(Float64Array, room),
  };
  const [ranges, totals] = [sharedArray(Int32Array, 2 * buckets), sharedArray(Float64Array, 2 * buckets)];
  const selectors = team.load(selectionJob, {
    ...tables,
    vector,
    energy,
    candidates,
    connections,
    accumulatorLimit,
    ranges,
    totals,
  });
  for (let from = 0, to = 0; finished && from < buckets; from = to) {
    for (let used = 0; to < buckets && used + sizes[to] <= room; used += sizes[to++])
      ranges.set([used, used + sizes[to]], 2 * to);
    countsToPlaces(places, ranges, from, to);
    finished =
      (await listers.run({ out: connections, from, to }, tasks, abandon)) &&
      (await selectors.run(from, to - from, abandon));
  }
  listers.release();
  selectors.release();
  const total = (part: number): number =>
    totals.reduce((sum, value, at) => (at % 2 === part ? sum + value : sum), 0);
  return finished ? { secondOrder: 0 - total(0), squaredResidual: total(1) } : null;
}
