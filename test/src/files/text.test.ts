import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { readText } from "../../../src/files/text.ts";
import { saved } from "../../support/command.ts";
import { failCalls } from "../../support/faults.ts";

test("a small file takes a small buffer, however large it might have been", () => {
  const sizes = [];
  failCalls("readSync", "EIO", (_, buffer) => void sizes.push(buffer.length));
  expect(readText(saved("{}"), 2 ** 28)).toBe("{}");
  expect(sizes).toEqual([4096, 4096]);
});

test("the limit is exact, and a pipe is read to its end", () => {
  const text = "0123456789".repeat(3000);
  expect(readText(saved(text), text.length)).toBe(text);
  expect(() => readText(saved(text), text.length - 1)).toThrow(/not a small text file/);
  const code =
    'import("./dist/src/files/text.js").then((m) => process.stdout.write(m.readText("/dev/stdin", 1e6)))';
  expect(
    String(execFileSync("sh", ["-c", 'cat | "$0" -e "$1"', process.execPath, code], { input: text })),
  ).toBe(text);
});
