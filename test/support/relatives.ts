// Between the library's states and operators, and the dense ones of fock.ts.
import * as fc from "fast-check";
import { expect } from "vitest";
import { OperatorSum } from "../../hamiltonians/operators/operator-sum.ts";
import { bitCount } from "./fock.ts";

export const sumFrom = (terms) => new OperatorSum(terms.map((term) => ({ kind: "monomial", ...term })));

/** Spins have their c† in the order of the sites, and so differ by a sign from a determinant. */
export function denseVector(space, amplitudes, areSpins = false) {
  const vector = { re: space.states.map(() => 0), im: space.states.map(() => 0) };
  for (const { up, down, amplitude, imaginary = 0 } of amplitudes) {
    const j = space.places.get(up | (down << BigInt(space.sites)));
    let sign = 1;
    for (let site = 0n; areSpins && site < space.sites; site++)
      if ((up >> site) & 1n) sign *= (-1) ** bitCount(down & ((1n << site) - 1n));
    if (j === undefined) throw new Error(`The sites cannot hold ${up} and ${down}.`);
    vector.re[j] += sign * amplitude;
    vector.im[j] += sign * imaginary;
  }
  return vector;
}

/** Numbers, or nested lists of them. */
export function expectNear(found, wanted, tolerance = 1e-6, what = "") {
  const [own, other] = [found, wanted].map((values) => [values].flat(Infinity));
  expect(own.length, what).toBe(other.length);
  const error = own.reduce((most, value, i) => Math.max(most, Math.abs((value ?? Number.NaN) - other[i])), 0);
  expect(error, `${what}: ${own} against ${other}`).toBeLessThan(tolerance);
}

/** A product of a few factors. On a fixed spin they come as c† c. */
export function randomProducts(occupancies) {
  const [site, spin] = [fc.noBias(fc.nat(occupancies.length - 1)), fc.constantFrom("up", "down")];
  const factor = fc.tuple(site, spin, spin, fc.nat(2)).map(([orbital, first, second, kind]) => {
    const pair = [
      { orbital, spin: first, creates: true },
      { orbital, spin: second, creates: false },
    ];
    return occupancies[orbital] === "spin" || kind === 2 ? pair : [pair[kind]];
  });
  return fc.array(factor, { minLength: 1, maxLength: 3 });
}
