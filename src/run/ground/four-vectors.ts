// Where Davidson's vectors do not fit, the lowest level may still be found on four. Their steps pass over
// less memory, so on sites they are also the faster way for a large sector.

import { largestHopping } from "../../../hamiltonians/operators/site-terms.ts";
import { sublatticeOf } from "../../../hamiltonians/symmetry/sublattices.ts";
import { planWorkspace } from "../../../solvers/krylov/workspace.ts";
import { mostOf } from "../memory/plan.ts";
import {
  bytesForHalves,
  largestDimension,
  lengthOf,
  planDense,
  type Resources,
  type Workload,
} from "./resources.ts";

/**
 * A vector of singles has a residual of about 10⁻⁷ of the energy, so its error is 10⁻¹² of the energy's square over the
 * gap. With an energy of a hopping for each electron, and a gap of a tenth of a hopping, this is the factor in all.
 */
const SINGLE_ERROR = 1e-11;
/** Well within the sizes for which the site product takes vectors of singles. */
const SIZES = { leastHopping: 1e-3, largestTerm: 1e4 };
/** With fewer products than this, the columns of a run are better spent on a selection. */
const LEAST_PRODUCTS = 10;

/** From this dimension on Davidson's vectors outgrow the caches, and their passes cost more than the site product. */
const FASTER_FROM = 3e5;

/** Four vectors hold one level. A stored matrix needs the vectors of all its blocks. */
function mayUseFour(problem: Workload): boolean {
  const { input, hamiltonian, isDiagonal, needsLevel, ranks } = problem;
  const { method, states = 1, maxColumns = Infinity } = input.solver;
  const wantsMore = states > 1 || needsLevel;
  const hasProducts = maxColumns >= LEAST_PRODUCTS * largestDimension(problem);
  return method === "auto" && !wantsMore && Boolean(hamiltonian) && !isDiagonal && !ranks && hasProducts;
}

/** Only the product under a space group takes singles, and not with a penalty on higher spins. */
function mayUseSingles({ input, source, sectors, usesSpaceGroup, spin }: Workload): boolean {
  const terms = source?.siteTerms;
  if (!terms || !usesSpaceGroup || spin) return false;
  const { hopping, same, opposite, rest } = terms;
  const lists = [
    hopping.up,
    hopping.down,
    same.up,
    same.down,
    opposite,
    rest.map((term) => term.coefficient),
  ];
  const [hop, largest] = [largestHopping(terms), mostOf(lists.flatMap((list) => Array.from(list, Math.abs)))];
  const electrons = mostOf(
    sectors.map(({ place }) => (place?.hamiltonian.up ?? 0) + (place?.hamiltonian.down ?? 0)),
  );
  return (
    hop >= SIZES.leastHopping &&
    largest <= SIZES.largestTerm &&
    sectors.every(({ place }) => place?.plan.siteSymmetry) &&
    input.solver.tol >= SINGLE_ERROR * hop * electrons ** 2
  );
}

/**
 * Lets the sectors of a plan that counts start on four vectors. Davidson's method needs fewer steps than they do on a
 * whole vector, so that pays only on the halves of a bipartite lattice, and where the memory can spare their tables.
 */
function startingOnFour(problem: Workload, davidson: Resources): Resources {
  const [{ input, source, sectors, resolution }, { workspace, freeBytes, fixedBytes }] = [problem, davidson];
  const [terms, beside] = [
    source?.siteTerms,
    workspace.maxDimension + bytesForHalves(problem, davidson.unpackLength),
  ];
  const hasHalves = terms && sectors.every(({ place }) => place && sublatticeOf(terms, place.hamiltonian));
  // Four vectors stop right at tol, so with a loose one they could not tell which sectors share the level.
  if (!hasHalves || input.solver.start !== undefined || input.solver.tol > resolution || beside > freeBytes)
    return davidson;
  const own = planWorkspace(sectors.map(lengthOf), 1, "counting", freeBytes - beside);
  const bytes = own.bytes + beside;
  if (bytes > freeBytes || own.basisSize < workspace.basisSize) return davidson;
  return {
    ...davidson,
    workspace: { ...own, bytes, startsOnFour: true, usesHalves: true },
    bytes: fixedBytes + bytes,
  };
}

/** The first plan of dense storage that fits: Davidson's, four doubles, four singles. If none does, Davidson's with the least need of all. */
export function planWholeSpace(problem: Workload): Resources {
  const plain = planDense(problem);
  if (!mayUseFour(problem)) return plain;
  const isOnSites = problem.usesSpaceGroup && !problem.spin;
  const davidson = isOnSites && plain.countDegeneracy ? startingOnFour(problem, plain) : plain;
  if (problem.input.solver.countDegeneracy) return davidson;
  const precisions = mayUseSingles(problem) ? (["double", "single"] as const) : (["double"] as const);
  const plans = [davidson, ...precisions.map((precision) => planDense(problem, false, precision))];
  const isFaster = isOnSites && !davidson.countDegeneracy && largestDimension(problem) >= FASTER_FROM;
  const [{ denseBytes, obstacle }, fitting] = [
    plans[plans.length - 1],
    plans.slice(+isFaster).find((plan) => !plan.obstacle),
  ];
  return fitting ? { ...fitting, denseBytes } : { ...davidson, denseBytes, leastBytes: denseBytes, obstacle };
}
