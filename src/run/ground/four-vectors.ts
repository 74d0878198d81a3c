// Where Davidson's vectors do not fit, the lowest level may still be found on four. Their steps pass over
// less memory, so on sites they are also the faster way for a large sector in which no level is counted.

import { largestHopping } from "../../../hamiltonians/operators/site-terms.ts";
import { mostOf } from "../memory/plan.ts";
import { largestDimension, planDense, type Resources, type Workload } from "./resources.ts";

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

/** Four vectors hold one level, and so can count none. A stored matrix needs the vectors of all its blocks. */
function mayUseFour(problem: Workload): boolean {
  const { input, hamiltonian, isDiagonal, needsLevel, ranks } = problem;
  const { method, states = 1, countDegeneracy, maxColumns = Infinity } = input.solver;
  const wantsMore = states > 1 || countDegeneracy || needsLevel;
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

/** The first plan of dense storage that fits: Davidson's, four doubles, four singles. If none does, Davidson's with the least need of all. */
export function planWholeSpace(problem: Workload): Resources {
  const davidson = planDense(problem);
  if (!mayUseFour(problem)) return davidson;
  const precisions = mayUseSingles(problem) ? (["double", "single"] as const) : (["double"] as const);
  const plans = [davidson, ...precisions.map((precision) => planDense(problem, false, precision))];
  const isFaster =
    problem.usesSpaceGroup &&
    !problem.spin &&
    !davidson.countDegeneracy &&
    largestDimension(problem) >= FASTER_FROM;
  const [{ denseBytes, obstacle }, fitting] = [
    plans[plans.length - 1],
    plans.slice(+isFaster).find((plan) => !plan.obstacle),
  ];
  return fitting ? { ...fitting, denseBytes } : { ...davidson, denseBytes, leastBytes: denseBytes, obstacle };
}
