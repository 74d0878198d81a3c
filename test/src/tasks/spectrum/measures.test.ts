import { expect, test } from "vitest";
import { solve, spectrum } from "../../../../src/index.ts";
import { gapEdges } from "../../../../src/tasks/spectrum/measures.ts";

test.each([
  [{ lattice: [4], twist: [0.5] }],
  [
    {
      bonds: [
        [0, 1],
        [1, 2],
        [2, 3],
      ],
    },
  ],
])("the gap of %j runs from E(N) - E(N - 1) to E(N + 1) - E(N)", async (cluster) => {
  const modelOf = (electrons) => ({ ...cluster, electrons, U: 6 });
  const energies = [];
  for (const electrons of [3, 4, 5]) energies.push((await solve({ model: modelOf(electrons) })).energy);
  const result = await spectrum({ model: modelOf(4), spectrum: { points: 11 } });
  expect(gapEdges(result)).toEqual([1, 2].map((i) => expect.closeTo(energies[i] - energies[i - 1], 5)));
  expect(gapEdges({ ...result, spectra: result.spectra.with(0, result.spectra[1]) })).toBeNull();
});
