// From integrals to terms, with their tables of excitations sorted by size.
import { sharedArray, sharedCopy } from "../../solvers/runtime/shared.ts";
import { type Integrals, kindOf } from "./integrals.ts";
import type { CrossTerms, PairTerms, Spin, SpinTerms, Terms } from "./terms.ts";
import type { TwoBody } from "./two-body.ts";

type Listing = (add: (list: number, target: number, value: number) => void) => void;

/** Lists of targets, each by the falling size of its values. */
function sortedLists(
  lists: number,
  listing: Listing,
): { start: Int32Array; targets: Uint16Array; values: Float64Array } {
  const start = sharedArray(Int32Array, lists + 1);
  listing((list) => start[list + 1]++);
  for (let list = 0; list < lists; list++) start[list + 1] += start[list];
  const [next, targets, values] = [
    start.slice(),
    sharedArray(Uint16Array, start[lists]),
    sharedArray(Float64Array, start[lists]),
  ];
  listing((list, target, value) => {
    targets[next[list]] = target;
    values[next[list]++] = value;
  });
  // A size as a single, with the target below it, sorts natively.
  const [keys, byTarget, single] = [
    new Float64Array(2 ** 16),
    new Float64Array(2 ** 16),
    new Float32Array(1),
  ];
  const singleBits = new Int32Array(single.buffer);
  for (let list = 0; list < lists; list++) {
    const [first, length] = [start[list], start[list + 1] - start[list]];
    if (length < 2) continue;
    for (let i = 0; i < length; i++) {
      single[0] = Math.abs(values[first + i]);
      keys[i] = singleBits[0] * 2 ** 16 + targets[first + i];
      byTarget[targets[first + i]] = values[first + i];
    }
    keys.subarray(0, length).sort().reverse();
    for (let i = 0; i < length; i++) {
      targets[first + i] = keys[i] % 2 ** 16;
      values[first + i] = byTarget[targets[first + i]];
    }
  }
  return { start, targets, values };
}

function pairTerms(integrals: TwoBody, labels: Int32Array): PairTerms {
  const n = integrals.orbitals;
  const [energy, assisted] = [sharedArray(Float64Array, n * n), sharedArray(Float64Array, n ** 3)];
  for (let p = 0; p < n; p++) {
    for (let q = 0; q < n; q++) {
      energy[p * n + q] = integrals.get(p, p, q, q) - integrals.get(p, q, q, p);
      for (let r = 0; r < n && labels[p] === labels[q]; r++)
        assisted[(p * n + q) * n + r] = integrals.get(q, p, r, r) - integrals.get(q, r, r, p);
    }
  }
  const { start, targets, values } = sortedLists(n * n, (add) =>
    integrals.visit((q, p, s, r, direct) => {
      if (
        p >= r ||
        q === s ||
        q === p ||
        q === r ||
        s === p ||
        s === r ||
        labels[p] ^ labels[q] ^ labels[r] ^ labels[s]
      )
        return;
      const exchange = integrals.get(s, p, q, r);
      // An excitation with two integrals comes up twice.
      if (q < s && direct !== exchange) add(p * n + r, (q << 8) | s, direct - exchange);
      else if (q > s && exchange === 0) add(p * n + r, (s << 8) | q, -direct);
    }),
  );
  return { energy, assisted, doubleStart: start, doubleTargets: targets, doubleValues: values };
}

function crossTerms(integrals: TwoBody, labels: Int32Array): CrossTerms | null {
  const {
    orbitals: n,
    permutations: { withinPairs },
  } = integrals;
  const [channelOf, rowAt, listAt] = [0, 1, 2].map(() => sharedArray(Int32Array, n * n));
  const widths = new Array<number>(8).fill(0);
  const ownPairs = Array.from({ length: n * n }, (_, pair) => [Math.floor(pair / n), pair % n]).filter(
    ([p, q]) => p >= q || !withinPairs,
  );
  const setBoth = (table: Int32Array, p: number, q: number, value: number): void => {
    table[p * n + q] = value;
    if (withinPairs) table[q * n + p] = value;
  };
  for (const [p, q] of ownPairs) setBoth(channelOf, p, q, widths[labels[p] ^ labels[q]]++);
  let length = 0;
  for (const [row, [p, q]] of ownPairs.entries()) {
    setBoth(rowAt, p, q, length);
    setBoth(listAt, p, q, row * n);
    length += widths[labels[p] ^ labels[q]];
  }
  const [values, largestUp, largestDown] = [length, n * n, n * n].map((size) =>
    sharedArray(Float64Array, size),
  );
  const { start, targets } = sortedLists(ownPairs.length * n, (add) =>
    integrals.visit((q, p, s, r, value) => {
      if ((p === q && r === s) || labels[p] ^ labels[q] ^ labels[r] ^ labels[s]) return;
      values[rowAt[p * n + q] + channelOf[r * n + s]] = value;
      largestUp[p * n + q] = Math.max(largestUp[p * n + q], Math.abs(value));
      largestDown[r * n + s] = Math.max(largestDown[r * n + s], Math.abs(value));
      if (r !== s && (p > q || (p < q && !withinPairs))) add(listAt[p * n + q] + r, s, value);
    }),
  );
  return largestUp.some(Boolean)
    ? { values, rowAt, channelOf, largestUp, largestDown, listAt, listStart: start, targets }
    : null;
}

/** Integrals that break the labels are left out. */
export function integralTerms(
  integrals: Integrals,
  labels: Int32Array,
  electrons: Record<Spin, number>,
  areSpinsAlike = kindOf(integrals).isRestricted,
): Terms {
  const { orbitals: n, constant, twoBody } = integrals;
  const spinTerms = (spin: Spin): SpinTerms => {
    const oneBody = integrals.oneBody[spin].map((value, pair) =>
      labels[pair % n] === labels[Math.floor(pair / n)] ? value : 0,
    );
    const pairs = pairTerms(twoBody[spin], labels);
    const isOffDiagonal = (pair: number): boolean => pair % (n + 1) !== 0;
    const interacts =
      pairs.doubleValues.length > 0 ||
      pairs.assisted.some((value, place) => value !== 0 && isOffDiagonal(Math.floor(place / n)));
    const mixes = interacts || oneBody.some((value, pair) => value !== 0 && isOffDiagonal(pair));
    return {
      electrons: electrons[spin],
      oneBody: sharedCopy(Float64Array, oneBody),
      pairs: interacts || pairs.energy.some(Boolean) ? pairs : null,
      mixes,
    };
  };
  const up = spinTerms("up");
  const down = !areSpinsAlike
    ? spinTerms("down")
    : electrons.up === electrons.down
      ? up
      : { ...up, electrons: electrons.down };
  const groupSize = 2 ** Math.ceil(Math.log2(Math.max(...labels) + 1));
  const density = sharedCopy(
    Float64Array,
    new Float64Array(n * n).map((_, pair) => {
      const [p, r] = [Math.floor(pair / n), pair % n];
      return twoBody.cross.get(p, p, r, r);
    }),
  );
  const sums = new Int16Array(groupSize ** 2).map(
    (_, pair) => Math.floor(pair / groupSize) ^ (pair % groupSize),
  );
  return {
    orbitals: n,
    labels,
    groupSize,
    sums,
    constant,
    up,
    down,
    density,
    cross: crossTerms(twoBody.cross, labels),
  };
}
