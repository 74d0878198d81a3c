import * as fc from "fast-check";
import { expect, test } from "vitest";
import { info, solve } from "../../../src/index.ts";
import { run, saved } from "../../support/command.ts";
import { eigenvalues, uniformNumbers } from "../../support/dense.ts";
import { fockMatrix, publicFile, randomMolecule } from "../../support/molecules.ts";

const range = (n) => Array.from({ length: n }, (_, i) => i);
const fourOrders = ([p, q, r, s]) => [
  [p, q, r, s],
  [r, s, p, q],
  [q, p, s, r],
  [s, r, q, p],
];
const eightOrders = ([p, q, r, s]) => [...fourOrders([p, q, r, s]), ...fourOrders([q, p, r, s])];
const nameOf = (orders) => orders.map(String).sort().at(-1);

/** Of each set of equal integrals, the file lists the orders that `choose` gives. */
function fileOf({ n, up, down, h, g, constant }, ordersOf, choose, keys = "") {
  const all = range(n ** 4).map((i) => range(4).map((k) => Math.floor(i / n ** k) % n));
  const two = all
    .filter((order) => g(0, 0, ...order) !== 0 && String(order) === nameOf(ordersOf(order)))
    .flatMap((order) =>
      choose(ordersOf(order)).map((own) => `${g(0, 0, ...order)} ${own.map((p) => p + 1).join(" ")}`),
    );
  const one = range(n).flatMap((p) => range(p + 1).map((q) => `${h(0, p, q)} ${p + 1} ${q + 1} 0 0`));
  const header = `&FCI NORB=${n},NELEC=${up + down},MS2=${up - down},${keys}\n&END`;
  return saved([header, ...two, ...one, `${constant} 0 0 0 0\n`].join("\n"));
}

/** Plane waves on a ring, with an interaction that depends on the momentum that it transfers. */
const planeWaves = (n) => ({
  ...{ n, up: 2, down: 1, constant: 0 },
  h: (_, p, q) => (p === q ? -2 * Math.cos((2 * Math.PI * p) / n) : 0),
  g: (_a, _b, p, q, r, s) => ((p - q + r - s) % n === 0 ? 1.5 + Math.cos((2 * Math.PI * (p - q)) / n) : 0),
});

const exactEnergy = (molecule) => expect.closeTo(eigenvalues(fockMatrix(molecule).matrix, 1)[0], 8);
const solveFile = (fcidump, more) => solve({ model: { fcidump, ...more }, solver: { threads: 1 } });
const GUESS = expect.stringMatching(/read with fourfold symmetry.*integralSymmetry = 4/);
const LISTINGS = {
  "in every order": (orders) => orders,
  once: (orders) => orders.slice(0, 1),
  "with its pairs swapped": (orders) => orders.slice(0, 2),
};

test.each(Object.entries(LISTINGS))("plane waves with each integral %s are fourfold", async (_, choose) => {
  for (const n of [3, 4, 5]) {
    const energy = exactEnergy(planeWaves(n));
    const file = (keys) => fileOf(planeWaves(n), fourOrders, choose, keys);
    expect(await solveFile(file())).toMatchObject({ energy, warnings: [GUESS] });
    expect(await solveFile(file(), { integralSymmetry: 4 })).toMatchObject({ energy, warnings: [] });
    for (const keys of ["IGENERAL=1", `KSYM=${range(n)},KMOD=${n}`, `NPROP=${n},1,1`])
      expect(await solveFile(file(keys))).toMatchObject({ energy, warnings: [] });
  }
});

test("complex orbitals that conserve nothing are fourfold, and cannot be read as eightfold", async () => {
  const [next, values] = [uniformNumbers(7), new Map()];
  const g = (_a, _b, ...order) => {
    const name = nameOf(fourOrders(order));
    return values.set(name, values.get(name) ?? next()).get(name);
  };
  const molecule = { ...planeWaves(3), g };
  for (const choose of Object.values(LISTINGS)) {
    const file = fileOf(molecule, fourOrders, choose);
    expect(await solveFile(file)).toMatchObject({ energy: exactEnergy(molecule), warnings: [GUESS] });
    await expect(solveFile(file, { integralSymmetry: 8 })).rejects.toThrow(
      /line \d+.*two values.*integralSymmetry = 4/,
    );
  }
});

const REAL = randomMolecule({ irreps: [1, 1, 2, 2], up: 2, down: 1 });
const REAL_ENERGY = exactEnergy(REAL);

test("real orbitals are eightfold, whichever orders of each integral are listed", async () => {
  await fc.assert(
    fc.property(
      fc.noBias(fc.integer({ min: 1, max: 1e6 })),
      fc.integer({ min: 1, max: 8 }),
      async (seed, count) => {
        const next = uniformNumbers(seed);
        const choose = (orders) => range(count).map(() => orders[Math.floor(Math.abs(next()) * 1e6) % 8]);
        expect((await solveFile(fileOf(REAL, eightOrders, choose))).energy).toEqual(REAL_ENERGY);
      },
    ),
    { numRuns: 40 },
  );
});

test.each([
  ["in every order", "", []],
  ["in every order", "IGENERAL=1", []],
  ["once", "", []],
  ["with its pairs swapped", "", []],
  ["once", "IGENERAL=1", [expect.stringMatching(/eightfold.*in spite of IGENERAL/)]],
  ["once", "KSYM=0,0,1,1,KMOD=2", [expect.stringMatching(/eightfold.*in spite of KSYM/)]],
])("real orbitals with each integral %s and the keys '%s' are eightfold", async (listing, keys, warnings) => {
  expect(await solveFile(fileOf(REAL, eightOrders, LISTINGS[listing], keys))).toMatchObject({
    energy: REAL_ENERGY,
    warnings,
  });
});

test("an exchange integral alone fits either symmetry, so the key decides", async () => {
  const file = saved("&FCI NORB=2,NELEC=2 /\n0.5 1 2 2 1\n-1 1 1 0 0\n-1 2 2 0 0\n2 1 1 2 2\n0 0 0 0 0\n");
  expect(await solveFile(file)).toMatchObject({
    energy: expect.closeTo(-2.5, 9),
    warnings: [expect.stringMatching(/eightfold.*either symmetry/)],
  });
  for (const [integralSymmetry, energy] of [
    [8, -2.5],
    [4, -2],
  ])
    expect(await solveFile(file, { integralSymmetry })).toMatchObject({
      energy: expect.closeTo(energy, 9),
      warnings: [],
    });
});

test("the command prints the guess, and takes the flag", { tags: "slow" }, () => {
  const command = "solve --json --threads 1 --fcidump test/fixtures/faults/ring3-momentum.fcidump";
  expect(run(command).stderr).toEqual(GUESS);
  expect(JSON.parse(run(command, "--integral-symmetry 4").stdout)).toMatchObject({
    energy: expect.closeTo(-2.8989794856, 9),
    warnings: [],
  });
  expect(run(command, "--integral-symmetry 2")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("give 8"),
  });
});

test("NECI's plane waves have the energy of their lattice", async ({ skip }) => {
  expect(await solveFile(publicFile("hubbard8_k_space.INTDUMP", skip))).toMatchObject({
    energy: expect.closeTo(-7.1826256531, 8),
    warnings: expect.arrayContaining([GUESS]),
  });
});

// The variational value in block2's tests, which the true energy lies a little below.
const C2_ENERGY = -75.731366;

test("block2's Lz orbitals of C₂ are fourfold by their keys", { tags: "slow" }, async ({ skip }) => {
  const { energy, pt2Energy, warnings } = await solve({
    model: { fcidump: publicFile("C2.PVDZ.FCIDUMP.C2LZ", skip) },
    sector: { irrep: 1, spinFlip: 1 },
    solver: { maxStored: 5000, memory: "1GB" },
  });
  expect(energy).toBeGreaterThan(C2_ENERGY);
  expect(pt2Energy).toBeCloseTo(C2_ENERGY, 2);
  expect(warnings).not.toContainEqual(
    expect.stringMatching(/integralSymmetry|ITGENERAL|ORBSYM|spin orbitals/),
  );
});

const SPIN_ORBITALS = /look like spin orbitals.*up = 3, down = 0/;

test.each([
  ["interleaved", (spin, p) => range(6).map((i) => +(i === 2 * p + spin))],
  ["in two halves", (spin, p) => range(6).map((i) => +(i === 3 * spin + p))],
  // A Householder reflection mixes all six.
  [
    "of mixed spin",
    (spin, p) => range(6).map((i) => +(i === 2 * p + spin) - (2 * (i + 1) * (2 * p + spin + 1)) / 91),
  ],
])(
  "spin orbitals %s get a warning, and are solved with all electrons up",
  { tags: "slow" },
  async (_, orbital) => {
    const molecule = randomMolecule({ irreps: [1, 1, 1], up: 2, down: 1 });
    const pairs = range(3).flatMap((p) => range(3).map((q) => [p, q]));
    const density = range(6).map((i) =>
      range(6).map((j) =>
        pairs.map(([p, q]) => orbital(0, p)[i] * orbital(0, q)[j] + orbital(1, p)[i] * orbital(1, q)[j]),
      ),
    );
    const over = (i, j, value) => pairs.reduce((sum, pair, k) => sum + density[i][j][k] * value(...pair), 0);
    const h = (_spin, i, j) => over(i, j, (p, q) => molecule.h(0, p, q));
    const g = (_a, _b, i, j, k, l) =>
      over(i, j, (p, q) => over(k, l, (r, s) => molecule.g(0, 0, p, q, r, s)));
    const fcidump = fileOf({ ...molecule, n: 6, h, g }, eightOrders, LISTINGS.once);
    expect((await info({ model: { fcidump } })).warnings).toEqual([expect.stringMatching(SPIN_ORBITALS)]);
    expect(await solveFile(fcidump, { up: 3, down: 0 })).toMatchObject({
      energy: exactEnergy(molecule),
      warnings: [],
    });
  },
);

test("two equal dimers far apart are not taken for spin orbitals", async () => {
  const records = [
    ...range(4).map((p) => `4 ${`${p + 1} `.repeat(4)}`),
    "0.1 3 3 1 1",
    "-1 2 1 0 0",
    "-1 4 3 0 0",
    "0 0 0 0 0",
  ];
  expect((await solveFile(saved(`&FCI NORB=4,NELEC=4 /\n${records.join("\n")}`))).warnings).toEqual([]);
});

test("block2's generalised spin orbitals get a warning, and are solved with all electrons up", {
  tags: "slow",
}, async ({ skip }) => {
  const fcidump = publicFile("N2.STO3G.GHF.FCIDUMP", skip);
  expect((await info({ model: { fcidump } })).warnings).toEqual([
    expect.stringContaining("up = 14, down = 0"),
  ]);
  expect((await solveFile(fcidump, { up: 14, down: 0 })).energy).toBeCloseTo(-107.654122, 5);
});
