import { expect, test } from "vitest";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { withTeam } from "../../../solvers/runtime/team.ts";

async function jobOf(body) {
  const url = new URL(
    `data:text/javascript,export const job = { prepare: (counts, thread) => (order, task) => { ${body} } }`,
  );
  return {
    url,
    prepare: (counts) => (order, task) =>
      new Function("counts", "thread", "order", "task", body)(counts, 0, order, task),
  };
}

test("every task is done exactly once, whoever takes it", async () => {
  const counts = sharedArray(Int32Array, 500);
  await withTeam(3, async (team) => {
    const loadedJob = team.load(await jobOf("Atomics.add(counts, task, order)"), counts);
    let rounds = 0;
    for (; team.tasksShared < 1000; rounds++) await loadedJob.run(2, 500);
    expect(new Set(counts)).toEqual(new Set([2 * rounds]));
  });
});

test("an error on a worker reaches the caller", async () => {
  const work = withTeam(2, async (team) => {
    const loadedJob = team.load(await jobOf("if (thread > 0) throw new Error('broken task')"), null);
    for (;;) await loadedJob.run(0, 500);
  });
  await expect(work).rejects.toThrow("broken task");
});

test("an abandoned order says so", async () => {
  const counts = sharedArray(Int32Array, 1);
  const job = await jobOf("counts[0]++");
  expect(await withTeam(1, (team) => team.load(job, counts).run(0, 10, () => counts[0] >= 3))).toBe(false);
  expect(counts[0]).toBe(3);
});

test("a job that has scratch for two threads is seen by no third", async () => {
  const counts = sharedArray(Int32Array, 3);
  await withTeam(3, async (team) => {
    const job = await jobOf("Atomics.add(counts, thread, 1)");
    const [wide, narrow] = [team.load(job, counts), team.load(job, counts, 2)];
    while (counts[2] === 0) await wide.run(0, 500);
    counts.fill(0);
    while (counts[1] < 5000) await narrow.run(0, 500);
  });
  expect(counts[2]).toBe(0);
});

test("garbage is collected only where the next step needs its room", () =>
  withTeam(1, async (team) => {
    team.keepsGarbageBelow = 2 ** 40;
    await team.collect(0, 2 ** 30);
    expect(team.times.collections).toBe(0);
    await team.collect(0, 2 ** 40);
    expect(team.times.collections).toBe(1);
  }));

test("an order of one task counts as serial", () =>
  withTeam(1, async (team) => {
    const loadedJob = team.load(await jobOf(""), null);
    await loadedJob.run(0, 1);
    expect(team.times.sharedSeconds).toBe(0);
    await loadedJob.run(0, 2);
    expect(team.times.sharedSeconds).toBeGreaterThan(0);
  }));
