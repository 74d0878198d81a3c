import { expect, test } from "vitest";
import { runTask } from "../../../../src/run/lifecycle.ts";
import { taskNamed } from "../../../../src/tasks/registry.ts";
import { largestDifference } from "../../../support/dense.ts";
import { LIBRARIES, launch } from "../../../support/mpi.ts";

const output = { expectations: { bond: "SS(0,1)", hop: "cdag(1,up)*c(0,up)", three: "n(0,up)*Sp(1)*Sm(3)" } };
const job = (task, model, table) => ({
  task,
  config: { model, solver: { threads: 1 }, [task]: table, output },
});
const ring = { lattice: [9], siteEnergies: [0, 0.1, 0.3, 0, 0.1, 0.3, 0, 0.1, 0.3], up: 4, down: 1, U: 4 };
const pinned = { lattice: [8], electrons: 6, U: 4, terms: ["Sz(0)"] };
const times = [0, 0.3, 0.6];
const JOBS = [
  job("evolve", ring, { times, model: { U: 8 } }),
  job("evolve", pinned, { times, model: { terms: ["Sz(1)"], twist: [0.2] } }),
  job("evolve", pinned, { times, initialUp: [0, 2, 4, 6], initialDown: [1, 3] }),
  job("evolve", { lattice: [4], up: 2, down: 1, U: 4 }, { times, model: { U: 1 } }),
  job("spectrum", pinned, { localSites: [0], points: 3, broadening: 2 }),
];

const meansOf = (result) =>
  (result.rows ?? [result]).flatMap(({ expectations }) => Object.values(expectations).flat());

test("expectations over 3 ranks are those of one process", async ({ skip }) => {
  const { stdout, stderr, status } = launch(
    LIBRARIES[0],
    3,
    ["test/support/rank-tasks.mjs", JSON.stringify(JOBS)],
    skip,
  );
  expect(status, stderr).toBe(0);
  for (const [i, found] of JSON.parse(stdout).entries()) {
    const known = await runTask(taskNamed(JOBS[i].task), JOBS[i].config, {});
    expect(found).toMatchObject({ ranks: 3, areAlike: true, up: known.up, down: known.down });
    expect(largestDifference(meansOf(found), meansOf(known))).toBeLessThan(1e-5);
  }
});
