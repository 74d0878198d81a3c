import { BLOCK_LANES, FOUND_BYTES, MOVE_BYTES, WIDE_ENTRY_BYTES } from "./kernel-constants.ts";

/** The entries of the rows of one task, at most. */
export const TASK_ENTRIES = 2 ** 14;

/**
 * About what so many moves take to act on a vector of this `length`, under a group of this `order`. Every orbit gets a
 * complex amplitude, also the few that the sector forbids.
 */
export const addingBytes = (length: number, moves: number, order: number, threads: number): number =>
  20 * length +
  moves * (MOVE_BYTES + 8 * (order + BLOCK_LANES)) +
  threads *
    (64 + WIDE_ENTRY_BYTES + FOUND_BYTES) *
    Math.min(TASK_ENTRIES + moves, (length + 1) * (moves + 1));
