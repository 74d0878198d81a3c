// From a model of electrons to the sectors that a config leaves open.

import { fillDeterminants, nameDeterminants } from "../../hamiltonians/bases/naming.ts";
import type { Determinant, Filling } from "../../hamiltonians/determinants/determinant.ts";
import { isTie } from "../../hamiltonians/determinants/ties.ts";
import { hamiltonianOf } from "../../hamiltonians/hamiltonian-of.ts";
import type { Model } from "../../hamiltonians/models/model.ts";
import { fingerprintOf } from "../../hamiltonians/operators/fingerprint.ts";
import type { Terms } from "../../hamiltonians/operators/terms.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import type { SectorOperator } from "../../hamiltonians/products/sector.ts";
import { conservesSpin } from "../../hamiltonians/spin/conservation.ts";
import { describeLabels, type SectorPlan, totalOf } from "../../hamiltonians/symmetry/sectors.ts";
import type { Operator } from "../../solvers/matrices/operator.ts";
import { DEGENERACY_WINDOW } from "../../solvers/matrices/units.ts";
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Naming } from "../../solvers/selected-ci/named-selection.ts";
import type { Input } from "../config/config.ts";
import { quoted } from "../config/spellings.ts";
import type { OpenSector, Problem } from "./problem.ts";
import { setUpBytes } from "./set-up-bytes.ts";

function referenceOf({ solver }: Input, hamiltonian: Hamiltonian): Determinant | null {
  if (!solver.referenceUp && !solver.referenceDown) return null;
  const orbitalsOf = (key: "referenceUp" | "referenceDown", electrons: number): number[] => {
    const names = solver[key] ?? [];
    const orbitals = names.map((name) => hamiltonian.orbitals.orbitalNamed(name));
    if (names.length !== electrons || new Set([-1, ...orbitals]).size !== electrons + 1) {
      const example = quoted(hamiltonian.orbitalNames[0]);
      throw new InputError(
        `solver.${key} = ${quoted(names)}: give ${electrons} different orbitals, each like ${example}.`,
      );
    }
    return orbitals.sort((a, b) => a - b);
  };
  return {
    up: orbitalsOf("referenceUp", hamiltonian.up),
    down: orbitalsOf("referenceDown", hamiltonian.down),
  };
}

/** The plain determinants of one total label, which `who` works on. */
export function plainSectorFor(
  who: string,
  { sector }: Input,
  hamiltonian: Hamiltonian,
  total: number,
): SectorPlan {
  const plan = hamiltonian.plainSector(total);
  const ignored = (["irrep", "spinFlip"] as const).find(
    (key) => sector[key] !== undefined && plan.labels[key] === null,
  );
  if (!ignored) return plan;
  throw new InputError(
    `sector.${ignored} = ${quoted(sector[ignored])}: ${who} runs on plain determinants; leave it out, or choose the method auto.`,
  );
}

function openSectors(
  input: Input,
  hamiltonian: Hamiltonian,
  given: Determinant | null,
  preferred?: number,
): OpenSector[] {
  const givenTotal = given ? totalOf(hamiltonian.orbitals, given) : undefined;
  const references = new Map(given ? [[givenTotal, given]] : []);
  // The sector in hand is asked for several times, and no other is kept.
  let latest: { plan: SectorPlan; operator: WeakRef<Operator> } | null = null;
  const opened = (plan: SectorPlan): OpenSector & { total: number } => {
    const reference = references.get(plan.total) ?? hamiltonian.reference(plan.total);
    references.set(plan.total, reference);
    const place = { hamiltonian, plan, reference };
    return {
      ...plan,
      place,
      isComplex: plan.siteSymmetry?.isComplex ?? false,
      referenceEnergy: hamiltonian.energyOf(reference),
      keepsStart: reference === given,
      open(unpackLength) {
        const operator =
          (latest?.plan === plan && latest.operator.deref()) ||
          hamiltonian.open(plan, reference, unpackLength);
        latest = { plan, operator: new WeakRef(operator) };
        return operator;
      },
    };
  };
  const sectors = hamiltonian
    .sectors(input.sector, givenTotal ?? preferred)
    .map(opened)
    .sort((a, b) =>
      isTie(a.referenceEnergy, b.referenceEnergy) ? 0 : a.referenceEnergy - b.referenceEnergy,
    );
  if (givenTotal !== undefined && sectors.every(({ total }) => total !== givenTotal)) {
    const key = input.sector.momentum ? "momentum" : input.sector.irrep === undefined ? "spinFlip" : "irrep";
    const own = describeLabels(hamiltonian.plainSector(givenTotal).labels);
    throw new InputError(
      `sector.${key} = ${quoted(input.sector[key])}: the reference has ${own}; change one of them.`,
    );
  }
  const { method } = input.solver;
  return method === "auto"
    ? sectors
    : [opened(plainSectorFor(method, input, hamiltonian, givenTotal ?? sectors[0].total))];
}

/** The tables of the general product, each once. */
export function tablesOf({ up, down, cross, density }: Terms): NodeJS.ArrayBufferView[] {
  const pairTables = [up.pairs, down.pairs, cross].flatMap((table) => Object.values(table ?? {}));
  return [...new Set([density, up.oneBody, down.oneBody, ...pairTables].filter((table) => table !== null))];
}

interface Origin extends Pick<Problem, "space" | "warnings"> {
  olderFingerprint?(hamiltonian: Hamiltonian): string;
  /** The total label that stands for those equivalent to it, where no reference is given. */
  preferred?: number;
}

/** The paper's methods run on the determinants of a real H, which in the site basis have no momentum or irrep. */
function checkPaperMethod({ solver: { method }, sector }: Input, { isComplex }: Hamiltonian): void {
  if (isComplex)
    throw new InputError(
      `solver.method = "${method}": the paper's methods need a real H, and a twist or a hopping makes this one complex; choose auto.`,
    );
  for (const key of ["momentum", "irrep"] as const)
    if (sector[key] !== undefined)
      throw new InputError(
        `sector.${key} = ${quoted(sector[key])}: in the site basis ${method} runs on plain determinants; leave it out, or choose the method auto.`,
      );
}

const OF_DETERMINANTS: Naming = {
  name: (operator, vectors) => nameDeterminants((operator as SectorOperator).basis, vectors),
  fill: (operator, state, level, out) =>
    fillDeterminants((operator as SectorOperator).basis, state, level, out),
};

export async function modelProblem(
  input: Input,
  model: Model,
  filling: Filling,
  origin: Origin,
  usesSpaceGroup = input.solver.method === "auto",
): Promise<Problem> {
  const { totalSpin } = input.sector;
  const problem = await problemAt(input, model, filling, origin, usesSpaceGroup);
  if (totalSpin === undefined) return problem;
  const { spinProblem } = await import("./spin-problem.ts");
  return spinProblem(problem, totalSpin, (other, at, preferred) =>
    problemAt(other, model, at, { ...origin, preferred }, usesSpaceGroup),
  );
}

/** The problem keeps the tables that are made of the model's sum. Only in the site basis does it keep the sum itself. */
async function problemAt(
  input: Input,
  model: Model,
  filling: Filling,
  origin: Origin,
  usesSpaceGroup: boolean,
): Promise<Problem> {
  const hamiltonian = await hamiltonianOf(model, filling, { usesSpaceGroup });
  const inSiteBasis = model.crystal !== undefined;
  if (inSiteBasis && input.solver.method !== "auto") checkPaperMethod(input, hamiltonian);
  // The factorised product needs no tables of terms, so they are not built just to be counted.
  const hasTables = !model.sum.terms.some(({ kind }) => kind === "contact");
  const asksForSpin = input.sector.totalSpin !== undefined || (input.solver.states ?? 1) > 1;
  const bare = problemOf(input, hamiltonian, fingerprintOf(model.sum), hasTables, origin);
  const isMolecule = input.model.fcidump !== undefined;
  const setUp = isMolecule ? 0 : setUpBytes(model.sum.terms.length, model.space.names.length, inSiteBasis);
  const problem = {
    ...bare,
    inputBytes: bare.inputBytes + setUp,
    inSiteBasis,
    conservesSpin: asksForSpin && conservesSpin(model.sum),
  };
  if (!problem.usesSpaceGroup) return problem;
  const { momentum, irrep } = input.sector;
  const isPlain = !hamiltonian.isComplex && (momentum ?? irrep) === undefined;
  return {
    ...problem,
    ...(await import("./site-naming.ts")).OF_SITE_AMPLITUDES,
    withoutSpaceGroup: isPlain ? modelProblem.bind(null, input, model, filling, origin, false) : null,
  };
}

function problemOf(
  input: Input,
  hamiltonian: Hamiltonian,
  fingerprint: string,
  hasTables: boolean,
  origin: Origin,
): Omit<Problem, "inSiteBasis" | "conservesSpin"> {
  const givenReference = referenceOf(input, hamiltonian);
  const sectors = openSectors(input, hamiltonian, givenReference, origin.preferred);
  return {
    input,
    hamiltonian,
    givenReference,
    sectors,
    usesSpaceGroup: sectors.some(({ place }) => place?.plan.siteSymmetry),
    withoutSpaceGroup: null,
    isDiagonal: hamiltonian.isDiagonal,
    resolution: DEGENERACY_WINDOW,
    space: `${origin.space} with ${hamiltonian.up}+${hamiltonian.down} electrons`,
    fingerprint,
    olderFingerprint: () => origin.olderFingerprint?.(hamiltonian) ?? fingerprint,
    inputBytes: hasTables
      ? tablesOf(hamiltonian.terms).reduce((sum, { byteLength }) => sum + byteLength, 0)
      : 0,
    warnings: origin.warnings,
    ...OF_DETERMINANTS,
  };
}
