import { expect, test } from "vitest";
import { ROWS } from "../../bench/rows.ts";
import { run } from "../support/command.ts";

test("the row descent asks for a run that can start, on sparse storage", () => {
  const { flags } = ROWS.find(({ name }) => name === "descent");
  expect(JSON.parse(run("info --json", flags).stdout)).toMatchObject({ storage: "sparse", obstacle: null });
});
