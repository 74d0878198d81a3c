// The Lanczos runs that a set of spectra needs. The spectrum of O on an image Û ψ is that of Û⁻¹ O Û on ψ, so the
// average over a level needs only the states that were found. Probes that ψ's own symmetry relates share one run.

import { createHash } from "node:crypto";
import type { Place } from "../../../hamiltonians/products/selected/selected-sector.ts";
import { inverseOf } from "../../../hamiltonians/symmetry/site-symmetry.ts";
import type { OpenSector } from "../../problems/problem.ts";
import { fillingOf } from "./bases.ts";
import { electronsAdded, imageOf, NO_WEIGHT, type Probe, probeKey, unitProbe, weightOf } from "./probe.ts";
import type { ProbeBasis, ProbeTarget } from "./probe-basis.ts";
import type { Contributions, Placement } from "./requests.ts";

export interface LanczosRun {
  /** The name of its piece in a checkpoint. */
  name: string;
  /** The place in the level of the state that it starts from. */
  state: number;
  target: ProbeTarget;
}

export interface Share extends Placement {
  run: LanczosRun;
}

/** The runs that start from one state. */
class Runs {
  private readonly known = new Map<string, LanczosRun | null>();

  constructor(
    private readonly basis: ProbeBasis,
    private readonly place: Place,
    private readonly state: number,
  ) {}

  /** The runs with their weights in the probe's spectrum, averaged over the states that this one stands for. */
  weightsOf(given: Probe): Map<LanczosRun, number> {
    const {
      basis,
      place: { plan },
    } = this;
    // Spin flip takes the state to itself, and one spin's probe to the other's.
    const probe = plan.symmetry.spinFlip && electronsAdded(given) ? { ...given, spin: "up" as const } : given;
    const equivalences = basis.equivalences(plan, probe);
    const images = new Map<string, { image: Probe; count: number }>();
    for (const { conjugates, ...operation } of equivalences) {
      const image = unitProbe(imageOf(probe, { ...inverseOf(operation), conjugates }));
      const key = probeKey(image);
      images.set(key, { image, count: 1 + (images.get(key)?.count ?? 0) });
    }
    const [weights, scale] = [new Map<LanczosRun, number>(), weightOf(probe) / equivalences.length];
    for (const { image, count } of images.values()) {
      for (const part of basis.parts(plan, image)) {
        const run = this.runOf(unitProbe(part));
        if (run) weights.set(run, (weights.get(run) ?? 0) + scale * count * weightOf(part));
      }
    }
    return weights;
  }

  private runOf(probe: Probe): LanczosRun | null {
    const { basis, place, state, known } = this;
    const key = probeKey(probe);
    if (known.has(key)) return known.get(key) ?? null;
    const target = basis.target(place, probe);
    const name = `poles ${state} ${createHash("sha256").update(key).digest("hex").slice(0, 16)}`;
    const run = target && { name, state, target };
    for (const operation of basis.operations(place.plan, probe))
      known.set(probeKey(unitProbe(imageOf(probe, operation))), run);
    known.set(key, run);
    return run;
  }
}

/** There is one list for each request. `sectors` are those of the level's states. A large lattice takes long, so there is a `pause` for each state. */
export async function sharesOf(
  basis: ProbeBasis,
  sectors: OpenSector[],
  requests: Contributions[],
  pause?: () => Promise<void>,
): Promise<Share[][]> {
  const degeneracy = sectors.reduce((sum, { multiplicity }) => sum + multiplicity, 0);
  const runs = sectors.map(({ place }, state) => new Runs(basis, place as Place, state));
  const shares = requests.map((): Share[] => []);
  for (const [i, contributions] of requests.entries()) {
    for (const filling of new Set(sectors.map(fillingOf))) {
      for (const { probe: given, weight, ...placement } of contributions(filling)) {
        if (weightOf(given) <= NO_WEIGHT) continue;
        const probe = basis.inOrbitals(given);
        for (const [state, sector] of sectors.entries()) {
          if (fillingOf(sector) !== filling) continue;
          await pause?.();
          for (const [run, own] of runs[state].weightsOf(probe))
            shares[i].push({ ...placement, run, weight: (weight * own * sector.multiplicity) / degeneracy });
        }
      }
    }
  }
  return shares;
}

/** Each once, in the order in which the spectra need them. */
export const runsIn = (shares: Share[][]): LanczosRun[] => [...new Set(shares.flat().map(({ run }) => run))];
