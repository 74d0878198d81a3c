import { expect, test } from "vitest";
import { parseConfig } from "../../../../src/config/read-config.ts";
import { solve, thermal } from "../../../../src/index.ts";
import { run, saved } from "../../../support/command.ts";
import RANDOM from "./random-couplings.json" with { type: "json" };

const lines = (words) => words.replaceAll(" ", "\n");
const read = (words, command?) => parseConfig(lines(words), () => {}, command);
const solved = (words) => solve({ ...read(words), solver: { threads: 1 } });

const SPINS = "model=Spin lattice=chain L=4 2Sz=0";
const KONDO = "model=Kondo lattice=chain L=2 t=1 nelec=1";

// StdFace, as HΦ 4.0.0 has it, wrote the terms of each input. SciPy found the lowest eigenvalue of their sum.
test.for(Object.entries(RANDOM))(
  "random couplings on every bond give StdFace's Hamiltonian (%#)",
  { tags: "slow" },
  async ([words, energy]) => expect((await solved(words)).energy).toBeCloseTo(energy, 7),
);

test("isotropic exchange is said in the plain keys, and any other as terms", () => {
  expect(read("model=Spin lattice=triangular W=3 L=3 Jx=2 Jy=2 Jz=2 J'=0.5 h=0.1 2Sz=-3").model).toEqual({
    kind: "heisenberg",
    lattice: [3, 3],
    geometry: "triangular",
    J: 2,
    JPrime: 0.5,
    field: 0.1,
    up: 3,
    down: 6,
  });
  expect(read("model=SpinGC lattice=chain L=4 Jz=1 Jxy=-2").model.terms).toEqual([
    "-2*Sx([0,0])*Sy([1,0]) + 1*Sz([0,0])*Sz([1,0])",
  ]);
});

test("an XY ring with a Dzyaloshinskii-Moriya term keeps Sz, and has a free magnon", async () => {
  const { energy } = await solved("model=Spin lattice=chain L=5 Jx=1 Jy=1 Jxy=0.4 Jyx=-0.4 2Sz=3 h=0.2 D=2");
  const band = [0, 1, 2, 3, 4].map((k) => Math.cos(0.4 * Math.PI * k) + 0.4 * Math.sin(0.4 * Math.PI * k));
  expect(energy).toBeCloseTo(Math.min(...band) - 0.2 * 1.5 + (5 * 2) / 4, 9);
});

test("without 2Sz a field chooses it, and nelec counts only the conduction electrons", async () => {
  const { energy, up, down } = await solved(`${KONDO} J=1 h=-9`);
  expect([up, down]).toEqual([0, 3]);
  expect(energy).toBeCloseTo(-2 + 1 / 4 - 9 * 1.5, 9);
});

test("a phase leaves spins alone, with a note", () => {
  const notes = [];
  expect(parseConfig(lines(`${SPINS} J=1 phase0=90`), (note) => notes.push(note))).toEqual(
    read(`${SPINS} J=1`),
  );
  expect(notes).toEqual([expect.stringMatching(/phase/)]);
});

test.each([
  [`${SPINS} 2S=2`, /line 5, 2S = 2: only spins 1\/2/],
  [`${KONDO} 2S=3`, /2S = 3: /],
  [`${SPINS} Jx=1`, /Jx = 1: that does not conserve Sz.*SpinGC/],
  [`${SPINS} Jxy=1 Jyx=1`, /Jxy = 1: that does not conserve Sz/],
  [`${SPINS} Gamma_y=1`, /Gamma_y = 1: that does not conserve Sz/],
  [`${KONDO} 2Sz=1 Jzx=1`, /Jzx = 1: that does not conserve Sz/],
  [`${SPINS} J=1 Jz=1`, /Jz = 1: J is given too/],
  [`${SPINS} Jz=1 J0x=1`, /J0x = 1: Jz sets this bond too/],
  [`${SPINS} J1=1`, /J1 = 1: .*no such key on the chain/],
  [`${SPINS} t=1`, /t = 1: the Spin model has no such key/],
  [`${SPINS} K=1`, /K = 1: /],
  [`${SPINS} nelec=4`, /nelec = 4: /],
  [`${SPINS} MomentumIndex=1`, /MomentumIndex = 1: /],
  [`${KONDO} J0=1`, /J0 = 1: the Kondo model has no such key/],
  [`${KONDO} D=1`, /D = 1: /],
  [`${KONDO} 2Sz=0`, /2Sz = 0: with nelec = 1 and 2 spins, give an odd number from -3 to 3/],
  [KONDO.replace("nelec=1", "nelec=5"), /nelec = 5: .*at most 4/],
  [SPINS.replace(" 2Sz=0", ""), /2Sz is missing/],
  [SPINS.replace("Spin", "SpinGC"), /2Sz = 0: SpinGC does not fix it/],
  [SPINS.replace("Spin", "SpinGCCMA"), /model = SpinGCCMA: /],
  ["model=SpinGC lattice=square W=4 J=1", /J = 1: .*joins a spin to itself/],
  ["model=SpinGC lattice=chain L=2 J'z=1", /J'z = 1: .*joins a spin to itself/],
  ["model=SpinGC lattice=pyrochlore J'=1", /J' = 1: .*no such key/],
  ["model=SpinGC lattice=square a0W=1 a0L=1 a1W=2 a1L=2", /a0W = 1: .*parallel/],
])("%s is refused", (words, message) => expect(() => read(words)).toThrow(message));

/** The mean of levels, each with its degeneracy. */
function meanEnergy(levels, temperature) {
  const sum = (power) => levels.reduce((all, [E, g]) => all + g * E ** power * Math.exp(-E / temperature), 0);
  return sum(1) / sum(0);
}

// biome-ignore format: a table
test.each([
  ["model=SpinGC lattice=chain L=4 J=1 method=TPQ", [[-2, 1], [-1, 3], [0, 7], [1, 5]]],
  [`${SPINS} J=1 method=cTPQ`, [[-2, 1], [-1, 1], [0, 3], [1, 1]]],
  ["model=HubbardGC lattice=chain L=1 U=3 mu=1 h=1 method=TPQ", [[0, 1], [-1.5, 1], [-0.5, 1], [1, 1]]],
  ["model=KondoGC lattice=chain L=1 J=4 mu=1 method=TPQ", [[0, 2], [-4, 1], [0, 3], [-2, 2]]],
  ["model=Kondo lattice=chain L=1 J=4 nelec=1 2Sz=0 method=TPQ", [[-3, 1], [1, 1]]],
  ["model=Hubbard lattice=chain L=2 U=3 nelec=2 2Sz=0 method=TPQ", [[0, 2], [3, 2]]],
])("%s runs under thermal, in HΦ's ensemble", async (words, levels) => {
  const { rows } = await thermal({ ...read(words), solver: { threads: 1 } });
  expect(rows.length).toBeGreaterThan(1);
  for (const { temperature, energy } of rows) expect(energy).toBeCloseTo(meanEnergy(levels, temperature), 8);
});

test("a FullDiag input gets temperatures only from the command thermal, and flags replace them", () => {
  const words = `${SPINS} J=1 method=FullDiag exct=3`;
  expect([read(words).thermal, read(words).solver]).toEqual([undefined, { states: 3 }]);
  const { rows } = JSON.parse(run("thermal --json --temperatures 0.3", [saved(lines(words))]).stdout);
  // biome-ignore format: a table
  expect(rows).toMatchObject([{ energy: expect.closeTo(meanEnergy([[-2, 1], [-1, 1], [0, 3], [1, 1]], 0.3), 8) }]);
});

test("a Hubbard input that is not for TPQ sums over every Sz, and says so", () => {
  const [text, notes] = [lines("model=Hubbard lattice=chain L=2 t=1 nelec=2 2Sz=0 method=FullDiag"), []];
  expect(parseConfig(text, (note) => notes.push(note), "thermal").thermal.fixedSz).toBeUndefined();
  expect(notes).toEqual([expect.stringMatching(/2Sz = 0.*--fixed-sz/)]);
});
