import { expect, test } from "vitest";
import { thermal } from "../../../../src/index.ts";
import { expectationParts } from "../../../../src/tasks/thermal/result.ts";
import { LIBRARIES, launch } from "../../../support/mpi.ts";

const chain = {
  lattice: [7],
  boundary: ["open"],
  siteEnergies: [0.3, 0, -0.2, 0.5, 0, 0.1, 0.7],
  electrons: 6,
  U: 4,
};
const expectations = { moment: "Sz(0)", bond: "SS(1,2)", hop: "cdag(0,up)*c(3,up)" };

test.for([
  ["with spin flip", chain],
  ["complex, in a field", { ...chain, boundary: undefined, twist: [0.1], field: 0.4 }],
  ["diagonal", { ...chain, t: 0, field: 0.4 }],
])("expectations over 2 ranks agree with those of one process: %s", async ([_, model], { skip }) => {
  const config = {
    model,
    solver: { threads: 1 },
    thermal: { temperatures: [0.1, 2], samples: 8 },
    output: { expectations },
  };
  const words = ["test/support/rank-tasks.mjs", JSON.stringify([{ task: "thermal", config }])];
  const { stdout, stderr, status } = launch(LIBRARIES[0], 2, words, skip);
  expect(status, stderr).toBe(0);
  const [found, known] = [JSON.parse(stdout)[0], await thermal(config)].map(({ rows }) =>
    rows.flatMap(expectationParts),
  );
  expect(found).toHaveLength(8);
  for (const [k, { label, value, error }] of known.entries())
    expect(Math.abs(found[k].value - value), label).toBeLessThan(
      1e-9 + 4 * Math.hypot(error, found[k].error),
    );
});
