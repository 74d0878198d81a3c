// A problem that is posed in momenta and solved on sites: its plan, and the way back from its state to the result.

import type { SiteBasis } from "../../../hamiltonians/bases/site/site-basis.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import { openedSector } from "../../../hamiltonians/products/opened-sector.ts";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { inPlaneWaves } from "../../../hamiltonians/states/plane-waves/in-plane-waves.ts";
import { permutesWaves } from "../../../hamiltonians/states/plane-waves/operations.ts";
import { waveBytes } from "../../../hamiltonians/states/plane-waves/wave-costs.ts";
import type { SectorLabels } from "../../../hamiltonians/symmetry/sectors.ts";
import type { SiteSpace } from "../../../hamiltonians/symmetry/sites/site-space.ts";
import { HEAP_BYTES } from "../../../solvers/runtime/heap.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { GivenModel } from "../../problems/given-model.ts";
import { modelProblem } from "../../problems/model-problem.ts";
import type { OpenSector, Problem } from "../../problems/problem.ts";
import { setUpBytes } from "../../problems/set-up-bytes.ts";
import { type Description, type Finding, occupationsOf } from "../../results/result.ts";
import { leastOverlap } from "../../run/ground/finding.ts";
import type { Eigenstate, Run } from "../../run/ground/outcome.ts";
import { type Plan, planRun } from "../../run/ground/plan.ts";
import { threadsFor } from "../../run/ground/resources.ts";
import { symmetryName } from "../../run/pool/sector-address.ts";
import { DEFAULT_DETERMINANTS } from "./describe-state.ts";
import { observationFor } from "./observation.ts";

/** The share of the memory that setting up the model on sites may take, before it is known whether the vectors fit. */
const SET_UP_SHARE = 0.1;

const statesIn = ({ labels, multiplicity }: OpenSector): number => labels.dimension * multiplicity;

const namedIn = (sectors: OpenSector[], labels: SectorLabels): OpenSector | undefined =>
  sectors.find((sector) => symmetryName(sector.labels) === symmetryName(labels));

/**
 * The same sectors in the same order, or null if the two bases sort the states differently. One that holds a pair of
 * complex irreps in momenta has half its dimension on sites, and twice its multiplicity.
 */
async function twinProblem(posed: Problem): Promise<Problem | null> {
  const { input, proof } = posed;
  const given = posed.given as GivenModel;
  const { terms, names } = given.model;
  if (setUpBytes(terms.length, names.length) > SET_UP_SHARE * input.solver.memory) return null;
  let whole: Problem;
  try {
    whole = await modelProblem(input, { ...given, basis: "site" });
  } catch (error) {
    // The site basis has no sector of the name that the config gives.
    if (error instanceof InputError) return null;
    throw error;
  }
  const sectors = posed.sectors.flatMap((own) => {
    const twin = namedIn(whole.sectors, own.labels);
    return twin?.place?.plan.siteSymmetry && statesIn(twin) === statesIn(own) ? twin : [];
  });
  const { lattice } = (posed.hamiltonian as MomentumHamiltonian).orbitals;
  if (sectors.length < posed.sectors.length) return null;
  if (!permutesWaves(lattice, ((whole.hamiltonian as Hamiltonian).orbitals as SiteSpace).operations))
    return null;
  return { ...whole, sectors, proof, withoutSpaceGroup: null };
}

/** Null unless the whole vectors fit. */
export async function planOnSites(posed: Problem): Promise<Plan | null> {
  const twin = await twinProblem(posed);
  if (!twin) return null;
  const hamiltonian = posed.hamiltonian as MomentumHamiltonian;
  const orders = twin.sectors.map(({ place }) => place?.plan.siteSymmetry?.operations.length ?? 1);
  const { most } = threadsFor({ ...twin, observation: null });
  const bytes = waveBytes(hamiltonian.band.length, hamiltonian, Math.min(...orders), most);
  if (bytes > HEAP_BYTES) return null;
  const plan = await planRun(
    { ...twin, inputBytes: twin.inputBytes + bytes },
    { observe: observationFor, keepsSectors: true },
  );
  return plan.resources.storage === "dense" && !plan.resources.obstacle ? plan : null;
}

/** With the dimensions and multiplicities that the sectors have in momenta. */
export function posedFinding(posed: Problem, finding: Finding): Finding {
  const sectorOf = (labels: SectorLabels): OpenSector =>
    namedIn((posed.proof ?? posed).sectors, labels) as OpenSector;
  const { labels } = sectorOf(finding.sector);
  return {
    ...finding,
    sector: labels,
    stored: (finding.stored * labels.dimension) / finding.sector.dimension,
    levels: finding.levels.map((level) => ({ ...level, ...sectorOf(level).labels })),
    sectors: finding.sectors.map((own) => ({
      ...own,
      ...sectorOf(own).labels,
      multiplicity: sectorOf(own).multiplicity,
    })),
  };
}

export async function describeInMomenta(
  posed: Problem,
  { team, monitor }: Run,
  finding: Finding,
  { sector, operator, vector }: Eigenstate,
): Promise<{ description: Description; warnings: string[] }> {
  const hamiltonian = posed.hamiltonian as MomentumHamiltonian;
  const { plan, reference: lowest } = (namedIn(posed.sectors, sector.labels) as OpenSector).place as Place;
  const { determinants: count = DEFAULT_DETERMINANTS } = posed.input.output;
  const abandon = (): boolean => monitor.limitReached() !== null;
  const figures = await inPlaneWaves(
    { basis: openedSector(operator).basis as SiteBasis, vector, hamiltonian, total: plan.total },
    { symmetry: plan.symmetry, lowest, count, abandon },
    team,
  );
  const { reference, referenceAmplitude, referenceCoordinate, projectedEnergy, leading, unseenWeight } =
    figures;
  const projected = referenceCoordinate > leastOverlap(finding) ? projectedEnergy : null;
  // Another plane wave's column would take a further pass over the vector of sites.
  const isLeading =
    unseenWeight <= referenceAmplitude ** 2 &&
    Math.abs(referenceAmplitude) >= (1 - 1e-6) * Math.abs(leading[0]?.amplitude ?? Number.POSITIVE_INFINITY);
  const description: Description = {
    basis: "momentum",
    referenceEnergy: hamiltonian.energyOf(reference),
    projectedEnergy: projected,
    leadingProjectedEnergy: isLeading ? projected : null,
    referenceWeight: referenceAmplitude ** 2,
    reference: occupationsOf(hamiltonian, reference),
    leadingDeterminants: leading.map(({ amplitude, ...determinant }) => ({
      ...occupationsOf(hamiltonian, determinant),
      amplitude,
      weight: amplitude ** 2,
    })),
  };
  const warning = `A limit ended the search for the leading determinants, so one of a weight up to ${unseenWeight.toPrecision(2)} may be missing.`;
  return { description, warnings: unseenWeight > 0 ? [warning] : [] };
}
