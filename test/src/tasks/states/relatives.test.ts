// The library's states of spins, t-J and Kondo models, spin-orbit coupling and pairing, against dense ones in Fock space.
import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  annihilation,
  apply,
  creation,
  expectation,
  groundState,
  overlap,
  parseOperator,
} from "../../../../src/index.ts";
import { FockSpace, innerProduct } from "../../../support/fock.ts";
import { c, FAMILY_NAMES, randomModels, Sx, Sz, times } from "../../../support/fock-models.ts";
import { denseVector, expectNear, randomProducts, sumFrom } from "../../../support/relatives.ts";

const solver = { threads: 1, tol: 1e-11 };
const stateOf = async (model, sector = {}) => (await groundState({ model, sector, solver })).state;
const asComplex = (value) => (typeof value === "number" ? [value, 0] : value);
const partsOf = ({ re, im }) => [re, im];

describe.each(FAMILY_NAMES)("a state of the family %s", (family) => {
  const cases = randomModels(family, { kondo: 2, heisenberg: 6, spinless: 5 }[family] ?? 4).chain((drawn) =>
    fc.tuple(fc.constant(drawn), fc.array(randomProducts(drawn.occupancies), { minLength: 4, maxLength: 4 })),
  );

  it("is an eigenstate, on which products act factor by factor", { tags: "slow" }, () =>
    fc.assert(
      fc.asyncProperty(cases, async ([{ model, occupancies, terms }, products]) => {
        const { result, state } = await groundState({ model, solver });
        const space = new FockSpace(occupancies);
        const dense = (own) => denseVector(space, own.amplitudes(), family === "heisenberg");
        const vector = dense(state);
        expectNear(innerProduct(vector, vector), [1, 0], 1e-10, "norm");
        expectNear(space.mean(terms, [vector]), [result.energy, 0], 1e-8, "energy");
        expectNear(partsOf(dense(await apply(sumFrom(times(1)), state))), partsOf(vector), 1e-10, "copy");
        for (const factors of products) {
          const termOf = (ladders) => [{ coefficient: 1, imaginary: 0, ladders }];
          const scaled = space.apply(times([0.6, 0.8]), vector);
          const wanted = factors.reduceRight((own, ladders) => space.apply(termOf(ladders), own), scaled);
          const operator = sumFrom(times([0.6, 0.8], termOf(factors.flat())));
          const mean = await expectation(operator, state).catch((error) => error);
          if (!/which the basis fixes/.test(mean.message))
            expectNear(mean, innerProduct(vector, wanted)[0], 1e-10, `mean of ${operator}`);
          const image = await apply(operator, state).catch((error) => error);
          if (image instanceof Error) {
            expect(image.message).toMatch(/cannot hold|would leave/);
            expectNear(innerProduct(wanted, wanted), [0, 0], 1e-20, `${operator} is refused`);
            continue;
          }
          expectNear(partsOf(dense(image)), partsOf(wanted), 1e-10, `${operator}`);
          expectNear(asComplex(await overlap(state, image)), innerProduct(vector, wanted), 1e-10, "overlap");
          expectNear(await overlap(image, image), innerProduct(wanted, wanted)[0], 1e-10, "length");
        }
      }),
      { numRuns: 12 },
    ),
  );
});

describe("operators on packed words", () => {
  const tJ = { kind: "t-J", lattice: [6], up: 2, down: 2, J: 0.4 };
  const ring = { kind: "heisenberg", lattice: [6], up: 3, down: 3 };

  it("keep the symmetry that they share with the state", async () => {
    for (const [model, occupancy, local] of [
      [ring, "spin", Sz],
      [{ kind: "heisenberg", lattice: [6], field: [0.3, 0, 0] }, "spin", Sx],
      [tJ, "single", (site) => c(site, "down")],
      [{ ...tJ, twist: [0.13] }, "single", (site) => c(site, "up")],
    ])
      for (const [k, q] of [
        [0, 3],
        [1, 2],
        [3, 1],
      ]) {
        const [state, space] = [
          await stateOf(model, { momentum: [k] }),
          new FockSpace(Array(6).fill(occupancy)),
        ];
        const angles = [0, 1, 2, 3, 4, 5].map((site) => (Math.PI * (q - (model.twist?.[0] ?? 0)) * site) / 3);
        const terms = angles.flatMap((angle, site) => times([Math.cos(angle), Math.sin(angle)], local(site)));
        const dense = (own) => denseVector(space, own.amplitudes(), occupancy === "spin");
        const image = await apply(sumFrom(terms), state);
        expectNear(partsOf(dense(image)), partsOf(space.apply(terms, dense(state))), 1e-10);
        if (k === 0) expect(image.sector.dimension).toBeLessThan(25);
      }
  });

  it("project c and c† in a t-J model, also beside a text", async () => {
    const state = await stateOf(tJ);
    expect(await expectation(annihilation(0, "up").times(creation(0, "up")), state)).toBeCloseTo(1 / 3, 9);
    const [lowering, raising] = ["Sm(0)", "Sp(0)"].map((text) => parseOperator(text, { lattice: [6] }));
    expect(await expectation(raising.times(lowering), state)).toBeCloseTo(1 / 3, 9);
  });

  it("may not take the electron of a fixed spin", async () => {
    await expect(apply(annihilation(2, "up"), await stateOf(ring))).rejects.toThrow(
      /site 2, which holds a fixed spin/,
    );
  });

  it("find the Heisenberg ring in the Hubbard ring at large U", async () => {
    const hubbard = await stateOf({ lattice: [6], up: 3, down: 3, U: 400, basis: "site" });
    for (const limit of [await stateOf(ring), await stateOf({ ...tJ, up: 3, down: 3 })]) {
      expect(Math.abs(await overlap(limit, hubbard))).toBeCloseTo(1, 3);
      expect(await overlap(hubbard, limit)).toBeCloseTo(await overlap(limit, hubbard), 12);
    }
    expect(await overlap(await stateOf(tJ), hubbard)).toBe(0);
  });
});
