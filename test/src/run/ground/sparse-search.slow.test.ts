import { expect, test } from "vitest";
import { measure } from "../../../../bench/measure.ts";
import { hubbardOperator } from "../../../../hamiltonians/index.ts";
import { groundState, info, solve } from "../../../../src/index.ts";
import { freshEnergy } from "../../../support/rayleigh.ts";

// From XDiag and VarBench.
test.each([
  [7, "B1", -15.7445884101],
  [8, "A1", -13.621854821163],
])("4x4 with %i of each spin, compressed to a quarter, has an honest error", async (count, irrep, exact) => {
  const config = {
    model: { lattice: [4, 4], up: count, down: count, U: 4 },
    sector: { momentum: [0, 0], irrep, spinFlip: 1 },
  };
  const quarter = (await info(config)).sectors[0].dimension >> 2;
  const { result, amplitudes } = await groundState({ ...config, solver: { maxStored: quarter } });
  expect(result.stored).toBeLessThanOrEqual(quarter);
  expect(result.energy).toBeGreaterThan(exact);
  expect(result.energy).toBeCloseTo(freshEnergy(hubbardOperator(config.model, [0, 0]), amplitudes()), 8);
  expect(Math.abs(result.extrapolatedEnergy - exact)).toBeLessThan(3 * result.extrapolationError);
});

test.each([
  [8, 5],
  [6, 13],
])(
  "the side %i with %i of each spin ends below its reference after a minute in 2 GB",
  async (side, count) => {
    const result = await solve({
      model: { lattice: [side, side], up: count, down: count, U: 4 },
      solver: { memory: "2GB", maxTime: 60 },
    });
    expect(result.energy).toBeLessThan(result.referenceEnergy);
  },
);

test("the peak memory stays within the budget, and the energy falls as that grows", async () => {
  let last = 0;
  for (const budget of [200, 300]) {
    const { energy, megabytes } = await measure(
      `--lattice 6x6 --electrons 10 --U 4 --momentum 0,0 --memory ${budget}MB`.split(" "),
    );
    expect(megabytes).toBeLessThan(1.1 * budget);
    expect(energy).toBeLessThan(last);
    last = energy;
  }
});

test("a search ends although its sectors keep losing their vectors for want of room", async () => {
  const config = {
    model: { lattice: [6, 6], up: 5, down: 5, U: 4 },
    sector: { momentum: [0, 0], spinFlip: 1 },
    solver: { memory: "105MB", threads: 1, maxColumns: 3e6 },
  };
  expect((await solve(config)).stopReason).toBe("memory");
});
