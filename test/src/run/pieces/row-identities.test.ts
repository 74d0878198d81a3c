import { afterEach, expect, test, vi } from "vitest";
import { evolve, thermal } from "../../../../src/index.ts";
import * as quench from "../../../../src/tasks/evolve/evolve.ts";
import * as averages from "../../../../src/tasks/thermal/thermal.ts";

afterEach(() => vi.restoreAllMocks());

const model = { lattice: [2], up: 1, down: 1, U: 4 };
const TASKS = {
  thermal: [averages, "runThermal", () => thermal({ model, thermal: { temperatures: [1] } })],
  evolve: [quench, "runEvolve", () => evolve({ model, evolve: { times: [0, 1], model: { U: 1 } } })],
};

test.each([
  ["thermal", 0, { entropy: Math.log(6) + 0.01 }, /entropy lies between/],
  ["thermal", 0, { entropy: -0.01 }, /entropy lies between/],
  ["thermal", 0, { electrons: 2.01 }, /number of electrons/],
  ["thermal", 0, { susceptibility: 1.01 }, /mean of Sz²/],
  ["thermal", 0, { doubleOccupancy: 0.51 }, /doubly occupied/],
  ["evolve", 1, { returnProbability: 1.01 }, /at most 1.*at time 1 it is 1.01/],
  ["evolve", 0, { returnProbability: 0.99 }, /1 at time 0/],
  ["evolve", 1, { energy: Number.NaN }, /energy is conserved/],
  ["evolve", 1, { density: [1, 1.01] }, /electrons is conserved/],
  ["evolve", 1, { spinDensity: [0, 0.01] }, /Sz is conserved/],
  ["evolve", 1, { spinDensity: [0.6, -0.6] }, /is a probability/],
])("%s fails if row %i comes out with %j", async (task, row, fault, identity) => {
  const [module, name, run] = TASKS[task];
  const original = module[name];
  vi.spyOn(module, name).mockImplementation(async (given) => {
    const outcome = await original(given);
    Object.assign(outcome.fields.rows[row], fault);
    return outcome;
  });
  await expect(run()).rejects.toThrow(identity);
});
