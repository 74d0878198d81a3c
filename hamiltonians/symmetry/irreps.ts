// The irreps of a little group, each as a real one-dimensional character of a subgroup.
import { type Matrix, multiply } from "../lattices/integer-matrix.ts";
import { commute, landmarksOf, mullikenName, orderOfMatrix, rotationOfAxes } from "./mulliken.ts";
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
const hasOrderFour = ({ matrix }: PointOperation): boolean => orderOfMatrix(matrix) === 4;

/** Threefold axes have complex or three-dimensional irreps, so a cubic group gives way to what keeps one axis. */
export function withoutThreefoldAxes<Operation extends { matrix: Matrix }>(group: Operation[]): Operation[] {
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

/** `group` has no threefold axis. The irreps' spaces, with their multiplicities, make up the whole space. */
export function irrepsOf(group: PointOperation[], axes: number[]): Irrep[] {
  const marks = landmarksOf(
    group.map(({ matrix }) => rotationOfAxes(matrix)),
    axes.length,
  );
  const named = (
    operations: PointOperation[],
    characters: number[],
    multiplicity: number,
    isE = false,
  ): Irrep => ({
    name: mullikenName(
      marks,
      (g) => characters[operations.findIndex(({ matrix }) => matrix === g.matrix)],
      isE,
    ),
    operations,
    characters,
    multiplicity,
  });
  const fourfold = group.find(hasOrderFour);
  const halfTurn = fourfold && multiply(fourfold.matrix, fourfold.matrix);
  const known = new Map([[group[0].matrix, 1]]);
  const irreps = extensions(group, halfTurn ? new Map(known).set(halfTurn, 1) : known).map((characters) =>
    named(group, characters, 1),
  );
  if (fourfold && halfTurn) {
    // Without a mirror or a crossing axis, E is a complex pair, and one real sector holds both of its states.
    const splitter = marks.secondary;
    const subgroup = group.filter(
      (g) => !hasOrderFour(g) && (!splitter || commute(g.matrix, splitter.matrix)),
    );
    known.set(halfTurn, -1);
    if (splitter) known.set(splitter.matrix, 1).set(multiply(splitter.matrix, halfTurn), -1);
    irreps.push(
      ...extensions(subgroup, known).map((characters) => named(subgroup, characters, splitter ? 2 : 1, true)),
    );
  }
  return irreps.sort((a, b) => (a.name < b.name ? -1 : 1));
}
