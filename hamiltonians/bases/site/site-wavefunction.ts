// A vector in a sector of a space group, as amplitudes of determinants.

import { ALONE, type Ranks, sumOver } from "../../../solvers/runtime/ranks.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { listOrbitals, permute, type Strings } from "../../determinants/strings.ts";
import type { Complex } from "../../operators/operator-sum.ts";
import { monomial } from "../../operators/operator-sum.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";
import { isWhole } from "../../symmetry/turns.ts";
import type { State } from "../basis.ts";
import { zeroState } from "../basis.ts";
import {
  type DeterminantIndices,
  type Listing,
  type OrbitVisitor,
  withoutRounding,
} from "../determinant-basis.ts";
import { listingOfRows, type StringBasis, type Wavefunction, withFlips } from "../string-basis.ts";
import type { SiteDeterminants } from "./site-determinants.ts";
import { isEmptyRow } from "./site-layout.ts";

export const areReal = (operations: SiteOperation[]): boolean =>
  operations.every(({ phases }) => phases.every((turns) => isWhole(2 * turns)));

function imagesIn(strings: Strings, string: number, operations: SiteOperation[]): number[] {
  const [occupied, moved] = [new Int32Array(strings.electrons), new Int32Array(strings.electrons)];
  listOrbitals(strings, string, occupied);
  return operations.map(({ sites }) => {
    permute(occupied, sites, moved);
    return strings.indexOf(moved);
  });
}

export class SiteWavefunction implements Wavefunction {
  /** It is `factor` times the vector or, unless it `isComplex`, the real part of that. */
  constructor(
    readonly basis: SiteDeterminants,
    private readonly vector: Float64Array,
    readonly isComplex = basis.components === 2,
    private readonly factor: Complex = [1, 0],
  ) {}

  /** The same state, with the phase that makes this amplitude, which is not zero, real and positive. */
  rephased([re, im]: Complex): SiteWavefunction {
    const size = Math.hypot(re, im);
    return new SiteWavefunction(this.basis, this.vector, true, [re / size, -im / size]);
  }

  /** It has unit length. The real part of an eigenstate of a real H is an eigenstate too. */
  realPart(ranks: Ranks = ALONE): SiteWavefunction {
    const [{ basis, vector }, [re, im]] = [this, this.factor];
    const { operations, characters, conjugates } = basis.symmetry;
    // With a complex character, the conjugate state lies in another sector, and the two parts weigh the same.
    const isEven =
      areReal(operations) && characters.some((turns, g) => !conjugates[g] && !isWhole(2 * turns));
    const [weight] = isEven ? [0.5] : sumOver(ranks, [this.realWeight()]);
    return new SiteWavefunction(basis, vector, false, [re / Math.sqrt(weight), im / Math.sqrt(weight)]);
  }

  amplitude(up: number, down: number): Complex {
    const [a, b] = this.factor;
    const [u, v] = [this.basis.amplitude(up, down, this.vector), this.basis.imaginary];
    const [re, im] = [a * u - b * v, a * v + b * u];
    return [withoutRounding(re, im), this.isComplex ? withoutRounding(im, re) : 0];
  }

  readRow(up: number, downs: Int32Array, real: Float64Array, imaginary: Float64Array): number {
    const [{ basis, isComplex }, [a, b]] = [this, this.factor];
    const { size } = basis.downStrings;
    basis.readRow(up, this.vector, real, imaginary);
    for (let d = 0; d < size; d++) downs[d] = d;
    for (let d = 0; basis.components === 2 && d < size; d++) {
      const re = a * real[d] - b * imaginary[d];
      const im = a * imaginary[d] + b * real[d];
      real[d] = withoutRounding(re, im);
      imaginary[d] = isComplex ? withoutRounding(im, re) : 0;
    }
    return size;
  }

  forEachOrbit(visit: OrbitVisitor, least?: () => number): void {
    const [{ vector }, { rowStart, up, components }] = [this, this.basis.layout];
    const scale = Math.hypot(...this.factor);
    for (const [a, type] of up.typeOf.entries()) {
      // An orbit of determinants is no shorter than that of its up string.
      const cut = least ? (least() * Math.sqrt(up.lengths[type] / components)) / scale : -1;
      const [from, to] = [rowStart[a], rowStart[a + 1]];
      let j = from;
      while (j < to && Math.abs(vector[j]) <= cut) j++;
      if (j < to) this.visitOrbits(visit, scale, from, to);
    }
  }

  private visitOrbits(visit: OrbitVisitor, scale: number, from: number, to: number): void {
    const { vector } = this;
    if (this.basis.components === 1) {
      this.basis.forEach(
        (j, up, down, length) => {
          visit(up, down, (scale * Math.abs(vector[j])) / Math.sqrt(length), vector[j] * vector[j]);
        },
        from,
        to,
      );
      return;
    }
    // An orbit may have two coordinates, so it is visited when the next one begins.
    const held = { up: -1, down: -1, length: 0.5, weight: 0.5 };
    const pass = (): void => {
      if (held.up >= 0) visit(held.up, held.down, scale * Math.sqrt(held.weight / held.length), held.weight);
    };
    this.basis.forEach(
      (j, up, down, length) => {
        if (up !== held.up || down !== held.down) {
          pass();
          held.up = up;
          held.down = down;
          held.length = length;
          held.weight = 0;
        }
        held.weight += vector[j] * vector[j];
      },
      from,
      to,
    );
    pass();
  }

  orbitOf(up: number, down: number): DeterminantIndices[] {
    const { upStrings, downStrings, symmetry } = this.basis;
    const downs = imagesIn(downStrings, down, symmetry.operations);
    return withFlips(
      this.basis,
      imagesIn(upStrings, up, symmetry.operations).map((image, g) => [image, downs[g]]),
    );
  }

  listing(): Listing {
    return listingOfRows(this);
  }

  /** The real part of a complex state has less symmetry: it keeps the real operations that have real characters. */
  async state(team: Team): Promise<State<StringBasis>> {
    const { basis, vector } = this;
    if (basis.components === 1) return { basis, vector };
    const { operationsOf, siteSectorOf, withConjugates } = await import(
      "../../symmetry/sites/sector-after.ts"
    );
    const { space, sector, filling, symmetry } = basis;
    const unitary = operationsOf(sector).filter(({ conjugates }) => !conjugates);
    const real = areReal(unitary) ? unitary.filter(({ character }) => isWhole(2 * character)) : [unitary[0]];
    const keeping = this.isComplex ? unitary : withConjugates(real);
    const state = zeroState(basis.sibling(siteSectorOf(space, filling, keeping, symmetry.spinFlip)));
    // A real sector takes just the real part of what is added to it.
    await state.basis.add([monomial(this.factor)], { basis, vector }, state, team);
    return state;
  }

  /** The weight of the real part in the rows that this rank holds. With spin flip they end at the diagonal block, and stand for their mirror images too. */
  private realWeight(): number {
    const { layout } = this.basis;
    const { size } = layout.down;
    const [downs, real, imaginary] = [new Int32Array(size), new Float64Array(size), new Float64Array(size)];
    let weight = 0;
    for (let up = 0; up < layout.up.size; up++) {
      const a = layout.up.orbitOf[up];
      if (isEmptyRow(layout, a)) continue;
      this.readRow(up, downs, real, imaginary);
      const mirrored = layout.spinFlip ? layout.down.orbitStart[a] : 0;
      const end = layout.spinFlip ? mirrored + layout.down.lengths[layout.down.typeOf[a]] : size;
      for (let d = 0; d < end; d++) weight += (d < mirrored ? 2 : 1) * real[d] ** 2;
    }
    return weight;
  }
}
