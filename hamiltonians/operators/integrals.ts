import type { Spin } from "./terms.ts";
import { TwoBody } from "./two-body.ts";

/** An orbital's number must fit a byte. */
export const MAX_ORBITALS = 256;

/** Restricted integrals have one object for all spins. */
export interface Integrals {
  orbitals: number;
  constant: number;
  oneBody: Record<Spin, Float64Array>;
  /** Of one spin with itself, and (up up|down down). */
  twoBody: Record<Spin | "cross", TwoBody>;
}

export interface IntegralKind {
  isRestricted: boolean;
  /** Lz orbitals are complex, though their integrals are real. */
  hasRealOrbitals: boolean;
}

export const kindOf = ({ twoBody }: Integrals): IntegralKind => ({
  isRestricted: twoBody.up === twoBody.down,
  hasRealOrbitals: twoBody.up.permutations.withinPairs,
});

export function integralBytes(
  orbitals: number,
  { isRestricted, hasRealOrbitals: withinPairs }: IntegralKind,
): number {
  const [same, cross] = [true, false].map((ofPairs) => TwoBody.lengthFor(orbitals, { withinPairs, ofPairs }));
  return 8 * (isRestricted ? same : 2 * same + cross);
}

export function emptyIntegrals(
  orbitals: number,
  { isRestricted, hasRealOrbitals: withinPairs }: IntegralKind,
): Integrals {
  const [one, two] = [new Float64Array(orbitals ** 2), new TwoBody(orbitals, { withinPairs, ofPairs: true })];
  if (isRestricted)
    return {
      orbitals,
      constant: 0,
      oneBody: { up: one, down: one },
      twoBody: { up: two, down: two, cross: two },
    };
  const [down, cross] = [true, false].map((ofPairs) => new TwoBody(orbitals, { withinPairs, ofPairs }));
  return {
    orbitals,
    constant: 0,
    oneBody: { up: one, down: one.slice() },
    twoBody: { up: two, down, cross },
  };
}

/** The integrals among the `active` orbitals, in the field of the occupied `core`. */
export function withFrozenCore(
  integrals: Integrals,
  core: Record<Spin, number[]>,
  active: Record<Spin, number[]>,
): Integrals {
  const { orbitals: n, oneBody, twoBody } = integrals;
  const reduced = emptyIntegrals(active.up.length, kindOf(integrals));
  reduced.constant = integrals.constant;
  for (const spin of ["up", "down"] as const) {
    const field = (p: number, q: number): number =>
      core[spin].reduce((sum, c) => sum + twoBody[spin].get(p, q, c, c) - twoBody[spin].get(p, c, c, q), 0) +
      core[spin === "up" ? "down" : "up"].reduce(
        (sum, c) => sum + (spin === "up" ? twoBody.cross.get(p, q, c, c) : twoBody.cross.get(c, c, p, q)),
        0,
      );
    for (const c of core[spin]) reduced.constant += oneBody[spin][c * n + c] + field(c, c) / 2;
    reduced.oneBody[spin].set(
      active[spin].flatMap((p) => active[spin].map((q) => oneBody[spin][p * n + q] + field(p, q))),
    );
  }
  const placeIn = (spin: Spin): number[] => Array.from({ length: n }, (_, p) => active[spin].indexOf(p));
  for (const block of kindOf(integrals).isRestricted
    ? (["up"] as const)
    : (["up", "down", "cross"] as const)) {
    const [left, right, to] = [
      placeIn(block === "down" ? "down" : "up"),
      placeIn(block === "up" ? "up" : "down"),
      reduced.twoBody[block],
    ];
    twoBody[block].visit((p, q, r, s, value) => {
      if (Math.min(left[p], left[q], right[r], right[s]) >= 0)
        to.values[to.placeOf(left[p], left[q], right[r], right[s])] = value;
    });
  }
  return reduced;
}

/** The same integrals with their methods, which they lose on the way to a worker. */
export function restoredIntegrals(integrals: Integrals): Integrals {
  const { up, down, cross } = integrals.twoBody;
  const tables = new Map(
    [up, down, cross].map((own) => [own, new TwoBody(own.orbitals, own.permutations, own.values)]),
  );
  const restored = (own: TwoBody): TwoBody => tables.get(own) as TwoBody;
  return { ...integrals, twoBody: { up: restored(up), down: restored(down), cross: restored(cross) } };
}
