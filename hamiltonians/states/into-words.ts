// A state of any sector on sites, written in a sector of packed words that has less symmetry or more fillings.

import type { State, Vectors } from "../bases/basis.ts";
import type { DeterminantBasis } from "../bases/determinant-basis.ts";
import type { PackedBasis } from "../bases/packed/packed-basis.ts";
import type { Packing } from "../bases/packed/packing.ts";
import { hasStrings } from "../bases/string-basis.ts";
import type { Filling } from "../determinants/determinant.ts";
import { permute } from "../determinants/strings.ts";
import { type Complex, SPINS } from "../operators/operator-sum.ts";
import type { Spin } from "../operators/terms.ts";
import { inverseOf } from "../symmetry/site-symmetry.ts";
import type { StateImage } from "../symmetry/sites/shared-sectors.ts";
import { cosine, sine } from "../symmetry/turns.ts";

/** The orbits between two pauses. */
const STRIDE = 2 ** 14;

/** The occupied sites of one determinant after another. It makes no bigint and no new list, since each coordinate needs some. */
class Occupied {
  /** By spin, and by the number of electrons. */
  private readonly views: Record<Spin, Int32Array[]>;
  up: Int32Array = new Int32Array(0);
  down: Int32Array = new Int32Array(0);

  constructor(sites: number) {
    const viewsOf = (all: Int32Array): Int32Array[] =>
      Array.from({ length: sites + 1 }, (_, count) => all.subarray(0, count));
    this.views = { up: viewsOf(new Int32Array(sites)), down: viewsOf(new Int32Array(sites)) };
  }

  read({ kind, occupancies: { length } }: Packing, high: number, low: number): void {
    const has = (bit: number): boolean => (((bit < 32 ? low : high) >>> bit) & 1) === 1;
    let ups = 0;
    let downs = 0;
    for (let site = 0; site < length; site++) {
      if (has(kind === "electrons" ? length + site : site)) this.views.up[length][ups++] = site;
      if (kind !== "spinless" && has(site) === (kind === "electrons"))
        this.views.down[length][downs++] = site;
    }
    this.up = this.views.up[ups];
    this.down = this.views.down[downs];
  }

  /** Becomes the image of another, and gives the parity of the swaps that sort it. */
  move(from: Occupied, sites: Int32Array): number {
    this.up = this.views.up[from.up.length];
    this.down = this.views.down[from.down.length];
    return permute(from.up, sites, this.up) ^ permute(from.down, sites, this.down);
  }

  halves({ kind, occupancies: { length } }: Packing): [high: number, low: number] {
    const word: [number, number] = [0, 0];
    const set = (bit: number): void => {
      word[+(bit < 32)] = (word[+(bit < 32)] | (1 << bit)) >>> 0;
    };
    for (const site of this.up) set(kind === "electrons" ? length + site : site);
    if (kind === "electrons") for (const site of this.down) set(site);
    return word;
  }
}

/** The amplitudes of a state, also of the determinants whose filling it does not have. */
function readerOf({ basis, vector }: State<DeterminantBasis>): (determinant: Occupied) => Complex | null {
  const amplitudes = basis.read({ vector });
  const keyOf = ({ up, down }: Filling): number => up * (basis.space.names.length + 1) + down;
  const words = hasStrings(basis) ? null : (basis as PackedBasis).space;
  const held = new Set((words?.fillingsLike(basis.filling) ?? [basis.filling]).map(keyOf));
  return (own) => {
    if (!held.has(keyOf({ up: own.up.length, down: own.down.length }))) return null;
    return hasStrings(basis)
      ? amplitudes.amplitude(basis.upStrings.indexOf(own.up), basis.downStrings.indexOf(own.down))
      : amplitudes.amplitude(...own.halves((basis as PackedBasis).space.packing));
  };
}

/** As `inSiteSector`: a coordinate is Σ ⟨e|D⟩ ⟨D|image⟩ over its orbit, and one D for each of the `cosets` is enough. */
export function inPackedSector(
  source: State<DeterminantBasis>,
  { operation, isConjugated, cosets }: StateImage,
  target: PackedBasis,
): (state: Vectors) => Iterable<unknown> {
  const [{ packing }, { components, overlap, orbitAt }] = [target.space, target];
  const [amplitudeOf, back] = [readerOf(source), inverseOf(operation)];
  const [first, member, origin] = [0, 1, 2].map(() => new Occupied(packing.occupancies.length));
  const { words } = target.orbits.tables;
  /** ⟨member|image⟩. Spins move with no sign and no phase. */
  const imageAtMember = (): Complex | null => {
    let turns = origin.move(member, back.sites) / 2;
    const amplitude = amplitudeOf(origin);
    if (!amplitude) return null;
    for (const spin of SPINS) for (const site of origin[spin]) turns += operation.phases[site];
    const [cos, sin] = packing.kind === "spins" ? [1, 0] : [cosine(turns), sine(turns)];
    const [u, v] = [amplitude[0], isConjugated ? -amplitude[1] : amplitude[1]];
    return [cos * u - sin * v, sin * u + cos * v];
  };
  return function* ({ vector, imaginary }) {
    for (let place = 0; place < orbitAt.length; place++) {
      if (place % STRIDE === 0) yield;
      first.read(packing, words[2 * orbitAt[place] + 1], words[2 * orbitAt[place]]);
      for (const { sites } of cosets) {
        member.move(first, sites);
        const image = imageAtMember();
        if (!image) break;
        target.locate(...member.halves(packing));
        // The orbit has 1 / |overlap|² determinants.
        const share = 1 / (cosets.length * (overlap[0] ** 2 + overlap[1] ** 2));
        const im = share * (overlap[0] * image[1] - overlap[1] * image[0]);
        vector[components * place] += share * (overlap[0] * image[0] + overlap[1] * image[1]);
        if (components === 2) vector[2 * place + 1] += im;
        else if (imaginary) imaginary[place] += im;
      }
    }
  };
}
