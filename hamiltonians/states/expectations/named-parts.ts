// Named operators as the Hermitian ones that are measured for them: O = A + iB has the mean ⟨A⟩ + i⟨B⟩.
import { createHash } from "node:crypto";
import type { Monomial } from "../../operators/operator-sum.ts";
import type { Expectations } from "./means.ts";
import { hermitianParts } from "./within-sector.ts";

export interface NamedParts {
  /** One for each named operator, or two if it is not Hermitian. */
  operators: Monomial[][];
  /** The name that each of the `operators` is a part of. */
  owners: string[];
  /** Turns the means of the `operators` into those of the named ones. */
  named(means: number[]): Expectations;
}

export function namedParts(sums: Record<string, readonly Monomial[]>, sites: number): NamedParts {
  const split = Object.entries(sums).map(([name, terms]) => {
    const [real, imaginary] = hermitianParts(terms, sites);
    return { name, parts: imaginary.length === 0 ? [real] : [real, imaginary] };
  });
  return {
    operators: split.flatMap(({ parts }) => parts),
    owners: split.flatMap(({ name, parts }) => parts.map(() => name)),
    named(means) {
      let at = 0;
      return Object.fromEntries(
        split.map(({ name, parts }) => [name, parts.length === 1 ? means[at++] : [means[at++], means[at++]]]),
      );
    },
  };
}

/** It tells saved sums of these operators from those of others. Without operators there is none. */
export const fingerprintOf = (operators: Monomial[][]): string | undefined =>
  operators.length > 0 ? createHash("sha256").update(JSON.stringify(operators)).digest("hex") : undefined;
