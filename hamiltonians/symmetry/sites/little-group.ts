// The sectors of one momentum, with their names.
import { multiply } from "../../lattices/integer-matrix.ts";
import type { Complex } from "../../operators/operator-sum.ts";
import { type Landmarks, landmarksOf, mullikenName, orderOfMatrix } from "../mulliken.ts";
import { cosine, isWhole, sine } from "../turns.ts";
import { type Character, type Characters, isRealCharacter, type Piece } from "./characters.ts";
import type { PointElement } from "./space-group.ts";

export interface NamedPiece extends Piece {
  name: string;
  /** Whether it also stands for its complex conjugate, which is another irrep. */
  isPaired: boolean;
}

/** The operations that keep a momentum, or as many of them as sort its states. */
export interface LittleGroup {
  momentum: Character;
  elements: number[];
  /** Those about the origin, which act on so many `axes`. */
  points: PointElement[];
  axes: number;
}

/** Whether the operations multiply on these states as their matrices do. Glides and fluxes may add phases. */
function actsAsPointGroup(characters: Characters, { momentum, points }: LittleGroup): boolean {
  const { group, electrons } = characters;
  const byMatrix = new Map(points.map((point) => [String(point.matrix), point]));
  return points.slice(1).every((a) =>
    points.slice(1).every((b) => {
      const c = byMatrix.get(String(multiply(a.matrix, b.matrix)));
      if (!c) return false;
      const step = group.product(group.product(a.element, b.element), group.inverse(c.element));
      const omegas = characters.omega(a.element, b.element) - characters.omega(step, c.element);
      return isWhole(momentum.turns[step] + omegas + electrons * (a.phase + b.phase - c.phase));
    }),
  );
}

/** Null where Mulliken's names do not apply. */
function marksOf(characters: Characters, little: LittleGroup): Landmarks<PointElement> | null {
  const { points, axes } = little;
  const isCubic = points.filter(({ matrix }) => orderOfMatrix(matrix) === 3).length > 2;
  return points.length > 0 && !isCubic && actsAsPointGroup(characters, little)
    ? landmarksOf(points, axes)
    : null;
}

/** Null unless the traces are those of an irrep of the point group. */
function nameOf(
  marks: Landmarks<PointElement>,
  points: PointElement[],
  traceOf: (point: PointElement) => Complex,
  isPaired: boolean,
): string | null {
  const norm = points.reduce((sum, point) => sum + Math.hypot(...traceOf(point)) ** 2, 0);
  if (Math.abs(norm - points.length) > 1e-6) return null;
  const dimension = Math.round(traceOf(points[0])[0]);
  const turning = marks.principal ? traceOf(marks.principal)[1] : 0;
  const isComplex = Math.abs(turning) > 1e-6;
  const name = mullikenName(marks, (point) => traceOf(point)[0] / dimension, dimension > 1 || isComplex);
  return isComplex && !isPaired ? `${turning > 0 ? 1 : 2}${name}` : name;
}

/** By piece, the one that Û(s) K takes it to, or -1. `s` takes the little group to itself. */
function conjugatePieces(
  characters: Characters,
  elements: number[],
  traces: Float64Array[],
  s: number,
): number[] {
  const images = elements.map((g) => characters.group.conjugate(s, g));
  // The phases of a real H are signs.
  const signs = elements.map((g, i) => cosine(characters.omega(s, g) - characters.omega(images[i], s)));
  const areConjugate = (a: Float64Array, b: Float64Array): boolean =>
    elements.every(
      (g, i) =>
        Math.abs(signs[i] * a[2 * g] - b[2 * images[i]]) +
          Math.abs(signs[i] * a[2 * g + 1] + b[2 * images[i] + 1]) <
        1e-6,
    );
  return traces.map((own, i) =>
    areConjugate(own, own) ? i : traces.findIndex((other) => areConjugate(own, other)),
  );
}

/**
 * Sorted by name. Û K keeps the momentum for each of `reversals`, and pairs complex conjugate irreps.
 * Irreps that Mulliken does not name are R1, R2, …; those that he names alike are A.1, A.2, ….
 */
export function piecesOf(characters: Characters, little: LittleGroup, reversals: number[]): NamedPiece[] {
  const { momentum, elements, points } = little;
  const pieces = characters.split(momentum, elements);
  const traces = pieces.map(({ character }) => characters.induced(character, elements));
  const members = new Set(elements);
  const reversal = pieces.every(({ character }) => isRealCharacter(character))
    ? undefined
    : reversals.find((s) => elements.every((g) => members.has(characters.group.conjugate(s, g))));
  const conjugates = reversal === undefined ? [] : conjugatePieces(characters, elements, traces, reversal);
  const partners = pieces.map((piece, i) => {
    const j = conjugates[i] ?? -1;
    return j >= 0 && conjugates[j] === i && pieces[j].leaders.length === piece.leaders.length ? j : i;
  });
  const marks = marksOf(characters, little);
  const stems = traces.map((own, i) => {
    const traceOf = ({ element, phase }: PointElement): Complex => {
      const [re, im, turns] = [own[2 * element], own[2 * element + 1], characters.electrons * phase];
      return [re * cosine(turns) - im * sine(turns), re * sine(turns) + im * cosine(turns)];
    };
    return (isPaired: boolean) => marks && nameOf(marks, points, traceOf, isPaired && partners[i] !== i);
  });
  // The numbers count both members of a pair, so that they stay where a choice of momentum parts the two.
  const families = stems.map((stem) => stem(false));
  const letters = families.map((family) => family?.replace(/^[12]/, ""));
  const named = pieces.flatMap((piece, i): NamedPiece[] => {
    if (partners[i] < i) return [];
    const stem = stems[i](true);
    const alike = [...pieces.keys()].filter((j) => families[j] === families[i]);
    const isAlone = alike.every((j) => j === i || j === partners[i]);
    const number = letters.slice(0, i + 1).filter((other) => other === letters[i]).length;
    const name = stem === null ? `R${number}` : isAlone ? stem : `${stem}.${number}`;
    return [{ ...piece, name, isPaired: partners[i] !== i }];
  });
  const sortKey = ({ name }: NamedPiece): string =>
    name.replace(/^([12])(E.*)/, "$2~$1").replace(/(?<=[R.])\d+/, (digits) => digits.padStart(4, "0"));
  return named.sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
}
