// Mulliken's names for the irreps of a point group with at most one axis of order above two.
import { determinant, type Matrix, multiply } from "../lattices/integer-matrix.ts";

/** A rotation or a reflection. */
export interface Rotation {
  /** In units of the primitive vectors. */
  matrix: Matrix;
  cartesian: Matrix;
  /** Whether its axis or mirror lies along the bonds. */
  isAlongBonds: boolean;
}

/** From a signed permutation of rectangular axes. */
export const rotationOfAxes = (matrix: Matrix): Rotation => ({
  matrix,
  cartesian: matrix,
  isAlongBonds: matrix.every((row, i) => row[i] !== 0),
});

const isScalar = (matrix: Matrix, scalar: number): boolean =>
  matrix.every((row, i) => row.every((value, j) => value === (i === j ? scalar : 0)));

export const commute = (a: Matrix, b: Matrix): boolean => String(multiply(a, b)) === String(multiply(b, a));

/** Infinite for what no crystal has. */
export function orderOfMatrix(matrix: Matrix): number {
  for (let order = 1, power = matrix; order <= 6; order++, power = multiply(power, matrix))
    if (isScalar(power, 1)) return order;
  return Number.POSITIVE_INFINITY;
}

/** Those along the bonds come first, and of those the ones that keep x, and then y. Clockwise comes before anticlockwise. */
const rank = ({ cartesian, isAlongBonds }: Rotation): number =>
  cartesian.flat().reduce((sum, value, place) => sum + value / 2 ** place, isAlongBonds ? 10 : 0);

/** The operations whose characters make up the names. */
export interface Landmarks<Operation> {
  inversion?: Operation;
  /** The mirror across a threefold axis, where there is no inversion. */
  horizontal?: Operation;
  principal?: Operation;
  /** Of the principal axis. */
  order: number;
  secondary?: Operation;
  mirror?: Operation;
  twofolds: Operation[];
}

/** `group` has the identity first, and acts on so many `axes`. */
export function landmarksOf<Operation extends Rotation>(
  group: Operation[],
  axes: number,
): Landmarks<Operation> {
  const inversion = axes === 3 ? group.find(({ matrix }) => isScalar(matrix, -1)) : undefined;
  // A chain's reflection is a half turn in any plane that holds the chain.
  const isProper = ({ matrix }: Operation): boolean => axes === 1 || determinant(matrix) === 1;
  const others = group
    .slice(1)
    .filter((g) => !inversion || isProper(g))
    .sort((a, b) => rank(b) - rank(a));
  const orders = others.map(({ matrix }) => orderOfMatrix(matrix));
  const ofOrder = (order: number): Operation[] => others.filter((_, i) => orders[i] === order);
  const main = ofOrder(6).find(isProper) ?? ofOrder(4)[0] ?? ofOrder(3)[0];
  const [twofolds, mirrors] = [ofOrder(2).filter(isProper), ofOrder(2).filter((g) => !isProper(g))];
  if (!main)
    return {
      inversion,
      principal: twofolds[0],
      order: 2,
      secondary: mirrors[0],
      mirror: mirrors[0],
      twofolds,
    };
  const crosses = ({ matrix }: Operation): boolean => !commute(matrix, main.matrix);
  return {
    inversion,
    horizontal: mirrors.find((g) => !crosses(g)),
    principal: main,
    order: orderOfMatrix(main.matrix),
    secondary: twofolds.find(crosses) ?? mirrors.find(crosses),
    twofolds: [],
  };
}

/** `character` is the real part of the trace, over the dimension. Without `isE` it is ±1. */
export function mullikenName<Operation extends Rotation>(
  marks: Landmarks<Operation>,
  character: (g: Operation) => number,
  isE: boolean,
): string {
  const { inversion, horizontal, principal, order, secondary, mirror, twofolds } = marks;
  const by = (g: Operation | undefined, even: string, odd: string): string =>
    g ? (character(g) > 0 ? even : odd) : "";
  const parity = by(inversion, "g", "u") + by(horizontal, "'", "''");
  if (isE) return `E${order === 6 ? by(principal, "1", "2") : ""}${parity}`;
  if (twofolds.length === 3) {
    const kept = twofolds.filter((g) => character(g) > 0);
    // B1 keeps the half turn about z, or the only one about a bond.
    const sorted = twofolds.toReversed().sort((a, b) => Number(b.isAlongBonds) - Number(a.isAlongBonds));
    return (kept.length === 3 ? "A" : `B${sorted.indexOf(kept[0]) + 1}`) + parity;
  }
  if (!principal) return `A${by(mirror, "'", "''")}${parity}`;
  return by(principal, "A", "B") + by(secondary, "1", "2") + parity;
}
