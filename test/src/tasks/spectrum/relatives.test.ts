import { join } from "node:path";
import * as fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { info, resume, spectrum } from "../../../../src/index.ts";
import * as loading from "../../../../src/problems/load-problem.ts";
import { LanczosRuns } from "../../../../src/tasks/spectrum/lanczos-runs.ts";
import { gapEdges } from "../../../../src/tasks/spectrum/measures.ts";
import { scratchFolder } from "../../../support/command.ts";
import { largestDifference } from "../../../support/dense.ts";
import { FockSpace, innerProduct } from "../../../support/fock.ts";
import {
  c,
  cdag,
  denseAnswer,
  FAMILY_NAMES,
  hop,
  n,
  randomModels,
  SS,
  Sx,
  Sz,
  times,
} from "../../../support/fock-models.ts";
import { cellsOf } from "../../../support/plain-lattice.ts";
import { localWave, plainCurve, planeWaves } from "../../../support/plain-spectra.ts";

afterEach(() => vi.restoreAllMocks());

const solver = { threads: 1 };
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** The exact poles of the manual's formulas. Every probe leads into the fillings that are `reached`, by default all. */
function densePoles(drawn, { space, levels: [level] }) {
  const whole = new FockSpace(drawn.occupancies, drawn.reached);
  const pairs = whole.eigenpairs(drawn.terms);
  const polesOf = (terms, sign, factor) =>
    level.vectors.flatMap((vector) => {
      const image = space.apply(terms, vector, whole);
      return pairs.map((pair) => [
        sign * (pair.energy - level.energy),
        (factor * Math.hypot(...innerProduct(pair, image)) ** 2) / level.degeneracy,
      ]);
    });
  const fluctuation = (p) => [...n(p), ...times(-space.mean(n(p), level.vectors)[0])];
  return ({ operator, spin }, f) => {
    const wave = (ofSite, sign = 1) => f.flatMap(([re, im], p) => times([re, sign * im], ofSite(p)));
    if (operator !== "electron") return polesOf(wave(operator === "spin" ? Sz : fluctuation), 1, 1);
    const spins = spin ? [spin] : ["up", "down"];
    return spins.flatMap((own) => [
      ...polesOf(
        wave((p) => cdag(p, own)),
        1,
        1 / spins.length,
      ),
      ...polesOf(
        wave((p) => c(p, own), -1),
        -1,
        1 / spins.length,
      ),
    ]);
  };
}

/** False if the level cannot be told from the next one. */
async function expectSpectra(drawn, isLocal, spin) {
  const [{ model, occupancies }, known] = [drawn, denseAnswer(drawn)];
  const [level, next] = known.levels;
  if (next?.energy - level.energy < 1e-3 || level.degeneracy > 20) return false;
  const polesOf = densePoles(drawn, known);
  for (const operator of model.kind === "heisenberg" ? ["spin"] : ["electron", "spin", "charge"]) {
    const table = {
      operator,
      broadening: 0.2,
      points: 41,
      ...(operator === "electron" && { spin }),
      ...(isLocal && { localSites: [0] }),
    };
    const result = await spectrum({ model, solver, spectrum: table });
    expect([result.stopReason, result.degeneracy]).toEqual(["tolerance", level.degeneracy]);
    expect(result.spectra).toHaveLength(isLocal ? 1 : cellsOf(model.lattice).length);
    for (const { omega, values, momentum, poles, weights } of result.spectra) {
      const waves = isLocal ? localWave(occupancies.length, 0) : planeWaves(model, operator, momentum);
      const exact = waves.flatMap((f) => polesOf(table, f));
      expect(largestDifference(values, plainCurve(exact, omega, 0.2))).toBeLessThan(1e-4);
      expect(sum(weights)).toBeCloseTo(sum(exact.map(([, weight]) => weight)), 4);
      expect(sum(weights.map((weight, i) => weight * poles[i]))).toBeCloseTo(
        sum(exact.map(([a, b]) => a * b)),
        3,
      );
    }
  }
  return true;
}

/** As only large models are otherwise. */
function packSpinless() {
  const { readModel } = loading;
  vi.spyOn(loading, "readModel").mockImplementation(async (input) => {
    const given = await readModel(input);
    return { ...given, model: { ...given.model, isSpinless: true } };
  });
}

async function checkFamily(family, maxCells, numRuns) {
  let compared = 0;
  if (family === "spinless") packSpinless();
  const spins = fc.constantFrom(undefined, "up", "down");
  await fc.assert(
    fc.property(randomModels(family, maxCells), fc.boolean(), spins, async (drawn, isLocal, spin) => {
      const isCompared = await expectSpectra(drawn, isLocal, spin).catch((cause) => {
        throw new Error(`${JSON.stringify([drawn.model, isLocal, spin])}: ${cause.message}`, { cause });
      });
      if (isCompared) compared++;
    }),
    { numRuns, endOnFailure: true },
  );
  expect(compared).toBeGreaterThanOrEqual(numRuns / 3);
}

const CELLS = {
  heisenberg: [5, 7],
  "t-J": [3, 4],
  kondo: [2, 2],
  "spin-orbit": [3, 3],
  pairing: [3, 3],
  spinless: [3, 4],
};

test.each(FAMILY_NAMES)("the spectra of %s models are those of the dense matrices", (family) =>
  checkFamily(family, CELLS[family][0], 2),
);

test.each(FAMILY_NAMES)("the same for many %s models", { tags: ["slow"], timeout: 900_000 }, (family) =>
  checkFamily(family, CELLS[family][1], 60),
);

/** `termsOf` gives those of a bond. */
function onSquare(model, occupancy, fillings, termsOf, reached = fillings) {
  const [cells, [width, height]] = [cellsOf(model.lattice), model.lattice];
  const at = (x, y) => cells.findIndex((own) => own[0] === x % width && own[1] === y % height);
  const terms = cells.flatMap(([x, y], a) => [...termsOf(a, at(x + 1, y)), ...termsOf(a, at(x, y + 1))]);
  return { model, occupancies: cells.map(() => occupancy), fillings, reached, terms };
}

const withElectrons = (count) => Array.from({ length: count + 1 }, (_, up) => ({ up, down: count - up }));
const tJBond = (a, b) => [...hop(1, a, b), ...times(0.5, SS(a, b)), ...times(-0.125, n(a), n(b))];

test.each([
  ["spins", () => onSquare({ kind: "heisenberg", lattice: [3, 3] }, "spin", withElectrons(9), SS)],
  [
    "spins in a transverse field",
    () =>
      onSquare(
        { kind: "heisenberg", lattice: [3, 2], field: [2, 0, 0] },
        "spin",
        withElectrons(6),
        (a, b) => [...SS(a, b), ...times(-1, Sx(a))],
      ),
  ],
  [
    "a t-J model",
    () => {
      const model = { kind: "t-J", lattice: [3, 3], t: -1, J: 0.5, electrons: 2, field: 0 };
      return onSquare(model, "single", withElectrons(2), tJBond, [1, 2, 3].flatMap(withElectrons));
    },
  ],
])(
  "with a point group, the spectra of %s are those of the dense matrices",
  { tags: ["slow"] },
  async (_, draw) => {
    for (const isLocal of [false, true])
      expect(await expectSpectra(draw(), isLocal, isLocal ? "down" : undefined)).toBe(true);
  },
);

test("a ferrimagnet is averaged over its whole multiplet", async () => {
  const bonds = [1, 2, 3, 4].map((leaf) => [0, leaf]);
  const terms = bonds.flatMap(([a, b]) => SS(a, b));
  const drawn = { model: { kind: "heisenberg", bonds }, occupancies: new Array(5).fill("spin"), terms };
  expect(await expectSpectra(drawn, true)).toBe(true);
});

const HEISENBERG = { kind: "heisenberg", lattice: [6] };
const T_J = { kind: "t-J", lattice: [6], up: 2, down: 2, J: 0.4 };
const IMPURITY = {
  bonds: [
    [0, 1],
    [1, 2],
  ],
  sites: 4,
  localSpins: [3],
  electrons: 4,
  terms: ["1.5*SS(0,3)"],
};
const PAIRING = {
  lattice: [3],
  U: 2,
  chemicalPotential: 0.3,
  terms: ["0.4*(c([0],up)*c([0],down) + hc(c([0],up)*c([0],down)))"],
};

test("a projected electron weighs 1 - n / 2", async () => {
  const { spectra, up, down } = await spectrum({ model: T_J, solver });
  expect([up, down]).toEqual([2, 2]);
  for (const { weights } of spectra) expect(sum(weights)).toBeCloseTo(1 - 4 / 6 / 2, 6);
});

test("a spinless fermion has the one pole of its band", async () => {
  const model = { lattice: [7], up: 3, down: 0, U: 5 };
  const { spectra } = await spectrum({ model, solver, spectrum: { spin: "up" } });
  for (const { momentum, poles, weights } of spectra)
    expect([poles, weights]).toEqual(
      [-2 * Math.cos((2 * Math.PI * momentum[0]) / 7), 1].map((own) => [expect.closeTo(own, 6)]),
    );
});

test("an electron spectrum leaves out the fixed spins, and still has its gap", async () => {
  const result = await spectrum({ model: IMPURITY, solver });
  expect(result.spectra.map(({ site }) => site)).toEqual([0, 1, 2]);
  expect(gapEdges(result)).toEqual([expect.any(Number), expect.any(Number)]);
});

test("a number of electrons that H does not conserve is null", async () => {
  expect(await spectrum({ model: PAIRING, solver })).toMatchObject({ up: null, down: null });
});

test.each([
  [HEISENBERG, {}, /spectrum.operator = "electron": every site holds a fixed spin/],
  [HEISENBERG, { operator: "charge" }, /spectrum.operator = "charge": every site holds a fixed spin/],
  [IMPURITY, { localSites: [0, 3] }, /site 3 holds a fixed spin/],
  [T_J, { operator: "spin", spin: "up" }, /spectrum.spin = "up": only an electron spectrum/],
])("on %j the spectrum %j is refused", (model, table, message) =>
  expect(spectrum({ model, spectrum: table })).rejects.toThrow(message),
);

test.each([
  ["spin", HEISENBERG],
  ["electron", T_J],
  ["charge", T_J],
  ["electron", IMPURITY],
  ["charge", PAIRING],
])("the %s spectrum of %j fails if its Lanczos runs lose weight", async (operator, model) => {
  const { run } = LanczosRuns.prototype;
  vi.spyOn(LanczosRuns.prototype, "run").mockImplementation(async function (...order) {
    const poles = await run.apply(this, order);
    return { ...poles, weights: poles.weights.map((weight) => 0.99 * weight) };
  });
  await expect(spectrum({ model, solver, spectrum: { operator } })).rejects.toThrow(/meets its sum rule/);
});

test.each([
  ["spin", { ...HEISENBERG, lattice: [9] }],
  ["electron", { ...T_J, twist: [0.2] }],
  ["charge", PAIRING],
])("the %s spectrum of %j is finished from its checkpoint", async (operator, model) => {
  const config = { model, solver, spectrum: { operator, omega: [-4, 4], points: 33 } };
  const [whole, checkpoint] = [await spectrum(config), join(scratchFolder(), "run.ckpt")];
  const { run } = LanczosRuns.prototype;
  const limit = { ...solver, maxColumns: whole.columnAccesses - 3 * model.lattice[0] };
  const cut = await spectrum({ ...config, solver: limit, output: { checkpoint } });
  expect([cut.partial, cut.energy]).toEqual([true, whole.energy]);
  const runs = vi.spyOn(LanczosRuns.prototype, "run").mockImplementation(run);
  const valuesOf = ({ spectra }) => spectra.flatMap(({ values }) => values);
  expect(largestDifference(valuesOf(await resume(checkpoint)), valuesOf(whole))).toBeLessThan(1e-4);
  expect(runs.mock.calls.length).toBeLessThan(3);
});

test("the memory that info names is enough, and gives the same curve as stored rows", {
  tags: ["slow"],
}, async () => {
  const model = { ...HEISENBERG, lattice: [24], up: 12, down: 12 };
  const config = (memory) => ({
    model,
    solver: { ...solver, memory },
    spectrum: { operator: "spin", momenta: [[5]], omega: [0, 3] },
  });
  const { needed } = (await info(config("4 GB"))).tasks.spectrum.memory;
  await expect(spectrum(config(needed - 1))).rejects.toThrow(/needs at least/);
  const [tight, roomy] = [await spectrum(config(needed)), await spectrum(config("4 GB"))];
  expect(largestDifference(tight.spectra[0].values, roomy.spectra[0].values)).toBeLessThan(1e-4);
});

// In a singlet, ⟨[[O†, H], O]⟩ is a multiple of the energy.
test("S(q, ω) of a ring of 20 spins meets the f-sum rule, on two threads", { tags: ["slow"] }, async () => {
  const model = { ...HEISENBERG, lattice: [20] };
  const result = await spectrum({ model, solver: { threads: 2 }, spectrum: { operator: "spin" } });
  expect(result.spectra).toHaveLength(20);
  for (const { momentum, poles, weights } of result.spectra)
    expect(sum(weights.map((weight, i) => weight * poles[i]))).toBeCloseTo(
      (-2 / 3) * result.energyPerSite * (1 - Math.cos((Math.PI * momentum[0]) / 10)),
      5,
    );
});
