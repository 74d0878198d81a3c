import { resolve } from "node:path";
import { expect, test } from "vitest";
import { commandOf } from "../../bench/builds.ts";
import { COMMAND, scratchFolder } from "../support/command.ts";

test("a built folder is taken as it is, and one that is not built is refused", () => {
  expect(commandOf(resolve("."), ".")).toBe(COMMAND);
  expect(() => commandOf(scratchFolder(), ".")).toThrow(/neither a commit nor a folder with dist/);
});
