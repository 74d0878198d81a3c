import { expect, test } from "vitest";
import { drawnPoints, MAX_DRAWN, thinned } from "../../../src/figures/thin.ts";

test("a thinned curve keeps a narrow peak, and stays within the tolerance with few points", () => {
  const x = Array.from({ length: 2001 }, (_, i) => i / 100);
  const y = x.map((at) => 1 / (1 + ((at - 7.03) / 0.02) ** 2));
  const kept = thinned(x, y, 1e-3);
  const errors = x.map((at, i) => {
    const next = Math.max(
      1,
      kept.findIndex((own) => own >= i),
    );
    const [a, b] = [kept[next - 1], kept[next]];
    return Math.abs(y[a] + ((y[b] - y[a]) * (at - x[a])) / (x[b] - x[a]) - y[i]);
  });
  expect(Math.max(...errors)).toBeLessThanOrEqual(1e-3);
  expect(kept.length).toBeLessThan(60);
});

test("of very many points, those drawn have each curve's narrow peak and the points that lie far apart", () => {
  const x = [...Array.from({ length: 50_000 }, (_, i) => i), 60_000, 70_000, 80_000];
  const peakAt = (at, height) => (i) => (i === at ? height : 0);
  expect(drawnPoints(x, [peakAt(1234, 1), peakAt(1237, -1e-3)])).toEqual(
    expect.arrayContaining([0, 1234, 1237, 50_000, 50_001, 50_002]),
  );
  const restless = [1, 2, 3, 4, 5].map((k) => (i) => Math.sin(k * i * i));
  expect(drawnPoints(x.slice(0, -3), restless).length).toBeLessThanOrEqual(MAX_DRAWN);
  expect(drawnPoints(x.slice(0, MAX_DRAWN), restless)).toHaveLength(MAX_DRAWN);
});
