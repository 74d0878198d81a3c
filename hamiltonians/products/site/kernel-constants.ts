// What the site product's kernels and their callers must agree on. AssemblyScript reads this file too.

/** In the head of a run of hops, the low bits count the hops, and the others give the place of their value. */
export const COUNT_BITS = 8;
export const LONGEST_RUN = (1 << COUNT_BITS) - 1;

/** A transfer stages as many blocks at a time as have so many coordinates, or one. */
export const STAGE_LINES = 128;
/** The flags of a transfer: it packs, it adds, and each of its blocks begins where the last has ended. */
export const PACKS = 1;
export const ADDS = 2;
export const JOINED = 4;
