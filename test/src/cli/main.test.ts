import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, scratchFolder, start } from "../../support/command.ts";

const RING = "solve configs/ring-attractive.toml";

test("people get a table on stdout and progress on stderr", () => {
  const { status, stdout, stderr } = run("solve configs/4x4-10-electrons.toml --momentum 0,0");
  expect(status).toBe(0);
  expect(stdout).toMatch(/^energy +-19\.580937525/);
  expect(stderr).toMatch(/columns +energy -1\d\./);
});

test("flags override the file, and --json prints one object", () => {
  const { status, stdout } = run(RING, "--json --lattice 2x2 --electrons 3 --U 4 --t -1 --max-time 100");
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    energy: expect.closeTo(-6.418502928, 8),
    input: { model: { lattice: [2, 2], up: 2, down: 1, t: -1 }, solver: { tol: 1e-10, maxTime: 100 } },
  });
});

test("the trace ends at the result", () => {
  const path = join(scratchFolder(), "a trace.csv");
  const { energy, columnAccesses } = JSON.parse(run(RING, "--json --trace", [path]).stdout);
  const lines = readFileSync(path, "utf8").trimEnd().split("\n");
  expect(lines[0]).toMatch(/^columnAccesses,energy,projectedEnergy,stored,seconds/);
  expect(lines.at(-1).split(",").slice(0, 2).map(Number)).toEqual([columnAccesses, energy]);
});

test("the help names the three methods", () => {
  expect(run("--help").stdout).toMatch(/Davidson's method[\s\S]*selected CI[\s\S]*coordinate descent/);
});

test("a limit gives status 3 and the result so far", { tags: "slow" }, () => {
  for (const [flag, stopReason] of [
    ["--max-columns 5000", "max-columns"],
    ["--max-time 0.001", "max-time"],
  ]) {
    const { status, stdout } = run("solve configs/4x4-10-electrons.toml --json", flag);
    expect([status, JSON.parse(stdout)]).toMatchObject([
      3,
      { stopReason, converged: false, energy: expect.any(Number) },
    ]);
  }
});

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
])("%s prints the result so far, with status %i", { tags: "slow" }, async (signal, expected) => {
  const { child, firstProgress, ended } = start("solve configs/4x4-half-filling.toml --json");
  await firstProgress;
  child.kill(signal);
  const { status, stdout } = await ended;
  expect([status, JSON.parse(stdout).stopReason]).toEqual([expected, "interrupted"]);
});

test.each([
  ["solve missing.toml", "missing.toml: cannot be read"],
  ["solve README.md", "README.md: line"],
  [`${RING} --U 4,5`, "model.U, at character 2"],
  [`${RING} --sead 3`, "--seed"],
  ["slove", "solve"],
])("`%s` gives status 2 and one message", (words, text) => {
  const { status, stdout, stderr } = run(words);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(text);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("bad input leaves files alone", () => {
  const [config, trace] = ["run.toml", "t.csv"].map((name) => join(scratchFolder(), name));
  const text = readFileSync("configs/ring-attractive.toml", "utf8");
  for (const path of [config, trace]) writeFileSync(path, text);
  expect(run("solve", [config, "--trace", config]).status).toBe(2);
  expect(run("solve", [config, "--trace", trace], "--up 99").status).toBe(2);
  expect([config, trace].map((path) => readFileSync(path, "utf8"))).toEqual([text, text]);
});

test("info and help speak to people", { tags: "slow" }, () => {
  expect(run("info configs/4x4-6-electrons-paper.toml").stdout).toMatch(
    /19,600[\s\S]*min 100, median 102, max 112/,
  );
  expect(run("solve --help")).toMatchObject({ status: 0, stdout: expect.stringContaining("--max-columns") });
});
