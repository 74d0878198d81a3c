// From the tree of a text to a number, or to the terms of an operator.

import { distance } from "fastest-levenshtein";
import { turnedBack } from "../../lattices/lattice.ts";
import { normalOrder } from "../normal-order.ts";
import type { Complex } from "../operator-sum.ts";
import {
  adjointOf,
  annihilator,
  creator,
  type Monomial,
  monomial,
  productOf,
  SPINS,
} from "../operator-sum.ts";
import type { Spin } from "../terms.ts";
import { EXTREMES, FUNCTIONS, over, power, times } from "./numbers.ts";
import { refuseAt, type Source } from "./source.ts";
import type { Node } from "./syntax.ts";
import { OPERATORS, termsOfOperator } from "./vocabulary.ts";

/** The steps that the texts of one model may take to expand, which is well under a second. */
export const MAX_STEPS = 1_000_000;
/** What making a term costs in those steps, beside one for each of its factors. */
const STEPS_PER_TERM = 4;

/** The names that a parameter may not take. */
export const RESERVED_NAMES = [
  ...["pi", "hc", ...SPINS, "true", "false", "null", "this"],
  ...Object.keys({ ...FUNCTIONS, ...EXTREMES }),
  ...OPERATORS.keys(),
];

/** A term, with the text and the place in it where its first operator stands. */
export interface PlacedTerm extends Monomial {
  readonly origin: { source: Source; at: number };
}

/** Spreading the term would take several times as long. */
const withOrigin = (
  { kind, coefficient, imaginary, ladders }: Monomial,
  origin: PlacedTerm["origin"],
): PlacedTerm => ({
  kind,
  coefficient,
  imaginary,
  ladders,
  origin,
});

export type Value = { number: Complex; terms?: undefined } | { number?: undefined; terms: PlacedTerm[] };

export interface Scope {
  parameters: ReadonlyMap<string, number>;
  /** The site that a number or a list names, with the twist on the way there, in turns. Null where a number is wanted. */
  siteOf:
    | ((place: number | number[], fail: (cause: string) => never) => { site: number; turns: number })
    | null;
  /** What a site may hold, as in a model's local space. By default, any electrons. */
  occupancies?: readonly ("any" | "single" | "spin")[];
  /** Texts that share it share their limit. */
  budget: { steps: number };
}

export class Evaluation {
  constructor(
    private readonly source: Source,
    private readonly scope: Scope,
  ) {}

  valueOf(node: Node): Value {
    this.spend(1, node);
    const value = this.computed(node);
    if (value.number?.every(Number.isFinite) === false) this.fail(node, "this has no finite value");
    return value;
  }

  termsOf(value: Value, node: Node): PlacedTerm[] {
    return value.terms ?? [this.placed(monomial(value.number), node)];
  }

  private computed(node: Node): Value {
    switch (node.kind) {
      case "number":
        return { number: node.value };
      case "name":
        return { number: [this.named(node), 0] };
      case "list":
        return this.fail(node, "a list names a site, and stands only in an operator, as in n([0, 0])");
      case "sign":
        return this.product({ number: [node.sign, 0] }, this.valueOf(node.operand), node);
      case "power":
        return this.raised(node);
      case "call":
        return this.called(node);
      case "chain":
        return node.steps.reduce(
          (left, { operator, operand }) => this.combined(left, operator, operand),
          this.valueOf(node.first),
        );
    }
  }

  private named(node: Node & { name: string }): number {
    const { name } = node;
    const value = name === "pi" ? Math.PI : this.scope.parameters.get(name);
    if (value !== undefined) return value;
    if (RESERVED_NAMES.includes(name)) this.fail(node, `${name} is no number`);
    return this.unknown(node, [...this.scope.parameters.keys(), "pi"], "give its value in model.parameters");
  }

  private unknown(node: Node & { name: string }, known: string[], remedy: string): never {
    const name = node.name.slice(0, 40);
    const near = known.find(
      (own) => distance(own.toLowerCase(), name.toLowerCase()) <= (name.length - 1) / 2,
    );
    return this.fail(node, `${name} is unknown; ${near ? `did you mean ${near}? If not, ` : ""}${remedy}`);
  }

  private combined(left: Value, operator: "+" | "-" | "*" | "/", node: Node): Value {
    const right = this.valueOf(node);
    if (operator === "*") return this.product(left, right, node);
    if (operator === "/") {
      const divisor = right.number ?? this.fail(node, "an operator cannot divide");
      if (!divisor.some(Boolean)) this.fail(node, "this divisor is zero");
      return left.number
        ? { number: over(left.number, divisor) }
        : this.product(left, { number: over([1, 0], divisor) }, node);
    }
    const added = operator === "+" ? right : this.product({ number: [-1, 0] }, right, node);
    if (left.number && added.number)
      return { number: [left.number[0] + added.number[0], left.number[1] + added.number[1]] };
    // Each value is used once, so a long sum grows in place.
    const terms = this.termsOf(left, node);
    for (const term of this.termsOf(added, node)) terms.push(term);
    return { terms };
  }

  private product(left: Value, right: Value, node: Node): Value {
    if (left.number && right.number) return { number: times(left.number, right.number) };
    const [lefts, rights] = [this.termsOf(left, node), this.termsOf(right, node)];
    const terms = lefts.flatMap((a) =>
      rights.map((b): PlacedTerm => {
        this.spend(STEPS_PER_TERM + a.ladders.length + b.ladders.length, node);
        const term = productOf(a, b);
        if (!Number.isFinite(Math.hypot(term.coefficient, term.imaginary)))
          this.fail(node, "this has no finite value");
        return withOrigin(term, (a.ladders.length > 0 ? a : b).origin);
      }),
    );
    if (left.number || right.number) return { terms };
    // Normal order merges equal terms, so that a power of a sum grows no more than the operator does.
    const merged = normalOrder(terms, (steps) => this.spend(steps, node));
    return {
      terms: Array.from(merged.values(), (term) => withOrigin(term, term.source.origin)),
    };
  }

  private raised(node: Extract<Node, { kind: "power" }>): Value {
    const [base, exponent] = [this.valueOf(node.base), this.numberOf(node.exponent)];
    if (base.number) return { number: power(base.number, exponent) };
    const [count, imaginary] = exponent;
    if (!Number.isInteger(count) || count < 0 || imaginary !== 0)
      this.fail(node.exponent, "the exponent of an operator is a whole number, 0 or more");
    this.spend(STEPS_PER_TERM * count, node);
    let value: Value = { terms: this.termsOf({ number: [1, 0] }, node) };
    for (let i = 0; i < count; i++) value = this.product(value, base, node);
    return value;
  }

  private called(node: Extract<Node, { kind: "call" }>): Value {
    const { name, items } = node;
    if (OPERATORS.has(name)) return { terms: this.operatorAt(node) };
    if (Object.hasOwn(EXTREMES, name)) {
      if (items.length === 0) this.fail(node, `${name} takes one or more numbers`);
      return { number: [items.map((item) => this.realOf(item)).reduce((a, b) => EXTREMES[name](a, b)), 0] };
    }
    if (name !== "hc" && !Object.hasOwn(FUNCTIONS, name)) {
      if (name === "pi" || this.scope.parameters.has(name))
        this.fail(node, `${name} is a number; write a product with *`);
      const known = [...OPERATORS.keys(), "hc", ...Object.keys({ ...FUNCTIONS, ...EXTREMES })];
      this.unknown(node, known, `choose from ${known.join(", ")}`);
    }
    if (items.length !== 1) this.fail(node, `${name} takes one argument`);
    if (name !== "hc") return { number: FUNCTIONS[name](this.numberOf(items[0])) };
    const { number, terms } = this.valueOf(items[0]);
    if (number) return { number: [number[0], -number[1]] };
    return { terms: terms.map((term) => this.placed(adjointOf(term), node)) };
  }

  private operatorAt(node: Extract<Node, { kind: "call" }>): PlacedTerm[] {
    const { name, items } = node;
    const { forms, example } = OPERATORS.get(name) ?? this.fail(node, `${name} is no operator`);
    const siteOf =
      this.scope.siteOf ?? this.fail(node, `a number is wanted here, and ${name} is an operator`);
    const form =
      forms.find(({ length }) => length === items.length) ?? this.fail(node, `write it as ${example}`);
    const spin = form.endsWith("s") ? this.spinOf(items[1]) : undefined;
    const sites = items.slice(0, spin ? 1 : undefined).map((item) => {
      const place = item.kind === "list" ? item.items.map((own) => this.wholeOf(own)) : this.wholeOf(item);
      this.spend(STEPS_PER_TERM, item);
      return siteOf(place, (cause) => this.fail(item, cause));
    });
    const occupancy = name === "c" || name === "cdag" ? this.scope.occupancies?.[sites[0].site] : undefined;
    if (occupancy === "spin")
      this.fail(
        node,
        `site ${sites[0].site} holds a fixed spin, which has no ${name}; use Sp, Sm, Sx, Sy, Sz or SS`,
      );
    return termsOfOperator(name, spin, occupancy === "single").map(({ coefficient, imaginary, ladders }) => {
      // Across the boundary c†(r + a) = exp(-2πi θ) c†(r), as for the hoppings.
      const turns = ladders.reduce((sum, own) => sum + (own.creates ? 1 : -1) * sites[own.orbital].turns, 0);
      const onSites = ladders.map((own) =>
        (own.creates ? creator : annihilator)(sites[own.orbital].site, own.spin),
      );
      return this.placed(monomial(turnedBack([coefficient, imaginary], turns), ...onSites), node);
    });
  }

  private spinOf(node: Node): Spin {
    return (
      SPINS.find((spin) => node.kind === "name" && node.name === spin) ?? this.fail(node, "give up or down")
    );
  }

  private numberOf(node: Node): Complex {
    return this.valueOf(node).number ?? this.fail(node, "a number is wanted here, and this is an operator");
  }

  private realOf(node: Node): number {
    const [re, im] = this.numberOf(node);
    return im === 0 ? re : this.fail(node, "a real number is wanted here");
  }

  private wholeOf(node: Node): number {
    const value = this.realOf(node);
    return Number.isInteger(value) ? value + 0 : this.fail(node, "a site is named by whole numbers");
  }

  private placed(term: Monomial, node: Node): PlacedTerm {
    this.spend(STEPS_PER_TERM + term.ladders.length, node);
    return withOrigin(term, { source: this.source, at: node.at });
  }

  private spend(steps: number, node: Node): void {
    this.scope.budget.steps -= steps;
    if (this.scope.budget.steps < 0)
      this.fail(
        node,
        `the text expands to too many terms, in more than ${MAX_STEPS} steps; use lower powers or fewer terms`,
      );
  }

  private fail({ at }: Node, cause: string): never {
    return refuseAt(this.source, at, cause);
  }
}
