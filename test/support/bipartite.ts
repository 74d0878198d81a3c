import * as fc from "fast-check";
import { understand } from "../../src/config/understand.ts";
import { loadProblem } from "../../src/problems/load-problem.ts";

const SHAPES = [
  { lattice: [6] },
  { lattice: [8] },
  { lattice: [4, 2] },
  { lattice: [7], boundary: "open" },
  { lattice: [3, 2], boundary: "open" },
  { lattice: [6], boundary: "antiperiodic" },
  { lattice: [6], twist: [0.25] },
  { lattice: [4, 2], twist: [0.13, 0] },
  { lattice: [2, 2], geometry: "honeycomb" },
];
const EXTRAS = [{}, { V: 0.7 }, { terms: "0.4*n(0)" }, { terms: "0.3*Sz(1) + n(0,up)*n(1)*n(2,down)" }];

/** Lattices with two sublattices, and an even number of electrons. */
export const bipartiteModels = fc
  .tuple(
    fc.constantFrom(...SHAPES),
    fc.constantFrom(...EXTRAS),
    fc.constantFrom([3, 3], [2, 2], [3, 1], [4, 2], [1, 1], [2, 0]),
    fc.constantFrom(4, 0, -3, 30),
  )
  .map(([shape, extra, [up, down], U]) => ({ ...shape, ...extra, up, down, U, basis: "site" }));

export async function openedOn(model, pick) {
  const { sectors } = await loadProblem(understand({ model }));
  return sectors[pick % sectors.length].open();
}
