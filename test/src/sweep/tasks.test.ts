import { expect, test } from "vitest";
import { SweepFolder } from "../../../src/sweep/folder.ts";
import { pointsOf } from "../../../src/sweep/points.ts";
import { tasksOf } from "../../../src/sweep/tasks.ts";
import { scratchFolder } from "../../support/command.ts";

test("one task finds its sector without building the model of any point", async () => {
  const config = {
    model: { lattice: [6], down: 2, U: 4 },
    sweep: { up: [1, 2, 9] },
    slurm: { split: "sectors" },
  };
  const path = scratchFolder();
  async function listed(counts) {
    const [folder, built] = [new SweepFolder(path), new Set()];
    const points = pointsOf(config).map(({ model, ...point }) => ({
      ...point,
      get model() {
        built.add(point.name);
        return model;
      },
    }));
    const claim = await folder.check(config);
    const tasks = await tasksOf({ config, points, folder }, counts);
    claim();
    return { tasks: tasks.map(({ name, sector }) => [name, sector]), built: built.size };
  }
  const submitted = await listed("anew");
  expect([submitted.built, submitted.tasks.length > 4]).toEqual([3, true]);
  expect(await listed("recorded")).toEqual({ tasks: submitted.tasks, built: 0 });
});
