import { expect, onTestFinished, test, vi } from "vitest";
import { checkConfig } from "../../../src/config/check.ts";
import { sbatchOptions, wordsOf } from "../../../src/slurm/job-script.ts";
import { timeLimitOf } from "../../../src/slurm/time-limit.ts";

test.each([
  [["--time=24:00:00"], 1440],
  [["--time 90"], 90],
  [["-t 10:30"], 11],
  [["-t1:02:03"], 63],
  [["-Ht7"], 7],
  [["-vt 2-3"], 3060],
  [["--time=0-1:30"], 90],
  [["--time=1-0:0:1"], 1441],
  [["--time=0"], Infinity],
  [["--time=UNLIMITED"], Infinity],
  [["-t -1"], Infinity],
  [["--time=5", "-t 8"], 8],
  [["--time-min=4", "--time=60"], 4],
  [["--time-m 12"], 12],
  [["--tmp=10", "-Jt10", "--threads-per-core=1"], null],
])("sbatch reads %j as %d minutes", (options, minutes) => {
  expect(timeLimitOf(options.flatMap(wordsOf), {})).toBe(minutes);
});

test.each([
  [["--time=24:00:00"], undefined, undefined, 300],
  [["--time=24:00:00"], 60, undefined, 300],
  [["-t 4"], 5400, undefined, 60],
  [[], 120, "1-0", 30],
  [[], undefined, "1-0", 300],
  [[], undefined, undefined, 60],
])(
  "with %j, maxTime %s and SBATCH_TIMELIMIT %s the signal is %d s ahead",
  (sbatch, maxTime, variable, seconds) => {
    onTestFinished(() => vi.unstubAllEnvs());
    vi.stubEnv("SBATCH_TIMELIMIT", variable);
    const config = { solver: { maxTime }, slurm: { sbatch } };
    expect(sbatchOptions({ config, folder: "/out", tag: "tag", indices: [0] })).toContain(
      `--signal=B:USR1@${seconds}`,
    );
  },
);

test("a config takes a time that is joined to -t", () => {
  expect(checkConfig({ slurm: { sbatch: ["-t1:02:03"] } }).slurm.sbatch).toEqual(["-t1:02:03"]);
});
