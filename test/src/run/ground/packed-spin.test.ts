// The total spin of spins, of t-J and of Kondo models, against dense matrices.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { solve } from "../../../../src/index.ts";
import { range } from "../../../support/draws.ts";
import { FockSpace } from "../../../support/fock.ts";
import { denseAnswer, randomModels, SS, Sz, times } from "../../../support/fock-models.ts";

const FAMILIES = ["heisenberg", "t-J", "kondo"];
const closeTo = (values) => values.map((value) => expect.closeTo(value, 6));
const solvedIn = ({ sectors }) => sectors.filter(({ energy }) => energy !== null);

const keepsSpin = ({ model }) =>
  !model.field && !model.terms?.some((text) => text.includes("([0]") && !text.includes("SS"));
const symmetric = (family) =>
  randomModels(family).filter(
    (drawn) => keepsSpin(drawn) && !drawn.model.terms?.some((text) => /hc/.test(text)),
  );

/** Each state of H as `{ energy, spin }`. A small part of S² parts the spins within a level. */
function statesWithSpins({ occupancies, fillings, terms }) {
  const [space, sites] = [new FockSpace(occupancies, fillings), range(occupancies.length)];
  const square = sites.flatMap((i) => sites.flatMap((j) => SS(i, j)));
  const states = space.eigenpairs([...terms, ...times(Math.PI / 1000, square)]).map((pair) => {
    const [mean] = space.mean(square, [pair]);
    return {
      energy: pair.energy - (Math.PI / 1000) * mean,
      spin: Math.round(Math.sqrt(1 + 4 * mean) - 1) / 2,
    };
  });
  return states.sort((a, b) => a.energy - b.energy);
}

async function checkTotalSpin(drawn, place) {
  const { up, down } = drawn.fillings[place % drawn.fillings.length];
  const all = statesWithSpins({ ...drawn, fillings: [{ up, down }] });
  const totalSpin = all[place % all.length].spin;
  const energies = all.filter(({ spin }) => spin === totalSpin).map(({ energy }) => energy);
  const model = { ...drawn.model, electrons: undefined, up, down };
  const found = await solve({ model, sector: { totalSpin }, solver: { states: 3, threads: 1 } });
  expect(found).toMatchObject({ converged: true, up, down, energies: closeTo(energies.slice(0, 3)) });
  expect(found.levels.map((level) => level.totalSpin)).toEqual(found.energies.map(() => totalSpin));
}

test.for(FAMILIES)("sector.totalSpin in random %s models", { tags: "slow" }, async (family) => {
  await fc.assert(fc.asyncProperty(symmetric(family), fc.noBias(fc.nat(999)), checkTotalSpin), {
    numRuns: 25,
  });
});

test.for(FAMILIES)(
  "whole multiplets are counted and listed in random %s models",
  { tags: "slow" },
  async (family) => {
    const check = async (drawn, states) => {
      const { levels } = denseAnswer(drawn);
      const energies = levels.flatMap(({ energy, degeneracy }) => range(degeneracy).map(() => energy));
      const found = await solve({
        model: drawn.model,
        solver: { states, countDegeneracy: true, threads: 1 },
      });
      expect(found).toMatchObject({ degeneracy: levels[0].degeneracy, searched: true });
      expect(found.energies ?? [found.energy]).toEqual(closeTo(energies.slice(0, states)));
    };
    await fc.assert(fc.asyncProperty(symmetric(family), fc.constantFrom(1, 3, 9), check), { numRuns: 30 });
  },
);

test("a frustrated singlet is sought at Sz = 0 alone", async () => {
  const model = { kind: "heisenberg", lattice: [10], JPrime: 0.5 };
  const found = await solve({ model });
  // Majumdar and Ghosh's two coverings by singlets.
  expect(found).toMatchObject({ energy: expect.closeTo(-3.75, 7), degeneracy: 2, searched: true });
  expect(new Set(solvedIn(found).map(({ up }) => up))).toEqual(new Set([5]));
  const searched = await solve({ model, solver: { theorems: false } });
  expect([searched.sectors.length, solvedIn(searched).length]).toEqual(
    range(2).map(() => found.sectors.length),
  );
});

test.each([
  { kind: "heisenberg", lattice: [10], JPrime: 0.3 },
  { kind: "heisenberg", lattice: [9], J: -1, JPrime: 0.1 },
  { kind: "t-J", lattice: [3, 2], boundary: "open", J: 0.02, electrons: 5 },
])("the levels of %j and their spins are those of a search of every Sz", async (model) => {
  const [found, searched] = [
    await solve({ model, solver: { states: 6 } }),
    await solve({ model, solver: { states: 6, theorems: false } }),
  ];
  expect(found).toMatchObject({ energies: closeTo(searched.energies), degeneracy: searched.degeneracy });
  const spins = found.levels.map(({ totalSpin }) => totalSpin);
  expect(spins).toEqual(searched.levels.map(({ totalSpin }) => totalSpin));
  expect(Math.max(...spins)).toBeGreaterThanOrEqual(1);
  expect(spins).not.toContain(null);
});

test.for([
  [{ kind: "heisenberg", lattice: [14], up: 7, down: 7 }, [1]],
  [{ kind: "t-J", lattice: [9], J: 0.6, up: 3, down: 3 }, [0]],
])(
  "on vectors, the singlets of %j are those among all its levels",
  { tags: "slow" },
  async ([model, momentum]) => {
    const { levels } = await solve({ model, sector: { momentum }, solver: { states: 14 } });
    const singlets = levels.filter(({ totalSpin }) => totalSpin === 0).map(({ energy }) => energy);
    const found = await solve({
      model,
      sector: { momentum, totalSpin: 0 },
      solver: { states: singlets.length },
    });
    expect(singlets.length).toBeGreaterThan(1);
    expect(found.energies).toEqual(closeTo(singlets));
  },
);

test("where a term breaks SU(2), a total spin is refused with it, and the levels have none", async () => {
  const model = { kind: "heisenberg", lattice: [6], up: 3, down: 3, field: 0.2, terms: "0.4*Sz(2)*Sz(5)" };
  await expect(solve({ model, sector: { totalSpin: 0 } })).rejects.toThrow(/the term -?0.1 c†\(2, .*c†\(5, /);
  const { levels } = await solve({ model, solver: { states: 2 } });
  expect(levels.map(({ totalSpin }) => totalSpin)).toEqual([null, null]);
});

test.each([
  [5, -1, 0, "lieb-mattis"],
  [6, -1, 0, "lieb-mattis"],
  [6, -1, 0.1, null],
  [5, 1, 0.2, null],
])(
  "on %d spins with J = %d and J' = %d the means are over the whole multiplet",
  async (sites, J, JPrime, sectorProof) => {
    const terms = range(sites).flatMap((i) =>
      [J, JPrime].flatMap((own, k) => times(own, SS(i, (i + k + 1) % sites))),
    );
    const {
      space,
      levels: [{ degeneracy, vectors }],
    } = denseAnswer({ occupancies: range(sites).map(() => "spin"), terms });
    const found = await solve({
      model: { kind: "heisenberg", lattice: [sites], J, JPrime },
      output: { observables: true, expectations: { zz: "Sz(0)*Sz(1)", z: "Sz(0)" } },
    });
    const [zz, z] = closeTo([space.mean(times(1, Sz(0), Sz(1)), vectors)[0], 0]);
    expect(found).toMatchObject({ sectorProof, degeneracy, expectations: { zz, z }, warnings: [] });
    expect(found.observables.totalSpin).toBe(J < 0 ? sites / 2 : 0.5);
  },
);

test("the observables of a level with two spins name both", async () => {
  // A triangle has two doublets, and the fourth spin is free.
  const model = {
    kind: "heisenberg",
    sites: 4,
    bonds: [
      [0, 1],
      [1, 2],
      [0, 2],
    ],
  };
  const found = await solve({ model, output: { observables: true } });
  expect(found).toMatchObject({ degeneracy: 8, observables: { spins: [0, 1], totalSpin: null } });
});
