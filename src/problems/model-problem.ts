// From a model of electrons to the problem that a config poses on it.

import { createHash } from "node:crypto";
import type { Filling } from "../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../hamiltonians/model-in-basis.ts";
import { modelInBasis, tablesOf } from "../../hamiltonians/model-in-basis.ts";
import { withUniformEnergy } from "../../hamiltonians/models/model.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import { DEGENERACY_WINDOW } from "../../solvers/matrices/units.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import type { GivenModel } from "./given-model.ts";
import { spaceOf, statesLike } from "./given-model.ts";
import { sectorsOfFillings, withFillingFor } from "./open-fillings.ts";
import { openSectors, referenceOf } from "./open-sectors.ts";
import type { OpenSector, Problem } from "./problem.ts";
import { setUpBytes } from "./set-up-bytes.ts";

function checkPaperMethod({ solver: { method } }: Input, { isComplex }: Hamiltonian): void {
  if (isComplex)
    throw new InputError(
      `solver.method = "${method}": the paper's methods need a real H, and a twist or a coefficient makes this one complex; choose auto.`,
    );
}

/** Checkpoints of version 0.1.0 tell a molecule by the tables of its terms. */
const tableFingerprint = ({ terms }: Hamiltonian): string =>
  tablesOf(terms)
    .reduce((hash, table) => hash.update(table), createHash("sha256").update(String(terms.constant)))
    .digest("hex");

/** What a model holds in memory before any vector exists. */
export const heldBytes = ({ model, basis, tableBytes }: ModelInBasis): number =>
  tableBytes +
  (basis === "orbital" ? 0 : setUpBytes(model.terms.length, model.names.length, basis === "site"));

function widestOf(sectors: OpenSector[], given: GivenModel): Hamiltonian {
  const sizeOf = (filling: Filling): number => statesLike(given, filling);
  const hamiltonians = [...new Set(sectors.map(({ place }) => place?.hamiltonian as Hamiltonian))];
  return hamiltonians.reduce((widest, own) => (sizeOf(own) > sizeOf(widest) ? own : widest));
}

/** It heeds no total spin. `preferred` is the total label that stands for those equivalent to it. */
function problemOn(input: Input, given: GivenModel, source: ModelInBasis, preferred?: number): Problem {
  const only = given.fillings.length === 1 ? source.at(given.fillings[0]) : null;
  if (only && source.basis === "site" && input.solver.method !== "auto") checkPaperMethod(input, only);
  const givenReference = only && referenceOf(input, only);
  const sectors = only
    ? openSectors(input, only, givenReference, preferred)
    : sectorsOfFillings(input, source, given);
  const hamiltonian = only ?? widestOf(sectors, given);
  const usesSpaceGroup = sectors.some(({ place }) => place?.plan.siteSymmetry);
  const [{ plain, fingerprint }, { momentum, irrep }] = [source, input.sector];
  return {
    input,
    given,
    source,
    hamiltonian,
    hasSeveralFillings: !only,
    givenReference,
    sectors,
    usesSpaceGroup,
    withoutSpaceGroup:
      plain && (momentum ?? irrep) === undefined ? problemIn.bind(null, input, given, plain) : null,
    isDiagonal: sectors.every(({ isDiagonal }) => isDiagonal),
    resolution: DEGENERACY_WINDOW,
    space: spaceOf(given, hamiltonian),
    fingerprint,
    olderFingerprint: () =>
      source.basis === "orbital" ? tableFingerprint(hamiltonian) : (given.olderFingerprint ?? fingerprint),
    // The tables of the last filling lie until they are collected.
    inputBytes: heldBytes(source) + (only ? 0 : hamiltonian.tableBytes(1, 0).total),
    warnings: given.warnings,
  };
}

async function problemIn(input: Input, given: GivenModel, source: ModelInBasis): Promise<Problem> {
  const [problem, { totalSpin }] = [problemOn(input, given, source), input.sector];
  if (totalSpin === undefined) return problem;
  const { spinProblem } = await import("./spin-problem.ts");
  return spinProblem(problem, totalSpin, async (other, filling, shift, preferred) => {
    const shifted =
      shift &&
      (await modelInBasis(withUniformEnergy(given.model, { constant: shift, up: 0, down: 0 }), given.basis));
    const own = shifted ? (problem.usesSpaceGroup ? shifted : (shifted.plain ?? shifted)) : source;
    return problemOn(other, { ...given, fillings: [filling] }, own, preferred);
  });
}

/** The paper's methods use a space group only where a momentum or an irrep is named. */
export async function modelProblem(input: Input, given: GivenModel): Promise<Problem> {
  const source = await modelInBasis(given.model, given.basis);
  const isPlain =
    input.solver.method !== "auto" && (input.sector.momentum ?? input.sector.irrep) === undefined;
  return problemIn(input, withFillingFor(input, given), isPlain ? (source.plain ?? source) : source);
}
