import { Command } from "commander";
import { expect, test } from "vitest";
import { addConfigFlags, configOf, configOfFlags } from "../../../src/cli/flags.ts";
import { checkConfig } from "../../../src/config/check.ts";
import { evaluatedChanges } from "../../../src/config/couplings.ts";
import { override } from "../../../src/config/override.ts";
import { understand } from "../../../src/config/understand.ts";
import { pointsOf } from "../../../src/sweep/points.ts";
import { EVOLVE } from "../../../src/tasks/evolve/task.ts";

const RING = { lattice: [4], electrons: 4 };
const CELL = { vectors: [[1]], positions: [[0], [0.5]] };
const flagsOf = (command, ...words) =>
  addConfigFlags(new Command(command)).parse(words, { from: "user" }).opts();

test("any coupling may be an expression, and the input has its value", () => {
  const parameters = { g: 2, half: "g/4" };
  const model = {
    ...RING,
    parameters,
    U: "2*g",
    tPrime: "-half",
    siteEnergies: ["g", 0, "-g", 0],
    twist: ["1/4"],
  };
  expect(understand({ model }).model).toMatchObject({
    U: 4,
    tPrime: -0.5,
    siteEnergies: [2, 0, -2, 0],
    twist: [0.25],
  });
  const unitCell = {
    ...CELL,
    U: "g",
    energies: ["half", 0],
    hoppings: [
      { from: 0, to: 1, t: "g*exp(pi/2*1j)" },
      { from: 1, to: 0, cell: [1], t: ["g", "-half"] },
    ],
    interactions: [{ from: 0, to: 1, V: "g", J: "half" }],
  };
  const input = understand({ model: { ...RING, parameters, unitCell } });
  expect(input.model.unitCell).toMatchObject({
    U: [2, 2],
    energies: [0.5, 0],
    hoppings: [{ t: [0, 2] }, { t: [2, -0.5] }],
    interactions: [{ V: 2, J: 0.5 }],
  });
  expect(understand(input)).toEqual(input);
  expect(understand({ model: { bonds: [[0, 1, "g"]], electrons: 2, U: 1, parameters } }).model.bonds).toEqual(
    [[0, 1, 2]],
  );
});

test.each([
  [{ U: "2*h" }, /^model.U, at character 3: h is unknown/],
  [{ U: "1j" }, /^model.U = "1j": that is complex/],
  [{ U: "n(0)" }, /number is wanted/],
  [{ U: 1, parameters: { a: "b", b: 1 } }, /^model.parameters.a, at character 1/],
  ...["U", "tol", "J", "pi", "sqrt", "Sz", "up", "2x", "a-b"].map((name) => [
    { U: 1, parameters: { [name]: 1 } },
    /^model.parameters has/,
  ]),
])("%j is refused", (keys, cause) => {
  expect(() => understand({ model: { ...RING, ...keys } })).toThrow(cause);
});

test("electrons alone leaves Sz open beside terms or a field, and a chemical potential leaves all open", () => {
  const fillingOf = (model) => {
    const { up, down, electrons } = understand({ model: { lattice: [4], U: 1, ...model } }).model;
    return [up, down, electrons];
  };
  expect(fillingOf({ electrons: 3, chemicalPotential: 1 })).toEqual([2, 1, undefined]);
  expect(fillingOf({ electrons: 3, field: 0 })).toEqual([undefined, undefined, 3]);
  expect(fillingOf({ electrons: 3, terms: [] })).toEqual([undefined, undefined, 3]);
  expect(fillingOf({ electrons: 3, up: 3, terms: [] })).toEqual([3, 0, undefined]);
  expect(fillingOf({ chemicalPotential: 0 })).toEqual([undefined, undefined, undefined]);
  expect(() => fillingOf({ field: 1 })).toThrow(/model.up is missing/);
});

test("flags of text are repeated and never split, and named values are laid over the file's", () => {
  const words = [
    "--terms",
    "-SS(0,1)",
    "--terms",
    "h*n(0,up)",
    "--expectations",
    "m=n(0,up)",
    "--parameters",
    "h=.5,k=min(1,2)",
  ];
  const file = {
    model: { parameters: { g: 1, h: 0 }, terms: ["n(0)"] },
    output: { expectations: { d: "n(1)" } },
  };
  const { model, output } = override(file, configOfFlags(flagsOf("solve", ...words, "--field", "0.3")));
  expect(model).toEqual({
    terms: ["-SS(0,1)", "h*n(0,up)"],
    parameters: { g: 1, h: 0.5, k: "min(1,2)" },
    field: 0.3,
  });
  expect(output.expectations).toEqual({ d: "n(1)", m: "n(0,up)" });
  expect(() => configOf(undefined, flagsOf("solve", ...words))).toThrow(/"k": no coupling/);
  expect(() => configOfFlags(flagsOf("solve", "--expectations", "Sz(0)"))).toThrow(/m=Sz\(0\)/);
});

test.each([
  ["solve", "model"],
  ["spectrum", "model"],
  ["thermal", "thermal"],
  ["sweep", "thermal"],
])("%s --chemical-potential sets the key of [%s]", (command, table) => {
  const config = configOfFlags(flagsOf(command, "--chemical-potential", "1"));
  expect(Object.keys(config).filter((own) => config[own].chemicalPotential === 1)).toEqual([table]);
});

test("a sweep takes the names of parameters", () => {
  const model = { ...RING, U: "g", terms: ["h*Sz(0)"], parameters: { g: 1 } };
  const points = pointsOf(checkConfig({ model, sweep: { h: "0:1", g: [3] } }));
  expect(points.map((point) => [point.values, point.model.parameters])).toEqual(
    [0, 1].map((h) => [
      { h, g: 3 },
      { g: 3, h },
    ]),
  );
  expect(() => checkConfig({ model, sweep: { u: [1] } })).toThrow(/nearest is U/);
});

test("a quench of a parameter changes every coupling that follows it", () => {
  const unitCell = { ...CELL, energies: ["g", 0], hoppings: [{ from: 0, to: 1, t: 1 }] };
  const model = { ...RING, U: "2*g", unitCell, parameters: { g: 1, h: "g" } };
  expect(evaluatedChanges(model, { parameters: { g: 3 } }, "evolve.model")).toEqual({
    U: 6,
    unitCell: { ...CELL, energies: [3, 0] },
    parameters: { g: 3, h: 3 },
  });
  expect(evaluatedChanges(model, { U: "5*h" }, "evolve.model")).toMatchObject({ U: 5 });
  expect(() => evaluatedChanges(model, { parameters: { G: 3 } }, "evolve.model")).toThrow(
    /no such parameter/,
  );
});

test("a quench with a parameter of its own can be read again, and a bare one is pointed to its table", () => {
  const model = { lattice: [2], electrons: 2, U: 4, parameters: { h: 1 } };
  const read = (changes) => EVOLVE.understand({ model, evolve: { times: [0], model: changes } }).evolve.model;
  const changes = read({ U: "2*k", terms: ["w*Sz(0)"], parameters: { k: 1, w: 3 } });
  expect(changes).toEqual({ U: 2, terms: ["w*Sz(0)"], parameters: { h: 1, w: 3 } });
  expect(read(changes)).toEqual(changes);
  expect(() => read({ h: 0 })).toThrow(/give parameters = { h = 0 }/);
});
