// Checks each spectrum against a sum rule, whose other side comes from the ground level with no probe applied.
//
//   electrons:                    Σ weight = {c, c†} = 1 for each orbital, less ⟨n⟩ of the other spin where c is projected
//   spin, charge on sites:        Σ weight = ⟨O† O⟩, where O is diagonal
//   spin, charge in plane waves:  Σ weight · ω, for q and -q together, = (1/N) Σ n(k) [ε(k + q) + ε(k - q) - 2 ε(k)]
//
// The first two hold for any H. The last is the f-sum rule, and has a quarter of that for Sᶻ. It needs an interaction
// that commutes with the densities, which is all that the plane waves can hold.
import { withStrings } from "../../../hamiltonians/bases/string-basis.ts";
import { listOrbitals } from "../../../hamiltonians/determinants/strings.ts";
import { MomentumHamiltonian } from "../../../hamiltonians/products/momentum/hamiltonian.ts";
import { checkIdentity } from "../../../solvers/runtime/identity.ts";
import { givenHamiltonian, type Problem } from "../../problems/problem.ts";
import { sumOf } from "../../run/memory/plan.ts";
import type { GroundLevel } from "../../run/pieces/ground-level.ts";
import { occupationsOf, siteCorrelationsOf } from "../../run/pieces/level-means.ts";
import { occupanciesIn } from "./bases.ts";
import { placeOf } from "./measures.ts";
import type { Request } from "./requests.ts";
import type { Spectrum, SpectrumResult } from "./result.ts";

/** The share of a sum that may be missing, since the lightest poles are dropped. */
const DROPPED = 1e-5;

export interface Source extends Pick<SpectrumResult["input"]["spectrum"], "operator" | "spin"> {
  problem: Problem;
  level: GroundLevel;
}

/** A spectrum, with the waves of its request. */
export type Measured = Spectrum & Pick<Request, "waves">;

const momentOf = ({ poles, weights }: Spectrum, power: 0 | 1): number =>
  weights.reduce((sum, weight, n) => sum + weight * poles[n] ** power, 0);

/** A rule that holds only for an eigenstate is met to first order in the vector's error, which is about √(tol / gap). */
const vectorError = ({ input, resolution }: Problem, energy: number): number =>
  10 * Math.sqrt(Math.max(input.solver.tol, resolution ** 2 / energy) / energy);

function checkSum(spectrum: Spectrum, rule: string, found: number, expected: number, slack: number): void {
  checkIdentity(
    Math.abs(found - expected) <= slack,
    `a spectrum meets its sum rule, ${rule}`,
    () => `that of ${placeOf(spectrum)} has ${found} for ${expected}`,
  );
}

/** ⟨{c, c†}⟩ for c† = Σ f(p) c†(p). A site that holds one electron at most is closed by one of the other spin. */
function electronWeights({ spin, problem, level }: Source): (f: Float64Array) => number {
  const occupancies = occupanciesIn(problem);
  if (!occupancies.includes("single")) return () => 1;
  const others = spin
    ? occupationsOf(level, spin === "up" ? "down" : "up")
    : occupationsOf(level).map((count) => count / 2);
  return (f) =>
    occupancies.reduce(
      (sum, occupancy, p) =>
        sum - (occupancy === "single" ? others[p] * (f[2 * p] ** 2 + f[2 * p + 1] ** 2) : 0),
      1,
    );
}

/** ⟨O† O⟩ for O = Σ f(p) O(p), from the correlations of all pairs of sites. */
function weightsOnSites({ operator, problem, level }: Source): (f: Float64Array) => number {
  const n = givenHamiltonian(problem).orbitalNames.length;
  const { density, same, opposite } = siteCorrelationsOf(level, n);
  const pairs = same.map((own, at) =>
    operator === "spin"
      ? (own - opposite[at]) / 4
      : own + opposite[at] - density[Math.floor(at / n)] * density[at % n],
  );
  return (f) => {
    let sum = 0;
    for (let p = 0; p < n; p++)
      for (let q = 0; q < n; q++)
        sum += pairs[p * n + q] * (f[2 * p] * f[2 * q] + f[2 * p + 1] * f[2 * q + 1]);
    return sum;
  };
}

/** The same for a molecule, where f picks one orbital and no symmetry moves it. */
function weightsInOrbitals({ operator, problem, level }: Source): (f: Float64Array) => number {
  const { orbitalNames } = givenHamiltonian(problem);
  const [means, doubles] = [0, 1].map(() => new Float64Array(orbitalNames.length));

  for (const state of level.states) {
    const basis = withStrings(state.basis, "a spectrum");
    const { up, down } = basis.filling;
    const [ups, downs] = [new Int32Array(up), new Int32Array(down)];
    const share = state.sector.multiplicity / level.degeneracy;
    basis.forEach((j, upString, downString) => {
      const weight = share * state.vector[j] ** 2;
      listOrbitals(basis.upStrings, upString, ups);
      listOrbitals(basis.downStrings, downString, downs);
      for (let i = 0; i < down; i++) means[downs[i]] += weight;
      for (let i = 0, k = 0; i < up; i++) {
        means[ups[i]] += weight;
        while (k < down && downs[k] < ups[i]) k++;
        if (k < down && downs[k] === ups[i]) doubles[ups[i]] += weight;
      }
    });
  }
  return (f) => {
    const p = f.indexOf(1) / 2;
    return operator === "spin" ? (means[p] - 2 * doubles[p]) / 4 : means[p] + 2 * doubles[p] - means[p] ** 2;
  };
}

/** A site has the mean over all q. A momentum whose opposite was not asked for has no such rule. */
function checkFirstMoments(
  { operator, problem, level }: Source,
  hamiltonian: MomentumHamiltonian,
  spectra: Spectrum[],
): void {
  const { band, coupling, orbitals } = hamiltonian;
  const [{ group }, occupations] = [orbitals, occupationsOf(level)];
  const factor = (operator === "spin" ? 0.25 : 1) / band.length;
  const rises = band.map((_, q) =>
    occupations.reduce((sum, count, k) => sum + factor * count * (band[group.add(k, q)] - band[k]), 0),
  );

  const width = Math.max(problem.resolution, Math.abs(coupling) * band.length, ...band.map(Math.abs));
  const indexOf = ({ momentum }: Spectrum): number => (momentum ? orbitals.orbitalNamed(momentum) : -1);
  const byMomentum = new Map(spectra.map((own) => [indexOf(own), own]));
  for (const own of spectra) {
    const q = indexOf(own);
    const partner = q < 0 ? own : byMomentum.get(group.subtract(0, q));
    if (!partner) continue;
    const expected =
      q < 0 ? rises.reduce((a, b) => a + b) / band.length : (rises[q] + rises[indexOf(partner)]) / 2;
    const slack = (DROPPED + vectorError(problem, width)) * width * Math.max(1, momentOf(own, 0));
    checkSum(own, "the f-sum rule", (momentOf(own, 1) + momentOf(partner, 1)) / 2, expected, slack);
  }
}

/** It is collective. */
export function checkSumRules(source: Source, spectra: Measured[]): void {
  const { operator, problem } = source;
  const hamiltonian = givenHamiltonian(problem);
  if (spectra.length === 0) return;
  if (operator === "electron") {
    // Removal may have been taken from addition, by a symmetry that only the exact level has.
    const reach = spectra.reduce((most, { poles }) => Math.max(most, poles[poles.length - 1] - poles[0]), 0);
    const slack = DROPPED + vectorError(problem, Math.min(1, reach || 1));
    const weightOf = electronWeights(source);
    for (const own of spectra)
      checkSum(own, "a weight of ⟨{c, c†}⟩", momentOf(own, 0), sumOf(own.waves.map(weightOf)), slack);
  } else if (hamiltonian instanceof MomentumHamiltonian) checkFirstMoments(source, hamiltonian, spectra);
  else {
    const weightOf = (problem.usesSpaceGroup ? weightsOnSites : weightsInOrbitals)(source);
    for (const own of spectra) {
      const expected = weightOf(own.waves[0]);
      checkSum(own, "a weight of ⟨O†O⟩", momentOf(own, 0), expected, DROPPED * Math.max(1, expected));
    }
  }
}
