// A quench of a molecule, whose orbitals count as sites.
import type { Basis } from "../../../hamiltonians/bases/basis.ts";
import { fingerprintOf } from "../../../hamiltonians/operators/fingerprint.ts";
import { GeneralHamiltonian } from "../../../hamiltonians/products/general/hamiltonian.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { inPlainSector } from "../../../hamiltonians/states/change-sector.ts";
import { LabelledSpace } from "../../../hamiltonians/symmetry/labelled-space.ts";
import { totalOf } from "../../../hamiltonians/symmetry/sectors.ts";
import { sharedLabelling } from "../../../hamiltonians/symmetry/shared-labels.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Input } from "../../config/config.ts";
import { quoted } from "../../config/spellings.ts";
import { readFcidump } from "../../files/fcidump.ts";
import { tablesOf } from "../../problems/model-problem.ts";
import { modelOfFile } from "../../problems/molecule-problem.ts";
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
  const { names, labels } = model.space;
  if (String(names) !== String(before.orbitalNames))
    refuse("its frozen orbitals are not those of model.fcidump");
  const own = sharesLabels ? before.orbitals.labels : labels;
  const shared = sharedLabelling(own, labels);
  const space = new LabelledSpace(names, Int32Array.from(own, shared));
  const hamiltonian = new GeneralHamiltonian(model.sum, space, filling);
  const areSpinsAlike = hamiltonian.terms.up === hamiltonian.terms.down;
  return {
    hamiltonian,
    fingerprint: fingerprintOf(model.sum),
    inputBytes: tablesOf(hamiltonian.terms).reduce((sum, { byteLength }) => sum + byteLength, 0),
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
