import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { understand } from "../../../src/config/understand.ts";
import { info, solve } from "../../../src/index.ts";
import { loadProblem } from "../../../src/problems/load-problem.ts";
import { readLattice } from "../../../src/problems/read-lattice.ts";
import { execute } from "../../../src/tasks/solve/execute.ts";
import published from "../../fixtures/spins-published.json" with { type: "json" };
import { scratchFolder } from "../../support/command.ts";
import { denseAnswer, randomModels } from "../../support/fock-models.ts";

const RING = { lattice: [12], up: 5, down: 0, U: 0, V: 1.5 };
const packed = async (config) => (await execute(config, { crossovers: { packSpinlessFrom: 0 } })).result;

test("packed words give the levels of the dense matrix", async () => {
  await fc.assert(
    fc.property(randomModels("spinless"), async (drawn) => {
      const { levels } = denseAnswer(drawn);
      const model = { ...drawn.model, terms: [] };
      const { energy, degeneracy } = await packed({ model, solver: { countDegeneracy: true } });
      expect([energy, degeneracy]).toEqual([expect.closeTo(levels[0].energy, 7), levels[0].degeneracy]);
    }),
    { numRuns: 10 },
  );
});

const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_, own) => (typeof own === "number" ? +own.toFixed(5) + 0 : own)));

test.each([
  { output: { observables: true, expectations: { flip: "Sp(0)*Sm(0)", hole: "c(0,down)*cdag(0,down)" } } },
  { solver: { states: 3 } },
  { solver: { storage: "sparse" } },
  { solver: { maxStored: 100 } },
  { solver: { maxStored: 1000, storage: "sparse" }, sector: { momentum: [1] } },
])("packed words take nothing from a run with %j", { tags: "slow" }, async (tables) => {
  const config = { model: RING, ...tables };
  const shown = ({ energy, energies, degeneracy, sectorProof, storage, observables, expectations }) => {
    const { referenceWeight: _, ...measured } = observables ?? {};
    return rounded({ energy, energies, degeneracy, sectorProof, storage, measured, expectations });
  };
  expect(shown(await packed(config))).toEqual(shown(await solve(config)));
});

test("a state that strings saved is a start for packed words, and the reverse", {
  tags: "slow",
}, async () => {
  for (const isSaverPacked of [false, true]) {
    const checkpoint = join(scratchFolder(), "a.ckpt");
    const model = { ...RING, lattice: [15], up: 7 };
    const runWith = async (config, isSpinless) => {
      const given = readLattice(understand({ model }));
      const execution = {
        given: { ...given, model: { ...given.model, isSpinless } },
        crossovers: { diagonaliseUpTo: 0 },
      };
      return (await execute({ model, sector: { momentum: [0] }, ...config }, execution)).result;
    };
    const cold = await runWith({ output: { checkpoint } }, isSaverPacked);
    const warm = await runWith({ solver: { start: checkpoint } }, !isSaverPacked);
    expect(warm.energy).toBeCloseTo(cold.energy, 7);
    expect(warm.iterations).toBeLessThan(0.85 * cold.iterations);
  }
});

test("only spinless fermions are packed, and by default only where the strings do not fit", async () => {
  const isPacked = async (model, from) =>
    !!(await loadProblem(understand({ model }), true, from)).given.model.isSpinless;
  expect([await isPacked(RING, 0), await isPacked(RING), await isPacked({ ...RING, down: 1 }, 0)]).toEqual([
    true,
    false,
    false,
  ]);
  expect(await isPacked({ ...RING, lattice: [65], up: 1 }, 0)).toBe(false);
});

test("the published t-V clusters are planned on whole vectors, and a larger one on a selection", {
  tags: "slow",
}, async () => {
  const solver = { memory: "16GB" };
  for (const { config } of published.entries.slice(5))
    expect(await info({ ...config, solver })).toMatchObject({ storage: "dense", obstacle: null });
  const large = await info({ model: { ...RING, lattice: [48], up: 24 }, solver });
  expect(large).toMatchObject({ storage: "sparse", obstacle: null });
});
