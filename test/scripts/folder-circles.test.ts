import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/command.ts";

/** a imports its subfolder, which imports c. */
function check(codeInC) {
  const root = scratchFolder();
  for (const folder of ["a/b", "c"]) mkdirSync(join(root, folder), { recursive: true });
  writeFileSync(join(root, "a/one.ts"), 'import {\n  b,\n} from "./b/two.ts";');
  writeFileSync(join(root, "a/b/two.ts"), 'export { c as b } from "../../c/three.ts";');
  writeFileSync(join(root, "c/three.ts"), codeInC);
  return spawnSync(process.execPath, ["--import", "tsx", "scripts/folder-circles.ts", root], {
    encoding: "utf8",
  });
}

test("imports that run one way pass", () => {
  expect(check('import "./four.ts";')).toMatchObject({ status: 0, stderr: "" });
});

test.each(['import type { A } from "../a/other.ts";', 'await import("../a/other.ts");'])(
  "%s closes a circle",
  (code) => {
    expect(check(code)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^A circle between folders:\n(.*(one|two|three)\.ts imports .*\n){3}$/),
    });
  },
);
