// Random sums as the model of a spectrum or a quench, with a ground level that may span several fillings.
import * as fc from "fast-check";
import { vi } from "vitest";
import { bareModel, withTerms } from "../../hamiltonians/models/model.ts";
import { density, OperatorSum } from "../../hamiltonians/operators/operator-sum.ts";
import { everyFilling } from "../../src/problems/given-model.ts";
import * as reader from "../../src/problems/read-lattice.ts";
import { levelsOf, matrixOfMonomials, range } from "./plain-lattice.ts";

/** The block-diagonal matrix on these fillings. */
export function matrixOver({ sites, terms }, fillings) {
  const blocks = fillings.map((filling) => matrixOfMonomials(terms, sites, filling));
  const rowsOf = (part) =>
    blocks.flatMap((own) =>
      own[part].map((row) =>
        blocks.flatMap((other) => (other === own ? [...row] : other.determinants.map(() => 0))),
      ),
    );
  const determinants = blocks.flatMap((own) => own.determinants);
  return { real: rowsOf("real"), imaginary: rowsOf("imaginary"), determinants, sites };
}

/** The terms as a user would type them. */
export const textOf = (terms) =>
  terms
    .map(({ coefficient, imaginary, ladders }) =>
      [
        `(${coefficient} + ${imaginary}j)`,
        ...ladders.map(({ orbital, spin, creates }) => `${creates ? "cdag" : "c"}(${orbital},${spin})`),
      ].join("*"),
    )
    .join(" + ");

/** The keys of a ring that has only these terms, and just these fillings open. */
export function typedModel({ sites, terms }, fillings) {
  const [{ up, down }] = fillings;
  const isOneNumber = fillings.every((own) => own.up + own.down === up + down);
  const filling = isOneNumber ? { electrons: up + down } : { chemicalPotential: 0 };
  return {
    lattice: [sites],
    t: 0,
    terms: [textOf(terms)],
    ...(fillings.length === 1 ? { up, down } : filling),
  };
}

/** The sum with a chemical potential at which two numbers of electrons tie: at the `step`-th jump from the vacuum. */
function atTie({ sites, terms }, step) {
  const lowest = range(2 * sites + 1).map((electrons) =>
    Math.min(
      ...everyFilling(sites, electrons).map((own) => levelsOf(matrixOfMonomials(terms, sites, own))[0]),
    ),
  );
  let mu = 0;
  for (let from = 0, k = 0; k <= step && from < 2 * sites; k++) {
    const slopes = lowest.map((energy, to) => (to > from ? (energy - lowest[from]) / (to - from) : Infinity));
    mu = Math.min(...slopes);
    from = slopes.findLastIndex((slope) => slope < mu + 1e-9);
  }
  return { sites, terms: [...terms, ...range(sites).flatMap((p) => density(p).times(-mu).monomials())] };
}

/** Each draw takes a sum to `{ sum, fillings }`: one filling, every Sz of some electrons, or every filling. */
export const randomOpenings = fc.noBias(
  fc.oneof(
    fc.constantFrom([2, 2], [2, 1], [1, 1]).map(([up, down]) => (sum) => ({ sum, fillings: [{ up, down }] })),
    fc
      .constantFrom(2, 3, 4)
      .map((electrons) => (sum) => ({ sum, fillings: everyFilling(sum.sites, electrons) })),
    fc.nat(3).map((step) => (sum) => ({ sum: atTie(sum, step), fillings: everyFilling(sum.sites) })),
  ),
);

/** Makes the ring of a config read as one of the sums, the one at the place that its U tells. A sum may bring its own `model`. */
export function readAs(sums, fillings) {
  vi.spyOn(reader, "readLattice").mockImplementation(({ model: { U, basis } }) => {
    const { sites, terms } = sums[U];
    const bare = bareModel(
      range(sites).map((i) => [i]),
      { lattice: [sites] },
    );
    const model = sums[U].model ?? withTerms(bare, new OperatorSum(terms));
    return { model, basis, fillings, foldsSpins: true, frozenCore: 0, warnings: [] };
  });
  return { lattice: [sums[0].sites], up: 1, down: 1, U: 0, basis: "site" };
}
