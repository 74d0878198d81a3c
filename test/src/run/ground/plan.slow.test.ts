import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";

test("in the site basis no sector is dropped on its start, far above its level", async () => {
  const [model, solver] = [{ lattice: [12], twist: [0.2], up: 5, down: 5, U: 4 }, { states: 2 }];
  const [found, known] = [
    await solve({ model: { ...model, basis: "site" }, solver }),
    await solve({ model, solver }),
  ];
  expect(found.energies).toEqual(known.energies.map((energy) => expect.closeTo(energy, 7)));
});
