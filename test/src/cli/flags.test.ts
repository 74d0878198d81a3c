import { expect, test } from "vitest";
import { configOfFlags } from "../../../src/cli/flags.ts";

test.each([
  ["4x4", "2,2", [[2, 2]]],
  [
    "4x4",
    "0,0,2,-1",
    [
      [0, 0],
      [2, -1],
    ],
  ],
  [
    "4x4",
    "[[0,0], [2, 2]]",
    [
      [0, 0],
      [2, 2],
    ],
  ],
  [
    "4x4",
    "[0,0],[2,2]",
    [
      [0, 0],
      [2, 2],
    ],
  ],
  [
    "[[3,1],[-1,3]]",
    "(0, 0); (2, 2)",
    [
      [0, 0],
      [2, 2],
    ],
  ],
  ["8", "0,1,2", [[0], [1], [2]]],
  ["8", "4", [[4]]],
])("on the lattice %s, --momenta %s", (lattice, momenta, expected) => {
  expect(configOfFlags({ lattice, momenta }).spectrum.momenta).toEqual(expected);
});

test("momenta follow the lattice of the file, and words are refused", () => {
  expect(configOfFlags({ momenta: "1,1" }, { model: { lattice: "2x2" } }).spectrum.momenta).toEqual([[1, 1]]);
  for (const momenta of ["M", "", "0.5,0"])
    expect(() => configOfFlags({ momenta })).toThrow(/spectrum\.momenta/);
});

test("a quench's couplings need no braces, and a list of sites may be empty", () => {
  for (const model of ["U=8,V=1", "{U=8, V=1}", '{"U": 8, "V": 1}'])
    expect(configOfFlags({ model }).evolve).toEqual({ model: { U: 8, V: 1 } });
  expect(configOfFlags({ initialUp: "", initialDown: "[]" }).evolve).toEqual({
    initialUp: [],
    initialDown: [],
  });
  expect(() => configOfFlags({ model: "u=8" })).toThrow(/evolve\.model\.u .* did you mean U/);
});

test.each([
  [{ temperatures: "1,0" }, /thermal\.temperatures.*above 0/],
  [{ broadening: "-0.1" }, /spectrum\.broadening.*above 0/],
  [{ times: "0,2,1" }, /evolve\.times.*do not fall/],
  [{ omega: "10,-10" }, /spectrum\.omega/],
])("%j is refused", (flags, message) => {
  expect(() => configOfFlags(flags)).toThrow(message);
});
