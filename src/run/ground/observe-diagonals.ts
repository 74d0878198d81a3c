// The observables of a run over ranks: those that are diagonal in the site basis, averaged over its lowest level.
import { binomial } from "../../../hamiltonians/determinants/ranking.ts";
import type { SiteParameters } from "../../../hamiltonians/models/hubbard-sites.ts";
import type { Hamiltonian } from "../../../hamiltonians/products/hamiltonian.ts";
import type { SiteSector } from "../../../hamiltonians/products/site/site-sector.ts";
import { hasDWave } from "../../../hamiltonians/states/observables/d-wave.ts";
import { DiagonalObserver } from "../../../hamiltonians/states/observables/diagonal-observer.ts";
import { hubbardObservables } from "../../../hamiltonians/states/observables/hubbard-observables.ts";
import type { Input } from "../../config/config.ts";
import { levelStates, levelWarnings, NOT_OBSERVED, overLevel } from "./level-states.ts";
import type { Observation } from "./outcome.ts";

/** For each pair of sites, beside those that each rank sends. */
const PAIR_BYTES = 200;

function leftOutOf(parameters: SiteParameters): string {
  const { lattice } = parameters;
  const names = [
    "totalSpin, spins, spinSquared",
    ...(lattice ? ["momentumDistribution"] : []),
    ...(lattice && hasDWave({ ...parameters, lattice }) ? ["dWaveCorrelation, dWaveStructureFactor"] : []),
  ];
  return `With --mpi only the observables that are diagonal in the site basis are measured. Left out: ${names.join(", ")}.`;
}

export function diagonalObservationOf(
  input: Input,
  { orbitalNames, up, down }: Hamiltonian,
  ranks: number,
): Observation {
  const [parameters, sites] = [{ U: 0, ...input.model } as SiteParameters, orbitalNames.length];
  return {
    bytes: () => 8 * (binomial(sites, up) + binomial(sites, down)) + (PAIR_BYTES + 16 * ranks) * sites ** 2,
    async measure(run, outcome) {
      const found = await overLevel(outcome, async (part) => {
        const sums = { observer: new DiagonalObserver(sites), averagedStates: 0 };
        for await (const { state, weight } of levelStates(run, part)) {
          if (run.monitor.limitReached() === "interrupted") return null;
          sums.observer.add((state.operator as SiteSector).basis, state.vector, weight);
          sums.averagedStates += state.sector.multiplicity;
        }
        return sums;
      });
      if (!found) return NOT_OBSERVED;
      const { observer, averagedStates } = found;
      const unmeasured = {
        kineticEnergy: 0,
        exchangeEnergy: 0,
        distribution: new Float64Array(0),
        pairs: null,
      };
      const moments = { ...observer.report(run.team.ranks), ...unmeasured };
      const { k: _, momentumDistribution: __, ...diagonal } = hubbardObservables(parameters, moments);
      // The hoppings are all of H that is not diagonal.
      const kineticEnergy = outcome.finding.energy - diagonal.interactionEnergy - diagonal.potentialEnergy;
      return {
        observables: {
          averagedStates,
          totalSpin: null,
          spins: null,
          spinSquared: null,
          ...diagonal,
          kineticEnergy,
        },
        warnings: [...levelWarnings(run, outcome, averagedStates), leftOutOf(parameters)],
      };
    },
  };
}
