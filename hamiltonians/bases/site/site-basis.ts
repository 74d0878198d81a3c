import type { NamedState, VectorReader } from "../../../solvers/matrices/named-state.ts";
import type { Ranks } from "../../../solvers/runtime/ranks.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { commonBits } from "../../determinants/bitstring.ts";
import type { Determinant, Filling } from "../../determinants/determinant.ts";
import { orbitalsOf } from "../../determinants/strings.ts";
import type { NormalTerm } from "../../operators/normal-order.ts";
import type { Monomial } from "../../operators/operator-sum.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import type { State, Vectors } from "../basis.ts";
import type { DeterminantIndices } from "../determinant-basis.ts";
import type { StringBasis, Wavefunction } from "../string-basis.ts";
import { fillingAfter, indicesOfStrings } from "../string-basis.ts";
import { type GroupTable, groupTableOf } from "./group-table.ts";
import { fillSiteAmplitudes, nameSiteAmplitudes } from "./naming.ts";
import { SiteCoordinates } from "./site-coordinates.ts";
import { isEmptyRow, mapOf, siteLayoutOf } from "./site-layout.ts";
import { SiteWavefunction } from "./site-wavefunction.ts";
import { type OrbitStrings, orbitStrings } from "./string-orbits.ts";

/** The strings of a filling under one group. All sectors with those operations share them. */
export interface SiteStrings {
  group: GroupTable;
  upStrings: OrbitStrings;
  downStrings: OrbitStrings;
}

export function siteStringsOf(
  { operations }: SiteSymmetry,
  { up, down }: Filling,
  sublattice: Uint8Array | null = null,
): SiteStrings {
  const group = groupTableOf(operations);
  const upStrings = orbitStrings(up, operations, group, sublattice);
  return {
    group,
    upStrings,
    downStrings: up === down ? upStrings : orbitStrings(down, operations, group, sublattice),
  };
}

/** A filling and a sector of a space group, in the site basis, on dense storage. */
export class SiteBasis extends SiteCoordinates implements StringBasis {
  readonly projects = false;
  readonly storage = "dense";
  readonly upStrings: OrbitStrings;
  readonly downStrings: OrbitStrings;
  readonly symmetry: SiteSymmetry;

  /** The sector must have a `siteSymmetry`. With `ranks` it has only the coordinates of one. */
  constructor(
    readonly space: OrbitalSpace,
    readonly sector: SectorPlan,
    { group, upStrings, downStrings }: SiteStrings,
    ranks?: Pick<Ranks, "rank" | "size">,
  ) {
    super(
      siteLayoutOf(sector.siteSymmetry as SiteSymmetry, group, upStrings.orbits, downStrings.orbits, ranks),
    );
    this.symmetry = sector.siteSymmetry as SiteSymmetry;
    this.upStrings = upStrings;
    this.downStrings = downStrings;
  }

  get filling(): Filling {
    return { up: this.upStrings.electrons, down: this.downStrings.electrons };
  }

  configurationAt(j: number): Determinant {
    const { up, down } = this.representative(j);
    return this.determinantOf(up, down);
  }

  /** It sets `found` and `weights`. */
  coordinateOf({ up, down }: Determinant): number {
    return this.locate(this.upStrings.indexOf(up), this.downStrings.indexOf(down));
  }

  indicesOf(determinant: Determinant): DeterminantIndices {
    return indicesOfStrings(this, determinant);
  }

  determinantOf(up: number, down: number): Determinant {
    return { up: orbitalsOf(this.upStrings, up), down: orbitalsOf(this.downStrings, down) };
  }

  name(vectors: VectorReader[]): NamedState {
    return nameSiteAmplitudes(this, vectors);
  }

  fill(state: NamedState, level: number, out: Float64Array): void {
    fillSiteAmplitudes(this, state, level, out);
  }

  async add(terms: readonly Monomial[], source: State<this>, { vector }: Vectors, team: Team): Promise<void> {
    const { addOnSites } = await import("./site-apply.ts");
    await addOnSites(terms, source, { basis: this, vector }, team);
  }

  /** It has all the symmetry that the operator leaves. Nothing can be chosen, since `add` does not project. */
  async roomAfter(terms: NormalTerm[]): Promise<State<this>> {
    const { targetSector } = await import("./target-sector.ts");
    const basis = this.sibling(targetSector(terms, this), fillingAfter(terms, this));
    // A row reads the first coordinate for each determinant that vanishes, so even an empty sector needs one.
    return { basis, vector: sharedArray(Float64Array, Math.max(1, basis.dimension)) };
  }

  /** The basis of another sector on the same sites. */
  sibling(sector: SectorPlan, filling = this.filling): this {
    return new SiteBasis(
      this.space,
      sector,
      siteStringsOf(sector.siteSymmetry as SiteSymmetry, filling),
    ) as this;
  }

  read({ vector }: Vectors): Wavefunction {
    return new SiteWavefunction(this, vector);
  }

  write(amplitudeAt: (up: number, down: number) => ArrayLike<number>, out: Float64Array): void {
    let amplitude: ArrayLike<number> = [];
    this.forEach((j, up, down, orbitLength) => {
      const own = 2 * (j - this.locate(up, down));
      const [re, im] = [this.weights[own], this.weights[own + 1]];
      if (own === 0) amplitude = amplitudeAt(up, down);
      out[j] = orbitLength * (re * amplitude[0] + im * amplitude[1]);
    });
  }

  weighStrings({ vector, imaginary }: Vectors, upWeights: Float64Array, downWeights: Float64Array): number {
    const { layout, upStrings, downStrings } = this;
    const { up, down, counts, coordinatesAt, entries } = layout;
    const { bits: upBits, words } = upStrings;
    const downBits = downStrings.bits;
    let doubles = 0;
    for (let a = 0, i = 0; i < vector.length; a++) {
      if (isEmptyRow(layout, a)) continue;
      const row = up.orbitStart[a];
      let rowWeight = 0;
      for (let b = 0, end = layout.spinFlip ? a + 1 : down.typeOf.length; b < end; b++) {
        const map = mapOf(layout, a, b);
        const first = down.orbitStart[b];
        const shift = coordinatesAt[map] - i;
        for (let k = i, last = i + counts[map]; k < last; k++) {
          const column = first + entries[2 * (k + shift)];
          const weight = vector[k] * vector[k] + (imaginary === undefined ? 0 : imaginary[k] * imaginary[k]);
          rowWeight += weight;
          downWeights[column] += weight;
          doubles += weight * commonBits(upBits, row, downBits, column, words);
        }
        i += counts[map];
      }
      upWeights[row] += rowWeight;
    }
    return doubles;
  }
}
