import { expect, test } from "vitest";
import { upperBoundOf } from "../../solvers/matrices/operator-forms.ts";
import { expectConforms } from "./conformance.ts";
import { siteHamiltonian } from "./models.ts";

test("the suite checks the upper bound of a term model, which states none of its own", async () => {
  const model = siteHamiltonian({ bonds: [[0, 1]], up: 1, down: 1, U: 4 });
  const dimer = model.open(model.plainSector(0), model.reference(0));
  expect(upperBoundOf(dimer)).toBe(6);
  expect((await expectConforms(dimer)).at(-1)).toBeCloseTo(2 + Math.sqrt(8), 10);
  for (const upperBound of [4.8, Number.POSITIVE_INFINITY])
    await expect(expectConforms(Object.assign(dimer, { upperBound }))).rejects.toThrow(/upper bound/);
});
