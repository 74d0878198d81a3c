export const EXIT = {
  converged: 0,
  fault: 1,
  badInput: 2,
  stoppedShort: 3,
  /** Of one task of a sweep, which its job script then requeues. */
  outOfTime: 75,
  SIGINT: 130,
  SIGTERM: 143,
} as const;
