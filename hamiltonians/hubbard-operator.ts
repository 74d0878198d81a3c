import { MAX_DIMENSION, type Operator } from "../solvers/matrices/operator.ts";
import { HEAP_BYTES } from "../solvers/runtime/heap.ts";
import { InputError } from "../solvers/runtime/input-error.ts";
import { formatBytes, usableCores, usableMemory } from "../solvers/runtime/machine.ts";
import type { Determinant } from "./determinants/determinant.ts";
import { latticeOf } from "./lattices/cluster.ts";
import { barToPlaneWaves, hubbardInPlaneWaves } from "./models/hubbard-momentum.ts";
import { checkParameters, type HubbardParameters } from "./models/parameters.ts";
import { MomentumHamiltonian } from "./products/momentum/hamiltonian.ts";
import { MomentumSpace } from "./symmetry/momentum-space.ts";

/** H on the plain determinants of one total momentum. `start` is the Hartree–Fock determinant. */
export interface HubbardOperator extends Operator {
  readonly start: number;
  /** Each orbital's momentum, as the integers n. */
  readonly orbitals: number[][];
  determinant(j: number): Determinant;
  /** The coordinate of a determinant, or -1 if it has another momentum. */
  indexOf(determinant: Determinant): number;
}

export function hubbardHamiltonian(parameters: HubbardParameters): MomentumHamiltonian {
  checkParameters(parameters);
  const bar = barToPlaneWaves(parameters);
  if (bar) throw new InputError(bar);
  return new MomentumHamiltonian(
    new MomentumSpace(latticeOf(parameters)),
    hubbardInPlaneWaves(parameters),
    parameters,
  );
}

export function hubbardOperator(parameters: HubbardParameters, momentum: number[]): HubbardOperator {
  const model = hubbardHamiltonian(parameters);
  const index = model.orbitals.momentumNamed(model, momentum);
  const { total, heap } = model.tableBytes(usableCores());
  if (model.dimension(index) > MAX_DIMENSION || heap > HEAP_BYTES || total > usableMemory()) {
    const size = `${model.dimension(index).toPrecision(3)} determinants and ${formatBytes(total)} of tables`;
    throw new InputError(`model: this sector is too large, with ${size}; use fewer sites or electrons.`);
  }
  return model.sector(model.plainSector(index));
}
