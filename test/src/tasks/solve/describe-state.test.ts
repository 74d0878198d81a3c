import * as fc from "fast-check";
import { expect, test } from "vitest";
import { apply, density, expectation, groundState, hopping, overlap } from "../../../../src/index.ts";
import { largestDifference } from "../../../support/dense.ts";
import { plainHamiltonian } from "../../../support/plain-lattice.ts";
import { randomUnitCells } from "../../../support/unit-cells.ts";

const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);
const times = (matrix, x) => matrix.map((row) => dot(row, x));

test("on any unit cell the amplitudes are a unit eigenvector, real for a real H, and the result describes them", async () => {
  const seen = new Set();
  await fc.assert(
    fc.property(randomUnitCells(150, 9), async (model) => {
      const { result, orbitals, amplitudes, state } = await groundState({
        model: { ...model, basis: "site" },
        solver: { tol: 1e-12 },
        output: { determinants: 3 },
      });
      const { real, imaginary, determinants, sites } = plainHamiltonian(model);
      const all = [...amplitudes()];
      const byBits = new Map(all.map((own) => [Number(own.up | (own.down << BigInt(sites))), own]));
      const [u, v] = ["amplitude", "imaginary"].map((part) =>
        determinants.map((bits) => byBits.get(bits)?.[part] ?? 0),
      );
      const { energy, leadingDeterminants, reference, projectedEnergy } = result;
      const [a, b, c, d] = [times(real, u), times(imaginary, v), times(real, v), times(imaginary, u)];
      const residual = u.flatMap((_, j) => [a[j] - b[j] - energy * u[j], c[j] + d[j] - energy * v[j]]);
      expect(Math.hypot(...residual)).toBeLessThan(1e-5);
      expect(dot(u, u) + dot(v, v)).toBeCloseTo(1, 10);
      const isComplex = plainHamiltonian({ ...model, up: 1, down: 0 })
        .imaginary.flat()
        .some((x) => Math.abs(x) > 1e-12);
      expect("imaginary" in all[0]).toBe(isComplex);

      const bitsOf = (names) =>
        names.reduce((sum, name) => sum | (1 << orbitals.map(String).indexOf(`${name}`)), 0);
      const placeOf = ({ up, down }) => determinants.indexOf(bitsOf(up) | (bitsOf(down) << sites));
      const weights = u.map((_, j) => u[j] ** 2 + v[j] ** 2);
      const largest = weights.toSorted((x, y) => y - x).slice(0, Math.min(3, all.length));
      expect(
        largestDifference(
          leadingDeterminants.map(({ weight }) => weight),
          largest,
        ),
      ).toBeLessThan(1e-6);
      for (const own of leadingDeterminants)
        expect(
          largestDifference([own.amplitude, own.imaginary ?? 0], [u[placeOf(own)], v[placeOf(own)]]),
        ).toBeLessThan(1e-12);
      const at = placeOf(reference);
      expect([result.referenceEnergy, v[at]]).toEqual([real[at][at], 0].map((x) => expect.closeTo(x, 10)));
      if (weights[at] > 1e-3) expect(projectedEnergy).toBeCloseTo(energy, 4);

      const occupation = dot(
        weights,
        determinants.map((bits) => bits & 1),
      );
      expect(await expectation(density(0, "up"), state)).toBeCloseTo(occupation, 10);
      const image = await apply(density(0, "up"), state);
      expect(await overlap(image, image)).toBeCloseTo(occupation, 10);
      seen.add(isComplex ? "complex" : state.sector.irrep === result.sector.irrep ? "real" : "real part");
    }),
    { numRuns: 60 },
  );
  expect(seen.size).toBe(3);
});

test("a given reference fixes the phase of a real part", async () => {
  const [referenceUp, referenceDown] = [[[0], [1]], [[3]]];
  const { result, amplitudes } = await groundState({
    model: { lattice: [7], up: 2, down: 1, U: 4, basis: "site" },
    sector: { momentum: [1] },
    solver: { referenceUp, referenceDown },
    output: { observables: true },
  });
  const { amplitude } = [...amplitudes()].find(({ up, down }) => up === 3n && down === 8n);
  expect(amplitude).toBeCloseTo(Math.sqrt(result.observables.referenceWeight), 12);
  expect(result.projectedEnergy).toBeCloseTo(result.energy, 6);
});

test("a complex state has the bond energy of its run, and a complex overlap with another", async () => {
  const model = { lattice: [5], up: 2, down: 1, U: 4, basis: "site", twist: [0.2] };
  const { result, state } = await groundState({ model, output: { observables: true } });
  // This bond has no twist, and a fifth of the kinetic energy.
  expect(-5 * (await expectation(hopping(1, 2), state))).toBeCloseTo(result.observables.kineticEnergy, 8);
  const [re, im] = await overlap(state, await apply(density(0).times([0, 1]), state));
  expect(re).toBeCloseTo(0, 8);
  expect(im).toBeCloseTo(3 / 5, 8);
});
