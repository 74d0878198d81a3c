// The paper's methods and sparse storage on packed words, against dense matrices and the search.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { denseAnswer, FAMILY_NAMES, randomModels } from "../../../support/fock-models.ts";

const SOLVERS = [
  { method: "gcd-grad-ls" },
  { method: "gcd-grad-ls", storage: "sparse" },
  { method: "mcd" },
  { method: "mcd", storage: "sparse" },
];
const RING = { kind: "heisenberg", lattice: [8], JPrime: 0.2, up: 4, down: 4 };
const MODELS = [
  RING,
  { ...RING, lattice: [10], up: 5, down: 5 },
  { kind: "heisenberg", lattice: [6], J: 0, terms: "Sz([0])*Sz([1])", field: [0.7, 0, 0] },
  { kind: "t-J", lattice: [6], J: 0.5, up: 2, down: 2 },
  {
    lattice: [4],
    U: 2,
    chemicalPotential: 0.5,
    terms: ["up", "down"].map((s) => `0.3*(c([0],${s})*c([1],${s}) + hc(c([0],${s})*c([1],${s})))`),
  },
];

test.for(FAMILY_NAMES)("a descent in a random %s model ends on a level", { tags: "slow" }, async (family) => {
  const check = async (drawn, solver) => {
    const found = await solve({
      model: drawn.model,
      solver: { ...solver, threads: 1, maxColumns: 3e5 },
    }).catch((error) => {
      const isOpen = drawn.model.chemicalPotential !== undefined;
      expect(error.message).toMatch(isOpen ? /need a real H|needs one filling/ : /need a real H/);
    });
    if (!found) return;
    const energies = denseAnswer(drawn).levels.map(({ energy }) => energy);
    expect(found.energy).toBeGreaterThan(energies[0] - 1e-8);
    if (found.converged) expect(energies).toContainEqual(expect.closeTo(found.energy, 5));
  };
  await fc.assert(fc.asyncProperty(randomModels(family), fc.constantFrom(...SOLVERS), check), {
    numRuns: 25,
  });
});

test.for(MODELS)("each real sector of %j can be named", { tags: "slow" }, async (model) => {
  const { sectors } = await solve({ model, solver: { theorems: false } });
  const named = sectors.filter(({ multiplicity, spinFlip }) => multiplicity === 1 && spinFlip !== null);
  expect(named.length).toBeGreaterThan(3);
  for (const [index, { momentum, irrep, spinFlip, dimension }] of named.entries()) {
    const sector = { momentum, irrep, spinFlip };
    const found = await solve({ model, sector, solver: SOLVERS[index % SOLVERS.length] });
    const { energies, energy } = await solve({ model, sector, solver: { states: dimension } });
    expect(found).toMatchObject({ converged: true, sector: { ...sector, dimension } });
    expect(energies ?? [energy]).toContainEqual(expect.closeTo(found.energy, 6));
  }
});

test.each([1, -1])("spinFlip = %d alone, with two states", async (spinFlip) => {
  const { energies } = await solve({ model: RING, sector: { spinFlip }, solver: { states: 2 } });
  const found = await solve({ model: RING, sector: { spinFlip }, solver: { ...SOLVERS[0], states: 2 } });
  expect(found).toMatchObject({
    sector: { dimension: 35 },
    energies: energies.map((own) => expect.closeTo(own, 6)),
  });
});

test("auto selects coordinates on sparse storage, or says that the memory is too small", {
  tags: "slow",
}, async () => {
  const model = { kind: "t-J", lattice: [8], J: 0.5, electrons: 6 };
  const [{ energy }, found] = [await solve({ model }), await solve({ model, solver: { threshold: 1e-24 } })];
  expect(found).toMatchObject({ storage: "sparse", energy: expect.closeTo(energy, 7) });
  const large = { kind: "heisenberg", lattice: [32] };
  for (const storage of [undefined, "sparse"])
    await expect(solve({ model: large, solver: { memory: "200MB", storage } })).rejects.toThrow(
      /needs at least .* allow more memory/,
    );
});
