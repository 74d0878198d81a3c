/** The occupied orbitals of each spin, rising. */
export interface Determinant {
  up: number[];
  down: number[];
}

/** How many electrons each spin has. */
export interface Filling {
  up: number;
  down: number;
}
