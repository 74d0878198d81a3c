import { createHash } from "node:crypto";
import { molecularModel } from "../../hamiltonians/models/molecule.ts";
import { looksLikeSpinOrbitals } from "../../hamiltonians/operators/spin-orbitals.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import { collectGarbage } from "../../solvers/runtime/collect.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { readFcidump } from "../files/fcidump.ts";
import type { Fcidump } from "../files/fcidump-body.ts";
import { numberingWarning } from "./irrep-numbering.ts";
import { modelProblem, tablesOf } from "./model-problem.ts";
import type { Problem } from "./problem.ts";

/** Checkpoints of version 0.1.0 tell a molecule by the tables of its terms. */
const tableFingerprint = ({ terms }: Hamiltonian): string =>
  tablesOf(terms)
    .reduce((hash, table) => hash.update(table), createHash("sha256").update(String(terms.constant)))
    .digest("hex");

/** An ORBSYM that could not be read counts as one that does not fit. */
export const modelOfFile = (file: Fcidump, frozenCore = 0): ReturnType<typeof molecularModel> =>
  molecularModel({ ...file, irreps: file.irreps?.length === 0 ? [-1] : file.irreps }, frozenCore);

export async function moleculeProblem(input: Input, path: string): Promise<Problem> {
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
  const space = `${model.space.names.length} orbitals with the irreps ${Array.from(model.space.labels).join("")}`;
  const filled = { ...input, model: { ...input.model, up, down } };
  const problem = await modelProblem(filled, model, filling, {
    space,
    warnings,
    olderFingerprint: tableFingerprint,
  });
  if (problem.inputBytes > input.solver.memory / 100) setImmediate(collectGarbage);
  return problem;
}
