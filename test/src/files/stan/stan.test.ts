import * as fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../../solvers/runtime/input-error.ts";
import { parseConfig } from "../../../../src/config/read-config.ts";
import { solve } from "../../../../src/index.ts";
import { run, saved } from "../../../support/command.ts";

/** Words such as "L=4" become lines. */
const stan = (words) => `model = "Hubbard"\n${words.replaceAll(" ", "\n")}\n`;
const read = (words) => parseConfig(stan(words), () => {});
const solved = (words) => {
  const { model, solver } = read(words);
  return solve({ model, solver: { ...solver, threads: 1 } });
};
const RING = "lattice=chain L=4 t=1 U=4 nelec=4 2Sz=0";

test.each([
  // HΦ's test/fulldiag_hubbard_chain.sh and test/lobcg_hubbard_square.sh.
  [`${RING} method=FullDiag exct=6`, [-2.102748, -1.806424, -1.06814, -0.828427, -0.828427, 0], 5],
  [
    "lattice=Tetragonal W=4 L=2 t=1 U=4 nelec=8 2Sz=0 method=CG exct=3",
    [-10.252952955264, -9.832898675327, -9.231065002422],
    7,
  ],
  // HΦ's gallery.
  ["lattice=triangular W=4 L=2 t=1 U=4 nelec=8 2Sz=0", [-10.454398787442], 7],
])("%s has HΦ's energies", async (words, levels, digits) => {
  const { energy, energies = [energy] } = await solved(words);
  expect(energies).toEqual(levels.map((level) => expect.closeTo(level, digits)));
});

test.each([
  ["lattice=square W=4 L=3 t0=1 t1=1 t'=-0.3", { lattice: [4, 3], t: 1, tPrime: -0.3 }],
  ["lattice=chain L=6 phase0=90", { lattice: [6], t: 0, twist: [-0.25] }],
  [
    "lattice=kagome W=2 t=1 V=2 phase1=180",
    { lattice: [2, 1], geometry: "kagome", t: 1, V: 2, twist: [0, 0.5] },
  ],
  ["lattice=ladder W=2 L=5 t0=1 t1=1", { lattice: [2, 5], boundary: ["open", "periodic"], t: 1 }],
  ["lattice=cubic W=2 L=3 Height=4 V'=1", { lattice: [2, 3, 4], t: 0, VPrime: 1 }],
])("%s is said in the plain keys", (words, model) => {
  expect(read(`${words} nelec=3 2Sz=-1`)).toEqual({ model: { ...model, U: 0, up: 1, down: 2 } });
});

test.each([
  "chain L=5 t=1 t'=0.3 V=0.5 V'=0.2 phase0=180",
  "ladder W=2 L=3 t0=1 t1=1 t2=0.3 t2'=0.3 V0=0.5 V1=0.5",
  "square a0W=2 a0L=1 a1W=-1 a1L=2 t=1 t'=0.3 V=0.5 V'=0.2",
  "triangular W=3 L=2 t=1 t'=0.3 V=0.5 V'=0.2 phase0=180",
  "honeycomb W=3 L=1 t=1 t'=0.3 V=0.5 V'=0.2",
  "kagome W=2 L=1 t=1 t'=0.3 V=0.5 V'=0.2",
  "cubic W=2 L=2 Height=2 t=1 t'=0.3 V=0.5 V'=0.2",
])("with mu, the %s is a unit cell whose energy is lower by mu N", async (lattice) => {
  const words = `lattice=${lattice} U=3 nelec=3 2Sz=1`;
  const [plain, cell] = [await solved(words), await solved(`${words} mu=0.7`)];
  expect([plain, cell].map(({ input }) => "unitCell" in input.model)).toEqual([false, true]);
  expect(cell.energy).toBeCloseTo(plain.energy - 3 * 0.7, 7);
});

test("a boundary's phase adds to those of a complex t, as the flux through the ring", async () => {
  const { model } = read("lattice=chain L=5 t=0.8,0.6 phase0=50 nelec=1 2Sz=1");
  const { energy } = await solve({ model: { ...model, basis: "momentum" }, solver: { threads: 1 } });
  const flux = 5 * Math.atan2(0.6, 0.8) + (50 * Math.PI) / 180;
  expect(energy).toBeCloseTo(-2 * Math.cos((flux - 2 * Math.PI) / 5), 9);
});

test("a side of length 1 keeps its bonds, from each site to itself", async () => {
  // They add -2t cos(phase) n, and V n² = V n + 2V n↑ n↓.
  const ring = await solved("lattice=chain L=4 t=1 V=0.5 U=5 nelec=4 2Sz=0");
  const strip = await solved("lattice=square W=4 t=1 V=0.5 U=4 nelec=4 2Sz=0 phase1=180");
  expect(strip.energy).toBeCloseTo(ring.energy + 4 * (2 + 0.5), 7);
});

test.each([
  [stan(RING).replace("Hubbard", "Spinless"), /line 1, model = Spinless: /],
  [stan(RING).replace("Hubbard", "Fermion HubbardGC"), /nelec = 4: HubbardGC does not fix it/],
  [RING.replaceAll(" ", "\n"), /model is missing/],
  ...[
    [`${RING} method=TimeEvolution`, /method = TimeEvolution: /],
    [`${RING} CalcSpec=Normal`, /CalcSpec = Normal: /],
    [`${RING} HamIO=In`, /HamIO = In: /],
    [`${RING} Gamma=1`, /Gamma = 1: /],
    [`${RING} J=1`, /J = 1: .*no such key/],
    [`${RING} t1=1`, /t1 = 1: .*no such key on the chain/],
    [`${RING} t0=1`, /t0 = 1: t sets it too/],
    [`${RING} u=2`, /line 8, u = 2: line 5 has U already/],
    [`${RING} ncond=4`, /has nelec already/],
    [`${RING} V=4,5`, /V = 4,5: give a real number/],
    [`${RING} V=1d-1`, /V = 1d-1: /],
    [`${RING} t'=1+2i`, /t' = 1\+2i: /],
    [`${RING} exct=1.5`, /exct = 1.5: give a whole number/],
    [`${RING} V`, /line 8, "V": /],
    [RING.replace("nelec", "nelc"), /nelc = 4: /],
    [RING.replace("2Sz=0", "2Sz=1"), /2Sz = 1: .*even/],
    [RING.replace(" L=4", ""), /L is missing/],
    [RING.replace("chain", "wannier90"), /lattice = wannier90: /],
    [RING.replace("chain", "ladder W=2"), /t = 1: .*t0, t1/],
    [RING.replace("chain", "kagome t''=1"), /t'' = 1: /],
    [RING.replace("chain", "square Height=2"), /Height = 2: /],
    [RING.replace("chain", "square a0W=2"), /a0W = 2: L is given too/],
  ].map(([words, message]) => [stan(words), message]),
])("what cannot be honoured is refused by name (%#)", (text, message) => {
  expect(() => parseConfig(text, () => {})).toThrow(message);
});

test("a config with an inline model is no stan.in", () => {
  expect(parseConfig("model = { lattice = [4], U = 1 }")).toEqual({ model: { lattice: [4], U: 1 } });
});

test("order, letter case, filler and comments change nothing", async () => {
  const words = "model=FermionHubbard lattice=SquareLattice W=3 L=2 t=1,-0.5 t''=-0.25 U=4 nelec=4 2Sz=-2";
  const lines = words.split(" ");
  const filler = fc.string({ unit: fc.constantFrom(...' \t";:\\\u00a0“”'), maxLength: 2 });
  const spelt = (line) =>
    fc
      .tuple(
        ...[...line].flatMap((c) => [filler, fc.constantFrom(c.toUpperCase(), c.toLowerCase())]),
        fc.constantFrom("", " // U = 1, [t]", " # x", "\n\n//W=9"),
      )
      .map((pieces) => pieces.join(""));
  const files = fc
    .tuple(...lines.map(spelt))
    .chain((all) => fc.shuffledSubarray(all, { minLength: all.length }));
  const expected = parseConfig(lines.join("\n"));
  expect(expected.model.unitCell.hoppings).toContainEqual({ from: 0, to: 0, cell: [0, 1], t: [1, -0.5] });
  await fc.assert(
    fc.property(files, (file) => void expect(parseConfig(file.join("\n"))).toEqual(expected)),
    { numRuns: 50 },
  );
});

test("any further line is refused, noted or changes the config", async () => {
  const keys = fc.constantFrom(..."V t' t0'' V1 mu phase0 phase1 W a0W J K 2S nvec a __proto__".split(" "));
  const values = fc.oneof(
    fc.integer({ min: 2, max: 99 }).map(String),
    fc.stringMatching(/^[2-9a-z,=']{0,4}$/),
  );
  await fc.assert(
    fc.property(keys, values, (key, value) => {
      fc.pre(value !== ",");
      const notes = [];
      let config = {};
      try {
        config = parseConfig(stan(`${RING} ${key}=${value}`), (note) => notes.push(note));
      } catch (error) {
        return void expect([error instanceof InputError, error.message.includes(key)]).toEqual([true, true]);
      }
      if (!notes.join().includes(key)) expect(config).not.toEqual(read(RING));
    }),
    { numRuns: 300 },
  );
});

test("the command reads a stan.in of any name from Windows, notes what it ignores, and heeds flags", () => {
  const text = stan(`${RING.replace("U=4", "U=9")} Lanczos_max=10`).replaceAll("\n", "\r\n");
  const { stdout, stderr } = run("solve --json --U 4", [
    saved(Buffer.from(`\ufeff${text}`, "utf16le"), "a.toml"),
  ]);
  expect(JSON.parse(stdout).energy).toBeCloseTo(-2.102748, 5);
  expect(stderr).toMatch(/Note: Ignored.*Lanczos_max/);
  expect(run("info", [saved(stan(`${RING} J=1`))]).status).toBe(2);
});
