import { expect, test } from "vitest";
import { Descent } from "../../../../solvers/krylov/four-vectors/descent.ts";
import { Room } from "../../../../solvers/krylov/four-vectors/room.ts";
import { FourVectorStore } from "../../../../solvers/krylov/four-vectors/store.ts";
import { ThreadedSpace } from "../../../../solvers/krylov/vectors/threaded-space.ts";
import { Team } from "../../../../solvers/runtime/team.ts";
import { openedOn } from "../../../support/bipartite.ts";
import { uniformNumbers } from "../../../support/dense.ts";

test("doubles that follow steps in singles reach a residual that singles alone cannot", async () => {
  const operator = await openedOn({ lattice: [8], up: 3, down: 3, t: 0.7, U: 3.1, basis: "site" }, 0);
  const [team, { dimension }] = [new Team(1), operator];
  const room = new Room(
    new ThreadedSpace(team, 4, dimension),
    new FourVectorStore(team, "double", dimension),
    operator,
    team,
  );
  await room.passes.keepDiagonal(await room.fillDiagonal(1), 0);
  room.passes.precondition(-5);
  room.rest().set(Array.from({ length: dimension }, uniformNumbers(1)));
  const residualAfter = async (doubles) => {
    const quotient = await room.measure();
    const descent = new Descent(room.work(true, doubles), quotient);
    for (let step = 0; step < 150 && descent.quotient.residualNorm > 1e-11; step++)
      await descent.step(() => false);
    return (await room.measure()).residualNorm;
  };
  await residualAfter("given-up");
  expect(await residualAfter("given-up")).toBeGreaterThan(1e-8);
  expect(await residualAfter("following")).toBeLessThan(1e-10);
});
