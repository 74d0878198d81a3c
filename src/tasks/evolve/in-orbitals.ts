// A quench of a molecule, whose orbitals count as sites.

import type { Basis } from "../../../hamiltonians/bases/basis.ts";
import { modelInBasis } from "../../../hamiltonians/model-in-basis.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { inPlainSector } from "../../../hamiltonians/states/change-sector.ts";
import type { LabelledSpace } from "../../../hamiltonians/symmetry/labelled-space.ts";
import { totalOf } from "../../../hamiltonians/symmetry/sectors.ts";
import { sharedLabelling } from "../../../hamiltonians/symmetry/shared-labels.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Input } from "../../config/config.ts";
import { quoted } from "../../config/spellings.ts";
import { readFcidump } from "../../files/fcidump.ts";
import { heldBytes } from "../../problems/model-problem.ts";
import { modelOfFile } from "../../problems/read-molecule.ts";
import { basisOf, type DestinationOnSites, determinantIn, planOf, type QuenchSector } from "./quench.ts";

/** A start from the ground level `sharesLabels` with `before`; a determinant has all those of the new integrals. */
export async function destinationInOrbitals(
  before: Hamiltonian,
  after: Input,
  sharesLabels: boolean,
): Promise<DestinationOnSites> {
  const path = after.model.fcidump as string;
  const refuse = (cause: string): never => {
    throw new InputError(`evolve.model.fcidump = ${quoted(path)}: ${cause}, and a quench keeps them.`);
  };
  const file = await readFcidump(path, { ...after.model, memory: after.solver.memory });
  const { frozenCore = 0 } = after.model;
  if (file.integrals.orbitals !== before.orbitalNames.length + frozenCore)
    refuse(`its ${file.integrals.orbitals} orbitals are not those of model.fcidump`);
  if (file.up !== before.up + frozenCore || file.down !== before.down + frozenCore)
    refuse(`its ${file.up}+${file.down} electrons are not those of model.fcidump`);
  const { model, filling } = modelOfFile(file, frozenCore);
  const [{ names }, labels] = [model, model.irreps?.labels as Int32Array];
  if (String(names) !== String(before.orbitalNames))
    refuse("its frozen orbitals are not those of model.fcidump");
  const own = sharesLabels ? before.orbitals.labels : labels;
  const shared = sharedLabelling(own, labels);
  const source = await modelInBasis({
    ...model,
    irreps: { labels: Int32Array.from(own, shared), first: null },
  });
  const [hamiltonian, space] = [source.at(filling), source.space as LabelledSpace];
  const areSpinsAlike = source.areSpinsAlike && filling.up === filling.down;
  return {
    hamiltonian,
    fingerprint: source.fingerprint,
    inputBytes: heldBytes(source),
    warnings: file.warnings.map((warning) => `${path} ${warning}`),
    ofDeterminant(determinant) {
      const spinFlip = +(areSpinsAlike && String(determinant.up) === String(determinant.down));
      const plan = space.plainSector(filling, totalOf(space, determinant), spinFlip);
      return { sectors: [determinantIn(plan, determinant)], onSites: (diagonals) => diagonals };
    },
    ofLevel(level) {
      const sectors = new Map<string, QuenchSector>();
      for (const state of level) {
        const { total, symmetry } = planOf(state);
        const plan = space.plainSector(filling, shared(total), areSpinsAlike ? symmetry.spinFlip : 0);
        const key = `${plan.total} ${plan.symmetry.spinFlip}`;
        const sector = sectors.get(key) ?? { plan, states: [] };
        sectors.set(key, sector);
        sector.states.push({
          weight: 1,
          share: 1,
          vectors: 1,
          source: (target) =>
            inPlainSector(basisOf(state.sector.open()) as Basis, state.vector, basisOf(target) as Basis),
        });
      }
      return { sectors: [...sectors.values()], onSites: (diagonals) => diagonals };
    },
  };
}
