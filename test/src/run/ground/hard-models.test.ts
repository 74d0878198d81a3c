import * as fc from "fast-check";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../support/command.ts";
import { hardModel, hardRecipes } from "../../../support/hard-models.ts";
import { trial } from "../../../support/trials.ts";

// Spaces this small would otherwise be diagonalised at once.
const LOWERED = { diagonaliseUpTo: 0, firstSelection: 6 };

async function isNeverWrong(mode, reached, avoided, converging) {
  const [folder, methods] = [scratchFolder(), new Set()];
  let converged = 0;
  await fc.assert(
    fc.property(hardRecipes(fc.constant([40, 150])), async (recipe) => {
      const own = await trial(hardModel(recipe, folder), mode, LOWERED);
      expect(own.wrong, JSON.stringify(own.run)).toEqual([]);
      for (const method of own.methodsUsed ?? []) methods.add(method);
      if (own.converged) converged++;
    }),
    { numRuns: 30 },
  );
  expect([...reached, ...avoided].filter((method) => methods.has(method))).toEqual(reached);
  if (converging > 0) expect(converged).toBeGreaterThanOrEqual(converging);
}

const TITLE = "%s is never wrong on a small hard model, and reaches %j";

test.each([
  ["dense-default", ["davidson", "residual-stop"], [], 27],
  ["dense-large", ["davidson", "gap-stop"], [], 24],
  ["dense-bounded", ["davidson", "lowdin-bound"], [], 24],
  ["dense-screened", ["davidson", "lanczos-screening"], [], 24],
  ["vast-capped", ["selected-ci"], ["whole-vector"], 0],
])(TITLE, isNeverWrong);

test.each([
  ["sparse-free", ["selected-ci", "whole-vector"], [], 27],
  ["vast-free", ["selected-ci"], ["whole-vector"], 1],
])(TITLE, { tags: "slow" }, isNeverWrong);
