import * as fc from "fast-check";
import { expect, test } from "vitest";
import { configOfFlags } from "../../../src/cli/flags.ts";
import { checkConfig } from "../../../src/config/check.ts";
import { withRanges } from "../../../src/config/ranges.ts";

test("a range has the numbers that a user would have typed, with both ends", async () => {
  const whole = fc.integer({ min: -300, max: 300 });
  await fc.assert(
    fc.property(whole, whole.filter(Boolean), fc.nat(40), fc.nat(12), (first, step, steps, decimals) => {
      const typed = (count) => `${count}e-${decimals}`;
      const range = [first, first + steps * step, step].map(typed).join(":");
      expect(withRanges(range, "x")).toEqual(
        Array.from({ length: steps + 1 }, (_, i) => Number(typed(first + i * step))),
      );
    }),
  );
});

test("any list of numbers may be one, in a file or as a flag, but omega stays a pair", () => {
  const config = checkConfig({
    model: { siteEnergies: "0:1:0.5" },
    evolve: { times: [0, "1:3"] },
    spectrum: { momenta: "0:1" },
    sweep: { U: "8:0:-4" },
  });
  expect(config).toEqual({
    model: { siteEnergies: [0, 0.5, 1] },
    evolve: { times: [0, 1, 2, 3] },
    spectrum: { momenta: [[0], [1]] },
    sweep: { U: [8, 4, 0] },
  });
  expect(configOfFlags({ temperatures: "0.1:0.3:0.1,5" }).thermal.temperatures).toEqual([0.1, 0.2, 0.3, 5]);
  expect(() => checkConfig({ spectrum: { omega: "0:1:1" } })).toThrow(/spectrum.omega/);
});

test.each([
  ["0:1:0.3", /does not reach 1 exactly, but 0.9/],
  ["0:1:0", /does not lead/],
  ["1:0:0.5", /does not lead/],
  ["0:1e9:1e-3", /more than 1000000/],
  ["0:1:2:3", /first:last:step/],
  ["0::1", /first:last:step/],
])("the range %s is refused", (times, cause) => {
  expect(() => checkConfig({ evolve: { times } })).toThrow(
    new RegExp(`^evolve.times = "${times}": .*${cause.source}`),
  );
});
