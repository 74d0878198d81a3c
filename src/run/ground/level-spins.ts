// The total spins in a level. ⟨S²⟩ cannot tell them: two singlets and a quintet average to a triplet's.

import { spinWeights } from "../../../hamiltonians/states/observables/spin-weights.ts";
import { wavefunctionOf } from "../../../hamiltonians/states/wavefunction.ts";
import type { Observables } from "../../results/result.ts";
import type { State } from "./outcome.ts";

/** A spin with less weight than this, in all states together, is the error of the vectors. */
export const CONTAMINATION = 0.02;
const MIXED = "There is no one total spin";

/** The S with S(S + 1) = ⟨S²⟩, if that is nearly a whole or half number. */
export function spinOf(spinSquared: number): number | null {
  const spin = Math.round(Math.sqrt(1 + 4 * spinSquared) - 1) / 2;
  return Math.abs(spinSquared - spin * (spin + 1)) < CONTAMINATION ? spin : null;
}

export class LevelSpins {
  private weights: Map<number, number> | null = new Map();

  constructor(private readonly electrons: { up: number; down: number }) {}

  /** A state that `isAlone` in its level, but for its symmetry images, is an eigenstate of S². */
  add({ sector, operator, vector }: State, spinSquared: number, isAlone: boolean): void {
    const { up, down } = this.electrons;
    const [sz, spin] = [Math.abs(up - down) / 2, spinOf(spinSquared)];
    // No mixture has the least ⟨S²⟩ of its sector.
    const least = sector.labels.spinFlip === -1 ? 1 : sz;
    const weights =
      spin === least || (spin !== null && isAlone) ? null : spinWeights(wavefunctionOf(operator, vector));
    if (weights) for (const [k, weight] of weights.entries()) this.count(sz + k, weight);
    else if (spin !== null && Number.isInteger(spin - sz)) this.count(spin, 1);
    else this.weights = null;
  }

  /** Rising; null if a state could not be resolved. */
  spins(): number[] | null {
    const present = this.weights && [...this.weights].filter(([, weight]) => weight > CONTAMINATION);
    return present?.map(([spin]) => spin).sort((a, b) => a - b) ?? null;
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
