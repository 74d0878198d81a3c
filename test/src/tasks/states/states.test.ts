import * as fc from "fast-check";
import { expect, test } from "vitest";
import {
  annihilation,
  apply,
  constant,
  creation,
  density,
  expectation,
  groundState,
  hopping,
  info,
  overlap,
  sumOf,
} from "../../../../src/index.ts";
import {
  coefficients,
  conservingLadders,
  distance,
  operatorOfTerms,
  plainAmplitudes,
  plainApply,
  plainOverlap,
  spins,
} from "../../../support/operators.ts";

const SOURCES = [
  { model: { lattice: [6], up: 3, down: 3, U: 4 }, sector: { momentum: [0], irrep: "A", spinFlip: 1 } },
  {
    model: { lattice: [3, 3], up: 2, down: 2, U: -3 },
    sector: { momentum: [0, 0], irrep: "E", spinFlip: -1 },
  },
  { model: { lattice: [4, 2], up: 3, down: 2, U: 5 }, sector: { momentum: [2, 1], irrep: "B1" } },
  { model: { lattice: [5], up: 2, down: 1, U: 2, twist: [0.5] }, sector: { momentum: [1] } },
  { model: { lattice: [5], boundary: "open", up: 2, down: 2, U: 4 }, sector: { spinFlip: -1 } },
  { model: { fcidump: "test/fixtures/psi4/water.fcidump" }, sector: { irrep: 2, spinFlip: 1 } },
  {
    model: { lattice: [3, 3], up: 3, down: 3, U: 2 },
    sector: { momentum: [0, 0], irrep: "A1", spinFlip: 1 },
    solver: { maxStored: 20 },
  },
  { model: { lattice: [6], boundary: "open", up: 3, down: 2, U: 4 }, solver: { maxStored: 40 } },
];
const states = await Promise.all(SOURCES.map(async (config) => (await groundState(config)).state));

/** A state, and a product of up to one lone ladder operator and two excitations. */
const cases = fc.nat(states.length - 1).chain((source) => {
  const n = states[source].orbitals.length;
  const lone = fc.array(fc.tuple(fc.nat(n - 1), spins, fc.boolean()), { maxLength: 1 });
  return fc.tuple(fc.constant(source), coefficients, lone, conservingLadders(n, 2));
});

test("apply equals the plain action of the operators, across fillings and on both storages", async () => {
  const reached = new Set();
  await fc.assert(
    fc.property(cases, async ([source, coefficient, lone, rest]) => {
      const [state, terms] = [states[source], [[coefficient, ...lone, ...rest]]];
      const image = await apply(operatorOfTerms(terms), state);
      const expected = plainApply(terms, plainAmplitudes(state), state.orbitals.length);
      expect(distance(plainAmplitudes(image), expected)).toBeLessThan(1e-12);
      expect(await overlap(image, image)).toBeCloseTo(plainOverlap(expected, expected), 12);
      if (expected.size > 0) reached.add(`${source} ${lone.length}`);
    }),
    { numRuns: 300 },
  );
  expect(reached.size).toBe(2 * states.length);
});

test("the parts of an image in the irreps and spin flips of its momentum have that symmetry, and add up to it", async () => {
  let split = 0;
  await fc.assert(
    fc.property(
      cases.filter(([source]) => [0, 1, 2, 6].includes(source)),
      async ([source, coefficient, lone, rest]) => {
        const [state, operator] = [states[source], operatorOfTerms([[coefficient, ...lone, ...rest]])];
        const image = await apply(operator, state);
        const { sectors } = await info({
          model: { ...SOURCES[source].model, up: image.up, down: image.down },
          sector: { momentum: image.sector.momentum },
        });
        const weights = [];
        for (const { irrep, spinFlip } of sectors) {
          const part = await apply(operator, state, { sector: { irrep, spinFlip } });
          const amplitudes = plainAmplitudes(part);
          expect(part.sector).toMatchObject({ irrep, spinFlip });
          // Only an orthogonal projection has ⟨Pφ|φ⟩ = ⟨Pφ|Pφ⟩.
          weights.push(plainOverlap(amplitudes, amplitudes));
          expect(plainOverlap(amplitudes, plainAmplitudes(image))).toBeCloseTo(weights.at(-1), 12);
        }
        const [found, whole] = [weights.reduce((sum, weight) => sum + weight), await overlap(image, image)];
        // A two-dimensional irrep's sector holds one of its two partners.
        if (sectors.every(({ multiplicity }) => multiplicity === 1)) expect(found).toBeCloseTo(whole, 12);
        else expect(found).toBeLessThan(whole + 1e-12);
        split += +(weights.filter((weight) => weight > 1e-8).length > 1);
      },
    ),
    { numRuns: 80 },
  );
  expect(split).toBeGreaterThan(10);
});

test("one operator after another obeys the anticommutators", async () => {
  await fc.assert(
    fc.property(
      fc.nat(states.length - 1),
      fc.nat(2),
      fc.nat(2),
      spins,
      spins,
      fc.boolean(),
      async (source, p, q, first, second, creates) => {
        const state = states[source];
        fc.pre(creates || first !== second || state[first] > 1);
        const [a, b] = [annihilation(p, first), (creates ? creation : annihilation)(q, second)];
        const [ab, ba] = [await apply(a, await apply(b, state)), await apply(b, await apply(a, state))].map(
          plainAmplitudes,
        );
        const sum = new Map(
          [...ab.keys(), ...ba.keys()].map((bits) => [bits, (ab.get(bits) ?? 0) + (ba.get(bits) ?? 0)]),
        );
        expect(
          distance(sum, creates && p === q && first === second ? plainAmplitudes(state) : new Map()),
        ).toBeLessThan(1e-12);
      },
    ),
    { numRuns: 120 },
  );
});

test("expectation values and overlaps are the plain ones", async () => {
  await fc.assert(
    fc.property(
      fc.nat(states.length - 1).chain((source) =>
        fc.tuple(
          fc.constant(source),
          fc.array(fc.tuple(coefficients, conservingLadders(states[source].orbitals.length, 3)), {
            maxLength: 6,
          }),
        ),
      ),
      async ([source, drawn]) => {
        const [state, terms] = [
          states[source],
          drawn.map(([coefficient, ladders]) => [coefficient, ...ladders]),
        ];
        const own = plainAmplitudes(state);
        const expected = plainOverlap(own, plainApply(terms, own, state.orbitals.length));
        const doubled = await apply(constant(2), state);
        expect(await expectation(operatorOfTerms(terms), state)).toBeCloseTo(expected, 11);
        expect(await expectation(operatorOfTerms(terms), doubled)).toBeCloseTo(expected, 11);
        expect(await overlap(state, doubled)).toBeCloseTo(2, 11);
      },
    ),
    { numRuns: 60 },
  );
});

test("on two threads, c(k) gives the momentum distribution, with the digits of one thread", async () => {
  const { state, result } = await groundState({
    model: { lattice: [4, 4], up: 5, down: 5, U: 4 },
    sector: { momentum: [0, 0], irrep: "A1", spinFlip: 1 },
    output: { observables: true },
  });
  const weights = [];
  for (const threads of [1, 2]) {
    const removed = await apply(annihilation(1, "down"), state, { threads });
    weights.push(await overlap(removed, removed));
  }
  expect(weights[1]).toBe(weights[0]);
  expect(2 * weights[0]).toBeCloseTo(result.observables.momentumDistribution[1], 10);
});

test.each([
  [() => apply(creation(6, "up"), states[0]), /c†\(6, up\) names the missing orbital 6/],
  [() => apply(creation(0, "sideways"), states[0]), /spin sideways/],
  [() => apply(density(0).times(Number.NaN), states[0]), /NaN c†\(0, up\) c\(0, up\).*finite/],
  [
    () => apply(creation(0, "up").plus(creation(0, "down")), states[0]),
    /c†\(0, down\) leads to another filling/,
  ],
  [
    () => apply(creation(0, "up").plus(creation(1, "up")), states[0]),
    /c†\(1, up\) leads to another momentum/,
  ],
  [
    () => apply(annihilation(0, "down").times(annihilation(1, "down")), states[3]),
    /would leave -1 electrons/,
  ],
  [() => apply(density(0), states[0], { sector: { irrep: "E" } }), /sector.irrep = "E"/],
  [() => apply(2, states[0]), /2 is no operator/],
  [() => apply(density(0), {}), /no state/],
  [
    () => expectation(sumOf([hopping(0, 1), creation(2, "up")]), states[0]),
    /c†\(2, up\) does not conserve the number/,
  ],
  [async () => expectation(density(0), await apply(constant(0), states[0])), /state is zero/],
  [() => overlap(states[0], states[1]), /different orbitals/],
])("bad input is named (%#)", async (call, message) => {
  await expect(call()).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});
