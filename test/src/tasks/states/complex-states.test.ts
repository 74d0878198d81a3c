import * as fc from "fast-check";
import { expect, test } from "vitest";
import { OperatorSum } from "../../../../hamiltonians/operators/operator-sum.ts";
import {
  annihilation,
  apply,
  creation,
  density,
  expectation,
  groundState,
  overlap,
  sumOf,
} from "../../../../src/index.ts";
import { ladder } from "../../../support/fock.ts";
import { range } from "../../../support/plain-lattice.ts";
import { randomSums } from "../../../support/random-sums.ts";

const SITES = 4;
const RING = { lattice: [SITES], up: 2, down: 2, U: 3, basis: "site" };

/** A determinant is its up bits, and above them its down bits. */
const amplitudesOf = (state) =>
  new Map(
    [...state.amplitudes()].map(({ up, down, amplitude, imaginary = 0 }) => [
      Number(up) | (Number(down) << SITES),
      [amplitude, imaginary],
    ]),
  );

function plainlyApplied(operator, amplitudes) {
  const image = new Map();
  for (const [start, [u, v]] of amplitudes) {
    for (const { coefficient: a, imaginary: b, ladders } of operator.monomials()) {
      let [bits, sign] = [start, 1];
      for (const { orbital, spin, creates } of ladders.toReversed()) {
        const [next, factor] = ladder(bits, orbital + (spin === "up" ? 0 : SITES), creates) ?? [0, 0];
        [bits, sign] = [next, sign * factor];
      }
      const [re, im] = image.get(bits) ?? [0, 0];
      image.set(bits, [re + sign * (a * u - b * v), im + sign * (a * v + b * u)]);
    }
  }
  return image;
}

function plainOverlap(left, right) {
  let [re, im] = [0, 0];
  for (const [bits, [a, b]] of left) {
    const [u, v] = right.get(bits) ?? [0, 0];
    [re, im] = [re + a * u + b * v, im + a * v - b * u];
  }
  return [re, im];
}

const expectClose = (found, known) =>
  expect(Math.hypot(found[0] - known[0], found[1] - known[1])).toBeLessThan(1e-10);

function expectAmplitudes(state, known) {
  const found = amplitudesOf(state);
  for (const bits of [...found.keys(), ...known.keys()])
    expectClose(found.get(bits) ?? [0, 0], known.get(bits) ?? [0, 0]);
}

test.each([
  ["a real state on sites", { model: RING }],
  ["the real part of a state with a momentum", { model: RING, sector: { momentum: [1] } }],
  ["a complex state", { model: { ...RING, twist: [0.2] } }],
  ["a state on plain determinants", { model: RING, solver: { method: "pm" } }],
])("complex operators act on %s as they do ladder by ladder", async (_, config) => {
  const [{ state }, { state: other }] = [
    await groundState(config),
    await groundState({ model: { ...RING, twist: [0.1] } }),
  ];
  const own = amplitudesOf(state);
  const property = fc.property(randomSums(SITES, SITES), fc.nat(3), fc.nat(3), async ({ terms }, k, kind) => {
    const phase = (p) => [Math.cos((Math.PI * k * p) / 2), Math.sin((Math.PI * k * p) / 2)];
    const wave = (of) => sumOf(range(SITES).map((p) => of(p).times(phase(p))));
    const spin = (p) => density(p, "up").plus(density(p, "down").times(-1));
    const sum = new OperatorSum(terms);
    const operator = [sum, sum.times([0, 1]), wave(spin), wave((p) => creation(p, "down"))][kind];
    const [image, known] = [await apply(operator, state), plainlyApplied(operator, own)];
    expectAmplitudes(image, known);
    expectAmplitudes(await apply(operator.adjoint(), image), plainlyApplied(operator.adjoint(), known));
    expectClose(await overlap(other, image), plainOverlap(amplitudesOf(other), known));
    expect(await overlap(image, image)).toBeCloseTo(plainOverlap(known, known)[0], 9);
    if (kind < 3) expect(await expectation(operator, state)).toBeCloseTo(plainOverlap(own, known)[0], 10);
  });
  await fc.assert(property, { numRuns: 8 });
});

test("an operator leaves a state on sites the symmetry that the two share", async () => {
  const { state } = await groundState({ model: RING });
  const doubles = sumOf(range(SITES).map((p) => density(p, "up").times(density(p, "down"))));
  const [kept, broken] = [await apply(doubles, state), await apply(density(0), state)];
  expect(kept.sector).toMatchObject({ dimension: state.sector.dimension, spinFlip: state.sector.spinFlip });
  expect(broken.sector.dimension).toBeGreaterThan(kept.sector.dimension);
  expect(await overlap(state, broken)).toBeCloseTo(1, 8);
});

test("an operator that leads to an empty sector gives the zero state", async () => {
  const { state } = await groundState({ model: { ...RING, up: 1, down: 1 } });
  const pairs = sumOf(
    range(SITES).map((p) =>
      annihilation(p, "up")
        .times(annihilation(p, "down"))
        .times((-1) ** p),
    ),
  );
  const zero = await apply(pairs, state);
  expect(zero.sector.dimension).toBe(0);
  expect([...zero.amplitudes()]).toEqual([]);
  expect(await overlap(state, await apply(pairs.adjoint(), zero))).toBe(0);
});
