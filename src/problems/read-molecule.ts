import { molecularModel } from "../../hamiltonians/models/molecule.ts";
import { looksLikeSpinOrbitals } from "../../hamiltonians/operators/spin-orbitals.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { readFcidump } from "../files/fcidump.ts";
import type { Fcidump } from "../files/fcidump-body.ts";
import type { GivenModel } from "./given-model.ts";
import { numberingWarning } from "./irrep-numbering.ts";

/** An ORBSYM that could not be read counts as one that does not fit. */
export const modelOfFile = (file: Fcidump, frozenCore = 0): ReturnType<typeof molecularModel> =>
  molecularModel({ ...file, irreps: file.irreps?.length === 0 ? [-1] : file.irreps }, frozenCore);

export async function readMolecule(input: Input, path: string): Promise<GivenModel> {
  const file = await readFcidump(path, { ...input.model, memory: input.solver.memory });
  const [{ up, down }, { frozenCore = 0 }] = [file, input.model];
  const { orbitals } = file.integrals;
  for (const [key, count] of Object.entries({ up, down }))
    if (count > orbitals)
      throw new InputError(
        `model.${key} = ${count}: ${path} has ${orbitals} orbitals; give at most ${orbitals}.`,
      );
  const { model, filling, numberings } = modelOfFile(file, frozenCore);
  const warnings = [
    ...file.warnings.map((warning) => `${path} ${warning}`),
    up > 0 &&
      down > 0 &&
      looksLikeSpinOrbitals(file.integrals) &&
      `The orbitals of ${path} look like spin orbitals, but no key says so, and each was given both spins. If they are, make all electrons up${up + down <= orbitals ? `: up = ${up + down}, down = 0 solves the file` : ", with down = 0"}.`,
    numberingWarning(path, file, numberings, input.sector.irrep !== undefined),
  ].filter((warning) => warning !== false);
  return { model, basis: "orbital", fillings: [filling], foldsSpins: true, frozenCore, warnings };
}
