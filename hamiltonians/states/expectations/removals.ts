// The mean of a term on sites with any number of factors, in plane waves. In normal order the term is A† B, where A and B
// only remove electrons, and c(r_m) … c(r_1) = Σ det[exp(ik·r) / √sites] c(k_m) … c(k_1) over the sets of m momenta.

import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { LabelledBasis } from "../../bases/labelled/labelled-basis.ts";
import type { Filling } from "../../determinants/determinant.ts";
import { countsToStarts } from "../../determinants/excitation-table.ts";
import { binomial } from "../../determinants/ranking.ts";
import { listOrbitals, type StringList } from "../../determinants/strings.ts";
import { laddersOf } from "../../operators/ladder-matrix.ts";
import { type Monomial, SPINS } from "../../operators/operator-sum.ts";
import type { Spin } from "../../operators/terms.ts";
import type { PlaneWaves } from "./plane-waves.ts";
import { job, type Removals } from "./removal-job.ts";

/** About so many amplitudes are worked on between two checks for an interruption. */
const ENTRIES_PER_TASK = 2 ** 22;

/** The rising sets of `count` numbers below `limit`, in the order of their ranks Σ C(set[i], i + 1). */
function* setsOf(limit: number, count: number): Generator<number[]> {
  if (count === 0) yield [];
  else
    for (let top = count - 1; top < limit; top++)
      for (const rest of setsOf(top, count - 1)) yield [...rest, top];
}

/** C(p, i + 1) at [i][p]. */
const rankTable = (orbitals: number, count: number): Float64Array[] =>
  Array.from({ length: count }, (_, i) => new Float64Array(orbitals).map((__, p) => binomial(p, i + 1)));

function removalsOf(strings: StringList, orbitals: number, count: number): Removals {
  const { size, electrons } = strings;
  const [sets, ranks] = [[...setsOf(electrons, count)], rankTable(orbitals, electrons)];
  const [remaining, taken, sorted] = [0, 1, 2].map(() => sharedArray(Int32Array, size * sets.length));
  const start = sharedArray(Int32Array, binomial(orbitals, electrons - count) + 1);
  const occupied = new Int32Array(electrons);
  for (let s = 0, entry = 0; s < size; s++) {
    listOrbitals(strings, s, occupied);
    for (const places of sets) {
      for (let i = 0, gone = 0; i < electrons; i++) {
        if (gone < count && places[gone] === i)
          taken[entry] = (taken[entry] + 2 * ranks[gone++][occupied[i]]) ^ (i & 1);
        else remaining[entry] += ranks[i - gone][occupied[i]];
      }
      start[remaining[entry++] + 1]++;
    }
  }
  countsToStarts(start);
  const next = start.slice();
  for (let entry = 0; entry < remaining.length; entry++) sorted[next[remaining[entry]]++] = entry;
  return { ways: sets.length, remaining, taken, start, sorted };
}

/** By set of momenta, the determinant of the waves as [re, im], which is expanded along its last row. */
function minorsOf(waves: Float64Array[], orbitals: number): Float64Array {
  const ranks = rankTable(orbitals, waves.length);
  return waves.reduce(
    (smaller, wave, last) => {
      const minors = new Float64Array(2 * binomial(orbitals, last + 1));
      let at = 0;
      for (const set of setsOf(orbitals, last + 1)) {
        for (const [j, k] of set.entries()) {
          const rest = 2 * set.toSpliced(j, 1).reduce((rank, p, i) => rank + ranks[i][p], 0);
          const sign = (-1) ** (last + j);
          minors[at] += sign * (wave[2 * k] * smaller[rest] - wave[2 * k + 1] * smaller[rest + 1]);
          minors[at + 1] += sign * (wave[2 * k] * smaller[rest + 1] + wave[2 * k + 1] * smaller[rest]);
        }
        at += 2;
      }
      return minors;
    },
    Float64Array.of(1, 0),
  );
}

const movedBy = (term: Monomial, spin: Spin): number => laddersOf(term, spin).length / 2;

/** At most what `meanByRemovals` takes for a term or its spin flip: Infinity if its tables cannot be indexed. */
export function removalBytes(term: Monomial, orbitals: number, filling: Filling, threads: number): number {
  const bytesOf = (electrons: number, count: number): number => {
    if (count > electrons) return 0;
    const [strings, remaining] = [binomial(orbitals, electrons), binomial(orbitals, electrons - count)];
    const entries = strings * binomial(electrons, count);
    const minors = binomial(orbitals, Math.min(count, orbitals >> 1));
    return entries < 2 ** 30
      ? 12 * entries + 80 * minors + (8 + 50 * threads) * (strings + remaining)
      : Infinity;
  };
  const [up, down] = SPINS.map((spin) => movedBy(term, spin));
  return Math.max(
    bytesOf(filling.up, up) + bytesOf(filling.down, down),
    bytesOf(filling.up, down) + bytesOf(filling.down, up),
  );
}

/** The real part of the mean of a term in normal order that keeps the filling. Null if `abandon` cut it short. */
export async function meanByRemovals(
  term: Monomial,
  waves: PlaneWaves,
  { basis, vector }: { basis: LabelledBasis; vector: Float64Array },
  team: Team,
  abandon?: () => boolean,
): Promise<number | null> {
  const n = waves.space.names.length;
  if (SPINS.some((spin) => movedBy(term, spin) > basis.filling[spin])) return 0;
  const weightsOf = (spin: Spin): Float64Array => {
    const [own, count] = [
      laddersOf(term, spin).map(({ orbital }) => waves.waveOf(orbital)),
      movedBy(term, spin),
    ];
    const sides = [minorsOf(own.slice(0, count), n), minorsOf(own.slice(count).reverse(), n)];
    const weights = sharedArray(Float64Array, 2 * sides[0].length);
    for (let at = 0; at < weights.length; at++) weights[at] = sides[(at >> 1) & 1][2 * (at >> 2) + (at & 1)];
    return weights;
  };
  const [up, down] = SPINS.map((spin) => removalsOf(basis[`${spin}Strings`], n, movedBy(term, spin)));
  const [count, rowsPerTask] = [up.start.length - 1, Math.ceil(ENTRIES_PER_TASK / down.taken.length)];
  const tasks = Math.min(team.threads, Math.ceil(count / rowsPerTask));
  const sums = sharedArray(Float64Array, 2 * tasks);
  const weights = { up: weightsOf("up"), down: weightsOf("down") };
  const loadedJob = team.load(job, { layout: basis.layout, vector, removals: { up, down }, weights, sums });
  let finished = true;
  for (let from = 0; finished && from < count; from += tasks * rowsPerTask)
    finished = await loadedJob.run({ from, to: Math.min(count, from + tasks * rowsPerTask) }, tasks, abandon);
  loadedJob.release();
  const factors = [term.coefficient, -term.imaginary];
  return finished ? sums.reduce((sum, part, at) => sum + factors[at & 1] * part, 0) : null;
}
