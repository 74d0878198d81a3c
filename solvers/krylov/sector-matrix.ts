import { componentsIn, type Operator } from "../matrices/operator.ts";
import { fillEstimatedDiagonal, productOf } from "../matrices/operator-forms.ts";
import { isPart, partOf } from "../matrices/split.ts";
import type { Team } from "../runtime/team.ts";
import type { WarmStart } from "./eigensolver.ts";
import type { RoundedVectors, SpaceProduct, VectorSpace } from "./vectors/space.ts";

/** H in one sector, ready to work on the vectors of a space. */
export interface SectorMatrix extends SpaceProduct {
  /** Writes this rank's part of the diagonal, or something near it. It may overwrite the vector `scratch`. */
  fillDiagonal(out: Float64Array, scratch: Float64Array): Promise<void>;
  /** Needed for a warm start: writes this rank's part of a level's vector into the zeroed `out`. */
  fillWarmStart?(level: number, out: Float64Array): void;
  /** Its columns, if one process holds the vectors. They give a better start than products do. */
  readonly columns?: Operator;
  /** The real coordinate of the reference, if it has one. It is collective. */
  findStart?(): number | undefined;
  /** In single precision: lets the space keep its vectors so too, if the product can take them. */
  roundVectors?(): void;
  release(): void;
}

/** With `singlePrecision`, the product may trade digits for speed. */
export type OpenMatrix = (space: VectorSpace, singlePrecision: boolean) => SectorMatrix;

/** Sizes the space for an operator or a rank's part of one. `dimension` counts the amplitudes of all ranks. */
export function enterSector(space: VectorSpace, operator: Operator, dimension: number): void {
  const components = componentsIn(operator);
  const part = isPart(operator)
    ? { offset: operator.part.offset / components, length: operator.part.length / components }
    : undefined;
  space.resize(dimension, components, part);
}

/** For an operator, on a space that is complex if the operator is. Over ranks it gives the space this rank's part. */
export function matrixOfOperator(open: () => Operator, team: Team, warm?: WarmStart): OpenMatrix {
  return (space, singlePrecision) => {
    const operator = partOf(open(), team.ranks);
    if (isPart(operator)) enterSector(space, operator, space.dimension);
    const product = productOf(operator, team, singlePrecision);
    let rounded: RoundedVectors | undefined;
    return {
      columns: isPart(operator) ? undefined : operator,
      findStart: () =>
        space
          .gather(operator.start === undefined ? [] : [space.components * space.offset + operator.start])
          .flat()[0],
      multiply: (from, to, abandon) =>
        (rounded && product.applyToSingles?.(rounded.source(from), rounded.target(to), abandon)) ??
        product.apply(space.local(from), space.local(to), abandon),
      roundVectors() {
        rounded = product.applyToSingles && space.roundVectors?.();
      },
      async fillDiagonal(out, scratch) {
        const filled = operator.isComplex ? scratch : out;
        await (operator.estimateDiagonalOn?.(team, filled) ?? fillEstimatedDiagonal(operator, filled));
        if (operator.isComplex) for (let j = 0; j < out.length; j++) out[j] = scratch[2 * j];
      },
      fillWarmStart: (level, out) => warm?.fill(level, operator, out),
      release: () => product.release(),
    };
  };
}
