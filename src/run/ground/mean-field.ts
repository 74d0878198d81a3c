// Holds a run on sparse storage against Hartree-Fock. A selection that is far too small still gives an upper bound,
// and nothing else in its result shows that one determinant of better orbitals would beat it.

import type { MeanField } from "../../../hamiltonians/mean-field/hartree-fock.ts";
import type { SiteTerms } from "../../../hamiltonians/operators/site-terms.ts";
import { largestHopping } from "../../../hamiltonians/operators/site-terms.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { inSiteBasis } from "../../problems/problem.ts";
import type { Finding } from "../../results/result.ts";
import type { Run, Runner } from "./outcome.ts";
import { largestDimension } from "./resources.ts";

/** The most of `maxTime` that Hartree-Fock may take. */
const TIME_SHARE = 0.1;

const SITE_REMEDY =
  "Take a smaller cluster or more memory, so that the whole vectors fit, as the command info shows; " +
  "for a periodic Hubbard model, try the momentum basis.";

const shown = (energy: number): string => String(Number(energy.toPrecision(6)));

const named = ({ energy, isSelfConsistent }: MeanField): string =>
  `the Hartree-Fock energy, ${shown(energy)}${isSelfConsistent ? "" : " or less"}`;

/** Null if a limit has already been reached. */
async function meanFieldOf({ problem, monitor }: Run, terms: SiteTerms): Promise<MeanField | null> {
  const { hartreeFock } = await import("../../../hamiltonians/mean-field/hartree-fock.ts");
  const [aside, until] = [monitor.aside(), monitor.shareOfTime + TIME_SHARE];
  let lowest: MeanField | null = null;
  if (aside.limitReached()) return null;
  for (lowest of hartreeFock(terms, problem.sectors[0].place?.hamiltonian as Hamiltonian)) {
    await aside.yield();
    if (aside.limitReached() || aside.shareOfTime > until) break;
  }
  return lowest;
}

/** A start counts as far above if the difference exceeds the largest hopping. */
function startWarning({ problem }: Run, terms: SiteTerms, meanField: MeanField): string | null {
  if (!inSiteBasis(problem) || problem.isDiagonal) return null;
  const start = Math.min(...problem.sectors.map(({ referenceEnergy }) => referenceEnergy));
  return start - meanField.energy > largestHopping(terms)
    ? `This run selects determinants of sites, and starts at ${shown(start)}, far above ${named(meanField)}. ` +
        `Unless it can hold much of the space, it will end above that too. ${SITE_REMEDY}`
    : null;
}

function endWarning({ problem }: Run, { energy }: Finding, meanField: MeanField): string[] {
  const { sector, solver } = problem.input;
  const excess = energy - meanField.energy;
  if (excess <= Math.max(solver.tol, 1e-9 * Math.abs(energy))) return [];
  const fact = `The energy is ${Number(excess.toPrecision(3))} above ${named(meanField)}`;
  const isConfined = solver.method !== "auto" || Object.values(sector).some((label) => label !== undefined);
  if (isConfined)
    return [
      `${fact}, so this is not the ground state. The run keeps to one symmetry, and Hartree-Fock does not, ` +
        "so it may still be the lowest state of its sector.",
    ];
  const remedy = inSiteBasis(problem) ? SITE_REMEDY : "Allow more memory or time, or take a smaller cluster.";
  return [`${fact}, so one determinant of mean-field orbitals is better than this result. ${remedy}`];
}

/** `onWarning` hears of a poor start before the work begins. A run on whole vectors is left as it is. */
export const againstMeanField =
  (runner: Runner, onWarning?: (warning: string) => void): Runner =>
  async (run, read) => {
    const compared = await compare(run, onWarning);
    if (!compared) return runner(run, read);
    return runner(run, (outcome) => {
      const { finding } = outcome;
      const warnings = [...finding.warnings, ...endWarning(run, finding, compared)];
      return read({ ...outcome, finding: { ...finding, warnings } });
    });
  };

/** The tables of the terms are let go before the run needs their memory. */
async function compare(run: Run, onWarning?: (warning: string) => void): Promise<MeanField | null> {
  const { problem, resources } = run;
  const isWhole = resources.storage === "dense" || resources.wholeUpTo >= largestDimension(problem);
  const terms = isWhole ? null : problem.source?.siteTerms;
  if (!terms || problem.hasSeveralFillings || terms.rest.some(({ ladders }) => ladders.length > 4))
    return null;
  const meanField = await meanFieldOf(run, terms);
  if (!meanField) return null;
  const warning = startWarning(run, terms, meanField);
  if (warning) onWarning?.(warning);
  return meanField;
}
