import { expect, test } from "vitest";
import { understand } from "../../../src/config/understand.ts";
import { drawSvg } from "../../../src/figures/draw.ts";
import { clusterFigures } from "../../../src/report/cluster-figure.ts";

const figureOf = (model) =>
  clusterFigures(understand({ model: { up: 1, down: 0, U: 4, ...model } }).model)[0];
const countsOf = ({ points }) =>
  points.reduce((counts, { name, wraps }) => {
    const key = wraps ? `${name} wraps` : name;
    return Object.assign(counts, { [key]: (counts[key] ?? 0) + 1 });
  }, {});

const TWO_ORBITALS = {
  vectors: [[1]],
  positions: [[0], [0]],
  energies: [0, 0.3],
  hoppings: [{ from: 0, to: 0, cell: [1], t: [1, -0.5] }],
  interactions: [{ from: 0, to: 1, V: 2.4, J: 0.8 }],
};

test.each([
  [{ lattice: [1] }, { "U = 4": 1 }],
  [
    { lattice: [3, 2], boundary: ["periodic", "open"], V: 2 },
    { "U = 4": 6, "t = 1": 7, "t = 1 wraps": 2, "V = 2": 7, "V = 2 wraps": 2 },
  ],
  [
    { lattice: [2, 2], geometry: "honeycomb" },
    { "U = 4": 8, "t = 1": 8, "t = 1 wraps": 4 },
  ],
  [
    { lattice: [2, 2, 2], boundary: "open" },
    { "U = 4": 8, "t = 1": 12 },
  ],
  [
    { lattice: [3], unitCell: TWO_ORBITALS },
    { "U = 4": 3, "U = 4, ε = 0.3": 3, "t = 1 + 0.5i": 2, "t = 1 + 0.5i wraps": 1, "V = 2.4, J = 0.8": 3 },
  ],
  [
    { bonds: Array.from({ length: 10 }, (_, i) => [0, i + 1, i - 2.5]) },
    { "U = 4": 11, "t ≥ 0": 7, "t < 0": 3 },
  ],
])("a cluster has its sites apart, and each bond between its two sites (%#)", (model, counts) => {
  const figure = figureOf(model);
  expect(countsOf(figure)).toEqual(counts);
  const sites = figure.points.filter(({ part }) => part === "site");
  expect(new Set(sites.map(({ x, y }) => `${x} ${y}`)).size).toBe(sites.length);
  for (const { x, y, dx, dy, to } of figure.points.filter(({ wraps }) => wraps === false))
    expect(Math.hypot(x + dx - sites[to].x, y + dy - sites[to].y)).toBeLessThan(1e-8);
  expect(drawSvg(figure)).not.toMatch(/NaN|Infinity|undefined/);
});

test("a complex hopping that is shown conjugated points the other way", () => {
  const { points } = figureOf({ lattice: [3], unitCell: TWO_ORBITALS });
  expect(points.filter(({ isComplex }) => isComplex).map(({ dx }) => dx)).toEqual([-1, -1, -1]);
});

test("a bond that would run through a site is marked to bow", () => {
  const { points } = figureOf({ lattice: [4], boundary: "open", tPrime: 0.2 });
  expect(points.filter(({ passesSite }) => passesSite).map(({ name }) => name)).toEqual([
    "t = 0.2",
    "t = 0.2",
  ]);
});

test("names the exchange and the sites of spins, of a t-J model and of a Kondo lattice", () => {
  const namesIn = (model) => [...new Set(clusterFigures(model)[0].points.map(({ name }) => name))];
  const unitCell = { vectors: [[1]], positions: [[0], [0]], hoppings: [{ from: 0, to: 0, cell: [1], t: 1 }] };
  expect(namesIn({ kind: "heisenberg", lattice: [4, 4], J: 2, JPrime: 0.5 })).toEqual([
    "spin ½",
    "J = 2",
    "J = 0.5",
  ]);
  expect(namesIn({ kind: "t-J", lattice: [6], J: 0.4 })).toEqual([
    "at most one electron",
    "t = 1",
    "J = 0.4",
  ]);
  expect(namesIn({ lattice: [4], unitCell, localSpins: [1], U: 3 })).toEqual(["U = 3", "spin ½", "t = 1"]);
});
