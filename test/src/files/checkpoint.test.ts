import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { resume, solve } from "../../../src/index.ts";
import { run, saved, scratchFolder, start } from "../../support/command.ts";
import { fullDiskFor } from "../../support/faults.ts";

const model = { lattice: [10], up: 3, down: 3, U: 4 };
const newPath = () => join(scratchFolder(), "run.ckpt");

test.each([
  ["a dense search", {}, {}],
  ["a sparse search", { storage: "sparse" }, {}],
  ["a dense search, on sparse storage,", {}, { storage: "sparse" }],
  [
    "a sparse search, on dense storage,",
    { storage: "sparse" },
    { storage: "dense", threads: 1, memory: "1GB" },
  ],
  ["a method of the paper", { method: "gcd-grad-ls" }, {}],
])(
  "%s goes on from its checkpoint to the energy of an unbroken run",
  { tags: "slow" },
  async (_, given, changes) => {
    const solver = { ...given, theorems: false };
    const [checkpoint, unbroken] = [newPath(), await solve({ model, solver })];
    const first = await solve({
      model,
      solver: { ...solver, maxColumns: unbroken.columnAccesses / 2 },
      output: { checkpoint },
    });
    const second = await resume(checkpoint, { solver: changes });
    expect([first.stopReason, second.stopReason]).toEqual(["max-columns", "tolerance"]);
    expect(second.energy).toBeCloseTo(unbroken.energy, 7);
    if (!changes.storage) expect(second.columnAccesses).toBeLessThan(1.3 * unbroken.columnAccesses);
  },
);

test.each(["dense", "sparse"])(
  "levels that a limit cut short on %s storage converge after resuming",
  async (storage) => {
    const config = {
      model: { lattice: [8], up: 3, down: 2, U: 4, basis: "site" },
      solver: { states: 3, storage },
    };
    const [checkpoint, { energies, columnAccesses }] = [newPath(), await solve(config)];
    await solve({
      ...config,
      solver: { ...config.solver, maxColumns: 0.8 * columnAccesses },
      output: { checkpoint },
    });
    expect((await resume(checkpoint)).energies).toEqual(energies.map((energy) => expect.closeTo(energy, 8)));
  },
);

test("a compressed run goes on with a larger budget, and with a smaller one", { tags: "slow" }, async () => {
  const checkpoint = newPath();
  const small = await solve({ model, solver: { maxStored: 90, theorems: false }, output: { checkpoint } });
  const [larger, smaller] = [
    await resume(checkpoint, { solver: { maxStored: 200 } }),
    await resume(checkpoint, { solver: { maxStored: 40 } }),
  ];
  expect([larger.energy < small.energy, small.energy < smaller.energy, smaller.stored <= 40]).toEqual([
    true,
    true,
    true,
  ]);
});

test("another U's state is a good start", { tags: "slow" }, async () => {
  const [checkpoint, sector] = [newPath(), { momentum: [0, 0], irrep: "A1", spinFlip: 1 }];
  const config = { model: { lattice: [4, 4], up: 5, down: 5, U: 8 }, sector };
  await solve({ ...config, model: { ...config.model, U: 7.9 }, output: { checkpoint } });
  const [cold, warm] = [await solve(config), await solve({ ...config, solver: { start: checkpoint } })];
  expect(warm.energy).toBeCloseTo(cold.energy, 8);
  expect(warm.columnAccesses).toBeLessThan(cold.columnAccesses);
});

test("SIGTERM saves the run, and the command resumes it", async () => {
  const checkpoint = newPath();
  const { child, firstProgress, ended } = start("solve configs/4x4-10-electrons.toml --json", [
    "--checkpoint",
    checkpoint,
  ]);
  await firstProgress;
  child.kill("SIGTERM");
  expect((await ended).status).toBe(143);
  expect(JSON.parse(run("resume --json", [checkpoint]).stdout)).toMatchObject({
    energy: expect.closeTo(-19.580937525419, 8),
    searched: true,
  });
});

test.each(["dense", "sparse"].flatMap((storage) => [true, false].map((theorems) => [storage, theorems])))(
  "the %s checkpoint of format 1 opens with theorems %s, and its vectors count",
  async (storage, theorems) => {
    const checkpoint = newPath();
    copyFileSync(`test/fixtures/formats/${storage}-1.ckpt`, checkpoint);
    const { history, energy, converged } = await resume(checkpoint, { solver: { theorems } });
    const exact = await solve({ model: { lattice: [8], up: 3, down: 3, U: 4 } });
    expect([energy, converged]).toEqual([expect.closeTo(exact.energy, 8), true]);
    expect(history[0].energy).toBeLessThan(exact.energy + 0.01);
  },
);

test("a damaged or newer checkpoint is refused with the cause, and stays untouched", async () => {
  const good = readFileSync("test/fixtures/formats/dense-1.ckpt");
  const changed = (at, change) => Buffer.from(good).fill(good[at] ^ change, at, at + 1);
  const expectRefused = async (bytes, message) => {
    const path = saved(bytes);
    await expect(resume(path)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(message),
    });
    expect(readFileSync(path).equals(bytes)).toBe(true);
  };
  await expectRefused(changed(good.indexOf("\n") + 1, 2), /version 3, newer/);
  await fc.assert(
    fc.property(fc.nat(good.length - 1), fc.integer({ min: 1, max: 255 }), async (at, change) => {
      await expectRefused(good.subarray(0, at), /truncated/);
      await expectRefused(changed(at, change), /corrupted|truncated|newer/);
    }),
  );
});

test("a mismatched checkpoint is refused, and stays untouched", async () => {
  const bytes = readFileSync("test/fixtures/formats/dense-1.ckpt");
  const path = saved(bytes);
  await expect(resume(path, { model: { U: 5 } })).rejects.toThrow(/mismatched.*Hamiltonian/);
  await expect(solve({ model, solver: { start: path } })).rejects.toThrow(/mismatched.*3\+3 electrons/);
  expect(readFileSync(path).equals(bytes)).toBe(true);
});

test("a path that cannot be written, or that holds another file, is refused before the run", async () => {
  const onProgress = () => expect.unreachable();
  await expect(
    solve({ model, output: { checkpoint: join(newPath(), "deeper") } }, { onProgress }),
  ).rejects.toThrow(/output\.checkpoint.*cannot be written/);
  await expect(solve({ model, output: { checkpoint: saved("notes") } }, { onProgress })).rejects.toThrow(
    /not a checkpoint/,
  );
});

test("a failed write keeps the previous checkpoint and the result", async () => {
  const [checkpoint, bytes] = [newPath(), readFileSync("test/fixtures/formats/dense-1.ckpt")];
  writeFileSync(checkpoint, bytes);
  const onProgress = fullDiskFor(checkpoint);
  expect(await solve({ model, output: { checkpoint } }, { onProgress })).toMatchObject({
    energy: expect.closeTo((await solve({ model })).energy, 8),
    warnings: [expect.stringContaining("could not be written")],
  });
  expect(readFileSync(checkpoint).equals(bytes)).toBe(true);
});
