// Adds O ψ to a vector, for any operator sum and any two sectors of packed words. All of O ψ must lie in the target's
// sector, so its amplitudes at the representatives are enough.
import { arenaBytes, arenaOf } from "../../../solvers/runtime/arena.ts";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Vectors } from "../basis.ts";
import { TASK_ENTRIES } from "./adding-bytes.ts";
import { characterValues, type PackedLayout } from "./coordinates.ts";
import { FOUND_BYTES, WIDE_ENTRY_BYTES } from "./kernel-constants.ts";
import type { Move, Moves } from "./moves.ts";
import {
  type MoveTable,
  moveTableBytes,
  moveTableOf,
  type OrbitTables,
  orbitKernels,
  scratchLength,
} from "./orbit-kernels.ts";
import type { Orbits } from "./orbits.ts";

/** It reads the word's own amplitude, by which the diagonal is then multiplied. */
const STAY: Move = { mask: 0n, pattern: 0n, flip: 0n, signs: 0n, coefficient: 1, imaginary: 0 };

export interface PackedState extends Vectors {
  orbits: Orbits;
  layout: PackedLayout;
}

/** In the source's heap. */
interface Scratch {
  kernels: Uint32Array;
  words: Uint32Array;
  found: Uint8Array;
  rows: Uint8Array;
  sums: Float64Array;
}

interface ApplySetup {
  source: OrbitTables;
  moves: Record<keyof Moves | "stay", MoveTable>;
  characters: Float64Array;
  /** Complex, by the source's orbits. */
  amplitudes: Float64Array;
  target: Vectors & { words: Uint32Array; layout: PackedLayout };
  scratch: Scratch[];
}

/** `sums` has three lists of complex numbers: what the other moves give each row, its diagonal, and its own amplitude. */
function addRows(
  { vector, imaginary, layout }: ApplySetup["target"],
  sums: Float64Array,
  from: number,
  length: number,
): void {
  const { placeOf, stabilisers, norms, components } = layout;
  const stride = sums.length / 3;
  for (let row = 0, at = 0; row < length; row++, at += 2) {
    const place = placeOf[from + row];
    if (place < 0) continue;
    const scale = 1 / norms[stabilisers[from + row]];
    const [diagonal, own] = [at + stride, at + 2 * stride];
    const re = scale * (sums[at] + sums[diagonal] * sums[own] - sums[diagonal + 1] * sums[own + 1]);
    const im = scale * (sums[at + 1] + sums[diagonal] * sums[own + 1] + sums[diagonal + 1] * sums[own]);
    vector[components * place] += re;
    if (components === 2) vector[2 * place + 1] += im;
    else if (imaginary) imaginary[place] += im;
  }
}

/** Task i adds the i-th block of the target's orbits. */
export const job: Job<ApplySetup, null> = {
  url: builtFile("hamiltonians/bases/packed/apply-job.js"),
  prepare({ source, moves, characters, amplitudes, target, scratch }, thread) {
    const { words, found, rows, sums } = scratch[thread];
    const kernels = orbitKernels(source, scratch[thread].kernels);
    const block = words.length / 2;
    return (_, task) => {
      const length = Math.min(block, target.layout.placeOf.length - task * block);
      words.set(target.words.subarray(2 * task * block, 2 * (task * block + length)));
      const gather = ({ at, count }: MoveTable, list: number): void => {
        kernels.writeWideRows(words.byteOffset, length, at, count, found.byteOffset, rows.byteOffset);
        const out = sums.byteOffset + 16 * block * list;
        kernels.gather(1, rows.byteOffset, length, 0, characters.byteOffset, amplitudes.byteOffset, out);
      };
      sums.fill(0);
      if (moves.others.count > 0) gather(moves.others, 0);
      kernels.writeDiagonal(
        words.byteOffset,
        length,
        moves.diagonal.at,
        moves.diagonal.count,
        sums.byteOffset + 16 * block,
      );
      if (moves.diagonal.count > 0) gather(moves.stay, 2);
      addRows(target, sums, task * block, length);
    };
  },
};

export function writeAmplitudes({ vector, imaginary, layout }: PackedState, out: Float64Array): void {
  const { placeOf, stabilisers, norms, components } = layout;
  for (let orbit = 0; orbit < placeOf.length; orbit++) {
    const place = placeOf[orbit];
    const norm = norms[stabilisers[orbit]];
    out[2 * orbit] = place < 0 ? 0 : norm * vector[components * place];
    out[2 * orbit + 1] =
      place < 0 ? 0 : norm * (components === 2 ? vector[2 * place + 1] : (imaginary?.[place] ?? 0));
  }
}

export async function addOnWords(
  { diagonal, others }: Moves,
  source: PackedState,
  target: PackedState,
  team: Team,
): Promise<void> {
  const { heap, tables, kernels, count, order } = source.orbits;
  const longest = others.length + 1;
  const block = Math.ceil(Math.min(target.orbits.count, TASK_ENTRIES / longest));
  const sizes = [
    4 * scratchLength(tables.group),
    8 * block,
    FOUND_BYTES * longest,
    block * (8 + WIDE_ENTRY_BYTES * longest),
    48 * block,
  ];
  const bytes =
    team.threads * arenaBytes(sizes) +
    arenaBytes([
      16 * count,
      16 * order,
      ...[diagonal, others, [STAY]].map((own) => moveTableBytes(own, tables.group.order)),
    ]);
  const room = arenaOf(heap);
  if (!room.claim(source, bytes))
    throw new InputError("operator: its tables do not fit beside the state; apply fewer terms at a time.");
  const [amplitudes, characters] = [
    room.allocate(Float64Array, 2 * count),
    room.allocate(Float64Array, 2 * order),
  ];
  writeAmplitudes(source, amplitudes);
  characters.set(characterValues(source.layout));
  const tableOf = (own: Move[]): MoveTable => moveTableOf(own, tables.group, kernels, room);
  const { vector, imaginary, layout } = target;
  const loaded = team.load(job, {
    source: tables,
    moves: { diagonal: tableOf(diagonal), others: tableOf(others), stay: tableOf([STAY]) },
    characters,
    amplitudes,
    target: { vector, imaginary, layout, words: target.orbits.tables.words },
    scratch: Array.from({ length: team.threads }, () => ({
      kernels: room.allocate(Uint32Array, sizes[0] / 4),
      words: room.allocate(Uint32Array, 2 * block),
      found: room.allocate(Uint8Array, sizes[2]),
      rows: room.allocate(Uint8Array, sizes[3]),
      sums: room.allocate(Float64Array, 6 * block),
    })),
  });
  await loaded.run(null, Math.ceil(target.orbits.count / Math.max(1, block)));
  loaded.release();
}
