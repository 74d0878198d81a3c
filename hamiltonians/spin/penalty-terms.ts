// The spin penalty as two-body terms, for selected CI. With M = |Sz|,
//
//   S² - M(M + 1) = min(N↑, N↓) - Σ E↑(p→q) E↓(q→p)
//
// The terms are not symmetric within a pair of orbitals, so they cannot just be added to real orbitals' integrals.
import { sharedArray, sharedCopy } from "../../solvers/runtime/shared.ts";
import type { CrossTerms, Terms } from "../operators/terms.ts";

type Values = Pick<CrossTerms, "values" | "rowAt"> & { channelOf: Int32Array };

const pairTable = (n: number, entry: (p: number, q: number) => number): Int32Array =>
  new Int32Array(n * n).map((_, pair) => entry(Math.floor(pair / n), pair % n));

/** All rows hold one coupling but for one entry, so they are windows on one array. Those of p = q lie on zeros. */
function uniformValues(n: number, coupling: number, penalty: number): Values {
  const values = sharedArray(Float64Array, 3 * n * n).fill(coupling, 0, 2 * n * n);
  values[n * n] -= penalty;
  return {
    values,
    rowAt: pairTable(n, (p, q) => (p === q ? 2 * n * n : n * n - (q * n + p))),
    channelOf: pairTable(n, (r, s) => r * n + s),
  };
}

/** Every ordered pair gets a row and a channel of its own. */
function tabulatedValues({ orbitals: n, labels }: Terms, old: Values, penalty: number): Values {
  const members = Array.from({ length: 8 }, (): number[] => []);
  const channelOf = pairTable(n, (r, s) => members[labels[r] ^ labels[s]].push(r * n + s) - 1);
  let length = 0;
  const rowAt = pairTable(n, (p, q) => {
    const at = length;
    length += members[labels[p] ^ labels[q]].length;
    return at;
  });
  const values = sharedArray(Float64Array, length);
  for (let pair = 0; pair < n * n; pair++) {
    const [p, q] = [Math.floor(pair / n), pair % n];
    for (const other of members[labels[p] ^ labels[q]])
      values[rowAt[pair] + channelOf[other]] = old.values[old.rowAt[pair] + old.channelOf[other]];
    if (p !== q) values[rowAt[pair] + channelOf[q * n + p]] -= penalty;
  }
  return { values, rowAt, channelOf };
}

function penalisedCross(terms: Terms, penalty: number): CrossTerms {
  const { orbitals: n, cross } = terms;
  const { values, rowAt, channelOf } = cross?.channelOf
    ? tabulatedValues(terms, { ...cross, channelOf: cross.channelOf }, penalty)
    : uniformValues(n, cross?.values[0] ?? 0, penalty);
  const sizeOf = (pair: number, r: number, s: number): number =>
    Math.abs(values[rowAt[pair] + channelOf[r * n + s]]);
  const listOf = (pair: number, r: number): ArrayLike<number> => {
    const [p, at] = [Math.floor(pair / n), (cross?.listAt[pair] ?? 0) + r];
    const old = cross?.targets.subarray(cross.listStart[at], cross.listStart[at + 1]) ?? [];
    if (r !== pair % n || r === p) return old;
    return [...new Set([...old, p])].sort((a, b) => sizeOf(pair, r, b) - sizeOf(pair, r, a));
  };
  const listStart = sharedArray(Int32Array, n ** 3 + 1);
  for (let list = 0; list < n ** 3; list++)
    listStart[list + 1] = listStart[list] + listOf(Math.floor(list / n), list % n).length;
  const targets = sharedArray(Uint16Array, listStart[n ** 3]);
  for (let list = 0; list < n ** 3; list++)
    targets.set(listOf(Math.floor(list / n), list % n), listStart[list]);
  const largest = (old?: Float64Array): Float64Array =>
    sharedCopy(
      Float64Array,
      Float64Array.from(rowAt, (_, pair) => {
        const [p, q] = [Math.floor(pair / n), pair % n];
        return Math.max(old?.[pair] ?? 0, p === q ? 0 : sizeOf(pair, q, p));
      }),
    );
  return {
    values,
    rowAt: sharedCopy(Int32Array, rowAt),
    channelOf: sharedCopy(Int32Array, channelOf),
    largestUp: largest(cross?.largestUp),
    largestDown: largest(cross?.largestDown),
    listAt: sharedCopy(
      Int32Array,
      pairTable(n, (p, q) => (p * n + q) * n),
    ),
    listStart,
    targets,
  };
}

/** The terms of H + penalty · (S² - M(M + 1)), for an H that conserves spin. */
export function penalisedTerms(terms: Terms, penalty: number): Terms {
  const { orbitals: n, up, down } = terms;
  const density = sharedArray(Float64Array, n * n);
  density.set(terms.density ?? []);
  for (let p = 0; p < n; p++) density[p * n + p] -= penalty;
  return {
    ...terms,
    constant: terms.constant + penalty * Math.min(up.electrons, down.electrons),
    density,
    cross: penalisedCross(terms, penalty),
  };
}
