// The irreps of a little group, each as a real one-dimensional character of a subgroup.
import { determinant, type Matrix, multiply } from "../lattices/integer-matrix.ts";
import type { PointOperation } from "./point-group.ts";

export interface Irrep {
  /** Mulliken's. */
  name: string;
  /** The subgroup, with the identity first, and its character. */
  operations: PointOperation[];
  characters: number[];
  /** 2 where the character picks one of the two partners of a two-dimensional irrep. */
  multiplicity: number;
}

const keyOf = (matrix: Matrix): string =>
  matrix
    .flat()
    .map((value) => value + 0)
    .join();
const isIdentity = (matrix: Matrix): boolean => matrix.every((row, i) => row[i] === 1);
const isDiagonal = (matrix: Matrix): boolean => matrix.every((row, i) => row[i] !== 0);
const hasOrderFour = ({ matrix }: PointOperation): boolean => !isIdentity(multiply(matrix, matrix));
const commute = (a: PointOperation, b: PointOperation): boolean =>
  keyOf(multiply(a.matrix, b.matrix)) === keyOf(multiply(b.matrix, a.matrix));

/** Threefold axes have complex or three-dimensional irreps, so a cubic group gives way to what keeps one axis. */
export function withoutThreefoldAxes(group: PointOperation[]): PointOperation[] {
  const keeping = group[0].matrix.map((_, axis) => group.filter(({ matrix }) => matrix[axis][axis] !== 0));
  if (Number.isInteger(Math.log2(group.length))) return group;
  return keeping.reduce((best, other) => (other.length >= best.length ? other : best));
}

/** Every way to extend a character of a subgroup that holds all the squares of `group`. */
function extensions(group: PointOperation[], known: Map<Matrix, number>): number[][] {
  const values = new Map([...known].map(([matrix, value]) => [keyOf(matrix), value]));
  const next = group.find(({ matrix }) => !values.has(keyOf(matrix)));
  if (!next) return [group.map(({ matrix }) => values.get(keyOf(matrix)) as number)];
  return [1, -1].flatMap((sign) =>
    extensions(
      group,
      new Map([
        ...known,
        ...[...known].map(([matrix, value]): [Matrix, number] => [
          multiply(next.matrix, matrix),
          sign * value,
        ]),
      ]),
    ),
  );
}

/** The operations whose characters make up Mulliken's names. */
function landmarks(
  group: PointOperation[],
  axes: number[],
): {
  inversion?: PointOperation;
  principal?: PointOperation;
  secondary?: PointOperation;
  mirror?: PointOperation;
  twofolds: PointOperation[];
} {
  const inversion =
    axes.length === 3 ? group.find(({ matrix }) => matrix.every((row, i) => row[i] === -1)) : undefined;
  // A chain's reflection is a half turn in any plane that holds the chain.
  const isRotation = ({ matrix }: PointOperation): boolean => axes.length === 1 || determinant(matrix) === 1;
  // Those along the bonds come first, and of those the ones that keep x, and then y.
  const rank = ({ matrix }: PointOperation): number =>
    matrix.flat().reduce((sum, value, place) => sum + value / 2 ** place, isDiagonal(matrix) ? 10 : 0);
  const others = group
    .slice(1)
    .filter((g) => !inversion || isRotation(g))
    .sort((a, b) => rank(b) - rank(a));
  const fourfold = others.find(hasOrderFour);
  const twofolds = others.filter((g) => isRotation(g) && !hasOrderFour(g));
  const mirror = others.find((g) => !isRotation(g) && !hasOrderFour(g));
  const secondary = (fourfold && twofolds.find((g) => !commute(g, fourfold))) ?? mirror;
  return {
    inversion,
    principal: fourfold ?? twofolds[0],
    secondary,
    mirror,
    twofolds: fourfold ? [] : twofolds,
  };
}

function mullikenName(marks: ReturnType<typeof landmarks>, character: (g: PointOperation) => number): string {
  const { principal, secondary, mirror, twofolds } = marks;
  if (twofolds.length === 3) {
    const kept = twofolds.filter((g) => character(g) === 1);
    // B1 keeps the half turn about z, or the only one about a bond.
    const order = twofolds
      .toReversed()
      .sort((a, b) => Number(isDiagonal(b.matrix)) - Number(isDiagonal(a.matrix)));
    return kept.length === 3 ? "A" : `B${order.indexOf(kept[0]) + 1}`;
  }
  if (!principal) return mirror ? (character(mirror) === 1 ? "A'" : "A''") : "A";
  return (
    (character(principal) === 1 ? "A" : "B") + (secondary ? (character(secondary) === 1 ? "1" : "2") : "")
  );
}

/** `group` has no threefold axis. The irreps' spaces, with their multiplicities, make up the whole space. */
export function irrepsOf(group: PointOperation[], axes: number[]): Irrep[] {
  const marks = landmarks(group, axes);
  const named = (
    operations: PointOperation[],
    characters: number[],
    multiplicity: number,
    letter?: string,
  ): Irrep => {
    const character = (g: PointOperation): number => characters[operations.indexOf(g)];
    const parity = marks.inversion ? (character(marks.inversion) === 1 ? "g" : "u") : "";
    return {
      name: (letter ?? mullikenName(marks, character)) + parity,
      operations,
      characters,
      multiplicity,
    };
  };
  const fourfold = group.find(hasOrderFour);
  const halfTurn = fourfold && multiply(fourfold.matrix, fourfold.matrix);
  const known = new Map([[group[0].matrix, 1]]);
  const irreps = extensions(group, halfTurn ? new Map(known).set(halfTurn, 1) : known).map((characters) =>
    named(group, characters, 1),
  );
  if (fourfold && halfTurn) {
    // Without a mirror or a crossing axis, E is a complex pair, and one real sector holds both of its states.
    const splitter = marks.secondary;
    const subgroup = group.filter((g) => !hasOrderFour(g) && (!splitter || commute(g, splitter)));
    known.set(halfTurn, -1);
    if (splitter) known.set(splitter.matrix, 1).set(multiply(splitter.matrix, halfTurn), -1);
    irreps.push(
      ...extensions(subgroup, known).map((characters) => named(subgroup, characters, splitter ? 2 : 1, "E")),
    );
  }
  return irreps.sort((a, b) => (a.name < b.name ? -1 : 1));
}
