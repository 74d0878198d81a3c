import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { evolve, spectrum, thermal } from "../../../../src/index.ts";
import { COMMAND, PEAK_KILOBYTES, saved, scratchFolder } from "../../../support/command.ts";

const model = { lattice: [6], electrons: 6, U: 4 };
const steps = (count, step) => Array.from({ length: count }, (_, i) => (i + 1) * step);

test.for([
  ["evolve", { times: steps(50_000, 1e-4) }, /The 50000 times take/],
  ["thermal", { temperatures: steps(5000, 1e-3) }, /The 5000 temperatures take/],
  ["spectrum", { points: 100_000 }, /The points of the curves take/],
])("a result of %s that would not fit is refused before any work", async ([task, table, message]) => {
  const onProgress = () => expect.unreachable();
  const config = { model, solver: { memory: "130MB" }, [task]: table };
  await expect({ evolve, spectrum, thermal }[task](config, { onProgress })).rejects.toThrow(message);
});

const PRINT_PEAK = `data:text/javascript,process.on("exit", () => console.error(${PEAK_KILOBYTES}))`;
const WIDE = {
  model: { lattice: [60], up: 1, down: 0, U: 0 },
  evolve: { initialUp: [0], times: steps(3000, 0.1) },
};

test.for([
  ["spectrum", { model, spectrum: { points: 100_000 } }, 600_000, ["--json"]],
  ["evolve", { model, evolve: { model: { U: 1 }, times: steps(20_000, 1e-3) } }, 20_000, []],
  ["evolve", WIDE, 3000, ["--json"]],
  ["thermal", { model, thermal: { temperatures: steps(3000, 1e-3) } }, 3000, []],
])(
  "%s and all its outputs stay within the least memory that it accepts (%#)",
  { tags: "slow" },
  ([task, config, rows, flags]) => {
    const [cwd, path] = [scratchFolder(), saved(JSON.stringify(config), "run.json")];
    const words = [
      "--import",
      PRINT_PEAK,
      COMMAND,
      task,
      path,
      "--out",
      "t.csv",
      "--report",
      "r.html",
      ...flags,
    ];
    const within = (megabytes) =>
      spawnSync(process.execPath, [...words, "--quiet", "--memory", `${megabytes}MB`], {
        cwd,
        encoding: "utf8",
        maxBuffer: 2 ** 28,
      });
    const least = Number(/at least (\d+) MB/.exec(within(100).stderr)[1]);
    const { status, stderr } = within(least);
    expect(status).toBe(0);
    expect(Number(/(\d+)\n$/.exec(stderr)[1]) / 1024).toBeLessThan(least);
    expect(readFileSync(join(cwd, "t.csv"), "utf8").split("\n")).toHaveLength(rows + 2);
    expect(readFileSync(join(cwd, "r.html"), "utf8")).toContain("only the points that can be told apart");
  },
);
