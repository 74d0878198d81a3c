import { spawnSync } from "node:child_process";
import fs, { fstatSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { basename, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { openCheckpoint } from "../../../src/files/checkpoint.ts";
import {
  appendToDraft,
  beginDraft,
  checkWritable,
  refuseOverwriting,
  replaceFile,
} from "../../../src/files/output.ts";
import { scratchFolder, start } from "../../support/command.ts";
import { draftsIn, failCalls } from "../../support/faults.ts";

test("a write in the middle of another leaves both whole, also under the longest name", () => {
  const path = join(scratchFolder(), "x".repeat(255));
  function* slowly() {
    yield "first ";
    checkWritable("--out", path);
    replaceFile(path, "another run's");
    expect(readFileSync(path, "utf8")).toBe("another run's");
    yield "and last";
  }
  replaceFile(path, slowly());
  expect(readFileSync(path, "utf8")).toBe("first and last");
});

test("two runs on one checkpoint path never spoil it", { tags: "slow" }, async () => {
  const folder = scratchFolder();
  const path = join(folder, "run.ckpt");
  const flags = "--lattice 4x4 --electrons 10 --threads 1 --checkpoint-interval 0.001 --json";
  const runs = [4, 6].map((U) => start(`solve --U ${U}`, flags, ["--checkpoint", path]).ended);
  for (const { status, stdout } of await Promise.all(runs))
    expect([status, JSON.parse(stdout).warnings]).toEqual([0, []]);
  const checkpoint = openCheckpoint(path);
  checkpoint.close();
  expect([checkpoint.header.stopReason, draftsIn(folder)]).toEqual(["tolerance", []]);
});

test.each(["EINVAL", "ENOTSUP"])("a file system that answers fsync with %s is written to", (code) => {
  const path = join(scratchFolder(), "file");
  failCalls("fsyncSync", code);
  replaceFile(path, "new");
  expect(readFileSync(path, "utf8")).toBe("new");
});

test("a flush that really fails keeps the old file", () => {
  const folder = scratchFolder();
  const path = join(folder, "file");
  replaceFile(path, "old");
  failCalls("fsyncSync", "EIO", (file) => fstatSync(file).isFile());
  expect(() => replaceFile(path, "new")).toThrow("EIO");
  expect([readFileSync(path, "utf8"), draftsIn(folder)]).toEqual(["old", []]);
});

test("a draft that has gone is not begun again by an append", () => {
  const draft = beginDraft(join(scratchFolder(), "file"));
  rmSync(draft);
  expect(() => appendToDraft(draft, "the rest")).toThrow("ENOENT");
});

test("the drafts of killed runs go, those of live ones stay, and another machine's stay for a week", () => {
  const folder = scratchFolder();
  const path = join(folder, "file");
  const [live, other] = [beginDraft(path), join(folder, "file.00000000-1-00000000.part")];
  renameSync(beginDraft(path), other);
  const code = `(await import("./dist/src/files/output.js")).beginDraft(process.argv[1]); process.kill(process.pid, 9)`;
  spawnSync(process.execPath, ["--input-type=module", "-e", code, path]);
  expect(draftsIn(folder)).toHaveLength(3);
  onTestFinished(() => vi.useRealTimers());
  const left = [1, 7].map((days) => {
    vi.setSystemTime(Date.now() + days * 24 * 3600e3);
    replaceFile(path, "new");
    return draftsIn(folder).sort();
  });
  expect(left).toEqual([[other, live].map((draft) => basename(draft)), [basename(live)]]);
});

test.each([
  ["pass 2⁵³, as on Lustre", (index) => 2n ** 57n + BigInt(index)],
  ["are all 0", () => 0n],
])("files are told apart where inode numbers %s", (_, inodeOf) => {
  const folder = fs.realpathSync(scratchFolder());
  const [checkpoint, report, link] = ["run.ckpt", "run.html", "link"].map((name) => join(folder, name));
  for (const path of [checkpoint, report]) writeFileSync(path, "");
  symlinkSync(checkpoint, link);
  const { statSync } = fs;
  fs.statSync = (path, options) => {
    const inode = inodeOf([checkpoint, report].indexOf(fs.realpathSync(path)));
    return Object.assign(statSync(path, options), { ino: options?.bigint ? inode : Number(inode) });
  };
  syncBuiltinESMExports();
  onTestFinished(() => {
    fs.statSync = statSync;
    syncBuiltinESMExports();
  });
  const check = (path) => () => refuseOverwriting([["--report", path]], { "the checkpoint": checkpoint });
  expect(check(report)).not.toThrow();
  expect(check(link)).toThrow("that is the checkpoint itself");
});
