import { createHash } from "node:crypto";
import { molecularModel } from "../../hamiltonians/models/molecule.ts";
import { looksLikeSpinOrbitals } from "../../hamiltonians/operators/spin-orbitals.ts";
import type { Terms } from "../../hamiltonians/operators/terms.ts";
import { collectGarbage } from "../../solvers/runtime/collect.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { readFcidump } from "../files/fcidump.ts";
import { modelProblem } from "./model-problem.ts";
import type { Problem } from "./problem.ts";

function arraysOf({ up, down, cross, density }: Terms): Set<NodeJS.ArrayBufferView> {
  const parts = [
    density,
    up.oneBody,
    down.oneBody,
    ...[up.pairs, down.pairs, cross].flatMap((table) => Object.values(table ?? {})),
  ];
  return new Set(parts.filter((part) => part !== null));
}

export async function moleculeProblem(input: Input, path: string): Promise<Problem> {
  const file = await readFcidump(path, { ...input.model, memory: input.solver.memory });
  const [{ up, down }, { frozenCore = 0 }] = [file, input.model];
  const { orbitals } = file.integrals;
  for (const [key, count] of Object.entries({ up, down }))
    if (count > orbitals)
      throw new InputError(
        `model.${key} = ${count}: ${path} has ${orbitals} orbitals; give at most ${orbitals}.`,
      );
  Object.assign(input.model, { up, down });
  const { model, hasSymmetry } = molecularModel(
    { ...file, irreps: file.irreps?.length === 0 ? [-1] : file.irreps },
    frozenCore,
  );
  const warnings = [
    ...file.warnings.map((warning) => `${path} ${warning}`),
    up > 0 &&
      down > 0 &&
      looksLikeSpinOrbitals(file.integrals) &&
      `The orbitals of ${path} look like spin orbitals, but no key says so, and each was given both spins. If they are, make all electrons up${up + down <= orbitals ? `: up = ${up + down}, down = 0 solves the file` : ", with down = 0"}.`,
    !hasSymmetry && `The ORBSYM of ${path} does not fit its integrals, so point-group symmetry is not used.`,
  ].filter((warning) => warning !== false);
  const arrays = [...arraysOf(model.terms)];
  const inputBytes = arrays.reduce((sum, { byteLength }) => sum + byteLength, 0);
  const fingerprint = arrays
    .reduce((hash, array) => hash.update(array), createHash("sha256").update(String(model.terms.constant)))
    .digest("hex");
  const space = `${model.orbitalNames.length} orbitals with the irreps ${model.terms.labels.join("")}`;
  if (inputBytes > input.solver.memory / 100) setImmediate(collectGarbage);
  return modelProblem(input, model, { space, fingerprint, inputBytes, warnings });
}
