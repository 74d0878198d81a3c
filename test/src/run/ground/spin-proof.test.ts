// The theorems on spins, against dense matrices.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { info, solve } from "../../../../src/index.ts";
import { range } from "../../../support/draws.ts";
import { denseAnswer, randomModels, Sx, Sy, Sz, times } from "../../../support/fock-models.ts";

const solvedIn = ({ sectors }) => sectors.filter(({ energy }) => energy !== null);
const heisenberg = (lattice, rest = {}) => ({ kind: "heisenberg", lattice, ...rest });
const solver = { threads: 1 };

async function proofAgainstDense(drawn) {
  const [{ energy, degeneracy }] = denseAnswer(drawn).levels;
  const found = await solve({ model: drawn.model, solver });
  expect(found).toMatchObject({ energy: expect.closeTo(energy, 7), degeneracy, searched: true });
  return found.sectorProof;
}

test("a named sector is that of the dense ground state, on rings with XYZ couplings and fields", async () => {
  const size = fc.constantFrom(1, -1, 0.6, -1.7);
  const drawn = fc.record({
    sites: fc.noBias(fc.integer({ min: 3, max: 6 })),
    J: size,
    extra: fc.tuple(...[0, 1, 2].map(() => fc.oneof(fc.constant(0), fc.constant(0), size))),
    field: fc.constantFrom([0, 0, 0], [0, 0, 0], [0, 0, 0], [0, 0, 1.3], [0.7, 0, 0], [-0.7, 0, 0.3]),
    isOpen: fc.boolean(),
  });
  const proofs = new Set();
  const check = async ({ sites, J, extra, field, isOpen }) => {
    const terms = [Sx, Sy, Sz].flatMap((S, axis) => [
      ...range(sites - +isOpen).flatMap((i) => times(J + extra[axis], S(i), S((i + 1) % sites))),
      ...range(sites).flatMap((i) => times(-field[axis], S(i))),
    ]);
    const texts = extra.map((own, axis) => `${own}*S${"xyz"[axis]}([0])*S${"xyz"[axis]}([1])`);
    const model = heisenberg([sites], { J, field, terms: texts, ...(isOpen && { boundary: "open" }) });
    proofs.add(await proofAgainstDense({ model, occupancies: range(sites).map(() => "spin"), terms }));
  };
  await fc.assert(fc.asyncProperty(drawn, check), { numRuns: 60 });
  expect(proofs).toEqual(new Set([null, "marshall", "lieb-mattis", "perron-frobenius"]));
});

test.for(["heisenberg", "spinless"])("so it is in random %s models", { tags: "slow" }, async (family) => {
  const check = async (drawn) => void (await proofAgainstDense(drawn));
  await fc.assert(fc.asyncProperty(randomModels(family), check), { numRuns: 150 });
});

test.each([
  [heisenberg([10]), 0],
  [heisenberg([4, 2]), 0],
  [heisenberg([3, 3], { boundary: "open" }), 0.5],
  [heisenberg([7], { J: -1 }), 3.5],
  [{ kind: "heisenberg", sites: 5, bonds: [1, 2, 3, 4].map((leaf) => [0, leaf]) }, 1.5],
])("Lieb and Mattis name one sector of %j, with the spin %d", async (model, spin) => {
  const [found, searched] = [await solve({ model }), await solve({ model, solver: { theorems: false } })];
  expect(found).toMatchObject({ sectorProof: "lieb-mattis", degeneracy: 2 * spin + 1 });
  expect(searched).toMatchObject({ energy: expect.closeTo(found.energy, 7), degeneracy: 2 * spin + 1 });
  expect([solvedIn(found).length, found.up - found.down]).toEqual([1, 2 * spin]);
});

test.each([
  [{ JPrime: 1e-9 }, null],
  [{ JPrime: -0.4 }, "lieb-mattis"],
  [{ terms: "1e-9*(Sx(0)*Sy(1) - Sy(0)*Sx(1))" }, null],
  [{ field: [1e-9, 0, 0] }, null],
  [{ terms: ["-SS(0, 1)", "-SS(3, 4)"] }, null],
  [{ terms: "1e-9*Sz(0)*Sz(1)" }, "marshall"],
  [{ field: 1e-9 }, "marshall"],
  [{ up: 4, down: 2 }, "marshall"],
])("a ring of six with %j has the proof %s", async (rest, sectorProof) => {
  expect((await solve({ model: heisenberg([6], rest), solver })).sectorProof).toBe(sectorProof);
});

test("where a label leaves only a part of the multiplet, the sectors are searched", async () => {
  const found = await solve({ model: heisenberg([6], { J: -1 }), sector: { spinFlip: -1 }, solver });
  expect(found).toMatchObject({ sectorProof: null, degeneracy: 1, energy: expect.closeTo(-1.5, 7) });
});

test("the memory is planned for the named sector alone", async () => {
  const model = heisenberg([28]);
  const [named, searched] = [await info({ model }), await info({ model, solver: { theorems: false } })];
  expect(named.provenSector).toMatchObject({ up: 14, momentum: [0], spinFlip: 1 });
  expect(named.memory.needed).toBeLessThan(0.75 * searched.memory.needed);
});
