import { expect, test } from "vitest";
import { inTwoStages } from "../../../../src/run/pieces/in-pieces.ts";

test("the search and the pieces fill one bar, which is full only at the end", () => {
  const seen = [];
  const { search, pieces } = inTwoStages((progress) => seen.push(progress));
  for (const fraction of [0.5, 1]) search({ fraction, remainingSeconds: 3, isUntilLimit: false });
  for (const fraction of [0, 0.5, 1]) pieces({ fraction, remainingSeconds: 3 });
  expect(seen.map(({ fraction }) => fraction)).toEqual(
    [0.1, 0.2, 0.2, 0.6, 1].map((own) => expect.closeTo(own, 12)),
  );
  expect(seen.map(({ remainingSeconds }) => remainingSeconds)).toEqual([null, null, 3, 3, 3]);
});
