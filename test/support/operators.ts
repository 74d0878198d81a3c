// Operators as lists of [coefficient, ...ladders], beside their plain action on maps from bits to amplitudes.
// A ladder is [orbital, spin, creates]. Of n orbitals, up electrons take the modes below n.
import * as fc from "fast-check";
import { annihilation, constant, creation, sumOf } from "../../src/index.ts";
import { ladder } from "./fock.ts";

export const operatorOfTerms = (terms) =>
  sumOf(
    terms.map(([coefficient, ...ladders]) =>
      ladders.reduce(
        (product, [p, spin, creates]) => product.times((creates ? creation : annihilation)(p, spin)),
        constant(coefficient),
      ),
    ),
  );

export function plainApply(terms, amplitudes, n) {
  const out = new Map();
  for (const [coefficient, ...ladders] of terms) {
    for (const [start, amplitude] of amplitudes) {
      let reached = [start, coefficient * amplitude];
      for (const [p, spin, creates] of ladders.toReversed()) {
        const step = reached && ladder(reached[0], p + (spin === "up" ? 0 : n), creates);
        reached = step && [step[0], step[1] * reached[1]];
      }
      if (reached) out.set(reached[0], (out.get(reached[0]) ?? 0) + reached[1]);
    }
  }
  return out;
}

export const plainAmplitudes = (state) =>
  new Map(
    [...state.amplitudes()].map(({ up, down, amplitude }) => [
      Number(up | (down << BigInt(state.orbitals.length))),
      amplitude,
    ]),
  );

export const plainOverlap = (left, right) =>
  [...left].reduce((sum, [bits, value]) => sum + value * (right.get(bits) ?? 0), 0);

export const distance = (left, right) =>
  Math.max(
    0,
    ...[...left.keys(), ...right.keys()].map((bits) =>
      Math.abs((left.get(bits) ?? 0) - (right.get(bits) ?? 0)),
    ),
  );

export const spins = fc.constantFrom("up", "down");
export const coefficients = fc.integer({ min: 1, max: 40 }).map((value) => (value - 20.5) / 10);

/** Up to `most` excitations c†c of either spin, with their operators in any order. */
export const conservingLadders = (n, most) =>
  fc
    .array(fc.tuple(fc.nat(n - 1), fc.nat(n - 1), spins), { maxLength: most })
    .map((pairs) =>
      pairs.flatMap(([to, from, spin]) => [
        [to, spin, true],
        [from, spin, false],
      ]),
    )
    .chain((ladders) => fc.shuffledSubarray(ladders, { minLength: ladders.length }));
