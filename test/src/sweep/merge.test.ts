import { expect, test } from "vitest";
import { mergeSectors } from "../../../src/sweep/merge.ts";

/** A sector's stored result, with only what the ranking reads. */
function part(irrep, energy, errorEstimate, more = {}) {
  const sector = { momentum: null, irrep, spinFlip: null, dimension: 9 };
  const converged = errorEstimate !== null && errorEstimate < 1e-8;
  return {
    ...{ energy, errorEstimate, converged, sector, warnings: [], input: { solver: { tol: 1e-8 } } },
    stopReason: converged ? "tolerance" : "memory",
    degeneracy: converged ? 2 : null,
    sectors: [{ ...sector, energy, errorEstimate }],
    ...more,
  };
}

test("a sector whose interval lies above the lowest is dropped, and equal ones are counted together", () => {
  expect(mergeSectors([part(1, -4, 0.5), part(2, -5, 1e-9), part(3, -5, 1e-9)])).toMatchObject({
    ...{
      energy: -5,
      sector: { irrep: 2 },
      converged: true,
      searched: true,
      degeneracy: 4,
      errorEstimate: 1e-9,
    },
    sectors: [{ dropped: true }, { dropped: false }, { dropped: false }],
  });
});

test.each([
  [2, 1],
  [null, null],
])("a higher sector with the error %s stays undecided", (error, errorEstimate) => {
  expect(mergeSectors([part(1, -5, 1e-9), part(2, -4, error)])).toMatchObject({
    ...{
      energy: -5,
      errorEstimate,
      converged: false,
      stopReason: "memory",
      searched: false,
      degeneracy: null,
    },
    sectors: [{ dropped: false }, { dropped: false }],
    warnings: [expect.stringContaining("cannot tell")],
  });
});

test("selections are ranked by their extrapolations", () => {
  const extrapolated = (extrapolatedEnergy) => ({ extrapolatedEnergy, extrapolationError: 0.01 });
  expect(
    mergeSectors([part(1, -5, 0.2, extrapolated(-5.1)), part(2, -4.9, 0.7, extrapolated(-5.5))]),
  ).toMatchObject({
    sector: { irrep: 2 },
    searched: true,
    sectors: [{ dropped: true }, { dropped: false }],
  });
});
