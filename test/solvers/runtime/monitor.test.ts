import { expect, test, vi } from "vitest";
import { Monitor, SCREENING_FRACTION } from "../../../solvers/runtime/monitor.ts";

const SNAPSHOT = { energy: -1, projectedEnergy: null, errorEstimate: null, stored: 1 };

/** Reports to a monitor whose clock is set by hand, and gives what its caller is told. */
function reporter(limits = {}) {
  const onProgress = vi.fn();
  const monitor = new Monitor({ ...limits, onProgress });
  return ({ seconds, columns = 0, fraction = 0, toGo = undefined, ...rest }) => {
    Object.defineProperty(monitor, "seconds", { value: seconds, configurable: true });
    monitor.columnAccesses = columns;
    monitor.report({ ...SNAPSHOT, ...rest }, fraction, toGo);
    return onProgress.mock.lastCall[0];
  };
}

test("the time left goes by the recent pace, without the set-up or the columns of an earlier run", () => {
  const report = reporter();
  expect(report({ seconds: 50, columns: 9000 }).remainingSeconds).toBeNull();
  expect(report({ seconds: 80, columns: 9100, fraction: 0.1 }).remainingSeconds).toBeNull();
  expect(report({ seconds: 83, columns: 9400, fraction: 0.4 }).remainingSeconds).toBeCloseTo(6);
  expect(report({ seconds: 84, columns: 9500, fraction: 0.5, toGo: 200 }).remainingSeconds).toBeCloseTo(2);
  expect(report({ seconds: 85, columns: 9600, fraction: 0.6, toGo: null }).remainingSeconds).toBeNull();
});

test("the search goes on from where screening left the bar, at a pace of its own", () => {
  const report = reporter();
  const screen = (seconds, share) =>
    report({ seconds, fraction: SCREENING_FRACTION * share, isScreening: true });
  expect([screen(1, 0), screen(2, 0.1)].map(({ remainingSeconds }) => remainingSeconds)).toEqual([
    null,
    null,
  ]);
  expect(screen(10, 0.9).remainingSeconds).toBeCloseTo(1);
  const { fraction } = screen(11, 1);
  expect(report({ seconds: 11, columns: 1e6 })).toMatchObject({ fraction, remainingSeconds: null });
  expect(report({ seconds: 12, columns: 1e6 + 10, fraction: 0.5 })).toMatchObject({
    fraction: expect.closeTo((1 + fraction) / 2),
    remainingSeconds: expect.closeTo(1),
  });
});

test("a limit is told as a limit", () => {
  const report = reporter({ maxTime: 100, maxColumns: 1000 });
  expect(report({ seconds: 1 })).toMatchObject({ remainingSeconds: 99, isUntilLimit: true });
  expect(report({ seconds: 2, columns: 100 })).toMatchObject({ remainingSeconds: 9, isUntilLimit: true });
  expect(report({ seconds: 3, columns: 200, toGo: 100 })).toMatchObject({
    remainingSeconds: 1,
    isUntilLimit: false,
  });
});
