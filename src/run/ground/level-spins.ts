// The total spins in a level. ⟨S²⟩ cannot tell them: two singlets and a quintet average to a triplet's.

import type { Model } from "../../../hamiltonians/models/model.ts";
import { fieldOnMultiplets } from "../../../hamiltonians/spin/conservation.ts";
import { hasWords } from "../../../hamiltonians/spin/word-shells.ts";
import type { Densities } from "../../../hamiltonians/states/densities/densities.ts";
import type { LevelMember } from "../../../hamiltonians/states/expectations/means.ts";
import { spinWeights } from "../../../hamiltonians/states/observables/spin-weights.ts";
import { amplitudesOf } from "../../../hamiltonians/states/wavefunction.ts";
import type { Observables } from "../../results/result.ts";

/** A spin with less weight than this, in all states together, is the error of the vectors. */
export const CONTAMINATION = 0.02;
const MIXED = "There is no one total spin";

/** The S with S(S + 1) = ⟨S²⟩, if that is nearly a whole or half number. */
export function spinOf(spinSquared: number): number | null {
  const spin = Math.round(Math.sqrt(1 + 4 * spinSquared) - 1) / 2;
  return Math.abs(spinSquared - spin * (spin + 1)) < CONTAMINATION ? spin : null;
}

export const NO_SPINS = { totalSpin: null, spins: null, spinSquared: null };

export class LevelSpins {
  private weights: Map<number, number> | null = new Map();
  private spinSquared = 0;

  /** A state that `isAlone` in its level, but for its symmetry images, is an eigenstate of S² if H conserves that. */
  constructor(
    private readonly model: Model,
    private readonly isAlone: boolean,
  ) {}

  add({ plan, operator, vector, weight }: LevelMember, densities: Pick<Densities, "spinSquared">): void {
    const [{ up, down }, { terms, names }] = [operator.basis.filling, this.model];
    const spinSquared = Math.max(0, densities.spinSquared(up, down));
    this.spinSquared += weight * spinSquared;
    const isConserved = (): boolean => fieldOnMultiplets(terms, names.length) !== null;
    if (hasWords(operator.basis) && !this.model.isSpinless && !isConserved()) this.weights = null;
    if (!this.weights) return;
    const [sz, spin] = [Math.abs(up - down) / 2, spinOf(spinSquared)];
    // No mixture has the least ⟨S²⟩ of its sector.
    const least = plan.labels.spinFlip === -1 ? 1 : sz;
    const isPure = spin === least || (spin !== null && this.isAlone && isConserved());
    const weights = isPure ? null : spinWeights(amplitudesOf(operator, vector));
    if (weights) for (const [k, share] of weights.entries()) this.count(sz + k, share);
    else if (spin !== null && Number.isInteger(spin - sz)) this.count(spin, 1);
    else this.weights = null;
  }

  /** The `spins` rise, and are null if a state could not be resolved, or if H on packed words does not conserve them. */
  fields(): Pick<Observables, keyof typeof NO_SPINS> {
    const present = this.weights && [...this.weights].filter(([, weight]) => weight > CONTAMINATION);
    const spins = present?.map(([spin]) => spin).sort((a, b) => a - b) ?? null;
    return { ...spinFields(spins), spinSquared: this.spinSquared };
  }

  private count(spin: number, weight: number): void {
    this.weights?.set(spin, (this.weights.get(spin) ?? 0) + weight);
  }
}

export const spinFields = (spins: number[] | null): Pick<Observables, "totalSpin" | "spins"> => ({
  totalSpin: spins?.length === 1 ? spins[0] : null,
  spins,
});

export function spinWarnings({
  totalSpin,
  spins,
  spinSquared,
}: Omit<Observables, "referenceWeight">): string[] {
  if (totalSpin !== null || spinSquared === null) return [];
  if (!spins) return [`${MIXED}: ⟨S²⟩ = ${spinSquared.toFixed(6)} is that of a mixture.`];
  return [`${MIXED}: the states found have the spins ${spins.slice(0, -1).join(", ")} and ${spins.at(-1)}.`];
}

export const isSpinWarning = (warning: string): boolean => warning.startsWith(MIXED);
