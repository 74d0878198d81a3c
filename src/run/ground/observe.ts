// The observables of a run, averaged over its lowest level.

import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import type { SiteParameters } from "../../../hamiltonians/models/hubbard-sites.ts";
import { sharesOrbitals } from "../../../hamiltonians/operators/terms-of.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import type { SectorOperator } from "../../../hamiltonians/products/sector.ts";
import type { SiteSector } from "../../../hamiltonians/products/site/site-sector.ts";
import { DensityMeter, densityBytes } from "../../../hamiltonians/states/densities/densities.ts";
import { listBytes } from "../../../hamiltonians/states/densities/listed-pairs.ts";
import { hubbardObservables } from "../../../hamiltonians/states/observables/hubbard-observables.ts";
import {
  type MoleculeDensities,
  moleculeObserver,
} from "../../../hamiltonians/states/observables/molecule-observer.ts";
import { momentumObserver } from "../../../hamiltonians/states/observables/momentum-observer.ts";
import type { Observer } from "../../../hamiltonians/states/observables/observer.ts";
import type { SiteMoments } from "../../../hamiltonians/states/observables/site-moments.ts";
import { siteObserver } from "../../../hamiltonians/states/observables/site-observer.ts";
import type { SectorPlan } from "../../../hamiltonians/symmetry/sectors.ts";
import type { SiteOperation } from "../../../hamiltonians/symmetry/site-symmetry.ts";
import type { SiteSpace } from "../../../hamiltonians/symmetry/sites/site-space.ts";
import type { Input } from "../../config/config.ts";
import { densityMatrixPaths } from "../../config/paths.ts";
import { causeOf } from "../../files/file-error.ts";
import { npyPieces } from "../../files/npy.ts";
import { replaceFile } from "../../files/output.ts";
import type { Observables } from "../../results/result.ts";
import { LevelSpins, spinFields, spinWarnings } from "./level-spins.ts";
import { levelStates, levelWarnings, NOT_OBSERVED, overLevel } from "./level-states.ts";
import type { Observation, Outcome, Run } from "./outcome.ts";

/** The lists of excitations that speed the measurement up may take this share of the memory. */
const LIST_SHARE = 0.1;
/** Under a space group a thread holds whole rows, of so many bytes for each down string. */
const ROW_BYTES = 128;

/** Null unless the sectors are those of a space group. */
const spaceGroupOf = ({ orbitals }: Hamiltonian): SiteOperation[] | null =>
  (orbitals as Partial<SiteSpace>).operations ?? null;

async function averageOver<Report>(
  observer: Observer<Report>,
  hamiltonian: Hamiltonian,
  mayList: boolean,
  run: Run,
  outcome: Outcome,
): Promise<{ report: Report; spinSquared: number; spins: number[] | null; averagedStates: number } | null> {
  const [{ team, monitor }, { labels, groupSize, sums }] = [run, hamiltonian.terms];
  const meter = new DensityMeter({ labels, groupSize, sums, pattern: observer.pattern() }, team, mayList);
  let [spinSquared, averagedStates] = [0, 0];
  const level = sharesOrbitals(hamiltonian.terms) ? new LevelSpins(hamiltonian) : null;
  for await (const { state, weight } of levelStates(run, outcome)) {
    const { sector, operator, vector } = state;
    const plan = sector.place?.plan as SectorPlan;
    const densities = await meter.measure(
      operator as SectorOperator | SiteSector,
      vector,
      () => monitor.limitReached() === "interrupted",
      observer.needsImaginary?.(plan),
    );
    if (!densities) return null;
    observer.add(densities, weight, plan);
    const own = Math.max(0, densities.spinSquared(hamiltonian.up, hamiltonian.down));
    spinSquared += weight * own;
    level?.add(state, own, outcome.multiplet.length === 1);
    averagedStates += sector.multiplicity;
  }
  return { report: observer.report(), spinSquared, spins: level?.spins() ?? null, averagedStates };
}

function observationWith<Report>(
  { solver }: Input,
  hamiltonian: Hamiltonian,
  newObserver: () => Observer<Report>,
  describe: (report: Report, warnings: string[]) => Partial<Observables>,
): Observation {
  const { slots, bytes: observerBytes, isComplete } = newObserver();
  const [{ orbitals }, hasSpaceGroup] = [hamiltonian.terms, spaceGroupOf(hamiltonian) !== null];
  const rowBytes = hasSpaceGroup ? ROW_BYTES * binomial(orbitals, hamiltonian.down) : 0;
  // Imaginary parts take as much as a second thread's sums.
  const sumsOn = (threads: number): number => (hasSpaceGroup ? 2 : 1) * threads;
  const bytesOfLists = (threads: number): number => {
    const bytes = listBytes(hamiltonian.terms, isComplete, hamiltonian.down, sumsOn(threads));
    return bytes <= Math.min(2 ** 33, LIST_SHARE * solver.memory) ? bytes : 0;
  };
  return {
    bytes: (threads, storage) =>
      (slots < 2 ** 31 ? observerBytes : Infinity) +
      densityBytes(slots, orbitals, sumsOn(threads)) +
      rowBytes * threads +
      (storage === "dense" ? bytesOfLists(threads) : 0),
    async measure(run, outcome) {
      const found = await overLevel(outcome, (part) =>
        averageOver(newObserver(), hamiltonian, bytesOfLists(run.team.threads) > 0, run, part),
      );
      if (!found) return NOT_OBSERVED;
      const { report, averagedStates } = found;
      const spinSquared = sharesOrbitals(hamiltonian.terms) ? found.spinSquared : null;
      const warnings = levelWarnings(run, outcome, averagedStates);
      const observables = {
        averagedStates,
        ...spinFields(found.spins),
        spinSquared,
        ...describe(report, warnings),
      };
      return { observables, warnings: [...warnings, ...spinWarnings(observables)] };
    },
  };
}

function saveMatrices(prefix: string, densities: MoleculeDensities, warnings: string[]): void {
  for (const [key, path] of Object.entries(densityMatrixPaths(prefix))) {
    const tensor = densities[key as "oneBody" | "twoBody"];
    try {
      if (tensor) replaceFile(path, npyPieces(tensor));
    } catch (error) {
      warnings.push(`The density matrix ${path} could not be written (${causeOf(error)}).`);
    }
  }
}

export function observationOf(input: Input, hamiltonian: Hamiltonian): Observation {
  const { densityMatrices: prefix } = input.output;
  if (input.model.fcidump !== undefined)
    return observationWith(
      input,
      hamiltonian,
      () => moleculeObserver(hamiltonian, prefix !== undefined),
      (densities, warnings) => {
        if (prefix !== undefined) saveMatrices(prefix, densities, warnings);
        return {
          orbitals: hamiltonian.orbitalNames as number[],
          naturalOccupations: densities.naturalOccupations,
        };
      },
    );
  const parameters = { U: 0, ...input.model } as SiteParameters;
  const { lattice } = parameters;
  const observer = (): Observer<SiteMoments> =>
    hamiltonian instanceof MomentumHamiltonian && lattice
      ? momentumObserver(hamiltonian, { ...parameters, lattice })
      : siteObserver(parameters, spaceGroupOf(hamiltonian) ?? []);
  return observationWith(input, hamiltonian, observer, (moments) => hubbardObservables(parameters, moments));
}
