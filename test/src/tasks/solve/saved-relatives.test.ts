// What is kept of a run on packed words: its leading determinants, its files, its checkpoints and the points of a sweep.
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { groundState, resume, solve } from "../../../../src/index.ts";
import { run, scratchFolder } from "../../../support/command.ts";
import { expectNear } from "../../../support/relatives.ts";
import { study } from "../../../support/sweeps.ts";

const KONDO_CELL = { vectors: [[1]], positions: [[0], [0]], hoppings: [{ from: 0, to: 0, cell: [1], t: 1 }] };
const RASHBA = "0.3*(cdag([1],up)*c([0],down) - cdag([1],down)*c([0],up))";
const PAIRS = "0.4*c([0],up)*c([0],down)";

/** Each with a change of a coupling. */
const MODELS = {
  spins: [{ kind: "heisenberg", lattice: [14], JPrime: 0.2 }, { JPrime: 0.22 }],
  "spins at a general momentum": [
    { kind: "heisenberg", lattice: [13], up: 7, down: 6, JPrime: 0.1 },
    { JPrime: 0.12 },
  ],
  "spins in a transverse field": [
    { kind: "heisenberg", lattice: [11], field: [0.3, 0.2, 0], terms: "Sz([0])*Sz([1])" },
    { J: 1.02 },
  ],
  "spins beyond 32 sites": [
    { kind: "heisenberg", lattice: [36], up: 33, down: 3, JPrime: 0.1 },
    { JPrime: 0.101 },
  ],
  "t-J": [{ kind: "t-J", lattice: [10], up: 4, down: 4, J: 0.4 }, { J: 0.42 }],
  "twisted t-J": [{ kind: "t-J", lattice: [9], up: 4, down: 3, J: 0.4, twist: [0.13] }, { J: 0.42 }],
  "t-J on 32 sites": [{ kind: "t-J", lattice: [32], up: 2, down: 1, J: 0.4 }, { J: 0.42 }],
  Kondo: [
    { lattice: [5], unitCell: KONDO_CELL, localSpins: [1], up: 5, down: 5, U: 1, terms: "SS([0,0],[0,1])" },
    { U: 1.1 },
  ],
  "spin-orbit": [{ lattice: [7], electrons: 5, U: 4, terms: `${RASHBA} + hc(${RASHBA})` }, { U: 4.1 }],
  pairing: [{ lattice: [7], U: 2, chemicalPotential: 0.3, terms: `${PAIRS} + hc(${PAIRS})` }, { U: 2.1 }],
};

function arrayIn(path, Type) {
  const bytes = readFileSync(path);
  return [...new Type(new Uint8Array(bytes.subarray(10 + bytes.readUInt16LE(8))).buffer)];
}

const bitsOf = (names) =>
  names.reduce(
    (bits, [site, orbital], _, __, width = orbital === undefined ? 1 : 2) =>
      bits | (1n << BigInt(width * site + (orbital ?? 0))),
    0n,
  );

describe.each(Object.entries(MODELS))("%s", (_, [model, change]) => {
  it("has one state in its result, its files and the library", { tags: "slow" }, async () => {
    const prefix = join(scratchFolder(), "state");
    const { result, amplitudes } = await groundState({ model, output: { state: prefix, observables: true } });
    const all = [...amplitudes()];
    const weightOf = ({ amplitude, imaginary = 0 }) => amplitude ** 2 + imaginary ** 2;
    const find = (own) => all.find(({ up, down }) => up === bitsOf(own.up) && down === bitsOf(own.down));
    expect(all.reduce((sum, own) => sum + weightOf(own), 0)).toBeCloseTo(1, 9);
    expect(arrayIn(`${prefix}.determinants.npy`, BigUint64Array)).toEqual(
      all.flatMap(({ up, down }) => [up, down]),
    );
    expect(arrayIn(`${prefix}.amplitudes.npy`, Float64Array)).toEqual(
      all.flatMap(({ amplitude, imaginary = [] }) => [amplitude, imaginary].flat()),
    );
    const { leadingDeterminants: leading, reference, observables } = result;
    expectNear(
      leading.map(weightOf),
      all
        .map(weightOf)
        .sort((a, b) => b - a)
        .slice(0, 10),
      1e-7,
      "weights",
    );
    for (const own of leading)
      expect([own.amplitude, own.imaginary]).toEqual([find(own).amplitude, find(own).imaginary]);
    const atReference = find(reference) ?? { amplitude: 0 };
    expect(observables.referenceWeight).toBeCloseTo(weightOf(atReference), 12);
    expect(atReference.imaginary ?? 0).toBe(0);
    expect(result.leadingProjectedEnergy).toBeCloseTo(result.energy, 3);
    if (weightOf(atReference) > 1e-6) expect(result.projectedEnergy).toBeCloseTo(result.energy, 2);
  });

  it("goes on from a checkpoint, and starts another coupling from it", { tags: "slow" }, async () => {
    const checkpoint = join(scratchFolder(), "run.ckpt");
    const whole = await solve({ model });
    const cut = await solve({
      model,
      solver: { maxColumns: Math.ceil(whole.columnAccesses / 3) },
      output: { checkpoint },
    });
    const resumed = await resume(checkpoint);
    expect([cut.converged, resumed.converged, resumed.degeneracy]).toEqual([false, true, whole.degeneracy]);
    expect(resumed.energy).toBeCloseTo(whole.energy, 7);
    const { momentum, irrep, spinFlip } = whole.sector;
    const sector = Object.fromEntries(
      Object.entries({ momentum, irrep, spinFlip }).filter(([, label]) => label !== null),
    );
    await solve({ model, sector, output: { checkpoint } });
    const other = { ...model, ...change };
    const [warm, cold] = [
      await solve({ model: other, sector, solver: { start: checkpoint } }),
      await solve({ model: other, sector }),
    ];
    expect(warm.energy).toBeCloseTo(cold.energy, 7);
    // With pairing the history begins in the sector of the other parity.
    const costOf = ({ sectors, history, columnAccesses }) =>
      sectors[0].conserved ? columnAccesses : history[0].energy - cold.energy;
    expect(costOf(warm)).toBeLessThan(costOf(cold) / (cold.sector.conserved ? 1 : 3));
  });
});

describe("a sweep", () => {
  const output = { observables: true, expectations: { bond: "SS(0,1)", x: "Sx(0)" } };

  it.each([
    [{ kind: "heisenberg", lattice: [6] }, { JPrime: [0.4, 0.5] }],
    [{ kind: "heisenberg", lattice: [4], field: [0.2, 0, 0] }, { J: [1, -1] }],
    [{ kind: "t-J", lattice: [5], up: 2, down: 2 }, { J: [0, 0.5] }],
    [{ lattice: [3], U: 2, terms: `${PAIRS} + hc(${PAIRS})` }, { chemicalPotential: [0, 1] }],
  ])(
    "of %j has the results of single runs, also if its sectors are merged",
    { tags: "slow" },
    async (model, sweep) => {
      const [[key, values]] = Object.entries(sweep);
      for (const slurm of [undefined, { split: "sectors" }]) {
        const { out, folder, read, sweep: command } = study({ model, sweep, slurm, output });
        expect(command().status).toBe(0);
        for (const [i, value] of values.entries()) {
          const [found, alone] = [
            JSON.parse(read(`point-000${i + 1}.json`)),
            await solve({ model: { ...model, [key]: value }, output }),
          ];
          const numbersOf = ({ energy, degeneracy, observables, expectations }) => [
            [
              energy,
              degeneracy,
              observables.averagedStates,
              observables.spinSquared ?? -1,
              observables.spins ?? -1,
            ],
            [
              observables.spinCorrelation,
              observables.momentumDistribution ?? -1,
              Object.values(expectations),
            ],
          ];
          expectNear(numbersOf(found), numbersOf(alone), 1e-4);
        }
        const page = join(folder, "page.html");
        expect(run("report --out", [page, out]).status).toBe(0);
        expect(readFileSync(page, "utf8")).toContain("Spin structure factor");
      }
    },
  );
});

it.each(["spins-2.ckpt", "pairing-2.ckpt"])(
  "%s, as its first program wrote it, gives back its state",
  async (name) => {
    const path = join(scratchFolder(), name);
    copyFileSync(join("test/fixtures/formats", name), path);
    const resumed = await resume(path, { output: { observables: true } });
    const { model, sector } = resumed.input;
    const fresh = await solve({ model, sector, output: { observables: true } });
    const numbersOf = ({ energy, observables }) => [
      energy,
      observables.spinCorrelation,
      observables.interactionEnergy,
    ];
    expect(resumed.converged).toBe(true);
    expectNear(numbersOf(resumed), numbersOf(fresh), 1e-4);
    expect(resumed.history[0].energy).toBeLessThan(fresh.history[0].energy);
  },
);
