import { expect, test } from "vitest";
import { execute } from "../../../../src/tasks/solve/execute.ts";
import { run } from "../../../support/command.ts";

const RING = { lattice: [6], up: 3, down: 3, U: 8, basis: "site" };

/** What a run says of Hartree-Fock before its first progress, and in its result. */
async function warningsOf(model, solver, sector) {
  const heard = [];
  const { result } = await execute(
    { model, sector, solver: { threads: 1, ...solver } },
    { onWarning: (warning) => heard.push(warning), onProgress: () => heard.push(null) },
  );
  return {
    early: heard.slice(0, heard.indexOf(null)).join(),
    late: result.warnings.filter((warning) => warning.includes("Hartree-Fock")).join(),
  };
}

test("a long chain says before its first progress that it starts far above Hartree-Fock", {
  tags: "slow",
}, () => {
  const { stderr } = run("solve --lattice 64 --boundary open --electrons 64 --U 4 --max-columns 2000");
  expect(stderr).toMatch(
    /^Note: .*starts at 0, far above the Hartree-Fock energy, -29\.5805\. .*smaller cluster/,
  );
  expect(stderr).toMatch(/\nNote: The energy is 2\d\.\d above the Hartree-Fock energy, -29\.5805/);
});

test.each([
  ["selected CI", RING, {}, /better than this result/],
  ["a complex H", { ...RING, twist: [0.1] }, {}, /better than this result/],
  ["a descent", RING, { method: "gcd-grad-ls" }, /lowest state of its sector/],
])("%s on too few determinants of sites warns at its start and its end", async (_, model, solver, end) => {
  const { early, late } = await warningsOf(model, { ...solver, maxStored: 2 });
  expect(early).toMatch(/starts at 0, far above the Hartree-Fock energy, -1\.47/);
  expect(late).toMatch(end);
});

test("the momentum basis warns at the end only, and only if it ends above", async () => {
  const model = { ...RING, basis: "momentum" };
  expect(await warningsOf(model, { maxStored: 2 })).toEqual({
    early: "",
    late: expect.stringMatching(/above the Hartree-Fock energy, -1\.47.*more memory/),
  });
  expect(await warningsOf({ ...model, U: 1 }, { maxStored: 10 })).toEqual({ early: "", late: "" });
});

test("a named sector may rightly lie above, and whole vectors are not compared", async () => {
  const sector = { totalSpin: 2 };
  const model = { ...RING, basis: "momentum" };
  expect((await warningsOf(model, { maxStored: 2 }, { momentum: [1] })).late).toMatch(
    /lowest state of its sector/,
  );
  expect(await warningsOf(RING, {}, sector)).toEqual({ early: "", late: "" });
  expect(await warningsOf(RING, { storage: "sparse" })).toEqual({ early: "", late: "" });
});
