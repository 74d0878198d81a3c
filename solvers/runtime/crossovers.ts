/** The sizes at which one method gives way to another. Tests lower them, so that small models reach every path. */
export interface Crossovers {
  /** Up to this dimension, diagonalising a sector as a dense matrix is faster than iterating. */
  diagonaliseUpTo: number;
  /** Up to this dimension a sector is cheap enough to reach a residual of `tol`, whatever its gap. */
  residualStopUpTo: number;
  /** From so many coordinates in all sectors on, the search screens them first. */
  screenFrom: number;
  /** From this dimension on, a sector of a bipartite lattice starts on four vectors, even where levels are counted. */
  countOnFourFrom: number;
  /** The coordinates that selected CI starts from. */
  firstSelection: number;
  /** Whether selected CI hands over to the whole vector where that fits. */
  endsOnWholeVector: boolean;
  /** A result in momenta is worked out on sites if the estimated cost of that, times this, is the lower one. */
  siteCostFactor: number;
  /** After so many columns, Löwdin's bound leaves a sector to screening. */
  boundColumns: number;
  /** From so many determinants on, spinless fermions are packed into words. */
  packSpinlessFrom: number;
}

export const CROSSOVERS: Crossovers = {
  diagonaliseUpTo: 64,
  residualStopUpTo: 30000,
  screenFrom: 1e6,
  countOnFourFrom: 3e5,
  firstSelection: 48,
  endsOnWholeVector: true,
  siteCostFactor: 1,
  boundColumns: 500,
  packSpinlessFrom: 3e4,
};

/** The paths that a run can take. */
export type MethodUsed =
  | "diagonalisation"
  | "davidson"
  | "four-singles"
  | "four-doubles"
  | "gap-stop"
  | "residual-stop"
  | "selected-ci"
  | "whole-vector"
  | "work-on-sites"
  | "lowdin-bound"
  | "lanczos-screening";
