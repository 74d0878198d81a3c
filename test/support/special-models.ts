// Models whose levels are large, or whose sectors are trivial: those that random couplings never give.
import * as fc from "fast-check";
import { understand } from "../../src/config/understand.ts";
import { loadProblem } from "../../src/problems/load-problem.ts";
import { planRun } from "../../src/run/ground/plan.ts";
import { observationFor } from "../../src/tasks/solve/observation.ts";
import { grid, plainCouplings, range } from "./plain-lattice.ts";

const hop = (from, to, cell, t) => ({ from, to, cell: [cell], t });
const chainOf = (orbitals, hoppings) => ({
  vectors: [[1]],
  positions: range(orbitals).map((a) => [a / orbitals]),
  hoppings,
});
/** Each has a flat band, which is the lowest for the sawtooth and the cross-stitch, and the middle one for the diamonds. */
export const SAWTOOTH = chainOf(2, [hop(0, 0, 1, -1), hop(0, 1, 0, -Math.SQRT2), hop(1, 0, 1, -Math.SQRT2)]);
const CROSS_STITCH = chainOf(2, [...grid(2, [0, 1]).map(([a, b]) => hop(a, b, 1, 0.5)), hop(0, 1, 0, -3)]);
const DIAMONDS = chainOf(
  3,
  [1, 2].flatMap((a) => [hop(0, a, 0, 1), hop(a, 0, 1, 1)]),
);

const CUBIC = [[2], [3], [4], [5], [6], [8], [2, 2], [3, 2], [4, 2], [3, 3], [2, 2, 2]];
// biome-ignore format: one table
const OTHERS = [["kagome", 2, 2], ["kagome", 2, 1], ["kagome", 3, 1], ["honeycomb", 2, 2], ["honeycomb", 3, 1], ["triangular", 2, 2], ["triangular", 3, 3]];

const t = fc.constantFrom(1, 1, -1, -1, 0);
const lattices = fc.oneof(
  fc.record({ lattice: fc.constantFrom(...CUBIC), t, basis: fc.constantFrom("site", "momentum") }),
  fc.tuple(fc.constantFrom(...OTHERS), t).map(([[geometry, ...lattice], t]) => ({ geometry, lattice, t })),
  fc.record({
    lattice: fc.constantFrom([2], [3], [4]),
    unitCell: fc.constantFrom(SAWTOOTH, CROSS_STITCH, DIAMONDS),
  }),
);

const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
export const sizeOf = (sites, up, down) =>
  Math.min(up, down) < 0 ? 0 : choose(sites, up) * choose(sites, down);

/** Each spin has at most two electrons or holes, and `fits(sites, up, down)` holds. */
export const specialModels = (fits) =>
  lattices.chain((shape) => {
    const { sites } = plainCouplings({ ...shape, U: 0 });
    const counts = range(sites + 1).filter((count) => Math.min(count, sites - count) <= 2);
    const fillings = grid(2, counts).filter(([up, down]) => up + down > 0 && fits(sites, up, down));
    if (fillings.length === 0) return specialModels(fits);
    const bySide = (valuesOf) => fc.tuple(...shape.lattice.map((side) => fc.constantFrom(...valuesOf(side))));
    return fc.constantFrom(...fillings).chain(([up, down]) => {
      const spins = range(Math.min(up, down, sites - up, sites - down) + 1, Math.abs(up - down) / 2);
      const momentum = bySide(range);
      const spin = fc.oneof(
        fc.record({ totalSpin: fc.constantFrom(...spins) }),
        fc.record(up === down ? { spinFlip: fc.constantFrom(1, -1) } : {}),
      );
      return fc
        .record({
          U: fc.constantFrom(0, 0, 4, 4, -3),
          twist: fc.oneof(
            bySide(() => [0]),
            bySide((side) => (side > 1 ? [0, 0.25, 0.25, 0.5, 0.75] : [0])),
          ),
          sectors: fc.tuple(
            fc.oneof(fc.constant({}), fc.record({ momentum })),
            fc.oneof(fc.constant({}), spin),
          ),
        })
        .map(({ sectors, ...couplings }) => ({
          model: { ...shape, ...couplings, up, down },
          sector: { ...sectors[0], ...sectors[1] },
          sites,
        }));
    });
  });

/** The least `memory` in which `solve` works on whole vectors, and room for so many more of them. */
export async function memoryFor(config, vectors) {
  const { resources } = await planRun(await loadProblem(understand(config)), { observe: observationFor });
  return Math.ceil(resources.denseBytes + 8 * vectors * resources.workspace.maxDimension);
}
