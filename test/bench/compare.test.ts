import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compare, unitFor } from "../../bench/compare.ts";
import { saved, scratchFolder } from "../support/command.ts";

const ROW = { name: "row", flags: "--U 4", energy: -1, maxError: 1e-8 };

/** Two builds that log each `solve`. The other one refuses a flag, and takes the given storage. */
function builds(refused, storage = "dense") {
  const log = saved("");
  const build = (name, refused) =>
    saved(
      `const [task, ...flags] = process.argv.slice(2);
      if (flags.includes("${refused}")) process.exit(2);
      if (task === "solve") require("fs").appendFileSync(${JSON.stringify(log)}, "${name} " + flags.join(" ") + "\\n");
      console.log(JSON.stringify({ energy: -1, storage: "${storage}", obstacle: null }));`,
      "main.cjs",
    );
  return {
    bench: { ours: build("ours"), theirs: build("theirs", refused), threads: "3" },
    solves: () => readFileSync(log, "utf8").replaceAll(" --json --quiet", "").split("\n").slice(0, -1),
  };
}

test("the builds take turns, and one that refuses a flag is not run", {
  tags: "slow",
}, async () => {
  const { bench, solves } = builds("--basis");
  expect((await compare({ ...ROW, flags: "--basis site" }, builds("--basis").bench)).theirs).toBeUndefined();
  const outcome = await compare(ROW, bench);
  expect(solves().slice(0, 2)).toEqual(["ours --U 4 --threads 3", "theirs --U 4 --threads 3"]);
  expect(outcome).toMatchObject({ ours: { energy: -1 }, theirs: { energy: -1 } });
  expect(await unitFor([outcome], bench)).toBeUndefined();
});

test("a build that would store the sector in part is not run, and three runs of told give the unit", {
  tags: "slow",
}, async () => {
  const { bench, solves } = builds("nothing", "sparse");
  const outcome = await compare(ROW, bench);
  expect(outcome.theirs).toBeUndefined();
  expect(await unitFor([outcome], bench)).toBeGreaterThan(0);
  expect(solves().filter((line) => line.startsWith("theirs"))).toEqual(
    new Array(3).fill(expect.stringContaining("--irrep A1")),
  );
});

test("a row whose file is not at hand is skipped", async () => {
  const row = { ...ROW, file: "water" };
  for (const fcidumps of [undefined, scratchFolder()])
    expect(await compare(row, { ...builds().bench, fcidumps })).toEqual({ row });
});
