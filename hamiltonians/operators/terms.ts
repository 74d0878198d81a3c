// Any Hamiltonian of one- and two-body terms, as plain data that workers can have:
// H = constant + H↑ + H↓ + Σ (qp↑|sr↓) E↑(p→q) E↓(r→s), where E(p→q) = c†_q c_p.
// A pair of orbitals (p, q) stands at p * orbitals + q.
import type { Determinant } from "../determinants/determinant.ts";

/** The interaction among the electrons of one spin. */
export interface PairTerms {
  /** (pp|rr) - (pr|rp). */
  energy: Float64Array;
  /** What an electron in r adds to the excitation p→q, at (p * orbitals + q) * orbitals + r. */
  assisted: Float64Array;
  /** For each pair p < r, its excitations p→q, r→s with q < s, by falling size. A target is q * 256 + s. */
  doubleStart: Int32Array;
  doubleTargets: Uint16Array;
  doubleValues: Float64Array;
}

export interface SpinTerms {
  electrons: number;
  oneBody: Float64Array;
  pairs: PairTerms | null;
  /** Whether this spin's terms can change a string. */
  mixes: boolean;
}

/** The interaction between the spins, without its diagonal. Only excitations that keep the total label have a value. */
export interface CrossTerms {
  /** The value for p→q and r→s is at rowAt[p, q] + channelOf[r, s]. With no `channelOf`, all are values[0]. */
  values: Float64Array;
  rowAt: Int32Array;
  channelOf: Int32Array | null;
  /** By up excitation, and by down excitation: the size of its largest value. */
  largestUp: Float64Array;
  largestDown: Float64Array;
  /** For p→q and r, the orbitals s ≠ r by falling size are the targets from listStart[listAt[p, q] + r] on. */
  listAt: Int32Array;
  listStart: Int32Array;
  targets: Uint16Array;
}

export interface Terms {
  orbitals: number;
  /** Of the orbitals, and their `LabelGroup`'s size and table. */
  labels: Int32Array;
  groupSize: number;
  sums: Int16Array;
  constant: number;
  /** One object, where the spins are alike. */
  up: SpinTerms;
  down: SpinTerms;
  /** (pp↑|rr↓). */
  density: Float64Array | null;
  cross: CrossTerms | null;
}

export type Spin = "up" | "down";

/** The diagonal entry of one spin's terms, for the orbitals from `at` on. */
export function spinEnergy(
  { electrons, oneBody, pairs }: SpinTerms,
  n: number,
  occupied: ArrayLike<number>,
  at = 0,
): number {
  let energy = 0;
  for (let i = 0; i < electrons; i++) {
    const row = occupied[at + i] * n;
    energy += oneBody[row + occupied[at + i]];
    if (pairs) for (let k = 0; k < i; k++) energy += pairs.energy[row + occupied[at + k]];
  }
  return energy;
}

/** Sets out[r] to what a down electron in r feels of the up electrons from `at` on. */
export function fillField(
  { density, orbitals, up }: Terms,
  occupied: ArrayLike<number>,
  at: number,
  out: Float64Array,
): void {
  if (!density) return;
  out.fill(0);
  for (let i = 0; i < up.electrons; i++)
    for (let r = 0, row = occupied[at + i] * orbitals; r < orbitals; r++) out[r] += density[row + r];
}

export function determinantEnergy(terms: Terms, { up, down }: Determinant): number {
  const { orbitals, density } = terms;
  let energy = terms.constant + spinEnergy(terms.up, orbitals, up) + spinEnergy(terms.down, orbitals, down);
  if (density) for (const p of up) for (const r of down) energy += density[p * orbitals + r];
  return energy;
}
