import { expect, test } from "vitest";
import { LIBRARIES, launch } from "../../../support/mpi.ts";

const MODELS = [
  { lattice: [12], up: 5, down: 5, U: 5, V: 0.7 },
  { lattice: [12], up: 5, down: 4, U: 3, boundary: "antiperiodic" },
  { lattice: [5, 2], up: 3, down: 3, U: 4, twist: [0.13, 0], boundary: ["periodic", "open"] },
  { lattice: [2, 2], geometry: "kagome", up: 2, down: 3, U: 4, siteEnergies: [...Array(12).keys()] },
  { lattice: [4], up: 2, down: 0, U: 4 },
];

function check(library, ranks, skip) {
  const { stdout, stderr } = launch(
    library,
    ranks,
    ["test/support/rank-products.mjs", JSON.stringify(MODELS)],
    skip,
  );
  const report = JSON.parse(stdout || JSON.stringify(stderr));
  expect(report).toMatchObject({
    double: expect.closeTo(0, 11),
    single: expect.closeTo(0, 3),
    rounded: expect.closeTo(0, 3),
    missing: 0,
  });
  expect([report.single > 1e-9, report.split > 3]).toEqual([true, true]);
}

test("the product over two ranks is that of one process", { tags: "slow" }, ({ skip }) =>
  check("Open MPI", 2, skip),
);

test.for(LIBRARIES)("so is that over three ranks of %s", { tags: "slow" }, (library, { skip }) =>
  check(library, 3, skip),
);
