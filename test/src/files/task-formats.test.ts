// Every fixture here was written by the first program of its format, and is never made anew.

import { copyFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { resume } from "../../../src/index.ts";
import { readResult } from "../../../src/tasks/read-result.ts";
import { taskNamed } from "../../../src/tasks/registry.ts";
import { scratchFolder } from "../../support/command.ts";
import { likeRows, study } from "../../support/sweeps.ts";

const FORMATS = "test/fixtures/formats";

test.each(["spectrum", "thermal", "evolve"])(
  "a half-done checkpoint of %s goes on to the stored result",
  async (task) => {
    const path = join(scratchFolder(), "run.ckpt");
    copyFileSync(join(FORMATS, `${task}-2.ckpt`), path);
    await expect(resume(path, { model: { U: 1.5 } })).rejects.toThrow(/mismatched.*\[model\]/);
    const [resumed, stored] = [await resume(path), readResult(join(FORMATS, `${task}-1.json`))];
    expect(resumed).toMatchObject({ task, converged: true, partial: false });
    expect([...taskNamed(task).rows(resumed)]).toEqual(likeRows([...taskNamed(task).rows(stored)]));
  },
);

test("a half-done sweep over the three tasks is finished, and keeps what it had", () => {
  const folder = join(FORMATS, "sweep-tasks-2");
  const { sweep, out, read } = study(JSON.parse(readFileSync(join(folder, "sweep.manifest"), "utf8")).config);
  cpSync(folder, out, { recursive: true });
  const before = read("point-0001.spectrum.json");
  const { status, stdout } = sweep("--json");
  const { rows, spectrum, thermal, evolve } = JSON.parse(stdout);
  expect([status, rows.map(({ U, task, converged }) => `${U} ${task} ${converged}`)]).toEqual([
    0,
    [2, 6].flatMap((U) => ["spectrum", "thermal", "evolve"].map((task) => `${U} ${task} true`)),
  ]);
  expect([spectrum, thermal, evolve].map(({ length }) => length)).toEqual([2 * 4 * 11, 4, 4]);
  expect(read("thermal.csv")).toMatch(/^U,temperature,.*\n2,0\.5,/);
  expect(read("point-0001.spectrum.json")).toBe(before);
  expect(readdirSync(out).filter((name) => name.endsWith(".ckpt"))).toEqual([]);
});
