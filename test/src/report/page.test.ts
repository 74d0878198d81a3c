import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { needs, run, saved, scratchFolder } from "../../support/command.ts";
import { HOSTILE, study } from "../../support/sweeps.ts";

const RESULT = "test/fixtures/formats/sweep-1/point-0002.json";
const titlesIn = (path) =>
  [...readFileSync(path, "utf8").matchAll(/<svg[^>]* aria-label="([^"]*)"/g)].map(([, title]) => title);

test("in Chromium a report draws every figure, fetches nothing, and saves its files", async ({ skip }) => {
  const executablePath = needs("chromium", skip);
  const { sweep, folder, out } = study({
    model: { lattice: [4, 3], up: 2, down: 2 },
    solver: { states: 4 },
    output: { observables: true },
    sweep: { U: [2, 6] },
  });
  const compressed = saved(
    run("solve --json --lattice 10 --up 3 --down 3 --U 4 --momentum 0 --max-stored 200 --observables").stdout,
    HOSTILE,
  );
  const path = join(folder, "report.html");
  sweep();
  expect(run("report", [out, compressed, "--out", path, "--title", HOSTILE]).status).toBe(0);

  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const [page, faults, address] = [await browser.newPage({ offline: true }), [], pathToFileURL(path).href];
  page.on("console", (message) => faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error));
  page.on("request", (request) => request.url() !== address && faults.push(request.url()));
  await page.goto(address);
  expect([await page.title(), await page.textContent("h1"), await page.locator("script").count()]).toEqual([
    HOSTILE,
    HOSTILE,
    0,
  ]);
  const figures = await page.$$eval("figure > svg", (all) =>
    all.map((svg) => ({
      title: svg.getAttribute("aria-label"),
      isDrawn:
        svg.getBoundingClientRect().width > 200 &&
        svg.querySelector("[aria-label=dot] > *, [aria-label=tick] > *") !== null &&
        !svg.outerHTML.includes("NaN"),
    })),
  );
  expect(figures.filter(({ isDrawn }) => !isDrawn)).toEqual([]);
  expect(figures.map(({ title }) => title)).toEqual(
    expect.arrayContaining([
      "Energy",
      "Double occupancy",
      "Cluster of 12 sites",
      "Convergence",
      "Levels by sector",
      "Extrapolation",
      "Error against column accesses",
      "Error against stored entries of x",
      "Sorted weights of the coordinates",
      "Momentum distribution n(k)",
      "Spin structure factor",
    ]),
  );
  const download = async (name) => {
    const [file] = await Promise.all([page.waitForEvent("download"), page.click(`a[download="${name}"]`)]);
    return readFileSync(await file.path(), "utf8");
  };
  expect(await download("summary.csv")).toContain(`"'${HOSTILE.replaceAll('"', '""')}"`);
  expect((await download("point-1-momentumDistribution.csv")).trim().split("\n")).toHaveLength(13);
  const rootOf = (text) =>
    new DOMParser().parseFromString(text, "image/svg+xml").querySelector("parsererror")?.textContent ??
    "well formed";
  expect(await page.evaluate(rootOf, await download("point-1-levels.svg"))).toBe("well formed");
  expect(faults).toEqual([]);
});

test("solve and sweep take --report, and a result of format 1 opens", { tags: "slow" }, () => {
  const path = join(scratchFolder(), "a page.html");
  run("solve --fcidump test/fixtures/psi4/water.fcidump --observables", ["--report", path]);
  expect(titlesIn(path)).toContain("Natural occupations");
  study({
    model: { lattice: [2, 2, 2], U: 4 },
    output: { observables: true },
    sweep: { electrons: [1, 2, 3] },
  }).sweep(["--report", path]);
  expect(titlesIn(path)).toEqual(
    expect.arrayContaining(["Charge gap", "Spin structure factor at qz/π = 1.00"]),
  );
  expect(run("report", [RESULT, "--out", path]).status).toBe(0);
  expect(readFileSync(path, "utf8")).toMatch(/hubbard-fci 0\.1\.0[\s\S]*U = 4/);
});

test.each([
  [(text) => text.slice(0, 99), /cut short/],
  [(text) => text.replace('"format":1', '"format":2'), /version 2, newer/],
  [
    (text) => text.replace('"history":[', '"sortedWeights":[{}],"history":['),
    /sortedWeights\.0\.rank is missing/,
  ],
  [(text) => text.replace('"history":[', '"history":[3,'), /history\.0 is missing or damaged/],
])("a bad result is refused with the cause (%#)", (damage, message) => {
  const path = saved(damage(readFileSync(RESULT, "utf8")));
  expect(run("report", [path, "--out", `${path}.html`])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("a report does not replace its result", () => {
  const path = saved(readFileSync(RESULT));
  expect([run("report", [path, "--out", path]).status, readFileSync(path, "utf8")]).toEqual([
    2,
    readFileSync(RESULT, "utf8"),
  ]);
});
