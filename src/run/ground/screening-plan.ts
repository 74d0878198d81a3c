// In which basis the sectors are screened, in what order, and which of them side by side.

import { slotsFor } from "../../../solvers/krylov/davidson.ts";
import { INERTIA_SLOTS } from "../../../solvers/krylov/inertia.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { modelProblem } from "../../problems/model-problem.ts";
import { inSiteBasis, type OpenSector, type Problem } from "../../problems/problem.ts";
import { mostOf } from "../memory/plan.ts";
import { smallPieces } from "../pool/pool.ts";
import { symmetryName } from "../pool/sector-address.ts";
import type { Run } from "./outcome.ts";
import { lengthOf } from "./resources.ts";
import type { Screening } from "./sector-method.ts";

/** A shorter vector is too short to iterate on. */
const LEAST_LENGTH = 32;

export interface Candidate {
  /** Its place among the run's sectors. */
  index: number;
  /** The same states in the basis that is screened. */
  twin: OpenSector;
  length: number;
}

export interface ScreeningPlan {
  /** The run's problem in the basis that is screened. */
  screened: Problem;
  /** The small sectors run one to a thread, and then the large ones on all threads and ranks. */
  small: Candidate[];
  large: Candidate[];
}

export const longestOf = (candidates: Candidate[]): number =>
  mostOf([1, ...candidates.map(({ length }) => length)]);

/** The sectors that have had no work, and have a twin of their name and size, in the order of the work. */
function candidatesOf({ run: { problem }, solvers }: Screening, screened: Problem): Candidate[] {
  const fillingOf = ({ labels }: OpenSector): string => `${labels.up} ${labels.down} ${labels.conserved}`;
  const keyOf = (sector: OpenSector): string =>
    `${fillingOf(sector)} ${symmetryName(sector.labels)} ${sector.labels.dimension * sector.multiplicity}`;
  const twins = new Map(screened.sectors.map((sector) => [keyOf(sector), sector]));
  const all = problem.sectors.flatMap((sector, index) => {
    const twin = twins.get(keyOf(sector));
    const isOpen = twin && !solvers[index].hasState && !sector.isDiagonal && lengthOf(twin) >= LEAST_LENGTH;
    return isOpen ? { index, twin, length: lengthOf(twin) } : [];
  });
  // The sectors of a filling follow one another, since they share their tables. Small ones give a low energy soonest.
  // In momenta, the sectors whose lowest determinant is lowest stay first.
  return [...Map.groupBy(all, ({ twin }) => fillingOf(twin)).values()].flatMap((own) => {
    const sizeOf = ({ length }: Candidate): number => Math.round(Math.log2(length / own[0].length));
    return inSiteBasis(problem) ? own.toSorted((a, b) => sizeOf(a) - sizeOf(b)) : own;
  });
}

/** The halves of a bipartite lattice have tables of their own, and those of the last filling lie until they are collected. */
const tableBytes = ({ resources }: Run, { hasSeveralFillings, hamiltonian }: Problem): number =>
  (hasSeveralFillings ? 4 : 2) * (hamiltonian?.tableBytes(1, resources.unpackLength).total ?? 0);

/** The memory beside what the search's first time slices take: the vectors of one level, and those that wait. */
function roomBeside({ resources: { workspace, freeBytes, vectorShare } }: Run): number {
  const { basisSize, maxDimension, parkingBytes, startsOnFour = false } = workspace;
  return freeBytes - vectorShare * ((8 * slotsFor(basisSize) + +startsOnFour) * maxDimension + parkingBytes);
}

/**
 * The run's problem under the space group of its sites, if there is room for its tables and vectors. Momenta need fewer
 * steps at weak coupling, but never so few as to pay for their product.
 */
async function onSites(run: Run): Promise<Problem | null> {
  const { problem } = run;
  if (problem.usesSpaceGroup) return null;
  // A reference of the user's is one of the run's own orbitals.
  const { referenceUp: _, referenceDown: __, ...solver } = problem.input.solver;
  const sites = await modelProblem(
    { ...problem.input, solver },
    { ...(problem.given as GivenModel), basis: "site" },
  );
  const vectors = 8 * INERTIA_SLOTS * run.resources.vectorShare * mostOf(sites.sectors.map(lengthOf));
  return tableBytes(run, sites) + vectors <= roomBeside(run) ? sites : null;
}

export async function planScreening(screening: Screening): Promise<ScreeningPlan> {
  const { run } = screening;
  const screened = (await onSites(run)) ?? run.problem;
  const all = candidatesOf(screening, screened);
  const bytesFor = (own: Candidate[]): number =>
    8 * INERTIA_SLOTS * longestOf(own) + tableBytes(run, screened);
  const small = smallPieces(
    all,
    ({ length }) => length,
    run.team,
    // Stored rows are written once for all sectors and for the search, so threads must not each have their own.
    (own) => !screened.hamiltonian?.storedBytes && run.team.threads * bytesFor(own) <= roomBeside(run),
  );
  // In the run's own basis the large ones borrow the search's vectors, of which four in single precision are too few.
  const hasVectors = screened !== run.problem || run.resources.workspace.fourVectors !== "single";
  return { screened, small, large: all.filter((candidate) => hasVectors && !small.includes(candidate)) };
}
