import type { Crystal } from "../lattices/crystal.ts";
import type { OperatorSum } from "../operators/operator-sum.ts";
import type { OrbitalSpace } from "../symmetry/orbital-space.ts";

/** H and the orbitals that it acts on, for any filling. The sum must keep the symmetry of the space. */
export interface Model {
  sum: OperatorSum;
  space: OrbitalSpace;
  /** For a model on sites: where they lie, or null for a graph. */
  crystal?: Crystal | null;
}
