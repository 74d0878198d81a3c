import * as fc from "fast-check";
import { expect, test } from "vitest";
import { crystalOf } from "../../../../hamiltonians/lattices/crystal.ts";
import { hubbardModel } from "../../../../hamiltonians/models/hubbard-sites.ts";
import { normalOrder } from "../../../../hamiltonians/operators/normal-order.ts";
import { OperatorSum } from "../../../../hamiltonians/operators/operator-sum.ts";
import { numberOfText, TextReader } from "../../../../hamiltonians/operators/text/operator-text.ts";
import { InputError } from "../../../../solvers/runtime/input-error.ts";
import { randomTerms } from "../../../support/random-sums.ts";

const numberOf = (text) => numberOfText({ text, key: "x" }, { g: 2, Δ: 0.5 });

function readerOn(cluster) {
  const crystal = crystalOf(cluster);
  return new TextReader({
    sites: crystal.cells.length * crystal.positions.length,
    crystal,
    parameters: { g: 2 },
  });
}

const read = (text, cluster = { lattice: [4] }) => readerOn(cluster).operator({ text, key: "x" });
const areEqual = (a, b) => normalOrder(a.plus(b.times(-1)).monomials()).size === 0;

// The values are those that Python 3.11 gives, with cmath's functions.
test.each([
  ["-2**2", -4, 0],
  ["2**-1*3", 1.5, 0],
  ["2**3**2", 512, 0],
  ["-2**-2**2", -0.0625, 0],
  ["(-2)**2 - 8/4/2 - 1 - 1", 1, 0],
  ["1_000.5e-1 + .5 + 2. + +-+1", 101.55, 0],
  ["0.4j*(1 - 2J)", 0.8, 0.4],
  ["(-8)**(1/3)", 1, 1.7320508075688772],
  ["sqrt(-4) + abs(3 + 4j)", 5, 2],
  ["tanh(0.3 + 0.4j)", 0.3382547432654715, 0.38113207427244283],
  ["cos(1j) + sin(1j)", 1.5430806348152437, 1.1752011936438014],
  ["min(g, 3, Δ) + max(g, 1,)", 2.5, 0],
  ["2 × g − 1", 3, 0],
])("%s has Python's value", (text, re, im) => {
  expect(numberOf(text)).toEqual([expect.closeTo(re, 12), expect.closeTo(im, 12)]);
});

test("half and quarter turns are exact, so that they keep H real", () => {
  expect([numberOf("exp(pi*1j)"), numberOf("cos(pi/2)"), numberOf("1j**2")]).toEqual([
    [-1, 0],
    [0, 0],
    [-1, 0],
  ]);
});

test.each([
  ["c(0,up)*cdag(0,up)", "1 - n(0,up)"],
  ["Sx(0)*Sy(0) - Sy(0)*Sx(0)", "1j*Sz(0)"],
  ["Sp(1)", "cdag(1,up)*c(1,down)"],
  ["Sx(1) - 1j*Sy(1)", "Sm(1)"],
  ["SS(0,1)", "Sx(0)*Sx(1) + Sy(0)*Sy(1) + Sz(0)*Sz(1)"],
  ["SS(2,2)", "3/4*(n(2) - 2*n(2,up)*n(2,down))"],
  ["hc(2j*cdag(0,up)*c(1,up) + 1j)", "-2j*cdag(1,up)*c(0,up) - 1j"],
  ["(n(0) - 1)**20", "(n(0) - 1)**2"],
  ["n(g - 1)/g", "0.5*n(1)"],
  ["n([1])*n(0) - 1", "(n(0) + n(1) + n(2) + n(3))*n(0) - 4"],
])("%s is %s", (left, right) => {
  expect(areEqual(read(left), read(right))).toBe(true);
  expect(areEqual(read(left), read(`${right} + n(3)`))).toBe(false);
});

test.each([
  { lattice: [3, 2], twist: [0.13, 0.25] },
  { lattice: [3, 3], boundary: ["open", "antiperiodic"] },
  {
    lattice: [
      [2, 1],
      [-1, 2],
    ],
    twist: [0.1, -0.3],
  },
])("a text with lists is summed over the cells as the hoppings are: %j", (cluster) => {
  const hops = ["up", "down"].map((s) => `cdag([1,0],${s})*c([0,0],${s})`).join("+");
  const sources = [hops, hops.replaceAll("[0,0]", "[1,-1]")].map((text) => ({
    text: `-(${text}) - hc(${text})`,
    key: "x",
  }));
  const typed = new OperatorSum(
    readerOn(cluster).hamiltonian([...sources, { text: "g*n([0,0],up)*n([0,0],down)", key: "x" }]),
  );
  const named = new OperatorSum(hubbardModel({ ...cluster, U: 2 }).terms);
  // The second text reaches into the next column, and so loses the bonds of the last one to an open side.
  const lost = cluster.boundary
    ? hubbardModel({ ...cluster, U: 0 }).terms.filter(({ ladders }) =>
        ladders.every(({ orbital }) => orbital % 3 === 0),
      )
    : [];
  expect(areEqual(typed.plus(new OperatorSum(lost)), named)).toBe(true);
});

test("a term that is written out is read back", async () => {
  await fc.assert(
    fc.property(fc.array(randomTerms(4), { minLength: 1 }), (terms) => {
      const factors = ({ ladders }) =>
        ladders.map(({ orbital, spin, creates }) => `${creates ? "cdag" : "c"}(${orbital}, ${spin})`);
      const text = terms
        .map((term) => [`(${term.coefficient} + ${term.imaginary}j)`, ...factors(term)].join("*"))
        .join(" + ");
      expect(areEqual(read(text), new OperatorSum(terms))).toBe(true);
    }),
  );
});

test.each([
  ["2*gg*n(0)", 3, /gg is unknown/],
  ["n(0) + sz(1)", 8, /did you mean Sz/],
  ["n(0) + n(4)", 10, /no site 4/],
  ["n([0, 1])", 3, /no orbital 1/],
  ["n([])", 3, /offset of a cell/],
  ["n(0.5)", 3, /whole numbers/],
  ["c(0)", 1, /c\(0, up\)/],
  ["n(0, 1)", 6, /up or down/],
  ["2 n(0)", 3, /operation is missing/],
  ["n(0)^2", 5, /\*\*/],
  ["(n(0)", 6, /closing \)/],
  ["n(0) +", 7, /missing/],
  ["1/n(0)", 3, /cannot divide/],
  ["n(0)/(g - 2)", 7, /zero/],
  ["exp(n(0))", 5, /number is wanted/],
  ["n(0)**0.5", 7, /whole number/],
  ["n(0)**1e15", 5, /too many terms/],
  ["9**9**9*n(0)", 2, /no finite value/],
  ["process.exit(1)", 1, /missing/],
  ["constructor(1)", 1, /unknown/],
  ["n(0) + 0.5*cdag(1,up)*c(0,up)", 12, /not Hermitian/],
  ["n(0) + 1j*n(1)", 11, /not Hermitian/],
  [`${"(".repeat(200)}1${")".repeat(200)}`, 101, /nested/],
  [`${"-".repeat(50_000)}1`, 101, /nested/],
  [`1${"+1".repeat(50_000)}`, 100_001, /longer than/],
])("a fault is shown at its place: %#", (text, place, cause) => {
  const attempt = () =>
    readerOn({ lattice: [4] }).hamiltonian([
      { text: "n(2)", key: "first" },
      { text, key: "second" },
    ]);
  expect(attempt).toThrow(new RegExp(`^second, at character ${place}: .*${cause.source}`));
});

test("a text that no cell can hold, and a power that grows without bound, are refused", () => {
  expect(() => read("n([0])*n([4])", { lattice: [4], boundary: "open" })).toThrow(
    /character 10: .*open side/,
  );
  const all = Array.from({ length: 16 }, (_, i) => `n(${i})`).join("+");
  expect(() => read(`(${all})**30`, { lattice: [16] })).toThrow(/too many terms/);
});

test("any text gives an operator, or an InputError with a place", async () => {
  const pieces = [
    "n(0)",
    "Sz([1])",
    "c(1,up)",
    "SS(",
    "hc(",
    "min(",
    "exp(",
    "n(",
    "g",
    "up",
    "2",
    "0.5j",
    "1e3",
    "pi",
    "this",
    "a.b",
  ];
  const marks = [..."()[],+-*/. ", "**", "**", "*", "+", ")", "\n", "'", "?", "\u0000", "😀"];
  const texts = fc.oneof(
    fc.array(fc.constantFrom(...pieces, ...marks), { maxLength: 12 }).map((parts) => parts.join("")),
    fc
      .array(fc.tuple(fc.constantFrom(..."+-*/", "**"), fc.constantFrom(...pieces.slice(0, 3), "g", "0.5j")))
      .map((parts) => `1${parts.flat().join("")}`),
    fc.string({ unit: "binary" }),
  );
  const ended = { read: 0, refused: 0 };
  await fc.assert(
    fc.property(texts, (text) => {
      try {
        expect(
          read(text).terms.every(({ coefficient, imaginary }) => Number.isFinite(coefficient + imaginary)),
        ).toBe(true);
        ended.read++;
      } catch (error) {
        if (!(error instanceof InputError && /^x, at character \d+: /.test(error.message))) throw error;
        ended.refused++;
      }
    }),
    { numRuns: 3000 },
  );
  expect(Math.min(ended.read, ended.refused)).toBeGreaterThan(200);
});
