import { expect, test } from "vitest";
import { LIBRARIES, launch } from "../../../support/mpi.ts";

const models = [
  { lattice: [10], up: 5, down: 5, U: 4 },
  { lattice: [8], boundary: "open", up: 4, down: 4, U: 4 },
  { lattice: [10], twist: [0.1], up: 5, down: 3, U: 4 },
  { lattice: [4], up: 2, down: 2, U: 4 },
];

test.for(LIBRARIES)(
  "%s: rows that pass through short buffers are those of the whole vector",
  (library, { skip }) => {
    const [ranks, bufferLength] = [3, 300];
    const words = ["test/support/rank-rows.mjs", JSON.stringify({ models, bufferLength })];
    const { stdout, stderr, status } = launch(library, ranks, words, skip);
    expect(status, stderr).toBe(0);
    const { distance, mostSent, rows } = JSON.parse(stdout);
    expect(distance).toBe(0);
    expect(rows).toBeGreaterThan(500);
    expect(mostSent).toBeGreaterThan(bufferLength / 2);
    expect(mostSent).toBeLessThanOrEqual(bufferLength + ranks);
  },
);
