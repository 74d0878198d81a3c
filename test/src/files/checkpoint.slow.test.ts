import { statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { chunksOf } from "../../../solvers/matrices/named-state.ts";
import { openCheckpoint } from "../../../src/files/checkpoint.ts";
import { writeCheckpoint } from "../../../src/files/checkpoint-writer.ts";
import { run, scratchFolder, start } from "../../support/command.ts";
import { uniformNumbers } from "../../support/dense.ts";
import { draftsIn } from "../../support/faults.ts";

test.each([
  ["dense", "--lattice 4x4 --electrons 12 --U 4 --momentum 0,0"],
  ["sparse", "--lattice 6x6 --electrons 10 --U 4 --momentum 0,0 --max-stored 400000"],
])("a %s run that is killed twenty times ends at the energy of an unbroken one", async (_, flags) => {
  const folder = scratchFolder();
  const [checkpoint, next] = [join(folder, "run.ckpt"), uniformNumbers(12345)];
  let duringWrites = 0;
  for (let kill = 0; kill < 20; kill++) {
    const words =
      kill === 0
        ? ["solve", flags, "--checkpoint-interval 0.1", ["--checkpoint", checkpoint]]
        : ["resume", [checkpoint]];
    const earlier = draftsIn(folder);
    const isWriting = () =>
      draftsIn(folder).some(
        (name) => !earlier.includes(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.size,
      );
    const { child, ended } = start(...words);
    await sleep(1200 + 500 * next());
    while (kill % 2 === 1 && child.exitCode === null && !isWriting()) await sleep(0);
    child.kill("SIGKILL");
    expect([null, 0, 3]).toContain((await ended).status);
    duringWrites += +isWriting();
  }
  const [broken, unbroken] = [
    run("resume --json --checkpoint-interval 300", [checkpoint]),
    run("solve --json", flags),
  ].map(({ stdout }) => JSON.parse(stdout));
  expect(duringWrites).toBeGreaterThan(2);
  expect(broken).toMatchObject({
    energy: expect.closeTo(unbroken.energy, 8),
    stopReason: unbroken.stopReason,
  });
});

test("a checkpoint over 2 GiB is written and read", () => {
  const [path, count, none] = [join(scratchFolder(), "large.ckpt"), 1.4e8, new Uint32Array(0)];
  const chunks = () => chunksOf(count, [(from, out) => out.fill(from)], (from, { rows }) => rows.fill(from));
  const open = () => ({ count, levels: 1, rowNames: none, columnNames: none, chunks });
  writeCheckpoint(path, { program: "test" }, [
    { labels: {}, dropped: false, record: null, course: null, open },
  ]);
  expect(statSync(path).size).toBeGreaterThan(2 ** 31);
  const checkpoint = openCheckpoint(path);
  let read = 0;
  for (const { rows, amplitudes } of checkpoint.sectors[0].state.chunks()) {
    expect([rows.at(-1), amplitudes[0].at(-1)]).toEqual([read, read]);
    read += rows.length;
  }
  checkpoint.close();
  expect(read).toBe(count);
});
