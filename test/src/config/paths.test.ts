import { expect, test } from "vitest";
import { mapPaths } from "../../../src/config/paths.ts";

test("paths are changed in a copy", () => {
  const configIn = (folder) => ({
    model: { fcidump: `${folder}a`, up: 1 },
    output: { state: `${folder}b`, title: "c" },
    sweep: { matrix: [`${folder}d`], U: [1] },
  });
  const config = configIn("");
  expect([mapPaths(config, (path) => `/${path}`), config]).toEqual([configIn("/"), configIn("")]);
});
