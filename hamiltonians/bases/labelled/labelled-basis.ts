import { chunksOf, type NamedState, type VectorReader } from "../../../solvers/matrices/named-state.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { commonBits } from "../../determinants/bitstring.ts";
import type { Determinant, Filling } from "../../determinants/determinant.ts";
import { indicesIn, orbitalsOf, type Strings } from "../../determinants/strings.ts";
import type { NormalTerm } from "../../operators/normal-order.ts";
import type { Monomial } from "../../operators/operator-sum.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorChoice, SectorPlan } from "../../symmetry/sectors.ts";
import { type State, type Vectors, zeroState } from "../basis.ts";
import type { DeterminantIndices } from "../determinant-basis.ts";
import type { StringBasis, StringPair, Wavefunction } from "../string-basis.ts";
import { indicesOfStrings, listingOfRows, withFlips } from "../string-basis.ts";
import { Coordinates } from "./coordinates.ts";
import { type Layout, wholeLayout } from "./layout.ts";

/** The first place from `from` on whose entry exceeds `cut` in size, or the length. */
function nextAbove(vector: Float64Array, from: number, cut: number): number {
  let j = from;
  while (j < vector.length && Math.abs(vector[j]) <= cut) j++;
  return j;
}

/** Determinants of orbitals that carry labels, such as plane waves or a molecule's orbitals, on either storage. */
export class LabelledBasis extends Coordinates implements StringBasis {
  readonly projects = true;
  readonly upStrings: Strings;
  readonly downStrings: Strings;

  constructor(
    readonly space: OrbitalSpace,
    readonly sector: SectorPlan,
    { upStrings, downStrings }: StringPair,
    layout: Layout,
  ) {
    super(layout);
    this.upStrings = upStrings;
    this.downStrings = downStrings;
  }

  get filling(): Filling {
    return { up: this.upStrings.electrons, down: this.downStrings.electrons };
  }

  get storage(): "dense" | "sparse" {
    return this.layout.columns ? "sparse" : "dense";
  }

  configurationAt(j: number): Determinant {
    const { up, down } = this.representative(j);
    return this.determinantOf(up, down);
  }

  coordinateOf({ up, down }: Determinant): number {
    return this.locate(this.upStrings.indexOf(up), this.downStrings.indexOf(down));
  }

  indicesOf(determinant: Determinant): DeterminantIndices {
    return indicesOfStrings(this, determinant);
  }

  determinantOf(up: number, down: number): Determinant {
    return { up: orbitalsOf(this.upStrings, up), down: orbitalsOf(this.downStrings, down) };
  }

  /** Rows are up strings, columns are down strings, and an amplitude is ⟨determinant|x⟩. */
  name(vectors: VectorReader[]): NamedState {
    return {
      count: this.dimension,
      levels: vectors.length,
      rowNames: this.upStrings.bits,
      columnNames: this.downStrings.bits,
      chunks: () =>
        chunksOf(this.dimension, vectors, (from, { rows, columns, amplitudes }) => {
          const name = (j: number, up: number, down: number, norm: number): void => {
            rows[j - from] = up;
            columns[j - from] = down;
            for (const level of amplitudes) level[j - from] *= norm;
          };
          this.forEach(name, from, from + rows.length);
        }),
    };
  }

  fill(state: NamedState, level: number, out: Float64Array): void {
    const [ups, downs] = [
      indicesIn(this.upStrings, state.rowNames),
      indicesIn(this.downStrings, state.columnNames),
    ];
    for (const { rows, columns, amplitudes } of state.chunks()) {
      for (let i = 0; i < rows.length; i++) {
        const j = this.locate(ups[rows[i]], downs[columns[i]]);
        if (j >= 0) out[j] = amplitudes[level][i] / this.norm;
      }
    }
  }

  async add(terms: readonly Monomial[], source: State<this>, to: Vectors, team: Team): Promise<void> {
    const { addProjection } = await import("./apply.ts");
    await addProjection(terms, source, { ...to, basis: this }, team);
  }

  /** It has this storage, and is sorted by just the symmetries that the choice names. */
  async roomAfter(terms: NormalTerm[], state: Vectors, choice: SectorChoice): Promise<State<this>> {
    const { targetOf } = await import("./target-basis.ts");
    const isComplex = state.imaginary !== undefined || terms.some(({ imaginary }) => imaginary !== 0);
    const { sector, strings, layout } = targetOf(terms, { ...state, basis: this }, choice, isComplex ? 2 : 1);
    return zeroState(new LabelledBasis(this.space, sector, strings, layout) as this, isComplex);
  }

  read({ vector, imaginary }: Vectors): Wavefunction {
    const { upImages, downImages } = this.layout;
    return {
      basis: this,
      isComplex: imaginary !== undefined,
      listing() {
        return listingOfRows(this);
      },
      amplitude: (up, down) => {
        const j = this.locate(up, down);
        return j < 0 ? [0, 0] : [vector[j] * this.norm, imaginary ? imaginary[j] * this.norm : 0];
      },
      readRow: (up, downs, realParts, imaginaryParts) => {
        if (imaginary) this.readRow(up, imaginary, downs, imaginaryParts);
        return this.readRow(up, vector, downs, realParts);
      },
      forEachOrbit: (visit, least) => {
        const visitCoordinate = (j: number, up: number, down: number, norm: number): void => {
          const modulus = imaginary ? Math.hypot(vector[j], imaginary[j]) : Math.abs(vector[j]);
          visit(up, down, modulus * norm, modulus * modulus);
        };
        if (!least || imaginary) return this.forEach(visitCoordinate);
        // No norm exceeds 1, so no amplitude exceeds its coordinate.
        for (let j = nextAbove(vector, 0, least()); j < vector.length; j = nextAbove(vector, j + 1, least()))
          visitCoordinate(j, this.representative(j).up, this.down, this.norm);
      },
      orbitOf: (up, down) =>
        withFlips(
          this,
          upImages.map((images, g) => [images[up] >> 1, downImages[g][down] >> 1]),
        ),
      state: async () => ({ basis: this, vector, imaginary }),
    };
  }

  write(amplitudeAt: (up: number, down: number) => ArrayLike<number>, out: Float64Array): void {
    this.forEach((j, up, down, norm) => {
      out[j] = amplitudeAt(up, down)[0] / norm;
    });
  }

  weighStrings({ vector, imaginary }: Vectors, upWeights: Float64Array, downWeights: Float64Array): number {
    const { upStrings, downStrings } = this;
    const doubles = new Float64Array(1);
    this.forEach((j, up, down) => {
      const weight = vector[j] ** 2 + (imaginary === undefined ? 0 : imaginary[j] ** 2);
      upWeights[up] += weight;
      downWeights[down] += weight;
      doubles[0] += weight * commonBits(upStrings.bits, up, downStrings.bits, down, upStrings.words);
    });
    return doubles[0];
  }
}

/** Every determinant of a sector. `strings` must hold all strings of the filling, in any order within their labels. */
export const wholeBasis = (space: OrbitalSpace, sector: SectorPlan, strings: StringPair): LabelledBasis =>
  new LabelledBasis(space, sector, strings, wholeLayout(space, sector, strings));
