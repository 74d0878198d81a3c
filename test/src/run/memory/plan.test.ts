import { expect, test } from "vitest";
import { evolve, info, spectrum, thermal } from "../../../../src/index.ts";
import { mostThatFit, planMemory, RUNTIME_BYTES, WORKER_BYTES } from "../../../../src/run/memory/plan.ts";

const MB = 2 ** 20;

test("what is to spare goes in equal parts to threads, unpacking and vectors", () => {
  const demand = {
    subject: "the work",
    heldBytes: 7 * MB,
    tables: (_, unpackLength) => ({ total: 8 * unpackLength, heap: 0 }),
    unpackers: 1,
    vectors: { length: MB / 8, least: 3, most: 1000 },
    threads: { least: 1, most: 64 },
  };
  const least = RUNTIME_BYTES + 10 * MB;
  expect(planMemory(demand, least)).toMatchObject({ threads: 1, unpackLength: 0, slots: 3, obstacle: null });
  expect(planMemory(demand, least - 1).obstacle).toMatch(/the work needs at least 100 MB; allow more memory/);
  const memory = least + 3 * WORKER_BYTES;
  expect(planMemory(demand, memory)).toMatchObject({
    threads: 2,
    unpackLength: WORKER_BYTES / 8,
    slots: 23,
    bytes: memory,
  });
});

test.for([
  ["spectrum", { points: 11, momenta: [[0]] }],
  ["thermal", { temperatures: [1] }],
  ["evolve", { times: [0.1], model: { U: 1 } }],
  ["evolve", { times: [0.1], initialUp: [0, 1], initialDown: [1, 2] }],
])("%s starts with the memory that info says it needs, and with no less (%#)", async ([name, table]) => {
  const within = (memory) => ({
    model: { lattice: [4], up: 2, down: 2, U: 4 },
    solver: { memory },
    [name]: table,
  });
  const run = { spectrum, thermal, evolve }[name];
  const { tasks } = await info(within("1GB"));
  expect(Object.keys(tasks)).toEqual([name]);
  const { needed } = tasks[name].memory;
  expect((await run(within(needed))).converged).toBe(true);
  const { obstacle } = (await info(within(needed - 1))).tasks[name];
  await expect(run(within(needed - 1))).rejects.toThrow(obstacle);
});

test("info tells why a task would refuse a config that solve accepts", async () => {
  const config = {
    model: { lattice: [4], electrons: 4, U: 4 },
    sector: { spinFlip: 1 },
    thermal: { temperatures: [1] },
  };
  expect(await info(config)).toMatchObject({
    obstacle: null,
    tasks: { thermal: { memory: null, obstacle: expect.stringContaining("sums over every sector") } },
  });
});

test("the bisection ends where its least count is no whole number", () => {
  expect(mostThatFit(9.5, 1000, () => false)).toBe(9.5);
  expect(mostThatFit(9.5, 1000, (count) => count <= 10)).toBe(10);
});
