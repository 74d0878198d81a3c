/** What a sector solver knows of one of its eigenvalues. */
export interface Level {
  /** A Rayleigh quotient: the k-th level's is an upper bound on the sector's k-th eigenvalue. */
  energy: number;
  /** `energy` minus the eigenvalue, erring on the large side; infinite while it cannot be told. */
  errorEstimate: number;
  /** The energy interval: the eigenvalue very likely lies from `floor` to `ceiling`. */
  floor: number;
  ceiling: number;
  /** The value within that interval by which sectors are ranked. */
  rank: number;
  converged: boolean;
  /** How many states it stands for in its sector. */
  copies: number;
}

/** Which levels a search is after. */
export interface Goal {
  tol: number;
  states: number;
  /** States this close to the lowest count as degenerate with it. */
  window: number;
}
