// What the kernels of packed words and their callers agree on. This file is TypeScript and AssemblyScript at once.

/** Tables hold the images of each value of so many bits of a word. */
export const CHUNK_BITS = 6;
/** The kernels compare the images under so many operations at a time. */
export const BLOCK_LANES = 16;

/** A move's mask, pattern, flip and signs; its coefficient; the number of that among the different ones; the images of its flip. */
export const MOVE_BYTES = 64;
export const MOVE_VALUE_AT = 32;
export const MOVE_NUMBER_AT = 48;
export const MOVE_IMAGES_AT = 52;

/** An entry that is written out has its orbit, its operation and its complex value. */
export const WIDE_ENTRY_BYTES = 24;
/** For each entry of a row, while it is being written. */
export const FOUND_BYTES = 24;
