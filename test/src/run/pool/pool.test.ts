import { expect, test } from "vitest";
import { Monitor } from "../../../../solvers/runtime/monitor.ts";
import { Team } from "../../../../solvers/runtime/team.ts";
import { runPieces, smallPieces } from "../../../../src/run/pool/pool.ts";

/** A piece is its number of products, of ten columns each. */
const worker = (limits) => ({
  async run(products) {
    for (let done = 0; done < products; done++) await limits.spend(10);
    return -products;
  },
});

test("a limit cuts a piece short, and only what was spent is counted", async () => {
  const [monitor, finished] = [new Monitor({ maxColumns: 65 }), []];
  const isFinished = await runPieces(
    { team: new Team(1), monitor },
    { large: { worker, pieces: [2, 3, 4, 1] }, onFinished: (...pair) => finished.push(...pair) },
  );
  expect([isFinished, finished]).toEqual([false, [2, -2, 3, -3]]);
  expect(monitor).toMatchObject({ columnAccesses: 60, iterations: 6 });
});

test("an error in a timed look stops the work, and is the one that the caller gets", async () => {
  const error = new Error("of the look");
  let looks = 0;
  const onLook = () => {
    if (looks++ > 0) throw error;
    return false;
  };
  const pieces = { large: { worker, pieces: [Infinity] }, onLook };
  await expect(runPieces({ team: new Team(1), monitor: new Monitor() }, pieces)).rejects.toBe(error);
});

test("small pieces are those that neither outlast the others nor overfill the memory", () => {
  const small = (threads, size, longest) =>
    smallPieces([1, 20, 3, 5], Number, { threads, ranks: { size } }, (own) => Math.max(...own) <= longest);
  expect([small(2, 1, 99), small(2, 1, 4), small(1, 1, 99), small(2, 2, 99)]).toEqual([
    [1, 3, 5],
    [1, 3],
    [],
    [],
  ]);
});
