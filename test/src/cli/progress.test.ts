import { expect, test } from "vitest";
import { barText, logLine } from "../../../src/cli/progress.ts";

const progress = {
  seconds: 3,
  columnAccesses: 1000,
  energy: -19.580935,
  errorEstimate: 0.06,
  workingEnergy: -17.25,
  sectors: { done: 1, dropped: 12, left: 27 },
  remainingSeconds: 4.2,
  isUntilLimit: false,
};

test("a line and the bar show the sectors, the level in work and the time left", () => {
  expect(logLine(progress)).toMatch(
    /now -17.250000 {2}sectors 1 done, 12 dropped, 27 left {2}about 5 s left$/,
  );
  expect(barText(progress)).toBe("-19.580935±6e-2  now -17.250  1 done, 12 dropped, 27 left  ~5 s");
});

test("they say what the time is of, and show none that is not known", () => {
  expect(logLine({ ...progress, isUntilLimit: true })).toMatch(/at most 5 s left$/);
  expect(logLine({ ...progress, isScreening: true })).toMatch(/about 5 s of screening left$/);
  expect(barText({ ...progress, remainingSeconds: null })).toMatch(/27 left$/);
});

test("an energy in tiny units shows its digits", () => {
  const tiny = { ...progress, energy: -9.6712345e-14, workingEnergy: 2.5e-13, errorEstimate: 1e-17 };
  expect(logLine(tiny)).toContain("energy -9.67123e-14  error 1.0e-17  now 2.500e-13");
  expect(barText(tiny)).toContain("-9.671e-14±1e-17  now 2.50e-13");
});
