import { afterEach, expect, test, vi } from "vitest";
import { BrokenIdentity } from "../../../../solvers/runtime/identity.ts";
import { spectrum } from "../../../../src/index.ts";
import * as densities from "../../../../src/tasks/spectrum/densities.ts";
import { LanczosRuns } from "../../../../src/tasks/spectrum/lanczos-runs.ts";
import { saved } from "../../../support/command.ts";

afterEach(() => vi.restoreAllMocks());

const RING = { lattice: [4], up: 2, down: 1, U: 4 };
const MODELS = {
  sites: () => RING,
  "plane waves": () => ({ ...RING, basis: "momentum" }),
  "a molecule": () => ({
    fcidump: saved("&FCI NORB=2,NELEC=2,MS2=0 &END\n4 1 1 1 1\n3 2 2 2 2\n-1 2 1 0 0\n"),
  }),
};
const cases = Object.keys(MODELS).flatMap((kind) => ["electron", "spin", "charge"].map((own) => [own, kind]));

test.each(cases)("a %s spectrum on %s fails if its Lanczos runs lose weight", async (operator, kind) => {
  const config = { model: MODELS[kind](), spectrum: { operator } };
  expect((await spectrum(config)).converged).toBe(true);
  const { run } = LanczosRuns.prototype;
  vi.spyOn(LanczosRuns.prototype, "run").mockImplementation(async function (...order) {
    const poles = await run.apply(this, order);
    return { ...poles, weights: poles.weights.map((weight) => 0.95 * weight) };
  });
  await expect(spectrum(config)).rejects.toThrow(/a spectrum meets its sum rule/);
});

test("a charge spectrum fails if a wrong mean is taken off", async () => {
  vi.spyOn(densities, "densitiesOf").mockReturnValue(Float64Array.of(0.8, 0.7, 0.8, 0.7));
  const config = { model: RING, spectrum: { operator: "charge", localSites: [0] } };
  await expect(spectrum(config)).rejects.toThrow(BrokenIdentity);
});
