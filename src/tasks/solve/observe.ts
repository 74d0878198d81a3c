// The observables and the expectation values of a run, averaged over its lowest level.

import { PackedSpace } from "../../../hamiltonians/bases/packed/packed-space.ts";
import { hasOnlySpins } from "../../../hamiltonians/models/local-space.ts";
import type { Model } from "../../../hamiltonians/models/model.ts";
import type { Monomial } from "../../../hamiltonians/operators/operator-sum.ts";
import { sharesOrbitals } from "../../../hamiltonians/operators/terms-of.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { fieldOnMultiplets } from "../../../hamiltonians/spin/conservation.ts";
import type { Densities } from "../../../hamiltonians/states/densities/densities.ts";
import { hasDWave } from "../../../hamiltonians/states/observables/d-wave.ts";
import { diagonalObserver } from "../../../hamiltonians/states/observables/diagonal-observer.ts";
import { energyParts } from "../../../hamiltonians/states/observables/energy-parts.ts";
import {
  hubbardObservables,
  meaninglessIn,
} from "../../../hamiltonians/states/observables/hubbard-observables.ts";
import {
  type MoleculeDensities,
  moleculeObserver,
} from "../../../hamiltonians/states/observables/molecule-observer.ts";
import { momentumObserver } from "../../../hamiltonians/states/observables/momentum-observer.ts";
import type { Observer } from "../../../hamiltonians/states/observables/observer.ts";
import { packedObserver } from "../../../hamiltonians/states/observables/packed-observer.ts";
import { spinSquaredOnWords } from "../../../hamiltonians/states/observables/packed-spin.ts";
import type { SiteMoments } from "../../../hamiltonians/states/observables/site-moments.ts";
import { siteObserver } from "../../../hamiltonians/states/observables/site-observer.ts";
import { MomentumSpace } from "../../../hamiltonians/symmetry/momentum-space.ts";
import type { SiteSpace } from "../../../hamiltonians/symmetry/sites/site-space.ts";
import { densityMatrixPaths } from "../../config/paths.ts";
import { causeOf } from "../../files/file-error.ts";
import { npyPieces } from "../../files/npy.ts";
import { replaceFile } from "../../files/output.ts";
import { hasExpectations } from "../../problems/given-model.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Observables } from "../../results/result.ts";
import { passWithExpectations } from "../../run/ground/expectations.ts";
import { LevelSpins, NO_SPINS, spinWarnings } from "../../run/ground/level-spins.ts";
import { levelStates, levelWarnings, overLevel } from "../../run/ground/level-states.ts";
import type { Observation } from "../../run/ground/outcome.ts";
import { lengthOf } from "../../run/ground/resources.ts";

/** What is measured on one kind of model, and how a result shows it. */
interface Subject<Report> {
  newObserver(): Observer<Report>;
  /** Hermitian sums, whose means `describe` is given. */
  operators: Monomial[][];
  hasSpin: boolean;
  describe(report: Report, means: number[], energy: number, warnings: string[]): Partial<Observables>;
}

function ofMolecule(hamiltonian: Hamiltonian, prefix?: string): Subject<MoleculeDensities> {
  return {
    newObserver: () => moleculeObserver(hamiltonian, prefix !== undefined),
    operators: [],
    hasSpin: sharesOrbitals(hamiltonian.terms),
    describe(densities, _means, _energy, warnings) {
      for (const [key, path] of prefix === undefined ? [] : Object.entries(densityMatrixPaths(prefix))) {
        const tensor = densities[key as "oneBody" | "twoBody"];
        try {
          if (tensor) replaceFile(path, npyPieces(tensor));
        } catch (error) {
          warnings.push(`The density matrix ${path} could not be written (${causeOf(error)}).`);
        }
      }
      return {
        orbitals: hamiltonian.orbitalNames as number[],
        naturalOccupations: densities.naturalOccupations,
      };
    },
  };
}

function leftOutOverRanks({ cluster }: Model): string {
  const names = [
    "totalSpin, spins, spinSquared",
    ...(cluster ? ["momentumDistribution"] : []),
    ...(cluster && hasDWave(cluster) ? ["dWaveCorrelation, dWaveStructureFactor"] : []),
  ];
  return `With --mpi only the observables that are diagonal in the site basis are measured. Left out: ${names.join(", ")}.`;
}

function siteObserverFor(
  { sectors }: Problem,
  model: Model,
  hamiltonian: Hamiltonian,
  ranks?: number,
): Observer<SiteMoments> {
  const { orbitals } = hamiltonian;
  if (ranks) return diagonalObserver(model.names.length, hamiltonian, ranks);
  if (orbitals instanceof MomentumSpace && model.cluster) return momentumObserver(orbitals, model.cluster);
  if (!(orbitals instanceof PackedSpace))
    return siteObserver(model, (orbitals as Partial<SiteSpace>).operations ?? []);
  return packedObserver(
    model,
    orbitals,
    sectors.reduce((most, sector) => Math.max(most, lengthOf(sector)), 0),
  );
}

/** Spinless fermions are all up, so their number fixes their spin. */
const conservesSpin = ({ terms, names, isSpinless }: Model, { orbitals }: Hamiltonian): boolean =>
  isSpinless
    ? (orbitals as PackedSpace).steps.keepsElectrons
    : fieldOnMultiplets(terms, names.length) !== null;

function ofSites(
  problem: Problem,
  model: Model,
  hamiltonian: Hamiltonian,
  ranks?: number,
): Subject<SiteMoments> {
  const hasHoppings = !ranks && !(hamiltonian.orbitals instanceof PackedSpace);
  // The exchange of spins would cost as much as building their product anew.
  const remainder = ranks ? "kinetic" : hasOnlySpins(model.localSpace) ? "interaction" : null;
  const { operators, energies } = energyParts(model, hasHoppings, remainder);
  return {
    newObserver: () => siteObserverFor(problem, model, hamiltonian, ranks),
    operators,
    hasSpin: hasHoppings || (!ranks && conservesSpin(model, hamiltonian)),
    describe(moments, means, energy, warnings) {
      if (ranks) warnings.push(leftOutOverRanks(model));
      return {
        ...energies(moments, means, energy),
        ...hubbardObservables(model.cluster, moments),
        ...meaninglessIn(model),
      };
    },
  };
}

function observationWith<Report>(
  problem: Problem,
  model: Model,
  subject: Subject<Report> | null,
  ranks?: number,
): Observation {
  const { demand, bytes = 0, passBytes } = subject?.newObserver() ?? {};
  const { pass, expectationsOf } = passWithExpectations(problem, ranks, demand, subject?.operators);
  const isNamed = hasExpectations(problem.given);
  const what = [...(subject ? ["observables"] : []), ...(isNamed ? ["expectations"] : [])].join(" and ");
  return {
    bytes: (threads, storage) => bytes + pass.bytes(threads, storage, passBytes?.(threads)),
    async measure(run, outcome) {
      const isInterrupted = (): boolean => run.monitor.limitReached() === "interrupted";
      const found = await overLevel(outcome, async (part) => {
        const observer = subject?.newObserver();
        const spins = subject?.hasSpin ? new LevelSpins(model, part.multiplet.length === 1) : null;
        let averagedStates = 0;
        const means = await pass.over(
          levelStates(run, part),
          run.team,
          isInterrupted,
          async (member, densities, state) => {
            if ((await observer?.add(member, densities as Densities, run.team, isInterrupted)) === false)
              return false;
            if (spins) {
              const squared = densities ? null : await spinSquaredOnWords(member, run.team);
              spins.add(member, densities ?? { spinSquared: () => squared as number });
            }
            averagedStates += state.sector.multiplicity;
            return true;
          },
        );
        return means && { observer, spins, averagedStates, means };
      });
      const named = isNamed && { expectations: found && expectationsOf(found.means) };
      if (!found)
        return { observables: null, ...named, warnings: [`The run was interrupted, so it has no ${what}.`] };
      const { observer, spins, averagedStates, means } = found;
      const warnings = levelWarnings(run, outcome, averagedStates, what);
      if (!subject || !observer) return { observables: null, ...named, warnings };
      const observables = {
        averagedStates,
        ...(spins?.fields() ?? NO_SPINS),
        ...subject.describe(observer.report(run.team.ranks), means, outcome.finding.energy, warnings),
      };
      return { observables, ...named, warnings: [...warnings, ...spinWarnings(observables)] };
    },
  };
}

export function observationOf(problem: Problem, model: Model, ranks?: number): Observation {
  const hamiltonian = problem.spin?.hamiltonian ?? (problem.hamiltonian as Hamiltonian);
  if (!problem.input.output.observables) return observationWith(problem, model, null, ranks);
  return model.irreps
    ? observationWith(problem, model, ofMolecule(hamiltonian, problem.input.output.densityMatrices))
    : observationWith(problem, model, ofSites(problem, model, hamiltonian, ranks), ranks);
}
