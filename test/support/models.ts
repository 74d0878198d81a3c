import * as fc from "fast-check";
import { modelInBasis, termsOnSites } from "../../hamiltonians/model-in-basis.ts";
import { hubbardModel } from "../../hamiltonians/models/hubbard-sites.ts";
import { termsOf } from "../../hamiltonians/operators/terms-of.ts";
import { GeneralHamiltonian } from "../../hamiltonians/products/general/hamiltonian.ts";
import { LabelledSpace } from "../../hamiltonians/symmetry/labelled-space.ts";
import exact from "../fixtures/hubbard-exact.json" with { type: "json" };
import { siteLattice } from "./site-basis.ts";

export const EXACT_MODELS = exact.models;

const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);

// biome-ignore format: one list
const SHAPES = [
  [1], [2], [3], [4], [5], [6], [7], [8], [2, 2], [3, 2], [2, 4], [3, 3], [5, 1], [2, 2, 2], [1, 2, 3],
  [[2, 1], [-1, 2]], [[2, 2], [2, -2]], [[3, 1], [0, 2]], [[3, 1], [-1, 3]], [[1, 1, 0], [1, 0, 1], [0, 2, 2]],
];

const rounded = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);

/** Random periodic models whose whole space has at most `maxDimension` determinants. */
export function smallModels(maxDimension) {
  return fc.constantFrom(...SHAPES).chain((lattice) => {
    const sites = siteLattice({ lattice }).sites.length;
    const counts = Array.from({ length: sites + 1 }, (_, count) => count);
    const fillings = counts
      .flatMap((up) => counts.map((down) => ({ up, down, size: choose(sites, up) * choose(sites, down) })))
      .filter(({ size }) => size <= maxDimension)
      .sort((a, b) => b.size - a.size);
    const filling = fc.oneof(
      fc.constantFrom(...fillings.slice(0, 6)),
      fc.constantFrom(...fillings.slice(0, 12)),
      fc.constantFrom(...fillings),
    );
    const U = fc.oneof(rounded(-10, 10), rounded(10, 100));
    const tPrime = fc.oneof(fc.constant(0), rounded(-1, 1));
    const turns = fc.array(fc.oneof(fc.constantFrom(0, 0.5), rounded(-1, 1)), {
      minLength: lattice.length,
      maxLength: lattice.length,
    });
    const twist = fc.oneof(
      fc.constantFrom(0, 0, 0.5).map((value) => lattice.map(() => value)),
      turns,
    );
    return fc
      .record({ filling, U, t: fc.constantFrom(1, 1, 1, -1, 0.3), tPrime, twist })
      .map(({ filling: { up, down }, ...rest }) => ({ lattice, up, down, ...rest }));
  });
}

/** Like `smallModels`, with sides that are periodic, antiperiodic or open, and so real in the site basis. */
export function realModels(maxDimension) {
  const sides = fc.array(fc.constantFrom("periodic", "antiperiodic", "open"), { minLength: 3, maxLength: 3 });
  return fc.tuple(smallModels(maxDimension), sides).map(([{ twist: _, ...model }, boundary]) => ({
    ...model,
    basis: "site",
    boundary: boundary.slice(0, model.lattice.length),
  }));
}

export function siteHamiltonian(parameters) {
  const model = hubbardModel(parameters);
  return new GeneralHamiltonian(termsOf(termsOnSites(model)), new LabelledSpace(model.names), parameters);
}

/** At the model's own filling. */
export async function hamiltonianOnSites(parameters, usesSpaceGroup = true) {
  const source = await modelInBasis(hubbardModel(parameters));
  return (usesSpaceGroup ? source : (source.plain ?? source)).at(parameters);
}
