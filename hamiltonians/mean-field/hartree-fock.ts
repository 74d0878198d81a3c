// Unrestricted Hartree-Fock: the lowest energy of one Slater determinant with given numbers of up and down electrons.
//
// The orbitals φ are self-consistent where the gradient (1 - Σ |φ⟩⟨φ|) F φ vanishes. They descend along it, with the
// step of Barzilai and Borwein, s·y / y·y for the last changes s of the orbitals and y of the gradient. Unlike repeated
// diagonalisation of F, that cannot swing between the fillings of an open shell. Each iterate is a determinant, so its
// energy is an upper bound on the ground state's wherever the descent ends.
import type { Filling } from "../determinants/determinant.ts";
import { SPINS } from "../operators/operator-sum.ts";
import type { SiteTerms } from "../operators/site-terms.ts";
import { Decoupling, type Orbitals } from "./decoupling.ts";
import { startsFor } from "./starts.ts";

/** The gradient at which the orbitals count as self-consistent, as a share of the largest |Fφ| so far. */
const TOLERANCE = 1e-5;
const MAX_STEPS = 500;
/** After so many multiplications no further start is tried, and after twice as many the one in hand ends. */
const MAX_WORK = 3e8;

export interface MeanField {
  energy: number;
  /** If not, the Hartree-Fock energy lies lower still. */
  isSelfConsistent: boolean;
}

function dot(left: Float64Array, right: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < left.length; i++) sum += left[i] * right[i];
  return sum;
}

function add(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** Takes out of `vector` its part along the unit vector `other`. */
function projectOut(vector: Float64Array, other: Float64Array, isComplex: boolean): void {
  add(vector, -dot(other, vector), other);
  if (!isComplex) return;
  const sites = vector.length / 2;
  let imaginary = 0;
  for (let p = 0; p < sites; p++) imaginary += other[p] * vector[sites + p] - other[sites + p] * vector[p];
  for (let p = 0; p < sites; p++) {
    vector[p] += imaginary * other[sites + p];
    vector[sites + p] -= imaginary * other[p];
  }
}

function orthonormalise(orbitals: Float64Array[], isComplex: boolean): void {
  for (const [k, orbital] of orbitals.entries()) {
    for (let l = 0; l < k; l++) projectOut(orbital, orbitals[l], isComplex);
    const norm = Math.sqrt(dot(orbital, orbital));
    for (let i = 0; i < orbital.length; i++) orbital[i] /= norm;
  }
}

const copyOf = ({ up, down }: Orbitals): Orbitals => ({
  up: up.map((orbital) => orbital.slice()),
  down: down.map((orbital) => orbital.slice()),
});

const listOf = ({ up, down }: Orbitals): Float64Array[] => [...up, ...down];

const overlap = (left: Orbitals, right: Orbitals): number => {
  const others = listOf(right);
  return listOf(left).reduce((sum, vector, k) => sum + dot(vector, others[k]), 0);
};

/** Moves `orbitals` downhill, and gives each iterate's energy. */
function* descend(decoupling: Decoupling, orbitals: Orbitals): Generator<MeanField> {
  const { isComplex } = decoupling;
  let [gradient, previous] = [copyOf(orbitals), copyOf(orbitals)];
  let [step, previousSquare, imageSquare] = [0, 0, 0];
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    for (const spin of SPINS) orthonormalise(orbitals[spin], isComplex);
    const energy = decoupling.evaluate(orbitals, gradient);
    imageSquare = Math.max(imageSquare, overlap(gradient, gradient));
    for (const spin of SPINS)
      for (const image of gradient[spin])
        for (const orbital of orbitals[spin]) projectOut(image, orbital, isComplex);
    const square = overlap(gradient, gradient);
    const isSelfConsistent = square <= TOLERANCE ** 2 * imageSquare;
    yield { energy, isSelfConsistent };
    if (isSelfConsistent) return;
    // The last change of the orbitals was -step times the previous gradient.
    const across = overlap(gradient, previous);
    const secant = (step * (previousSquare - across)) / (square - 2 * across + previousSquare);
    const slopes = listOf(gradient);
    const longest = 0.5 / Math.sqrt(Math.max(...slopes.map((slope) => dot(slope, slope))));
    // Where the energy curves downwards the formula gives no step.
    step = Math.min(longest, secant > 0 ? secant : 2 * step || longest / 2);
    for (const [k, orbital] of listOf(orbitals).entries()) add(orbital, -step, slopes[k]);
    [gradient, previous, previousSquare] = [previous, gradient, square];
  }
}

/**
 * Gives the lowest determinant so far after every step, so that the caller may end the search at any time.
 * The last one is the answer.
 */
export function* hartreeFock(terms: SiteTerms, filling: Filling): Generator<MeanField> {
  const [decoupling, { up, down }] = [new Decoupling(terms), filling];
  const realWork = 3 * terms.sites * (up ** 2 + down ** 2) + decoupling.workFor(up + down);
  const workPerStep = (decoupling.isComplex ? 2 : 1) * realWork;
  let [best, work] = [{ energy: Infinity, isSelfConsistent: false }, 0];
  for (const start of startsFor(terms, filling)) {
    for (const found of descend(decoupling, start)) {
      // Between energies that agree to the tolerance, the self-consistent one is kept.
      const margin = (+found.isSelfConsistent - +best.isSelfConsistent) * TOLERANCE ** 1.5;
      if (found.energy < best.energy + margin * Math.abs(found.energy)) best = found;
      yield best;
      work += workPerStep;
      if (work > 2 * MAX_WORK) return;
    }
    if (work > MAX_WORK) return;
  }
}
