import { expect, test } from "vitest";
import { LIBRARIES, launch } from "../../../support/mpi.ts";

test.for(LIBRARIES)("joining %s leaves a C heap whole that has no room to grow", (library, { skip }) => {
  if (process.platform !== "linux") skip("it needs the C library of Linux");
  const { status, stdout, stderr } = launch(library, 1, ["test/support/walled-heap.mjs"], skip);
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toEqual({ isWalled: true, lost: 0 });
});
