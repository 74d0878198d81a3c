import { expect, test } from "vitest";
import { whilePolling } from "../../../solvers/runtime/polling.ts";

test("an error in a look stops the work, and is the one that the caller gets", async () => {
  const error = new Error("of the look");
  let stop = () => {};
  const work = new Promise((_, fail) => {
    stop = () => fail(new Error("of the work"));
  });
  const look = () => {
    throw error;
  };
  await expect(whilePolling(look, stop, () => work)).rejects.toBe(error);
});
