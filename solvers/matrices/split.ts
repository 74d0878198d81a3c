// Operators whose vectors can be split over ranks.
import type { Ranks } from "../runtime/ranks.ts";
import type { Operator } from "./operator.ts";

/** A rank's coordinates. They are numbered rank after rank, so their order is not that of one process. */
export interface Part {
  offset: number;
  length: number;
}

/**
 * The rows and columns of one rank: `dimension` counts those alone. Only its product, which is collective, holds the
 * entries that lead to other ranks.
 */
export interface OperatorPart extends Operator {
  readonly part: Part;
}

export interface Splittable extends Operator {
  partOn(ranks: Pick<Ranks, "rank" | "size">): OperatorPart;
}

export const isPart = (operator: Operator): operator is OperatorPart =>
  Boolean((operator as Partial<OperatorPart>).part);

/** What this rank holds of an operator. For a process alone, that is the operator itself. */
export const partOf = <Whole extends Operator>(operator: Whole, ranks: Ranks): Whole =>
  ranks.size === 1 || isPart(operator)
    ? operator
    : ((operator as Operator as Splittable).partOn(ranks) as Operator as Whole);
