// The states of one total spin S are sought in the filling with |Sz| = S, which is the smallest and has no lower spin.

import { layoutBytes } from "../../hamiltonians/bases/labelled/layout.ts";
import type { Filling } from "../../hamiltonians/determinants/determinant.ts";
import type { ModelInBasis } from "../../hamiltonians/model-in-basis.ts";
import { describeTerm } from "../../hamiltonians/operators/operator-sum.ts";
import type { Hamiltonian } from "../../hamiltonians/products/hamiltonian.ts";
import { fieldOnMultiplets, termAgainstMultiplets } from "../../hamiltonians/spin/conservation.ts";
import { isPacked } from "../../hamiltonians/spin/packed-theorems.ts";
import { storedLadderBytes } from "../../hamiltonians/spin/stored-ladder.ts";
import { type SectorPlan, totalOf } from "../../hamiltonians/symmetry/sectors.ts";
import { componentsIn } from "../../solvers/matrices/operator.ts";
import { InputError, NoSuchState } from "../../solvers/runtime/input-error.ts";
import type { Input } from "../config/config.ts";
import type { OpenSector, Problem } from "./problem.ts";

/** The tables of the penalised terms, as a multiple of the plain ones. */
const PENALTY_TABLES = 4;
/** A state in the next filling, and the complex amplitudes that `add` makes of the two states. */
const LADDER_VECTORS = 3;
const [STORE_SHARE, MOST_STORED] = [0.15, 2 ** 32];

/** `shift` is added to H, and `preferred` is the total label that stands for those equivalent to it. */
type ProblemAt = (input: Input, filling: Filling, shift: number, preferred?: number) => Promise<Problem>;

const planOf = ({ place }: OpenSector): SectorPlan => place?.plan as SectorPlan;

/** S⁻ keeps the spatial symmetry, so this names one sector in all fillings of the same electrons. */
export const spatialKey = ({ labels, symmetry, siteSymmetry }: SectorPlan): string =>
  JSON.stringify([labels.momentum, labels.irrep, (siteSymmetry ?? symmetry).characters]);

function checkSpin(given: Problem, hamiltonian: Hamiltonian, spin: number, field: number | null): void {
  const refuse = (cause: string, Fault = NoSuchState): never => {
    throw new Fault(`sector.totalSpin = ${spin}: ${cause}.`);
  };
  if (field === null) {
    const term = termAgainstMultiplets((given.source as ModelInBasis).model.terms);
    refuse(
      term
        ? `the Hamiltonian depends on the spin, and does not conserve it; leave it out, or the term ${describeTerm(term)} and its like`
        : "the integrals are unrestricted, so their orbitals have no total spin; leave it out, or give restricted ones",
      InputError,
    );
  }
  if (isPacked(hamiltonian) && !hamiltonian.orbitals.steps.keepsFilling)
    refuse("this is not built for terms that change the number of electrons; leave it out", InputError);
  const { up, down, orbitalNames } = hamiltonian;
  const [least, most] = [
    Math.abs(up - down) / 2,
    Math.min(up + down, 2 * orbitalNames.length - up - down) / 2,
  ];
  const remedy = least === most ? `give ${least}` : `give ${least} to ${most}, in steps of 1`;
  if (!Number.isInteger(spin - least))
    refuse(`${up + down} electrons have a ${(up + down) % 2 ? "half-integer" : "whole"} spin; ${remedy}`);
  if (spin < least) refuse(`${up} up and ${down} down electrons have at least the spin ${least}; ${remedy}`);
  if (spin > most)
    refuse(
      `${up + down} electrons in ${orbitalNames.length} orbitals have at most the spin ${most}; ${remedy}`,
    );
  const { spinFlip } = given.input.sector;
  if (spinFlip !== undefined && spinFlip !== (-1) ** spin)
    refuse(`spinFlip = ${spinFlip} is for ${spinFlip > 0 ? "even" : "odd"} spins; leave one of them out`);
}

/** S⁺ is stored for those sectors whose rows fit a share of the memory. Without spin flip, the filling above has up to twice as many. */
function storeBytesFor(sectors: OpenSector[], { up, down }: Filling, memory: number): number {
  const each = sectors.map((sector) =>
    storedLadderBytes(
      sector.labels.dimension * (up === down ? 2 : 1),
      Math.max(up, down) + 1,
      componentsIn(sector),
    ),
  );
  return Math.max(0, ...each.filter((bytes) => bytes <= Math.min(MOST_STORED, STORE_SHARE * memory)));
}

export async function spinProblem(given: Problem, totalSpin: number, problemAt: ProblemAt): Promise<Problem> {
  const { input, givenReference } = given;
  const hamiltonian = given.hamiltonian as Hamiltonian;
  const { model } = given.source as ModelInBasis;
  const field = fieldOnMultiplets(model.terms, model.names.length);
  checkSpin(given, hamiltonian, totalSpin, field);
  const { up, down, orbitals } = hamiltonian;
  const fillingOf = (spin: number): Filling => {
    const sz = up < down ? -spin : spin;
    return { up: (up + down) / 2 + sz, down: (up + down) / 2 - sz };
  };
  const choice = { momentum: input.sector.momentum, irrep: input.sector.irrep };
  const preferred = givenReference ? totalOf(orbitals, givenReference) : undefined;
  const dimensionsAt = (spin: number): Map<string, number> => {
    const filling = fillingOf(spin);
    if (Object.values(filling).some((count) => count < 0 || count > orbitals.names.length)) return new Map();
    try {
      const plans = orbitals.sectors(filling, false, choice, preferred);
      return new Map(plans.map((plan) => [spatialKey(plan), plan.labels.dimension]));
    } catch (error) {
      // The choice is valid for the given filling, so here it is only empty.
      if (error instanceof InputError) return new Map();
      throw error;
    }
  };
  // Each higher multiplet has one member at Sz = S + 1 too.
  const [own, higher] = [dimensionsAt(totalSpin), dimensionsAt(totalSpin + 1)];
  const statesIn = (sector: OpenSector): number => {
    const key = spatialKey(planOf(sector));
    return (own.get(key) ?? 0) - (higher.get(key) ?? 0);
  };
  const holdsSpin = (sector: OpenSector): boolean =>
    statesIn(sector) > 0 && sector.labels.spinFlip !== -((-1) ** totalSpin);
  const targets = given.sectors.filter(holdsSpin);
  if (targets.length === 0)
    throw new NoSuchState(
      `sector.totalSpin = ${totalSpin}: no state of the given momentum or irrep has this spin; leave one of them out.`,
    );
  const isLowered = fillingOf(totalSpin).up !== up;
  const solver = { ...input.solver, referenceUp: undefined, referenceDown: undefined };
  // A field parts the members of a multiplet. The one that is solved is given the energy of the one that is asked for.
  const shift = (field ?? 0) * (fillingOf(totalSpin).up - up);
  const problem = isLowered
    ? await problemAt({ ...input, sector: choice, solver }, fillingOf(totalSpin), shift, preferred)
    : given;
  const byKey = new Map(targets.map((sector) => [spatialKey(planOf(sector)), sector]));
  const vectorBytes = (sector: OpenSector): number =>
    sector.labels.dimension *
    (16 * componentsIn(sector) + (given.usesSpaceGroup ? 0 : layoutBytes(planOf(sector).symmetry)));
  const longest = Math.max(...targets.map(vectorBytes));
  // On packed words S⁺ and S⁻ go through the next filling, which has orbits and vectors of its own.
  const ladderBytes = isPacked(hamiltonian)
    ? hamiltonian.tableBytes(1, 0).total + LADDER_VECTORS * longest
    : 0;
  const storeBytes = isPacked(hamiltonian)
    ? storeBytesFor(problem.sectors, fillingOf(totalSpin), input.solver.memory)
    : 0;
  const wholeBytes =
    storeBytes + (isLowered ? hamiltonian.tableBytes(1, 0).total + longest : 0) + ladderBytes;
  const sparseBytes = PENALTY_TABLES * problem.inputBytes + 8 * orbitals.names.length ** 3;
  // The determinants of a diagonal H mix the spins, so it needs the penalty from the start.
  const isDiagonal = problem.isDiagonal && higher.size === 0;
  const fingerprint = `${problem.fingerprint} spin ${totalSpin}`;
  return {
    ...problem,
    input,
    givenReference,
    given: given.given,
    source: given.source,
    sectors: (isLowered ? problem.sectors.filter(holdsSpin) : targets).map((sector) => ({
      ...sector,
      isDiagonal,
    })),
    withoutSpaceGroup: given.withoutSpaceGroup,
    isDiagonal,
    fingerprint,
    olderFingerprint: () => fingerprint,
    inputBytes: problem.inputBytes + (shift ? given.inputBytes : 0),
    spin: {
      totalSpin,
      shift,
      hamiltonian,
      statesIn,
      storeBytes,
      givenSectorOf: (sector) => byKey.get(spatialKey(planOf(sector))) as OpenSector,
      bytes: (storage) => (storage === "dense" ? wholeBytes : sparseBytes),
    },
  };
}
