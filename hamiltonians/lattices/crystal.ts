import type { Matrix } from "./integer-matrix.ts";

/**
 * Where the sites of a cluster lie. Site i is orbital i % positions.length of the unit cell cells[⌊i / positions.length⌋].
 * A bond that leaves the cluster carries the twist: c†(r + aᵢ) = exp(-2πi θᵢ) c†(r).
 */
export interface Crystal {
  /** Its rows are the primitive vectors, in Cartesian coordinates. */
  vectors: number[][];
  /** Of the orbitals in a unit cell, in units of the vectors. Several may share a place. */
  positions: number[][];
  /** Its rows are the cluster's cell vectors aᵢ, in unit cells. */
  cell: Matrix;
  /** The integer coordinates of the cluster's unit cells, as `Sites` lists them. */
  cells: number[][];
  /** By cell vector. The twist is in turns, with half a turn for an antiperiodic side. */
  isOpen: boolean[];
  twist: number[];
  /** The axes that carry bonds. Only the cubic geometry drops any: its sides of length 1. */
  axes: number[];
}
