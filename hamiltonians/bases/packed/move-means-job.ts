// The means of many moves in one pass over a state: Σ ψ*(word) ⟨word|move|ψ⟩ over the representatives, each counted for its
// whole orbit. That is a move's mean only once it has been averaged over the sector's operations.
import { arenaBytes, arenaOf } from "../../../solvers/runtime/arena.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { type PackedState, writeAmplitudes } from "./apply-job.ts";
import { characterValues } from "./coordinates.ts";
import { FOUND_BYTES, MOVE_BYTES, WIDE_ENTRY_BYTES } from "./kernel-constants.ts";
import type { Move } from "./moves.ts";
import {
  type MoveTable,
  moveTableBytes,
  moveTableOf,
  type OrbitTables,
  orbitKernels,
  scratchLength,
} from "./orbit-kernels.ts";
import { halvesOfWord, WORD_BITS } from "./packing.ts";

/** The words of a block are turned over into a set for each bit, so that a move finds its words 32 at a time. */
const BLOCK = 2048;
const SET = BLOCK / 32;
/** About so many pairs of a word and a move lie between two checks for an interruption. */
const ROUND = 2 ** 26;

interface MeansSetup {
  source: OrbitTables;
  moves: MoveTable;
  /** By move, the halves of its mask and of its pattern. */
  conditions: Uint32Array;
  characters: Float64Array;
  amplitudes: Float64Array;
  norms: Float64Array;
  /** By task and move, complex. */
  means: Float64Array;
  scratch: {
    kernels: Uint32Array;
    words: Uint32Array;
    found: Uint8Array;
    rows: Uint8Array;
    sums: Float64Array;
  }[];
}

/** After the sets of all bits comes the set of all words. */
function turnOver(words: Uint32Array, first: number, length: number, sets: Int32Array): void {
  sets.fill(0);
  for (let row = 0; row < length; row++) {
    sets[WORD_BITS * SET + (row >> 5)] |= 1 << row;
    for (let half = 0; half < 2; half++)
      for (let rest = words[2 * (first + row) + half] | 0; rest !== 0; rest &= rest - 1)
        sets[(32 * half + 31 - Math.clz32(rest & -rest)) * SET + (row >> 5)] |= 1 << row;
  }
}

/** Lists the rows of a block that a move applies to, and gives their number. */
function choose(
  sets: Int32Array,
  conditions: Uint32Array,
  move: number,
  fits: Int32Array,
  rows: Int32Array,
): number {
  for (let at = 0; at < SET; at++) fits[at] = sets[WORD_BITS * SET + at];
  for (let half = 0; half < 2; half++)
    for (let rest = conditions[4 * move + 1 - half] | 0; rest !== 0; rest &= rest - 1) {
      const from = (32 * half + 31 - Math.clz32(rest & -rest)) * SET;
      const inversion = conditions[4 * move + 3 - half] & rest & -rest ? 0 : -1;
      for (let at = 0; at < SET; at++) fits[at] &= sets[from + at] ^ inversion;
    }
  let count = 0;
  for (let at = 0; at < SET; at++)
    for (let rest = fits[at]; rest !== 0; rest &= rest - 1)
      rows[count++] = 32 * at + 31 - Math.clz32(rest & -rest);
  return count;
}

/** Task i takes every i-th block of the orbits `from` up to `to`. */
export const job: Job<MeansSetup, { from: number; to: number }> = {
  url: builtFile("hamiltonians/bases/packed/move-means-job.js"),
  prepare({ source, moves, conditions, characters, amplitudes, norms, means, scratch }, thread) {
    const { words, found, rows, sums } = scratch[thread];
    const kernels = orbitKernels(source, scratch[thread].kernels);
    const [sets, fits, chosen] = [(WORD_BITS + 1) * SET, SET, BLOCK].map((length) => new Int32Array(length));
    const addMean = (move: number, first: number, count: number, out: number): void => {
      for (let k = 0; k < count; k++) {
        words[2 * k] = source.words[2 * (first + chosen[k])];
        words[2 * k + 1] = source.words[2 * (first + chosen[k]) + 1];
      }
      const at = moves.at + MOVE_BYTES * move;
      kernels.writeWideRows(words.byteOffset, count, at, 1, found.byteOffset, rows.byteOffset);
      kernels.gather(
        1,
        rows.byteOffset,
        count,
        0,
        characters.byteOffset,
        amplitudes.byteOffset,
        sums.byteOffset,
      );
      for (let k = 0; k < count; k++) {
        const orbit = first + chosen[k];
        const length = 1 / norms[source.stabilisers[orbit]] ** 2;
        means[out] +=
          length * (amplitudes[2 * orbit] * sums[2 * k] + amplitudes[2 * orbit + 1] * sums[2 * k + 1]);
        means[out + 1] +=
          length * (amplitudes[2 * orbit] * sums[2 * k + 1] - amplitudes[2 * orbit + 1] * sums[2 * k]);
      }
    };
    return ({ from, to }, task) => {
      for (let first = from + task * BLOCK; first < to; first += scratch.length * BLOCK) {
        turnOver(source.words, first, Math.min(BLOCK, to - first), sets);
        for (let move = 0; move < moves.count; move++) {
          const count = choose(sets, conditions, move, fits, chosen);
          if (count > 0) addMean(move, first, count, 2 * (task * moves.count + move));
        }
      }
    };
  },
};

/** By move, as [re, im, re, im, …]. Null if `abandon` cut it short. */
export async function moveMeans(
  moves: Move[],
  state: PackedState,
  team: Team,
  abandon?: () => boolean,
): Promise<Float64Array | null> {
  const [{ heap, tables, kernels, count, order }, { threads }] = [state.orbits, team];
  const sizes = [
    4 * scratchLength(tables.group),
    8 * BLOCK,
    2 * FOUND_BYTES,
    BLOCK * (8 + WIDE_ENTRY_BYTES),
    16 * BLOCK,
  ];
  const shared = [16 * count, 16 * order, moveTableBytes(moves, tables.group.order)];
  const room = arenaOf(heap);
  if (!room.claim(state, threads * arenaBytes(sizes) + arenaBytes(shared)))
    throw new InputError(
      "output.observables: their tables do not fit beside the state; ask for expectations instead.",
    );
  const [amplitudes, means] = [
    room.allocate(Float64Array, 2 * count),
    sharedArray(Float64Array, 2 * threads * moves.length),
  ];
  writeAmplitudes(state, amplitudes);
  const loaded = team.load(job, {
    source: tables,
    moves: moveTableOf(moves, tables.group, kernels, room),
    conditions: sharedCopy(
      Uint32Array,
      moves.flatMap(({ mask, pattern }) => [mask, pattern].flatMap(halvesOfWord)),
    ),
    characters: room.copyOf(Float64Array.from(characterValues(state.layout))),
    amplitudes,
    norms: state.layout.norms,
    means,
    scratch: Array.from({ length: threads }, () => ({
      kernels: room.allocate(Uint32Array, sizes[0] / 4),
      words: room.allocate(Uint32Array, 2 * BLOCK),
      found: room.allocate(Uint8Array, sizes[2]),
      rows: room.allocate(Uint8Array, sizes[3]),
      sums: room.allocate(Float64Array, 2 * BLOCK),
    })),
  });
  const stride = threads * BLOCK * Math.ceil(ROUND / (BLOCK * (moves.length + 1)));
  let finished = true;
  for (let from = 0; finished && from < count; from += stride)
    finished = await loaded.run({ from, to: Math.min(count, from + stride) }, threads, abandon);
  loaded.release();
  const total = new Float64Array(2 * moves.length);
  for (const [at, part] of means.entries()) total[at % total.length] += part;
  return finished ? total : null;
}
