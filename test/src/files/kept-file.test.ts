import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { keepFile } from "../../../src/files/kept-file.ts";
import { replaceFile } from "../../../src/files/output.ts";
import { resume, solve } from "../../../src/index.ts";
import { saved } from "../../support/command.ts";
import { draftsIn, failCalls } from "../../support/faults.ts";

test.each([true, false])("a file is read as it was after it is replaced (hard links: %s)", (hasLinks) => {
  const [path, bytes] = [saved("the old text"), Buffer.alloc(20)];
  failCalls("linkSync", "EPERM", () => !hasLinks);
  const file = keepFile(path);
  replaceFile(path, "new");
  expect([file.size, bytes.toString("utf8", 0, file.read(bytes, 4))]).toEqual([12, "old text"]);
  file.close();
  expect(draftsIn(dirname(path))).toEqual([]);
});

const isOpen = (path) =>
  readdirSync("/proc/self/fd")
    .map((name) => `/proc/self/fd/${name}`)
    .some((link) => existsSync(link) && readlinkSync(link) === path);

test.runIf(process.platform === "linux")(
  "resume and start work where an open file cannot be replaced",
  async () => {
    const checkpoint = saved(readFileSync("test/fixtures/formats/dense-1.ckpt"));
    failCalls("renameSync", "EPERM", (_, target) => isOpen(target));
    const { warnings, converged, input } = await resume(checkpoint);
    const started = await solve({
      model: input.model,
      solver: { start: checkpoint },
      output: { checkpoint },
    });
    expect([converged, warnings, started.warnings, draftsIn(dirname(checkpoint))]).toEqual([
      true,
      [],
      [],
      [],
    ]);
  },
);
