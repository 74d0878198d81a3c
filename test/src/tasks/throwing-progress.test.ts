import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";

/** In a process of its own, which ends only if no worker or timer is left. Gives a word for each of the `calls`. */
function outcomes(name, config, calls) {
  const script = `
    const library = await import(${JSON.stringify(pathToFileURL(resolve("dist/src/index.js")))});
    const config = ${JSON.stringify({ ...config, solver: { threads: 2, ...config.solver } })};
    for (const call of ${JSON.stringify(calls)}) {
      const error = new Error("of the caller");
      let seen = 0;
      const onProgress = () => { if (++seen === call) throw error; };
      const got = await library.${name}(config, { onProgress }).catch((thrown) => thrown);
      console.log(got === error && seen === call ? "rejected" : "went on");
    }`;
  const options = { encoding: "utf8", timeout: 100_000 } as const;
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--input-type=module", "-e", script],
    options,
  );
  expect([status, stderr]).toEqual([0, ""]);
  return stdout.trim().split("\n");
}

const model = { lattice: [12], electrons: 12, U: 4 };
const CALLS = [1, 2, 3, 4, 5, 6, 7, 8];

test.for([
  ["thermal", { model, thermal: { temperatures: [1] } }],
  ["thermal", { model, thermal: { temperatures: [1] }, solver: { threads: 1 } }],
  ["spectrum", { model }],
  ["evolve", { model, evolve: { times: [0, 5] } }],
  ["solve", { model: { lattice: [4, 4], electrons: 10, U: 8 } }],
  ["groundState", { model: { ...model, U: 1 }, solver: { method: "gcd-grad-ls" } }],
])("an onProgress that throws rejects %s with its error (%#)", { tags: "slow" }, ([name, config]) => {
  expect(outcomes(name, config, CALLS)).toEqual(CALLS.map(() => "rejected"));
});
