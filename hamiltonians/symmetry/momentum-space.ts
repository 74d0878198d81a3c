// The sectors of a periodic cluster: momentum, an irrep of its little group, and spin flip.
import { InputError } from "../../solvers/runtime/input-error.ts";
import { chosenSectors, type SectorChoice, type SectorPlan, spinFlipsOf } from "../products/hamiltonian.ts";
import type { HubbardModel } from "../products/momentum/hamiltonian.ts";
import { irrepsOf, withoutThreefoldAxes } from "./irreps.ts";
import { imageOfMomentum, type PointOperation } from "./point-group.ts";

/** The index of a momentum that a user gave, which must hold a determinant. */
export function momentumNamed(model: HubbardModel, given: number[]): number {
  const { cell, momenta } = model.lattice;
  const fail = (remedy: string): never => {
    throw new InputError(`sector.momentum = ${JSON.stringify(given)}: ${remedy}.`);
  };
  const momentum = model.orbitalNamed(given);
  if (momentum < 0) fail(`give ${cell.length} integers, one for each cell vector`);
  if (model.dimension(momentum) === 0) {
    const existing = momenta.filter((_, other) => model.dimension(other) > 0).map((n) => JSON.stringify(n));
    fail(`no determinant has this momentum; leave it out, or choose from ${existing.join(", ")}`);
  }
  return momentum;
}

const imageOf = ({ lattice, up, down }: HubbardModel, g: PointOperation, momentum: number): number =>
  imageOfMomentum(lattice, g, momentum, up + down);

/** The momenta that hold any determinant, in classes that the point group makes equivalent. */
export function momentumClasses(model: HubbardModel): number[][] {
  const classes = new Map<number, number[]>();
  for (const momentum of model.lattice.momenta.keys()) {
    if (model.dimension(momentum) === 0) continue;
    const first = Math.min(...model.pointGroup.map((g) => imageOf(model, g, momentum)));
    classes.set(first, [...(classes.get(first) ?? []), momentum]);
  }
  return [...classes.values()];
}

export function symmetrySectors(model: HubbardModel, choice: SectorChoice, preferred?: number): SectorPlan[] {
  let classes = choice.momentum ? [[momentumNamed(model, choice.momentum)]] : momentumClasses(model);
  // Equivalent momenta may call one irrep by different names.
  if (choice.irrep !== undefined) classes = classes.flat().map((momentum) => [momentum]);
  const plans = classes.flatMap((members) => {
    const total = members.find((member) => member === preferred) ?? members[0];
    const littleGroup = model.pointGroup.filter((g) => imageOf(model, g, total) === total);
    const usable = withoutThreefoldAxes(littleGroup);
    const searched = choice.irrep !== undefined ? usable : choice.momentum ? littleGroup : model.pointGroup;
    return irrepsOf(usable, model.lattice.axes).flatMap(({ name, operations, characters, multiplicity }) =>
      spinFlipsOf(model.up === model.down).map((spinFlip): SectorPlan => {
        const symmetry = { permutations: operations.map(({ orbitals }) => orbitals), characters, spinFlip };
        const dimension = model.counter.dimension(total, symmetry);
        return {
          labels: {
            momentum: model.lattice.momenta[total],
            irrep: name,
            spinFlip: spinFlip || null,
            dimension,
          },
          total,
          symmetry,
          multiplicity: multiplicity * members.length,
          equivalences: searched.map(({ orbitals }) => orbitals),
        };
      }),
    );
  });
  return chosenSectors(
    plans.filter(({ labels }) => labels.dimension > 0),
    choice,
  );
}
