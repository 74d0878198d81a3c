import { startOf } from "../../solvers/matrices/operator-forms.ts";
import { negated } from "../../solvers/matrices/transforms.ts";
import { resolutionOf } from "../../solvers/matrices/units.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import { quoted } from "../config/spellings.ts";
import { readMatrixMarket } from "../files/matrix-market.ts";
import type { OpenSector, Problem } from "./problem.ts";

/** For the largest eigenvalue the run works on -H. Unless the user `gaveTol`, it follows from the norm. */
export async function matrixProblem(input: Input, path: string, gaveTol: boolean): Promise<Problem> {
  const { referenceUp, referenceDown, which = "smallest", memory } = input.solver;
  const given = {
    ...input.sector,
    referenceUp,
    referenceDown,
    observables: input.output.observables || undefined,
  };
  for (const [key, value] of Object.entries(given))
    if (value !== undefined)
      throw new InputError(
        `${key} = ${quoted(value)}: a matrix has no electrons and no sectors; leave it out.`,
      );
  const file = await readMatrixMarket(path, memory);
  const operator = which === "largest" ? negated(file.operator) : file.operator;
  const { dimension, isDiagonal = false } = operator;
  const sector: OpenSector = {
    labels: { momentum: null, irrep: null, spinFlip: null, dimension },
    multiplicity: 1,
    isComplex: false,
    isDiagonal,
    isMirrored: false,
    referenceEnergy: operator.diagonal(startOf(operator)),
    keepsStart: false,
    place: null,
    open: () => operator,
  };
  const resolution = resolutionOf(operator, input.solver.method);
  return {
    input: gaveTol ? input : { ...input, solver: { ...input.solver, tol: resolution } },
    given: null,
    source: null,
    hamiltonian: null,
    hasSeveralFillings: false,
    givenReference: null,
    sectors: [sector],
    usesSpaceGroup: false,
    withoutSpaceGroup: null,
    isDiagonal,
    resolution,
    space: `a matrix of dimension ${dimension}`,
    fingerprint: `${which} ${file.fingerprint}`,
    olderFingerprint: () => `${which} ${file.fingerprint}`,
    inputBytes: 2 * file.bytes + 12 * dimension,
    warnings: [],
  };
}
