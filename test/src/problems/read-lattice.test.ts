import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { understand } from "../../../src/config/understand.ts";
import { annihilation, creation, groundStateOf, InputError, info, solve } from "../../../src/index.ts";
import { loadProblem } from "../../../src/problems/load-problem.ts";
import { pointsOf } from "../../../src/sweep/points.ts";
import { fcidumpLines, matrixMarketLines } from "../../../src/tasks/export.ts";
import { describeResult } from "../../../src/tasks/solve/describe-result.ts";
import { run, saved, scratchFolder } from "../../support/command.ts";
import { eigenvalues } from "../../support/dense.ts";

const SPINS = { kind: "heisenberg", lattice: [4] };
const TJ = { kind: "t-J", lattice: [4], electrons: 2 };
const PLAIN = { lattice: [4], U: 0, electrons: 2 };
const CELL = { vectors: [[1]], positions: [[0], [0]], hoppings: [{ from: 0, to: 0, cell: [1], t: 1 }] };
const KONDO = { lattice: [2], unitCell: CELL, localSpins: [1], electrons: 4, terms: "SS([0,0],[0,1])" };
const PAIRS = "c([0],up)*c([0],down) + hc(c([0],up)*c([0],down))";
const PAIRING = { lattice: [3], terms: PAIRS };

test.each([
  [{ ...SPINS, kind: "ising" }, /model.kind = "ising": give one of hubbard, t-J, heisenberg/],
  ...["t", "U", "V", "tPrime", "chemicalPotential"].map((key) => [
    { ...SPINS, [key]: 1 },
    new RegExp(`model.${key} = 1: a Heisenberg`),
  ]),
  [{ ...SPINS, twist: [0.1] }, /model.twist .*Heisenberg/],
  [{ ...SPINS, boundary: "antiperiodic" }, /model.boundary .*periodic or open/],
  [{ ...SPINS, localSpins: [0] }, /model.localSpins .*Heisenberg/],
  [{ ...SPINS, unitCell: { ...CELL, energies: 1 } }, /model.unitCell.energies/],
  [{ ...SPINS, unitCell: CELL, JPrime: 1 }, /model.JPrime .*lists has J/],
  [{ ...SPINS, unitCell: { ...CELL, hoppings: [{ from: 0, to: 1, t: [0, 1] }] } }, /t multiplies J/],
  [{ ...SPINS, unitCell: { ...CELL, hoppings: [{ from: 0, to: 0, t: 1 }] } }, /stays on its site/],
  [{ ...SPINS, J: 1e13 }, /model.J = .*1e12/],
  [{ ...SPINS, field: [1e13, 0, 0] }, /model.field = .*1e12/],
  [{ ...SPINS, basis: "momentum" }, /model.basis/],
  [{ ...SPINS, up: 1, down: 1 }, /each of the 4 sites holds one/],
  [{ ...SPINS, electrons: 3 }, /has 3 electrons, and each of the 4 sites/],
  [{ ...SPINS, up: 5 }, /model.up = 5/],
  [{ ...SPINS, lattice: [30, 30] }, /900 sites.*up to 64/],
  [{ ...SPINS, terms: "cdag(0,up)*c(0,down) + Sm(0)" }, /at character 1: site 0 holds a fixed spin/],
  [
    { ...SPINS, up: 2, down: 2, terms: ["Sz(0)", "n(1) + Sx(0)*Sx(1)"] },
    /terms\[1\], at character 8: .*not conserve Sz/,
  ],
  [{ ...SPINS, up: 2, down: 2, field: [0, 1, 0] }, /model.field .*not conserve Sz/],
  [{ ...TJ, U: 4 }, /model.U = 4: no site/],
  [{ ...TJ, electrons: 5 }, /hold at most 4/],
  [{ ...TJ, electrons: undefined }, /model.up is missing/],
  [{ ...TJ, lattice: [33] }, /33 sites.*up to 32/],
  [{ ...PLAIN, J: 1 }, /model.J = 1: a Hubbard model/],
  [{ ...PLAIN, terms: PAIRS }, /at character 1: .*not conserve the number of electrons/],
  [{ ...PLAIN, electrons: undefined, terms: "Sx(0)" }, /model.up is missing/],
  [{ ...PLAIN, field: [1, 0, 0], basis: "momentum" }, /model.field: the momentum basis/],
  [{ ...PLAIN, lattice: [40], field: [1, 0, 0] }, /40 sites.*up to 32/],
  [{ ...PAIRING, down: 0 }, /not conserve the electrons that the model fixes by down = 0/],
  [{ ...KONDO, localSpins: [0] }, /a hopping joins the orbitals 0 and 0/],
  [{ ...KONDO, localSpins: [2] }, /has the orbitals 0 to 1/],
  [{ ...KONDO, electrons: 1 }, /the 2 local spins count too/],
  [{ ...KONDO, electrons: 7 }, /hold at most 6/],
  [{ bonds: [[0, 1]], localSpins: [1], electrons: 2 }, /a hopping joins the sites 0 and 1/],
])("%j is refused", async (model, message) => {
  const error = await solve({ model }).catch((own) => own);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([SPINS, TJ, KONDO, { ...PLAIN, field: [1, 0, 0] }, PAIRING])(
  "%j cannot run over ranks",
  async (model) => {
    const refusal = await info({ model }, { ranks: 2 }).then(
      ({ obstacle }) => obstacle,
      ({ message }) => message,
    );
    expect(refusal).toMatch(/MPI ranks/);
  },
);

test("the library's own sum must keep the filling that is given", async () => {
  const flip = creation(0, "up").times(annihilation(0, "down"));
  await expect(groundStateOf(flip.plus(flip.adjoint()), { orbitals: 2, up: 1, down: 1 })).rejects.toThrow(
    /conserve the spin Sz/,
  );
});

test.each([
  [SPINS, {}, [2, 2], undefined, "over all sectors, at every Sz"],
  [{ ...SPINS, up: 3 }, {}, [3, 1], undefined, "at 3+1 electrons"],
  [{ ...SPINS, terms: "Sx([0])*Sx([1])" }, {}, [null, null], "up even", "at every Sz"],
  [
    { ...SPINS, terms: "Sx([0])*Sx([1])" },
    { referenceUp: [0, 2], referenceDown: [1, 3] },
    [null, null],
    undefined,
    "joins to the reference's",
  ],
  [{ ...PLAIN, field: [1, 0, 0] }, {}, [null, null], undefined, "at every Sz"],
  [PAIRING, {}, [null, null], "Sz = 0", "at every filling"],
  [
    {
      lattice: [4],
      boundary: "open",
      down: 0,
      terms: "c([0],up)*c([1],up) + hc(c([0],up)*c([1],up))",
      chemicalPotential: -9,
    },
    {},
    [null, 0],
    "N even",
    "every number of up",
  ],
])("a result of %j with %j names only what H conserves", async (model, solver, filling, conserved, scope) => {
  const result = await solve({ model, solver });
  expect([result.up, result.down, result.sector.conserved]).toEqual([...filling, conserved]);
  if (filling.includes(null))
    expect(result.sectors.filter((own) => "up" in own || "down" in own)).toEqual([]);
  expect(describeResult(result)).toContain(scope);
  expect(understand(result.input)).toEqual(result.input);
});

test("a checkpoint tells the kinds apart, though their terms are the same", async () => {
  const models = [
    { ...PLAIN, basis: "site" },
    { ...TJ, J: 0 },
  ];
  const [hubbard, tJ] = await Promise.all(models.map((model) => loadProblem(understand({ model }))));
  expect(hubbard.space).toBe("4 sites up to [3] with 1+1 electrons");
  expect(tJ.space).not.toBe(hubbard.space);
  expect(tJ.fingerprint).not.toBe(hubbard.fingerprint);
  expect(tJ.olderFingerprint()).not.toBe(hubbard.olderFingerprint());
});

test("a search over classes of fillings goes on from its checkpoint, class by class", {
  tags: "slow",
}, async () => {
  const [checkpoint, model] = [join(scratchFolder(), "a.ckpt"), { ...PAIRING, lattice: [6], U: 3 }];
  const cut = await solve({ model, solver: { maxColumns: 3000 }, output: { checkpoint } });
  const [resumed, whole] = [
    JSON.parse(run("resume --json --max-columns 1e12", [checkpoint]).stdout),
    await solve({ model }),
  ];
  expect(cut.converged).toBe(false);
  expect([resumed.energy, resumed.degeneracy]).toEqual([expect.closeTo(whole.energy, 7), whole.degeneracy]);
});

test("each of the swept kinds takes the couplings that it has", () => {
  const config = {
    model: { lattice: [4], electrons: 4, U: 8, t: 2, J: 0.5 },
    sweep: { kind: ["hubbard", "t-J", "heisenberg"] },
  };
  const couplings = pointsOf(config).map(({ model }) => understand({ model }).model);
  expect(couplings.map(({ U, t, J }) => [U, t, J])).toEqual([
    [8, 2, undefined],
    [undefined, 2, 0.5],
    [undefined, undefined, 0.5],
  ]);
});

test.each([
  [{ ...SPINS, up: 2 }, {}],
  [{ ...SPINS, field: [0.5, 0, 0.2] }, {}],
  [{ ...TJ, electrons: 3 }, {}],
  [{ ...KONDO, up: 2 }, {}],
  [PAIRING, { referenceUp: [0], referenceDown: [1] }],
])("%j is exported as a matrix with its ground energy, and not as an FCIDUMP", async (model, solver) => {
  const input = understand({ model, solver });
  const [[size], ...entries] = [...(await matrixMarketLines(input))]
    .join("")
    .trim()
    .split("\n")
    .slice(2)
    .map((line) => line.split(" ").map(Number));
  const matrix = Array.from({ length: size }, () => new Array(size).fill(0));
  for (const [i, j, value] of entries) matrix[i - 1][j - 1] = matrix[j - 1][i - 1] = value;
  expect(eigenvalues(matrix, 1)[0]).toBeCloseTo((await solve({ model })).energy, 7);
  await expect(fcidumpLines(input)).rejects.toThrow(/an FCIDUMP cannot/);
});

test("flags give a kind, and a sweep over classes of fillings has a summary", { tags: "slow" }, () => {
  const { stdout } = run("solve --kind HEISENBERG --lattice 8 --J 2 --J-prime 1 --json");
  expect(JSON.parse(stdout).energy).toBeCloseTo(-6, 7);
  const folder = join(scratchFolder(), "out");
  const config = saved(
    `[model]\nlattice = [3]\nterms = "${PAIRS}"\n[sweep]\nchemicalPotential = [0, 1]\n`,
    "a.toml",
  );
  expect(run("sweep", [config, "--out", folder]).status).toBe(0);
  expect(readFileSync(join(folder, "summary.csv"), "utf8")).toContain("Sz = 0");
});
