// Operator sums on states, in any kind of basis: O|ψ⟩, overlaps and expectation values.
import { InputError } from "../../solvers/runtime/input-error.ts";
import type { Team } from "../../solvers/runtime/team.ts";
import { type Basis, type State, zeroState } from "../bases/basis.ts";
import type { DeterminantBasis } from "../bases/determinant-basis.ts";
import { hasStrings, type StringBasis } from "../bases/string-basis.ts";
import { indicesIn } from "../determinants/strings.ts";
import { checkedTerms, checkKeepsFilling } from "../operators/checks.ts";
import type { NormalTerm } from "../operators/normal-order.ts";
import type { Complex, Monomial, OperatorSum } from "../operators/operator-sum.ts";
import type { SectorChoice } from "../symmetry/sectors.ts";
import { hermitianParts, withinSector } from "./expectations/within-sector.ts";
import { amplitudeOf } from "./wavefunction.ts";

const termsOf = (operator: OperatorSum, { space }: Basis): NormalTerm[] => [
  ...checkedTerms(operator.monomials(), space.names.length).values(),
];

/** O|ψ⟩, not normalised, in the sector that the terms lead to. What `choice` names is projected on. */
export async function apply<Own extends Basis>(
  operator: OperatorSum,
  state: State<Own>,
  team: Team,
  choice: SectorChoice = {},
): Promise<State<Own>> {
  const terms = termsOf(operator, state.basis);
  const image = await state.basis.roomAfter(terms, state, choice);
  await image.basis.add(terms, state, image, team);
  return image;
}

function dot(left?: Float64Array, right?: Float64Array): number {
  let sum = 0;
  for (let j = 0; left && right && j < left.length; j++) sum += left[j] * right[j];
  return sum;
}

/** Re ⟨left|right⟩, in one basis. */
const realProduct = (left: State, right: State): number =>
  dot(left.vector, right.vector) + dot(left.imaginary, right.imaginary);

/** ⟨left|right⟩, for states on the same orbitals in any two bases. Neither is unpacked. */
export function overlap(left: State<DeterminantBasis>, right: State<DeterminantBasis>): Complex {
  if (left === right) return [realProduct(left, left), 0];
  const [own, other] = [left.basis, right.basis];
  const orbitalsOf = ({ space }: Basis): string => JSON.stringify([space.names, space.labels]);
  if (orbitalsOf(own) !== orbitalsOf(other))
    throw new InputError(
      "overlap: the two states have different orbitals; give states of one lattice or molecule.",
    );
  if (hasStrings(own) && hasStrings(other))
    return overlapOfRows({ ...left, basis: own }, { ...right, basis: other });
  // Packed words are listed, since a model with a constraint has the fewer determinants.
  if (!hasStrings(own)) return overlapOfEntries(left, right);
  const [re, im] = overlapOfEntries(right, left);
  return [re, 0 - im];
}

/** Each determinant of the left state is looked up in the right one. */
function overlapOfEntries(left: State<DeterminantBasis>, right: State<DeterminantBasis>): Complex {
  const [own, other, ket] = [left.basis, right.basis, right.basis.read(right)];
  const translated = (first: number, second: number): Complex => {
    const determinant = own.determinantOf(first, second);
    const { up, down } = determinant;
    if (hasStrings(other) && (up.length !== other.filling.up || down.length !== other.filling.down))
      return [0, 0];
    const sign = (own.signOf?.(determinant) ?? 1) * (other.signOf?.(determinant) ?? 1);
    return amplitudeOf(ket, determinant).map((part) => sign * part) as Complex;
  };
  let [re, im] = [0, 0];
  for (const [first, second, a, b] of own.read(left).listing().entries()) {
    const [c, d] = own.space === other.space ? ket.amplitude(first, second) : translated(first, second);
    re += a * c + b * d;
    im += a * d - b * c;
  }
  return [re, im];
}

function overlapOfRows(left: State<StringBasis>, right: State<StringBasis>): Complex {
  const [own, other] = [left.basis, right.basis];
  if (own.filling.up !== other.filling.up || own.filling.down !== other.filling.down) return [0, 0];
  const [ups, downs] = [
    indicesIn(other.upStrings, own.upStrings.bits),
    indicesIn(other.downStrings, own.downStrings.bits),
  ];
  const [bra, ket] = [left, right].map((state) => {
    const { size } = state.basis.downStrings;
    const [columns, re, im] = [new Int32Array(size), new Float64Array(size), new Float64Array(size)];
    const wavefunction = state.basis.read(state);
    return { columns, re, im, read: (up: number) => wavefunction.readRow(up, columns, re, im) };
  });
  // For each down string of the ket, its place in the row that last held it.
  const places = new Int32Array(ket.columns.length);
  let [re, im] = [0, 0];
  for (const [up, partner] of ups.entries()) {
    if (partner < 0) continue;
    const [braCount, ketCount] = [bra.read(up), ket.read(partner)];
    for (let k = 0; k < ketCount; k++) places[ket.columns[k]] = k;
    let [rowRe, rowIm] = [0, 0];
    for (let b = 0; b < braCount; b++) {
      const down = downs[bra.columns[b]];
      const k = down < 0 ? ketCount : places[down];
      if (k >= ketCount || ket.columns[k] !== down) continue;
      rowRe += bra.re[b] * ket.re[k] + bra.im[b] * ket.im[k];
      rowIm += bra.re[b] * ket.im[k] - bra.im[b] * ket.re[k];
    }
    re += rowRe;
    im += rowIm;
  }
  return [re, im];
}

/** The Hermitian part of a sum, averaged over the operations that keep the states of a sector. */
const keptBy = (terms: NormalTerm[], { basis: { space, sector }, imaginary }: State): Monomial[] =>
  withinSector(hermitianParts(terms, space.names.length)[0], space, {
    ...sector,
    siteSymmetry:
      sector.siteSymmetry && imaginary ? { ...sector.siteSymmetry, isComplex: true } : sector.siteSymmetry,
    siteEquivalences: sector.siteSymmetry?.operations,
    isTimeReversed: false,
  });

/** Re ⟨ψ|O|ψ⟩ / ⟨ψ|ψ⟩. Terms that change the momentum or irrep give nothing, nor on packed words do any that leave the sector. */
export async function expectation(
  operator: OperatorSum,
  state: State<DeterminantBasis>,
  team: Team,
): Promise<number> {
  const { basis } = state;
  const terms = termsOf(operator, basis);
  if (hasStrings(basis)) for (const term of terms) checkKeepsFilling(term);
  const squaredNorm = realProduct(state, state);
  if (squaredNorm === 0)
    throw new InputError("expectation: the state is zero, so it has no expectation values.");
  if (!basis.projects && hasStrings(basis))
    return overlap(state, await apply(operator, state, team))[0] / squaredNorm;
  const projected = zeroState(basis, state.imaginary !== undefined);
  await basis.add(basis.projects ? terms : keptBy(terms, state), state, projected, team);
  return realProduct(state, projected) / squaredNorm;
}
