import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, saved, scratchFolder } from "../../support/command.ts";

const DIMER = "--bonds [[0,1]] --electrons 2 --U 3 --quiet";

test("spectrum prints the dimer's gap and peaks, and writes its curves", () => {
  const out = join(scratchFolder(), "curves.csv");
  const { status, stdout } = run("spectrum", DIMER, "--omega -10,10 --points 3 --out", [out]);
  // E(2) = (U - √(U² + 16)) / 2 = -1, E(1) = ∓1 and E(3) = U ∓ 1.
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/gap +3\.0000, between the poles at 0\.0000 and 3\.0000/),
  ]);
  expect(stdout).toMatch(/\n0 +1\.000000 .* 0\.0000 \(0\.4500\) +3\.0000 \(0\.4500\)/);
  expect(readFileSync(out, "utf8")).toMatch(/^site,omega,value\n0,-10,.*\n0,0,.*\n0,10,.*\n1,-10,/);
});

test("solve notes the table of a task, and info passes over it", { tags: "slow" }, () => {
  const config = saved("[thermal]\ntemperatures = [1]\n");
  expect(run("solve", DIMER, [config])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("[thermal] was not used"),
  });
  expect(run("info --bonds [[0,1]] --electrons 2 --U 3", [config]).status).toBe(0);
});

test("a limit gives status 3, and resume the rest with its table", { tags: "slow" }, () => {
  const [checkpoint, out] = ["run.ckpt", "rows.csv"].map((name) => join(scratchFolder(), name));
  const quench = "evolve --lattice 6 --electrons 6 --U 1 --model U=8 --times 0,1,2 --quiet";
  expect(run(quench, "--max-columns 1", ["--checkpoint", checkpoint, "--out", out])).toMatchObject({
    status: 3,
    stdout: expect.stringContaining("PARTIAL"),
  });
  expect(existsSync(out)).toBe(false);
  expect(run("resume", [checkpoint, "--out", checkpoint]).status).toBe(2);
  expect(run("resume", [checkpoint, "--out", out]).status).toBe(0);
  expect(readFileSync(out, "utf8").trim().split("\n")).toHaveLength(4);
});
