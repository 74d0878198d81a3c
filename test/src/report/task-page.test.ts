import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { reportPage } from "../../../src/report/page.ts";
import { readResult } from "../../../src/tasks/read-result.ts";
import { taskNamed } from "../../../src/tasks/registry.ts";
import { needs, run, saved, scratchFolder } from "../../support/command.ts";
import { HOSTILE } from "../../support/sweeps.ts";

const FORMATS = "test/fixtures/formats";
const pathOf = (task) => join(FORMATS, `${task}-1.json`);
const pageOf = (result) => reportPage(undefined, [[taskNamed(result.task), [{ values: {}, result }]]]);
const titlesIn = (page) => [...page.matchAll(/<svg[^>]* aria-label="([^"]*)"/g)].map(([, title]) => title);

test("in Chromium the report of the three tasks draws every figure, and fetches nothing", {
  tags: "slow",
}, async ({ skip }) => {
  const executablePath = needs("chromium", skip);
  const path = join(scratchFolder(), "report.html");
  const named = saved(readFileSync(pathOf("thermal")), HOSTILE);
  const results = [...["spectrum", "thermal", "evolve"].map(pathOf), named];
  expect(run("report", [...results, "--out", path]).status).toBe(0);

  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const [page, faults, address] = [await browser.newPage({ offline: true }), [], pathToFileURL(path).href];
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() !== address && faults.push(request.url()));
  await page.goto(address);
  const drawn = await page.$$eval("figure > svg", (all) =>
    all.flatMap((svg) => {
      const marks = svg.querySelector("[aria-label=line], [aria-label=cells], [aria-label=dot]");
      return marks?.getBoundingClientRect().width > 50 && !svg.outerHTML.includes("NaN")
        ? svg.getAttribute("aria-label")
        : "blank";
    }),
  );
  expect(drawn).not.toContain("blank");
  expect(drawn).toEqual(
    expect.arrayContaining([
      "A(k, ω) along the zone",
      "Map of A(k, ω)",
      "Density of states",
      "Specific heat",
      "Return probability",
      "Spin density by site",
    ]),
  );
  expect(await page.locator("h3").last().textContent()).toContain(HOSTILE);
  expect([await page.locator("script").count(), faults]).toEqual([0, []]);
});

test("a partial result says so in every figure, and an empty one still gives a page", async () => {
  const whole = readResult(pathOf("spectrum"));
  const partial = { ...whole, partial: true, converged: false, stopReason: "max-time" };
  expect(titlesIn(await pageOf({ ...partial, spectra: whole.spectra.slice(0, 2) })).slice(0, 3)).toEqual([
    "A(k, ω) along the zone (partial)",
    "Map of A(k, ω) (partial)",
    "Density of states, from only 2 of 6 momenta (partial)",
  ]);
  expect(await pageOf({ ...partial, spectra: [], energy: null })).toContain("PARTIAL");
});

test("a momentum may leave out a side of length 1", async () => {
  const result = JSON.parse(readFileSync(pathOf("spectrum"), "utf8"));
  result.input.model.lattice = [1, 6];
  expect(await pageOf(readResult(saved(JSON.stringify(result))))).toMatch(
    />−π\/3<.*>X \(π\)<.*"Density of states"/s,
  );
});

test("16 unlike curves of 801 points give a page below 1.5 MB", async () => {
  const whole = readResult(pathOf("spectrum"));
  const omega = Array.from({ length: 801 }, (_, i) => i / 40);
  const spectra = Array.from({ length: 16 }, (_, k) => ({
    ...whole.spectra[0],
    momentum: [k % 4, k >> 2],
    omega,
    values: omega.map((at) =>
      [1, 2, 3, 4, 5, 6].reduce((sum, n) => sum + 0.01 / ((at - 2.5 * n - k / 4) ** 2 + 0.04), 0),
    ),
  }));
  const input = { ...whole.input, model: { ...whole.input.model, lattice: [4, 4] } };
  expect((await pageOf({ ...whole, input, spectra })).length).toBeLessThan(1.5e6);
});

test.each([
  ["spectrum", (own) => own.spectra[1].values.pop(), /spectra\.1 is missing or damaged/],
  ["spectrum", (own) => own.spectra[2].momentum.push(0), /spectra\.2 is missing or damaged/],
  ["thermal", (own) => delete own.rows[0].entropyError, /rows\.0\.entropyError is missing/],
  ["evolve", (own) => delete own.input.evolve, /in its input, evolve\.times is missing/],
  ["evolve", (own) => Object.assign(own, { task: "constructor" }), /field task/],
])("a damaged result of %s is refused with the cause (%#)", (task, damage, message) => {
  const result = JSON.parse(readFileSync(pathOf(task), "utf8"));
  damage(result);
  expect(() => readResult(saved(JSON.stringify(result)))).toThrow(message);
});
