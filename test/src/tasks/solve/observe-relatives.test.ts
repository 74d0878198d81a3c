// Observables and expectations on packed words, against means over the dense level in Fock space.
import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { solve } from "../../../../src/index.ts";
import { range } from "../../../support/draws.ts";
import {
  c,
  cdag,
  denseAnswer,
  FAMILY_NAMES,
  n,
  randomModels,
  SS,
  Sx,
  Sy,
  Sz,
  times,
} from "../../../support/fock-models.ts";
import { expectNear } from "../../../support/relatives.ts";

const solver = { threads: 1, tol: 1e-12 };
const table = (sites, entry) => range(sites).map((i) => range(sites).map((j) => entry(i, j)));

const OF_SPINS = {
  "Sx(0)": Sx(0),
  "Sy(1)": Sy(1),
  "Sz(0)*Sx(1)": times(1, Sz(0), Sx(1)),
  "Sx(0)*Sy(1)": times(1, Sx(0), Sy(1)),
  "SS(0,1)": SS(0, 1),
  "Sp(0)*Sp(1)": times(1, cdag(0, "up"), c(0, "down"), cdag(1, "up"), c(1, "down")),
};
const ofElectrons = (other) => ({
  [`c(0,up)*c(${other},down)`]: times(1, c(0, "up"), c(other, "down")),
  [`c(0,up)*c(${other},up)`]: times(1, c(0, "up"), c(other, "up")),
  [`cdag(0,up)*c(${other},down)`]: times(1, cdag(0, "up"), c(other, "down")),
  [`cdag(0,up)*c(${other},up)`]: times(1, cdag(0, "up"), c(other, "up")),
});

/** n(k), from its definition. */
function distributionOf({ k, sites }, mean, orbitals) {
  const hops = table(sites.length, (i, j) =>
    (i - j) % orbitals === 0
      ? mean(["up", "down"].flatMap((own) => times(1, cdag(i, own), c(j, own))))
      : [0, 0],
  );
  const sumAt = (wave) =>
    table(sites.length, (i, j) => {
      const angle = wave.reduce((sum, part, axis) => sum + part * (sites[i][axis] - sites[j][axis]), 0);
      return hops[i][j][0] * Math.cos(angle) - hops[i][j][1] * Math.sin(angle);
    });
  return k.map(
    (wave) =>
      sumAt(wave)
        .flat()
        .reduce((a, b) => a + b) / k.length,
  );
}

describe.each(FAMILY_NAMES)("the lowest level of the family %s", (family) => {
  it("has the dense means", { tags: "slow" }, () =>
    fc.assert(
      fc.asyncProperty(randomModels(family), async (drawn) => {
        const { space, levels } = denseAnswer(drawn);
        fc.pre(levels[0].degeneracy < 20 && !(levels[1]?.energy - levels[0].energy < 1e-3));
        const [width, areSpins] = [family === "kondo" ? 2 : 1, family === "heisenberg"];
        const operators = Object.entries({ ...OF_SPINS, ...(!areSpins && ofElectrons(width)) });
        const expectations = Object.fromEntries(operators.map(([text], i) => [`o${i}`, text]));
        const result = await solve({
          model: drawn.model,
          solver,
          output: { observables: true, expectations },
        });
        const [own, mean] = [result.observables, (terms) => space.mean(terms, levels[0].vectors)];
        const near = (key, wanted) => expectNear(own[key], wanted, 1e-5, key);
        expect(own.averagedStates).toBe(levels[0].degeneracy);
        for (const [i, [text, terms]] of operators.entries())
          expectNear([result.expectations[`o${i}`], 0].flat().slice(0, 2), mean(terms), 1e-5, text);
        near(
          "spinCorrelation",
          table(space.sites, (i, j) => mean(times(1, Sz(i), Sz(j)))[0]),
        );
        expectNear(
          own.kineticEnergy + own.interactionEnergy + own.potentialEnergy,
          levels[0].energy,
          1e-5,
          "parts",
        );
        const all = (spin) => range(space.sites).flatMap(spin);
        if (own.spinSquared === null)
          expect([drawn.model.terms?.[0] ?? drawn.model.field, own.totalSpin]).toEqual([
            expect.anything(),
            null,
          ]);
        else near("spinSquared", mean([Sx, Sy, Sz].flatMap((spin) => times(1, all(spin), all(spin))))[0]);
        if (areSpins) {
          const field = [Sx, Sy, Sz].flatMap((spin, axis) =>
            times(-(drawn.model.field?.[axis] ?? 0), all(spin)),
          );
          near("potentialEnergy", mean(field)[0]);
          for (const key of [
            "density",
            "chargeCorrelation",
            "doubleOccupancy",
            "momentumDistribution",
            "kineticEnergy",
          ])
            expect(own[key], key).toBeNull();
          return;
        }
        const density = range(space.sites).map((i) => mean(n(i))[0]);
        near("density", density);
        near(
          "chargeCorrelation",
          table(space.sites, (i, j) => mean(times(1, n(i), n(j)))[0] - density[i] * density[j]),
        );
        near("momentumDistribution", distributionOf(own, mean, width));
        const doubles = range(space.sites).flatMap((i) => times(1 / space.sites, n(i, "up"), n(i, "down")));
        if (family === "t-J") expect(own.doubleOccupancy).toBeNull();
        else near("doubleOccupancy", mean(doubles)[0]);
      }),
      { numRuns: 12 },
    ),
  );
});

describe("observables of packed words", () => {
  it("are those of strings in a Hubbard model with a field along x in place of z", async () => {
    const [alongX, alongZ] = await Promise.all(
      [[0.3, 0, 0], 0.3].map(async (field) => {
        const model = { lattice: [3, 2], electrons: 3, U: 3, twist: [0.1, 0], field };
        return (await solve({ model, solver: { ...solver, threads: 2 }, output: { observables: true } }))
          .observables;
      }),
    );
    const keys = ["dWaveCorrelation", "dWaveStructureFactor", "momentumDistribution", "chargeCorrelation"];
    for (const key of [...keys, "doubleOccupancy", "kineticEnergy", "potentialEnergy"])
      expectNear(alongX[key], alongZ[key], 1e-5, key);
  });

  it("have the d-wave pairs of the text in a t-J model", { tags: "slow" }, async () => {
    const siteAt = (x, y) => ((x + 4) % 4) + 4 * ((y + 3) % 3);
    const pairAt = (x, y) =>
      [
        [1, 0, 1],
        [-1, 0, 1],
        [0, 1, -1],
        [0, -1, -1],
      ]
        .map(
          ([dx, dy, g]) =>
            `(${g})*(c(${siteAt(x, y)},up)*c(${siteAt(x + dx, y + dy)},down) - c(${siteAt(x, y)},down)*c(${siteAt(x + dx, y + dy)},up))`,
        )
        .join(" + ");
    const expectations = Object.fromEntries(
      [
        [0, 0],
        [1, 0],
        [1, 1],
      ].map(([x, y]) => [`at${x}${y}`, `hc(${pairAt(0, 0)})*(${pairAt(x, y)})/2`]),
    );
    const model = { kind: "t-J", lattice: [4, 3], up: 4, down: 4, J: 0.5 };
    const result = await solve({
      model,
      sector: { momentum: [1, 0] },
      solver: { threads: 2 },
      output: { observables: true, expectations },
    });
    const { sites, dWaveCorrelation } = result.observables;
    for (const [name, mean] of Object.entries(result.expectations)) {
      const site = sites.findIndex((place) => `at${place.join("")}` === name);
      expect(dWaveCorrelation[0][site]).toBeCloseTo([mean].flat()[0], 9);
    }
  });

  it.each([
    [{ kind: "heisenberg", lattice: [7] }, [0.5], 0.75],
    [{ kind: "heisenberg", lattice: [6], J: -1 }, [3], 12],
    [{ kind: "heisenberg", lattice: [4], J: 0, up: 2, down: 2 }, [0, 1, 2], 2],
    [{ kind: "t-J", lattice: [4], boundary: "open", J: 0, up: 2, down: 1 }, [0.5, 1.5], 1.75],
    [{ kind: "heisenberg", lattice: [6], terms: "Sz([0])*Sz([1])" }, null, null],
  ])("have the total spins where H conserves them: %j", async (model, spins, spinSquared) => {
    const { observables } = await solve({ model, solver, output: { observables: true } });
    expect(observables).toMatchObject({ spins, spinSquared: spinSquared && expect.closeTo(spinSquared, 6) });
  });

  it("give the kinetic energy by n(k) too, where the orbits fill several blocks", async () => {
    const model = { kind: "t-J", lattice: [13], up: 4, down: 3, J: 0.4, twist: [0.13] };
    const config = {
      model,
      sector: { momentum: [1] },
      solver: { threads: 2 },
      output: { observables: true },
    };
    const { sector, observables } = await solve(config);
    const { k, momentumDistribution, kineticEnergy } = observables;
    expect(sector.dimension).toBeGreaterThan(4096);
    expect(k.reduce((sum, [own], i) => sum - 2 * Math.cos(own) * momentumDistribution[i], 0)).toBeCloseTo(
      kineticEnergy,
      9,
    );
  });

  it("reach the high half of a word", async () => {
    const model = { kind: "heisenberg", lattice: [40], up: 38, down: 2 };
    const expectations = { far: "Sz(3)*Sz(37)", near: "Sz(31)*Sz(32)" };
    const result = await solve({ model, solver, output: { observables: true, expectations } });
    const { spinCorrelation } = result.observables;
    expectNear([spinCorrelation[3][37], spinCorrelation[31][32]], Object.values(result.expectations), 1e-10);
  });
});
