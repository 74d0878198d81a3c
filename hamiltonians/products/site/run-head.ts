// The head of a run of hops, as hop-tables.ts lays it out. AssemblyScript reads this file too.

/** The low bits count the hops, and the others give the place of their value. */
export const COUNT_BITS = 8;
export const LONGEST_RUN = (1 << COUNT_BITS) - 1;
