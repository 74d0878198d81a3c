import { expect, test } from "vitest";
import { History } from "../../../../src/tasks/solve/history.ts";

const pointAt = (n) => ({
  columnAccesses: n,
  seconds: n / 1e6,
  energy: 1 / n,
  projectedEnergy: null,
  stored: 3 * n,
  storedX: n,
});

test("a long history leaves no wide gap on a linear or a logarithmic axis", () => {
  const [history, end] = [new History(), 1e7];
  for (let n = 1; n < end; n += Math.min(1000, Math.ceil(n / 10)))
    history.add({ ...pointAt(n), fraction: 1 });
  const points = history.endingAt(pointAt(end));
  const accesses = points.map(({ columnAccesses }) => columnAccesses);
  const widestGap = (place) => Math.max(...accesses.slice(1).map((n, i) => place(n) - place(accesses[i])));
  expect(points).toEqual(accesses.map(pointAt));
  expect([accesses[0], accesses.at(-1), accesses.length]).toEqual([1, end, 200]);
  expect(widestGap((n) => n / end)).toBeLessThan(0.03);
  expect(widestGap((n) => Math.log1p(n) / Math.log(end))).toBeLessThan(0.03);
});
