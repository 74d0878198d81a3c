import { join } from "node:path";
import { expect, test } from "vitest";
import { resume, solve, spectrum } from "../../../../src/index.ts";
import { readResult } from "../../../../src/tasks/read-result.ts";
import { gapEdges } from "../../../../src/tasks/spectrum/measures.ts";
import { SPECTRUM } from "../../../../src/tasks/spectrum/task.ts";
import { saved, scratchFolder } from "../../../support/command.ts";
import { largestDifference } from "../../../support/dense.ts";

const solver = { threads: 1 };
const ring = { lattice: [4], U: 4 };
const curves = { omega: [-8, 8], points: 17, broadening: 0.5 };
const output = { expectations: { m: "Sz(0)", hop: "cdag(1,up)*c(0,up)", three: "n(0,up)*n(1,down)*n(2)" } };

test.each([
  [{ up: 2, down: 2, field: 5 }],
  [{ electrons: 4, field: -1 }],
  [{ chemicalPotential: 2 }],
  [{ chemicalPotential: -0.5, field: 0.8 }],
])("with %j both bases give one spectrum, whose edges are differences of ground energies", async (keys) => {
  const model = { ...ring, ...keys };
  const [found, inWaves] = [
    await spectrum({ model, solver, spectrum: curves, output }),
    await spectrum({ model: { ...model, basis: "momentum" }, solver, spectrum: curves, output }),
  ];
  const numbersOf = (own) => [
    own.up,
    own.down,
    ...Object.values(own.expectations).flat(),
    ...own.spectra.flatMap(({ values }) => values),
  ];
  expect(largestDifference(numbersOf(found), numbersOf(inWaves))).toBeLessThan(1e-4);
  const { up, down, energy, energyPerSite } = found;
  expect([found.basis, energyPerSite]).toEqual(["site", energy / 4]);
  const above = async (step) => {
    const energies = [];
    for (const own of [
      { up: up + step, down },
      { up, down: down + step },
    ])
      if (own.up >= 0 && own.down >= 0)
        energies.push((await solve({ model: { ...model, electrons: undefined, ...own }, solver })).energy);
    return Math.min(...energies) - energy;
  };
  const edges = [-(await above(-1)), await above(1)].map((edge) => expect.closeTo(edge, 5));
  expect(gapEdges(readResult(saved(JSON.stringify(found))))).toEqual(edges);
});

test("an older result has the same gap", async () => {
  const { edges, ...older } = await spectrum({ model: { ...ring, electrons: 4 }, solver, spectrum: curves });
  expect(gapEdges(older)).toEqual(edges.map((edge) => expect.closeTo(edge, 6)));
});

test("a resumed spectrum measures the expectations that it is given, and shows them", async () => {
  const checkpoint = join(scratchFolder(), "run.ckpt");
  const model = { ...ring, electrons: 4, field: 20 };
  const first = await spectrum({ model, solver, spectrum: curves, output: { checkpoint } });
  const result = await resume(checkpoint, { output: { expectations: { m: "Sz(0)", gap: "3" } } });
  expect(result.columnAccesses).toBe(first.columnAccesses);
  expect(SPECTRUM.describe(result)).toMatch(/filling +4 up, 0 down\n⟨m⟩ +0.500000/);
  expect(SPECTRUM.summary([{ values: {}, result }])).toMatchObject([
    { up: 4, m: expect.closeTo(0.5, 9), "expectations.gap": expect.closeTo(3, 9) },
  ]);
});
