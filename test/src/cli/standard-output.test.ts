import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, saved, scratchFolder } from "../../support/command.ts";

const MODEL = "--lattice 2 --electrons 2 --U 4";
const LONG = `spectrum ${MODEL} --points 5000 --json --quiet`;
const STUDY = "[model]\nlattice = [2]\nelectrons = 2\n[sweep]\nU = [1]\n";

/** In the script, `fci` is the command and $STUDY a sweep's config. */
function shell(script) {
  const cwd = scratchFolder();
  const env = { ...process.env, NODE: process.execPath, COMMAND, STUDY: saved(STUDY, "study.toml") };
  const words = ["-o", "pipefail", "-c", `fci() { "$NODE" "$COMMAND" "$@"; }; ${script}`];
  return { cwd, ...spawnSync("bash", words, { cwd, env, encoding: "utf8" }) };
}

test("a result that a limit on files cuts short is a failure", () => {
  const { status, stderr } = shell(`ulimit -f 8; fci ${LONG} > cut.json`);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^error: standard output cannot be written.*\n$/),
  ]);
});

test("a reader that leaves early is no failure, and a slow one gets all", { tags: "slow" }, () => {
  expect(shell(`fci ${LONG} | head -c 1`)).toMatchObject({ status: 0, stdout: "{", stderr: "" });
  expect(JSON.parse(shell(`fci ${LONG} | (sleep 0.5; cat)`).stdout).spectra[1].values).toHaveLength(5000);
});

const withFullDisk = test.skipIf(!existsSync("/dev/full"));

withFullDisk("a full disk under the result and the log does not lose the table", () => {
  const { status, cwd } = shell(`fci evolve ${MODEL} --times 0,1 --out rows.csv > /dev/full 2>&1`);
  expect(status).toBe(2);
  expect(readFileSync(join(cwd, "rows.csv"), "utf8")).toMatch(/^time,.*\n0,.*\n1,.*\n$/);
});

withFullDisk.for([
  `solve ${MODEL}`,
  `solve ${MODEL} --json`,
  `thermal ${MODEL} --temperatures 1`,
  `info ${MODEL}`,
  `export ${MODEL} --out h.fcidump`,
  'sweep "$STUDY" --out study',
  'sweep "$STUDY" --out study --dry-run',
  `report "${resolve("test/fixtures/formats/thermal-1.json")}" --out page.html`,
  "reproduce",
  "solve --help",
  "--version",
])("%s fails on a full disk, and says so", { tags: "slow" }, (words) => {
  const { status, stderr } = shell(`fci ${words} > /dev/full`);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/standard output .*the disk is full.*\n$/)]);
});
