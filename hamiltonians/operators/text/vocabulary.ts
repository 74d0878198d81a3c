// The operators that a text may name, in terms of c† and c.
import type { Monomial } from "../operator-sum.ts";

import { annihilation, constant, creation, density, type OperatorSum } from "../operator-sum.ts";
import { spinLowering, spinProduct, spinRaising, spinZ } from "../spin-operators.ts";
import type { Spin } from "../terms.ts";

export interface NamedOperator {
  /** Each way to call it: "i" stands for a site and "s" for a spin. */
  forms: string[];
  /** How it is written, for an error. */
  example: string;
  /** On the orbitals 0 and 1, which stand for its first and its second site. */
  of(spin?: Spin): OperatorSum;
}

const onSite = (name: string, of: () => OperatorSum): [string, NamedOperator] => [
  name,
  { forms: ["i"], example: `${name}(0)`, of },
];

export const OPERATORS = new Map<string, NamedOperator>([
  ["c", { forms: ["is"], example: "c(0, up)", of: (spin) => annihilation(0, spin as Spin) }],
  ["cdag", { forms: ["is"], example: "cdag(0, down)", of: (spin) => creation(0, spin as Spin) }],
  ["n", { forms: ["i", "is"], example: "n(0) or n(0, up)", of: (spin) => density(0, spin) }],
  onSite("Sx", () => spinRaising(0).plus(spinLowering(0)).times(0.5)),
  onSite("Sy", () => spinRaising(0).plus(spinLowering(0).times(-1)).times([0, -0.5])),
  onSite("Sz", () => spinZ(0)),
  onSite("Sp", () => spinRaising(0)),
  onSite("Sm", () => spinLowering(0)),
  ["SS", { forms: ["ii"], example: "SS(0, 1)", of: () => spinProduct(0, 1) }],
]);

const known = new Map<string, Monomial[]>();

/** A lattice asks for the same operator in every cell, so each is written out once. A projected c or c† needs the other spin absent. */
export const termsOfOperator = (name: string, spin?: Spin, isProjected = false): Monomial[] =>
  known.getOrInsertComputed(`${name} ${spin} ${isProjected}`, () => {
    const plain = (OPERATORS.get(name) as NamedOperator).of(spin);
    const lacksOther = constant(1).plus(density(0, spin === "up" ? "down" : "up").times(-1));
    return (isProjected ? plain.times(lacksOther) : plain).monomials();
  });
