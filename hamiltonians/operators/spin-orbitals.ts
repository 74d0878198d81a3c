// Recognises integrals over spin orbitals that were given as if over spatial ones.
import { diagonalise } from "../../solvers/matrices/small-matrices.ts";
import { type Integrals, kindOf } from "./integrals.ts";

/** Relative to the largest of its kind, an integral or a splitting below this is rounding. */
const ROUNDING = 1e-6;

const largest = (values: Float64Array): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

function hasOnlyDoublets(matrix: Float64Array, n: number): boolean {
  const { values } = diagonalise(
    Array.from({ length: n }, (_, p) => Array.from(matrix.subarray(p * n, (p + 1) * n))),
  );
  const window = ROUNDING * largest(matrix);
  return values.every((value, i) => Math.abs(value - values[i ^ 1]) <= window);
}

/**
 * Both spins feel the same potential Σ (pq|rs) D_rs from any density D, so its levels come in pairs, however the
 * orbitals mix the spins. An irregular D splits every pair that is due to the symmetry of space.
 */
function hasSpinDoublets({ orbitals: n, oneBody, twoBody }: Integrals): boolean {
  if (!hasOnlyDoublets(oneBody.up, n)) return false;
  const density = new Float64Array(n * n).map((_, pair) => {
    const [r, s] = [Math.floor(pair / n) + 1, (pair % n) + 1];
    return Math.sin(r * r * s * s + r + s);
  });
  const potential = new Float64Array(n * n);
  twoBody.up.visit((p, q, r, s, value) => {
    potential[p * n + q] += value * density[r * n + s];
  });
  return largest(potential) > 0 && hasOnlyDoublets(potential, n);
}

/**
 * No electron ever moves between two equal halves of the orbitals, and yet they overlap: the Coulomb integrals
 * between the halves are as large as those within.
 */
function hasSpinHalves({ orbitals: n, oneBody, twoBody }: Integrals): boolean {
  const coulomb = new Float64Array(n * n).map((_, pair) => {
    const [p, r] = [Math.floor(pair / n), pair % n];
    return twoBody.up.get(p, p, r, r);
  });
  const [hopNoise, noise] = [ROUNDING * largest(oneBody.up), ROUNDING * largest(coulomb)];
  const reachedFrom = (start: number): Set<number> => {
    const reached = new Set([start]);
    for (const p of reached)
      for (let q = 0; q < n; q++)
        if (Math.abs(oneBody.up[p * n + q]) > hopNoise || Math.abs(twoBody.up.get(p, q, q, p)) > noise)
          reached.add(q);
    return reached;
  };
  const half = reachedFrom(0);
  const outside = Array.from({ length: n }, (_, p) => p).find((p) => !half.has(p));
  if (n < 4 || 2 * half.size !== n || 2 * reachedFrom(outside ?? 0).size !== n) return false;
  const between = largest(coulomb.filter((_, pair) => half.has(Math.floor(pair / n)) !== half.has(pair % n)));
  return between > 0.9 * largest(coulomb);
}

export const looksLikeSpinOrbitals = (integrals: Integrals): boolean =>
  kindOf(integrals).isRestricted &&
  integrals.orbitals % 2 === 0 &&
  (hasSpinHalves(integrals) || hasSpinDoublets(integrals));
