// Runs in the site basis, with and without the space group.
import { join } from "node:path";
import { expect, test } from "vitest";
import { info, resume, solve } from "../../../../src/index.ts";
import { scratchFolder } from "../../../support/command.ts";
import { study } from "../../../support/sweeps.ts";

/** The momentum basis solves the same rings with other code. */
const RING = { lattice: [7], up: 3, down: 3, U: 4 };
const TWISTED = { ...RING, twist: [0.2] };
const onSites = (model) => ({ ...model, basis: "site" });
const newPath = () => join(scratchFolder(), "run.ckpt");
const hasMomenta = ({ sectors }) => sectors.every(({ momentum }) => momentum !== null);

test.each([
  ["real", RING],
  ["complex", TWISTED],
  ["degenerate complex", { ...RING, lattice: [6], down: 2, twist: [0.2], U: 0 }],
])("a %s H has the levels of the momentum basis", async (_, model) => {
  const solver = { states: 5, countDegeneracy: true };
  const [found, known] = [await solve({ model: onSites(model), solver }), await solve({ model, solver })];
  expect(found.energies).toEqual(known.energies.map((energy) => expect.closeTo(energy, 7)));
  expect([found.degeneracy, found.converged, hasMomenta(found)]).toEqual([known.degeneracy, true, true]);
});

test("sparse storage ends on whole symmetric vectors where they fit", async () => {
  const found = await solve({ model: onSites(TWISTED), solver: { storage: "sparse" } });
  expect(found).toMatchObject({ storage: "sparse", converged: true, searched: true });
  expect(found.energy).toBeCloseTo((await solve({ model: TWISTED })).energy, 7);
});

test("otherwise a real H selects determinants, and a space of any size is described", async () => {
  const found = await solve({ model: onSites(RING), solver: { maxStored: 30, theorems: false } });
  expect(found).toMatchObject({ converged: false, errorEstimate: null, sector: { momentum: null } });
  const large = await info({ model: onSites({ lattice: [6, 6], up: 18, down: 18, U: 4 }) });
  expect([large.storage, large.obstacle, large.sectors.length]).toEqual(["sparse", null, 2]);
});

test.each([
  ["a complex H", TWISTED],
  ["a named momentum", RING],
])("%s selects the coordinates of a sector", async (_, model) => {
  const config = { model: onSites(model), sector: { momentum: [1], spinFlip: 1 } };
  const exact = await solve({ ...config, solver: { states: 2 } });
  const all = await solve({ ...config, solver: { states: 2, threshold: 1e-24 } });
  expect(all.energies).toEqual(exact.energies.map((energy) => expect.closeTo(energy, 7)));
  expect(all.leadingDeterminants[0].weight).toBeCloseTo(exact.leadingDeterminants[0].weight, 4);

  const checkpoint = newPath();
  const part = await solve({ ...config, solver: { maxStored: 60 }, output: { checkpoint } });
  expect(part).toMatchObject({ stopReason: "memory", errorEstimate: null, extrapolatedEnergy: null });
  expect(part.stored).toBeGreaterThan(50);
  expect(part.stored).toBeLessThanOrEqual(60);
  expect(part.energy).toBeGreaterThan(exact.energy + 1e-4);
  // A checkpoint holds whole amplitudes, of which a selection in a real sector may have had one part.
  const again = await resume(checkpoint);
  expect(again.history[0].energy).toBeLessThan(part.energy + 1e-7);
  expect(again.stored).toBeLessThanOrEqual(60);
  const rest = await resume(checkpoint, { solver: { maxStored: 1000 } });
  expect([rest.energy, rest.converged]).toEqual([expect.closeTo(exact.energy, 7), true]);
});

test.each([
  [{ twist: [0.1, 0] }, {}, /selected CI.*H is complex/],
  [{}, { momentum: [0, 0] }, /selected CI.*names no momentum/],
])("a sector too large to number is refused (%#)", async (twist, sector, message) => {
  const model = onSites({ lattice: [6, 6], up: 18, down: 18, U: 4, ...twist });
  await expect(solve({ model, sector })).rejects.toThrow(message);
});

test("a complex search goes on from its checkpoint, and starts another U", async () => {
  const [model, checkpoint] = [{ ...TWISTED, lattice: [8] }, newPath()];
  const cut = await solve({ model: onSites(model), solver: { maxColumns: 3e4 }, output: { checkpoint } });
  expect(cut.stopReason).toBe("max-columns");
  expect((await resume(checkpoint)).energy).toBeCloseTo((await solve({ model })).energy, 7);
  const next = { ...model, U: 4.1 };
  const warm = await solve({ model: onSites(next), solver: { start: checkpoint } });
  expect(warm.energy).toBeCloseTo((await solve({ model: next })).energy, 7);
});

test.each([{ method: "gcd-ls-ls" }, { threshold: 1e-24 }])(
  "a symmetric state starts a run on determinants with %j",
  { tags: "slow" },
  async (solver) => {
    const [model, checkpoint] = [onSites({ ...RING, down: 2 }), newPath()];
    const { energy } = await solve({ model, output: { checkpoint } });
    const found = await solve({ model, solver: { ...solver, start: checkpoint } });
    expect([found.energy, found.sector.momentum]).toEqual([expect.closeTo(energy, 6), null]);
  },
);

test("the paper's methods refuse a complex H, and a sector that is not there", async () => {
  const solver = { method: "gcd-ls-ls" };
  await expect(solve({ model: onSites(TWISTED), solver })).rejects.toThrow(/gcd-ls-ls.*complex/);
  await expect(
    solve({
      model: { lattice: [3, 3], basis: "site", up: 2, down: 1, U: 4 },
      sector: { momentum: [0, 0], irrep: "nothing" },
      solver,
    }),
  ).rejects.toThrow(/no such sector/);
});

test("a split sweep keeps its sectors when the memory changes", { tags: "slow" }, () => {
  const model = { lattice: [12], boundary: "open", up: 6, down: 6 };
  const { sweep, read } = study({
    model,
    solver: { theorems: false },
    sweep: { U: [4] },
    slurm: { split: "sectors" },
  });
  expect(sweep("--task 4 --max-columns 300").status).toBe(3);
  expect(sweep("--task 3 --max-columns 300 --memory 100MB").stderr).toContain("point-0001.sector-3");
  expect(JSON.parse(read("sweep.manifest")).usesSpaceGroup).toEqual({ "point-0001": true });
});
