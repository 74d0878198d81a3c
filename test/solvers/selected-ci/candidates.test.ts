import * as fc from "fast-check";
import { expect, test } from "vitest";
import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { withTeam } from "../../../solvers/runtime/team.ts";
import { candidateStore, countOf, floorOf, keepBest } from "../../../solvers/selected-ci/candidates.ts";

const PER_TASK = 500;

/** Offers the numbers below `count`, and gives those kept. A record holds its number twice, so a torn one shows. */
async function kept(team, { formula, count, wanted }) {
  const url = new URL(
    `data:text/javascript,${encodeURIComponent(`
      import { CandidateWriter } from "${builtFile("solvers/selected-ci/candidates.js")}";
      export const job = { prepare(store) {
        const writer = new CandidateWriter(store);
        return (_, task) => {
          for (let i = task * ${PER_TASK}; i < (task + 1) * ${PER_TASK}; i++) {
            const at = writer.offer(${formula});
            writer.records.fill(i, at, at + 2);
          }
          writer.flush();
        };
      } };`)}`,
  );
  const store = candidateStore(wanted, 2, 1e-26);
  const loadedJob = team.load({ ...(await import(url.href)).job, url }, store);
  await loadedJob.run(null, count / PER_TASK);
  loadedJob.release();
  keepBest(store, wanted);
  const word = (at) => Uint32Array.from({ length: countOf(store) }, (_, k) => store.records[3 * k + at]);
  expect(word(1).join()).toBe(word(2).join());
  return { names: word(1).sort().join(), floor: floorOf(store) };
}

function sorted({ formula, count, wanted }) {
  const contribution = new Function("i", `return ${formula}`);
  const values = Float32Array.from({ length: count }, (_, i) => contribution(i));
  const floor = values.toSorted().reverse()[wanted] ?? Math.fround(1e-26);
  return { names: [...values.keys()].filter((i) => values[i] > floor).join(), floor };
}

test("any number of threads keeps the candidates that a sort would", async () => {
  const offers = fc.record({
    // Scattered, rising, all within one bin, and tied.
    formula: fc.constantFrom("Math.exp(9 * Math.sin(i))", "1 + i", "1 + i * 2 ** -25", "1 + (i % 7)"),
    count: fc.constantFrom(1000, 60000, 120000),
    wanted: fc.constantFrom(0, 1, 3000, 30000),
  });
  for (const threads of [1, 3])
    await withTeam(threads, (team) =>
      fc.assert(
        fc.property(offers, async (offer) => {
          expect(await kept(team, offer)).toEqual(sorted(offer));
        }),
        { numRuns: 12 },
      ),
    );
});
