// A sector of spins, of spinless fermions, or of electrons with a constraint or with no fixed filling, on dense storage.
// It stores only the states that the sites can hold. A determinant's two indices are the halves of its word.
import type { NamedState, VectorReader } from "../../../solvers/matrices/named-state.ts";
import { checkIdentity } from "../../../solvers/runtime/identity.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { Determinant, Filling } from "../../determinants/determinant.ts";
import { stepOf } from "../../models/local-space.ts";
import { refuseTerm } from "../../operators/checks.ts";
import type { NormalTerm } from "../../operators/normal-order.ts";
import type { Monomial } from "../../operators/operator-sum.ts";
import { lengthOfPlan, type SectorPlan } from "../../symmetry/sectors.ts";
import type { SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import { cosine, sine } from "../../symmetry/turns.ts";
import type { State, Vectors } from "../basis.ts";
import type { Amplitudes, DeterminantBasis, DeterminantIndices } from "../determinant-basis.ts";
import { sectorOfImage } from "../site/target-sector.ts";
import { requireRoom } from "../string-basis.ts";
import { PackedAmplitudes } from "./amplitudes.ts";
import { addOnWords } from "./apply-job.ts";
import { type PackedLayout, packedLayoutOf } from "./coordinates.ts";
import { movesOf } from "./moves.ts";
import { fillPacked, namePacked } from "./naming.ts";
import type { Orbits } from "./orbits.ts";
import { flipTurnsOf, type PackedSpace } from "./packed-space.ts";
import { determinantOfWord, halvesOfWord, wordOf, wordOfHalves } from "./packing.ts";

/** About what a coordinate of a new sector takes, with its orbit. */
const COORDINATE_BYTES = 48;

export class PackedBasis implements DeterminantBasis {
  readonly projects = false;
  readonly storage = "dense";
  readonly dimension: number;
  readonly components: 1 | 2;
  readonly layout: PackedLayout;
  /** ⟨word|coordinate⟩ of the last `locate`, as its real and imaginary part. */
  readonly overlap = new Float64Array(2);
  private knownOrbits: Int32Array | null = null;

  /** The sector must have a `siteSymmetry`, and the `filling` stands for all that H joins to it. */
  constructor(
    readonly space: PackedSpace,
    readonly sector: SectorPlan,
    readonly filling: Filling,
    readonly orbits: Orbits,
  ) {
    const { characters, spinFlip, isComplex } = sector.siteSymmetry as SiteSymmetry;
    const flip = flipTurnsOf(filling, spinFlip);
    const turns = flip === null ? characters : [...characters, ...characters.map((own) => own + flip)];
    this.components = isComplex ? 2 : 1;
    this.layout = packedLayoutOf(orbits, turns, this.components);
    checkIdentity(
      this.layout.amplitudes === sector.labels.dimension,
      "a sector has the dimension that its traces give",
      () => `${this.layout.amplitudes} is not ${sector.labels.dimension}`,
    );
    this.dimension = this.components * this.layout.amplitudes;
  }

  /** By the place of an amplitude. */
  get orbitAt(): Int32Array {
    if (this.knownOrbits) return this.knownOrbits;
    const { placeOf, amplitudes } = this.layout;
    this.knownOrbits = new Int32Array(amplitudes);
    for (let orbit = 0; orbit < placeOf.length; orbit++)
      if (placeOf[orbit] >= 0) this.knownOrbits[placeOf[orbit]] = orbit;
    return this.knownOrbits;
  }

  /** The place of the amplitude that holds a word, or -1. It sets `overlap`. */
  locate(high: number, low: number): number {
    const { kernels, found } = this.orbits;
    const { placeOf, stabilisers, norms, characters } = this.layout;
    const orbit = kernels.locate(high, low, found.byteOffset);
    if (orbit < 0) return -1;
    this.overlap[0] = norms[stabilisers[orbit]] * cosine(characters[found[0]] - found[1]);
    this.overlap[1] = norms[stabilisers[orbit]] * sine(characters[found[0]] - found[1]);
    return placeOf[orbit];
  }

  indicesOf(determinant: Determinant): DeterminantIndices | null {
    const word = wordOf(this.space.packing, determinant);
    return word === null ? null : halvesOfWord(word);
  }

  determinantOf(high: number, low: number): Determinant {
    return determinantOfWord(this.space.packing, wordOfHalves(high, low));
  }

  /** A word of spins has its c† in the order of the sites. */
  signOf({ up }: Determinant): number {
    const swaps = up.reduce((sum, site, earlierUps) => sum + site - earlierUps, 0);
    return this.space.packing.kind === "spins" && swaps % 2 === 1 ? -1 : 1;
  }

  configurationAt(j: number): Determinant {
    const [{ words }, orbit] = [this.orbits.tables, this.orbitAt[Math.floor(j / this.components)]];
    return this.determinantOf(words[2 * orbit + 1], words[2 * orbit]);
  }

  coordinateOf(determinant: Determinant): number {
    const indices = this.indicesOf(determinant);
    return indices ? Math.max(-1, this.components * this.locate(...indices)) : -1;
  }

  forEach(visit: (j: number, high: number, low: number) => void): void {
    const [{ words }, { placeOf, components }] = [this.orbits.tables, this.layout];
    for (let orbit = 0; orbit < placeOf.length; orbit++)
      for (let part = 0; placeOf[orbit] >= 0 && part < components; part++)
        visit(components * placeOf[orbit] + part, words[2 * orbit + 1], words[2 * orbit]);
  }

  name(vectors: VectorReader[]): NamedState {
    return namePacked(this, vectors);
  }

  fill(state: NamedState, level: number, out: Float64Array): void {
    fillPacked(this, state, level, out);
  }

  add(terms: readonly Monomial[], source: State<this>, to: Vectors, team: Team): Promise<void> {
    const [{ orbits, layout }, moves] = [source.basis, movesOf(this.space.packing, terms)];
    return addOnWords(
      moves,
      { ...source, orbits, layout },
      { ...to, orbits: this.orbits, layout: this.layout },
      team,
    );
  }

  /** It has all the symmetry that the operator leaves. Nothing can be chosen, since `add` does not project. */
  async roomAfter(terms: NormalTerm[], { imaginary }: Vectors): Promise<State<this>> {
    const filling = this.fillingAfter(terms);
    const sector = sectorOfImage(terms, this, filling, imaginary !== undefined);
    requireRoom(lengthOfPlan(sector), COORDINATE_BYTES * lengthOfPlan(sector));
    const basis = this.sibling(sector, filling);
    return { basis, vector: sharedArray(Float64Array, basis.dimension) };
  }

  /** The basis of another sector on the same sites. */
  sibling(sector: SectorPlan, filling = this.filling): this {
    const { operations, spinFlip } = sector.siteSymmetry as SiteSymmetry;
    return new PackedBasis(
      this.space,
      sector,
      filling,
      this.space.orbitsOf(filling, operations, spinFlip !== 0),
    ) as this;
  }

  read({ vector, imaginary }: Vectors): Amplitudes {
    return new PackedAmplitudes(this, { vector, imaginary });
  }

  /** Refuses terms that lead to several classes of fillings, or to none. */
  private fillingAfter(terms: NormalTerm[]): Filling {
    const { filling, space } = this;
    const after = terms
      .map(stepOf)
      .map(({ up, down }) => ({ up: filling.up + up, down: filling.down + down }));
    const stray = after.findIndex((own) => !space.steps.joins(after[0], own));
    if (stray >= 0)
      refuseTerm(
        terms[stray].source,
        "leads to another filling than the first does; apply them one at a time",
      );
    if (after.length === 0 || space.steps.joins(filling, after[0])) return filling;
    const reached = space
      .fillingsLike(after[0])
      .sort((a, b) => Math.abs(a.up - a.down) - Math.abs(b.up - b.down));
    if (reached.length > 0) return reached[0];
    throw new InputError(
      `operator: it leads to ${after[0].up}+${after[0].down} electrons, which these sites cannot hold.`,
    );
  }
}
