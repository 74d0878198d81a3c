import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { run } from "../../support/command.ts";
import { study } from "../../support/sweeps.ts";

/** A queue that holds the first task of every array, and hides it from any filter. */
const PROGRAMS = {
  scontrol: "echo MaxArraySize = 100",
  squeue: '[ -n "$SQUEUE_PARTITION" ] || sed -n "s/^--comment=/0 /p" "$0.words" 2>/dev/null; exit 0',
  sbatch:
    'd=$(dirname "$0"); cat >/dev/null; printf "%s\\n" "$@" > "$d/squeue.words"; env > "$d/env"; echo 7',
};

test("neither variables nor a link to the folder change what is submitted", () => {
  const { folder, path, sweep } = study({
    model: { lattice: [4], up: 1, down: 1 },
    solver: { memory: "1GB", maxTime: 600 },
    slurm: { sbatch: ["-p short"] },
    sweep: { U: [4] },
  });
  for (const [name, text] of Object.entries(PROGRAMS))
    writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  symlinkSync(folder, join(folder, "link"));
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv("PATH", `${folder}:${process.env.PATH}`);
  vi.stubEnv("SQUEUE_PARTITION", "long");
  vi.stubEnv("SBATCH_ACCOUNT", "theory");
  vi.stubEnv("SLURM_MEM_PER_CPU", "4000");
  const first = run("sweep --slurm --json", [path, "--out", join(folder, "link", "out")]);
  expect([first, sweep("--slurm --json")].map(({ stdout }) => JSON.parse(stdout).jobs)).toEqual([["7"], []]);
  const [words, env] = ["squeue.words", "env"].map((name) => readFileSync(join(folder, name), "utf8"));
  expect(words).toMatch(/^--mem=1173M\n--time=0:10:00\n[\s\S]*^-p\nshort\n/m);
  expect(env).toContain("SBATCH_ACCOUNT=theory");
  expect(env).not.toContain("SLURM_MEM_PER_CPU");
});
