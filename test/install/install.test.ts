// Installs the committed project into an empty folder, as a user would.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/command.ts";

// No install step may need a C compiler.
const env = { ...process.env, CC: "false", CXX: "false" };

const PROGRAM = `
import { solve, type Result } from "hubbard-fci";
import { hubbardOperator } from "hubbard-fci/hamiltonians";
import { lowestEigenpair } from "hubbard-fci/solvers";
const model = { lattice: [4, 4], up: 5, down: 5, U: 4 };
const result: Result = await solve({ model, sector: { momentum: [0, 0] }, solver: { threads: 2 } });
const pair = await lowestEigenpair(hubbardOperator(model, [0, 0]), { threads: 2 });
console.log(JSON.stringify([result.energy, pair.value]));
`;

function packed(folder) {
  execFileSync("git", ["clone", "--quiet", ".", join(folder, "clone")]);
  for (const words of [["ci"], ["pack", "--pack-destination", folder]])
    execFileSync("npm", words, { cwd: join(folder, "clone"), env });
  return join(folder, execFileSync("ls", [folder], { encoding: "utf8" }).match(/\S+\.tgz/)[0]);
}

test.each([
  ["npm pack", packed, "--ignore-scripts"],
  ["a git URL", () => `git+${pathToFileURL(resolve("."))}`, "--allow-git=root"],
])("installed from %s, the command and the typed library solve a model", (_, source, option) => {
  const cwd = scratchFolder();
  const call = (command, ...words) => execFileSync(command, words, { cwd, env, encoding: "utf8" });
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  call("npm", "install", option, source(scratchFolder()));
  const flags = "solve --lattice 4x4 --electrons 10 --U 4 --momentum 0,0 --threads 2 --json --quiet";
  const { energy } = JSON.parse(call(join(cwd, "node_modules/.bin/hubbard-fci"), ...flags.split(" ")));
  writeFileSync(join(cwd, "program.ts"), PROGRAM);
  call(
    resolve("node_modules/.bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2023",
    "program.ts",
  );
  const exact = expect.closeTo(-19.580937525419, 8);
  expect([energy, ...JSON.parse(call(process.execPath, "program.js"))]).toEqual([exact, exact, exact]);
});
