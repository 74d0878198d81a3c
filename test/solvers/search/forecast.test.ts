import { expect, test, vi } from "vitest";
import { Monitor } from "../../../solvers/runtime/monitor.ts";
import { solve } from "../../../src/index.ts";

const model = { lattice: [4, 3], up: 3, down: 3, U: 2 };

/** On a clock that counts columns, so that seconds are columns. */
async function watched(config) {
  const clock = vi.spyOn(Monitor.prototype, "seconds", "get").mockImplementation(function () {
    return this.columnAccesses;
  });
  const seen = [];
  const result = await solve(config, { onProgress: (progress) => seen.push(progress) });
  clock.mockRestore();
  return { seen, result };
}

test("a search counts its sectors, shows a moving energy, and foresees its columns", async () => {
  const { seen, result } = await watched({ model });
  const dropped = result.sectors.filter((sector) => sector.dropped).length;
  const { length } = result.sectors;
  expect(seen[0]).toMatchObject({ sectors: { done: 0, dropped: 0, left: length }, remainingSeconds: null });
  expect(seen.at(-1)).toMatchObject({ sectors: { done: length - dropped, dropped, left: 0 }, fraction: 1 });
  const distinct = (key) => new Set(seen.map((progress) => progress[key])).size;
  expect(distinct("workingEnergy")).toBeGreaterThan(2 * distinct("energy"));
  const ends = seen
    .filter(({ remainingSeconds }) => remainingSeconds !== null)
    .map(({ seconds, remainingSeconds }) => (seconds + remainingSeconds) / result.columnAccesses);
  expect(ends.length).toBeGreaterThan(seen.length / 3);
  expect(Math.min(...ends)).toBeGreaterThan(0.5);
  expect(Math.max(...ends)).toBeLessThan(1.5);
});

test("selected CI counts its sectors, and tells no time", async () => {
  const { seen, result } = await watched({ model, sector: { momentum: [0, 0] }, solver: { maxStored: 200 } });
  const totals = seen.map(({ sectors: { done, dropped, left } }) => done + dropped + left);
  expect(new Set(totals)).toEqual(new Set([result.sectors.length]));
  expect(new Set(seen.slice(0, -1).map(({ remainingSeconds }) => remainingSeconds))).toEqual(new Set([null]));
});
