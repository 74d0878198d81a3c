import { expect, test } from "vitest";
import { thinned } from "../../../src/figures/thin.ts";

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
