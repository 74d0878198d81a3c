import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

const CODE = `
const { collectGarbage } = await import("./dist/solvers/runtime/collect.js");
const garbage = new WeakRef({});
await new Promise(setImmediate);
collectGarbage();
console.log(garbage.deref(), (await import("node:vm")).runInNewContext("typeof gc"));`;

test.each([
  [[], "undefined"],
  [["--expose-gc"], "function"],
])("garbage is collected, and a host with the flags %j keeps its gc %s", (flags, type) => {
  const printed = execFileSync(process.execPath, [...flags, "--input-type=module", "-e", CODE]);
  expect(String(printed)).toBe(`undefined ${type}\n`);
});
