// A vector of packed words, as amplitudes of determinants.
import type { Team } from "../../../solvers/runtime/team.ts";
import { wordsFor } from "../../determinants/bitstring.ts";
import { type Complex, monomial } from "../../operators/operator-sum.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import { operationsOf, siteSectorOf, withConjugates } from "../../symmetry/sites/sector-after.ts";
import { isWhole } from "../../symmetry/turns.ts";
import { type State, type Vectors, zeroState } from "../basis.ts";
import {
  type Amplitudes,
  type DeterminantBasis,
  type DeterminantIndices,
  type Entry,
  type Listing,
  type OrbitVisitor,
  withoutRounding,
} from "../determinant-basis.ts";
import { hasOnlySigns, imagesInTables } from "./group-tables.ts";
import type { Located } from "./naming.ts";

/** The part of a `PackedBasis` that reading needs. */
type Words = DeterminantBasis & Located & { sibling(sector: SectorPlan): DeterminantBasis };

export class PackedAmplitudes implements Amplitudes, Listing {
  readonly words: number;

  /** It is `factor` times the vectors or, unless it `isComplex`, the real part of that. */
  constructor(
    readonly basis: Words,
    private readonly vectors: Vectors,
    readonly isComplex = basis.components === 2 || vectors.imaginary !== undefined,
    private readonly factor: Complex = [1, 0],
  ) {
    this.words = wordsFor(basis.space.names.length);
  }

  amplitude(high: number, low: number): Complex {
    const [place, { overlap }, [a, b]] = [this.basis.locate(high, low), this.basis, this.factor];
    if (place < 0) return [0, 0];
    const [x, y] = [this.vectors.vector[this.basis.components * place], this.imaginaryAt(place)];
    const [u, v] = [overlap[0] * x - overlap[1] * y, overlap[0] * y + overlap[1] * x];
    const [re, im] = [a * u - b * v, a * v + b * u];
    return [withoutRounding(re, im), this.isComplex ? withoutRounding(im, re) : 0];
  }

  forEachOrbit(visit: OrbitVisitor): void {
    const { orbits, layout, components } = this.basis;
    const [{ words }, { placeOf, stabilisers, norms }] = [orbits.tables, layout];
    const [{ vector }, scale] = [this.vectors, Math.hypot(...this.factor)];
    for (let orbit = 0; orbit < placeOf.length; orbit++) {
      if (placeOf[orbit] < 0) continue;
      const weight = vector[components * placeOf[orbit]] ** 2 + this.imaginaryAt(placeOf[orbit]) ** 2;
      const size = scale * Math.sqrt(weight) * norms[stabilisers[orbit]];
      visit(words[2 * orbit + 1], words[2 * orbit], size, weight);
    }
  }

  orbitOf(high: number, low: number): DeterminantIndices[] {
    return imagesInTables(this.basis.orbits.tables.group, high, low);
  }

  listing(): Listing {
    return this;
  }

  *entries(): Generator<Entry> {
    const [{ words, stabilisers }, { placeOf }] = [this.basis.orbits.tables, this.basis.layout];
    for (let orbit = 0; orbit < placeOf.length; orbit++) {
      if (placeOf[orbit] < 0) continue;
      const images = this.orbitOf(words[2 * orbit + 1], words[2 * orbit]);
      const members =
        stabilisers[orbit] === 1 ? images : new Map(images.map((own) => [own.join(), own])).values();
      for (const [high, low] of members) {
        const [re, im] = this.amplitude(high, low);
        if (re !== 0 || im !== 0) yield [high, low, re, im];
      }
    }
  }

  writeStrings(high: number, low: number, out: Uint32Array, upAt: number, downAt: number): void {
    const { kind, occupancies } = this.basis.orbits.packing;
    const n = occupancies.length;
    if (kind === "electrons") {
      out[upAt] = n === 32 ? high : (low >>> n) | (high << (32 - n));
      out[downAt] = low & (-1 >>> (32 - n));
      return;
    }
    for (let word = 0; word < this.words; word++) {
      const bits = word === 0 ? low : high;
      out[upAt + word] = bits;
      out[downAt + word] = kind === "spins" ? ~bits & (-1 >>> Math.max(0, 32 * (word + 1) - n)) : 0;
    }
  }

  rephased([re, im]: Complex): PackedAmplitudes {
    const size = Math.hypot(re, im);
    return new PackedAmplitudes(this.basis, this.vectors, true, [re / size, -im / size]);
  }

  realPart(): PackedAmplitudes {
    const [{ basis, vectors }, [re, im]] = [this, this.factor];
    const operations = operationsOf(basis.sector);
    // With a complex character, the conjugate state lies in another sector, and the two parts weigh the same.
    const isEven = hasOnlySigns(operations) && operations.some(({ character }) => !isWhole(2 * character));
    const norm = Math.sqrt(isEven ? 0.5 : this.entries().reduce((sum, [, , real]) => sum + real ** 2, 0));
    return new PackedAmplitudes(basis, vectors, false, [re / norm, im / norm]);
  }

  /** The real part of a complex state has less symmetry: it keeps the real operations that have real characters. */
  async state(team: Team): Promise<State<DeterminantBasis>> {
    const { basis, vectors, factor } = this;
    const { space, sector, filling } = basis;
    const source = { ...vectors, basis };
    if (basis.components === 1) return source;
    const own = operationsOf(sector);
    const real = hasOnlySigns(own) ? own.filter(({ character }) => isWhole(2 * character)) : [own[0]];
    const state = zeroState<DeterminantBasis>(
      this.isComplex
        ? basis
        : basis.sibling(siteSectorOf(space, filling, withConjugates(real), sector.symmetry.spinFlip)),
    );
    // A real sector takes just the real part of what is added to it.
    await state.basis.add([monomial(factor)], source, state, team);
    return state;
  }

  private imaginaryAt(place: number): number {
    const { vector, imaginary } = this.vectors;
    return this.basis.components === 2 ? vector[2 * place + 1] : (imaginary?.[place] ?? 0);
  }
}
