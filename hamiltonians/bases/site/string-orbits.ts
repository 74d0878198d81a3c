// All strings of one spin, numbered orbit by orbit under a group of site operations.
//
// Member i of an orbit is Û(g_i) times its first string, the representative. That differs from the plain string by a
// phase, and with it the group acts in the same way on all orbits whose representatives have one stabiliser with one
// sign. Such orbits are of one type, and come together.
import { scramble } from "../../../solvers/runtime/random.ts";
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import { wordsFor } from "../../determinants/bitstring.ts";
import { Ranking } from "../../determinants/ranking.ts";
import { permute, type StringList, type Strings } from "../../determinants/strings.ts";
import type { SiteOperation } from "../../symmetry/site-symmetry.ts";
import type { GroupTable } from "./group-table.ts";

/** Plain data, for workers. */
export interface StringOrbits extends StringList {
  orbitOf: Int32Array;
  /** By string: the member is exp(2πi phase) times the plain string. */
  phases: Float64Array;
  /** By orbit. */
  orbitStart: Int32Array;
  typeOf: Int32Array;
  /** By type: the members of an orbit. */
  lengths: Int32Array;
  /** At type * order + i: g_i, and after them the stabiliser's operations but the identity. */
  operations: Int16Array;
  /** At type * order + g: Û(g) takes the representative to this member, times this phase. */
  members: Int16Array;
  memberPhases: Float64Array;
  /** By type, if a sublattice was given: the parity of the representative's electrons on it, and the members that share it, which come first. */
  parities: Int32Array;
  alike: Int32Array;
}

export interface OrbitStrings extends Strings {
  orbits: StringOrbits;
  ranking: Ranking;
  indexOfRank: Int32Array;
}

/** The images of one string under the whole group. */
class Images {
  readonly ranks: Int32Array;
  readonly phases: Float64Array;
  readonly parities: Uint8Array;
  readonly moved: Int32Array;
  stabiliser: number[] = [];

  constructor(
    private readonly operations: SiteOperation[],
    private readonly ranking: Ranking,
    private readonly sublattice: Uint8Array | null,
  ) {
    this.parities = new Uint8Array(operations.length);
    this.ranks = new Int32Array(operations.length);
    this.phases = new Float64Array(operations.length);
    this.moved = new Int32Array(ranking.electrons);
  }

  load(occupied: Int32Array): void {
    const { operations, ranks, moved, sublattice } = this;
    this.stabiliser = [];
    for (let g = 0; g < operations.length; g++) {
      const { sites, phases } = operations[g];
      let phase = permute(occupied, sites, moved) / 2;
      for (let i = 0; i < occupied.length; i++) phase += phases[occupied[i]];
      ranks[g] = this.ranking.rank(moved);
      this.phases[g] = phase;
      let parity = 0;
      for (let i = 0; sublattice && i < moved.length; i++) parity ^= sublattice[moved[i]];
      this.parities[g] = parity;
      if (ranks[g] === ranks[0]) this.stabiliser.push(g);
    }
  }

  /** Goes to the member whose stabiliser comes first among its conjugates, and among those to an even one, so that there are few types. */
  loadRepresentative(occupied: Int32Array, { order, products, inverses }: GroupTable): void {
    this.load(occupied);
    if (this.stabiliser.length === 1 && this.parities[0] === 0) return;
    let [best, least] = [0, Number.POSITIVE_INFINITY];
    for (let g = 0; g < order; g++) {
      let hash = this.parities[g] / 2;
      for (const k of this.stabiliser)
        hash += scramble(products[products[g * order + k] * order + inverses[g]]);
      if (hash < least) [best, least] = [g, hash];
    }
    if (best === 0) return;
    permute(occupied, this.operations[best].sites, this.moved);
    this.load(this.moved.slice());
  }
}

interface OrbitType {
  operations: number[];
  members: Int16Array;
  memberPhases: Float64Array;
  length: number;
  parity: number;
  alike: number;
  /** Of the members of all its orbits. */
  ranks: number[];
  phases: number[];
}

function newType({ ranks, phases, parities, stabiliser }: Images): OrbitType {
  const [firsts, memberOfRank] = [[] as number[], new Map<number, number>()];
  for (const parity of [parities[0], 1 - parities[0]])
    for (const [g, rank] of ranks.entries())
      if (parities[g] === parity && !memberOfRank.has(rank)) memberOfRank.set(rank, firsts.push(g) - 1);
  const members = Int16Array.from(ranks, (rank) => memberOfRank.get(rank) as number);
  return {
    operations: [...firsts, ...stabiliser.slice(1)],
    members,
    memberPhases: phases.map((phase, g) => phase - phases[firsts[members[g]]]),
    length: firsts.length,
    parity: parities[0],
    alike: firsts.filter((g) => parities[g] === parities[0]).length,
    ranks: [],
    phases: [],
  };
}

/** The even orbits come first, and among those of one parity the longest. */
function typesOf(
  ranking: Ranking,
  operations: SiteOperation[],
  group: GroupTable,
  sublattice: Uint8Array | null,
): OrbitType[] {
  const [images, isSeen] = [new Images(operations, ranking, sublattice), new Uint8Array(ranking.size)];
  const types = new Map<string, OrbitType>();
  ranking.forEach((occupied, rank) => {
    if (isSeen[rank]) return;
    images.loadRepresentative(occupied, group);
    const { ranks, phases, stabiliser } = images;
    const signs =
      stabiliser.length === 1
        ? ""
        : stabiliser.map((k) => `${k}:${Math.round(phases[k] * 2 ** 24) & (2 ** 24 - 1)}`).join();
    const key = images.parities[0] ? `odd ${signs}` : signs;
    const type = types.get(key) ?? newType(images);
    types.set(key, type);
    for (let i = 0; i < type.length; i++) {
      isSeen[ranks[type.operations[i]]] = 1;
      type.ranks.push(ranks[type.operations[i]]);
      type.phases.push(phases[type.operations[i]]);
    }
  });
  return [...types.values()].sort((a, b) => a.parity - b.parity || b.length - a.length);
}

export function orbitStrings(
  electrons: number,
  operations: SiteOperation[],
  group: GroupTable,
  sublattice: Uint8Array | null = null,
): OrbitStrings {
  const sites = operations[0].sites.length;
  const [ranking, words, { order }] = [new Ranking(sites, electrons), wordsFor(sites), group];
  const [{ size }, types] = [ranking, typesOf(ranking, operations, group, sublattice)];
  const count = types.reduce((sum, { ranks, length }) => sum + ranks.length / length, 0);
  const byType = (key: "length" | "parity" | "alike"): Int32Array =>
    sharedCopy(
      Int32Array,
      types.map((type) => type[key]),
    );
  const orbits: StringOrbits = {
    size,
    electrons,
    words,
    bits: sharedArray(Uint32Array, size * words),
    labelOf: sharedArray(Int16Array, size),
    blockStart: Int32Array.of(0, size),
    orbitOf: sharedArray(Int32Array, size),
    phases: sharedArray(Float64Array, size),
    orbitStart: sharedArray(Int32Array, count + 1),
    typeOf: sharedArray(Int32Array, count),
    lengths: byType("length"),
    parities: byType("parity"),
    alike: byType("alike"),
    operations: sharedArray(Int16Array, types.length * order),
    members: sharedArray(Int16Array, types.length * order),
    memberPhases: sharedArray(Float64Array, types.length * order),
  };
  const indexOfRank = sharedArray(Int32Array, size);
  let [s, orbit] = [0, 0];
  for (const [t, type] of types.entries()) {
    for (const key of ["operations", "members", "memberPhases"] as const)
      orbits[key].set(type[key], t * order);
    orbits.phases.set(type.phases, s);
    for (let at = 0; at < type.ranks.length; orbit++) {
      for (const end = at + type.length; at < end; at++) {
        orbits.orbitOf[s] = orbit;
        indexOfRank[type.ranks[at]] = s++;
      }
      orbits.typeOf[orbit] = t;
      orbits.orbitStart[orbit + 1] = s;
    }
  }
  const { bits } = orbits;
  ranking.forEach((occupied, rank) => {
    for (let i = 0, at = indexOfRank[rank] * words; i < electrons; i++)
      bits[at + (occupied[i] >> 5)] |= 1 << occupied[i];
  });
  const { labelOf, blockStart } = orbits;
  const indexOf = (occupied: ArrayLike<number>): number => indexOfRank[ranking.rank(occupied)];
  return { size, electrons, words, bits, labelOf, blockStart, orbits, ranking, indexOfRank, indexOf };
}

/** The first member of an orbit of this type that has the parity, and the one after the last. */
export const membersWith = (
  { parities, alike, lengths }: StringOrbits,
  type: number,
  parity: number,
): [number, number] => (parity === parities[type] ? [0, alike[type]] : [alike[type], lengths[type]]);

/** How the group acts on the members of the orbits. */
export class OrbitAction {
  /** Of the last `image`. */
  phase = 0.5;

  constructor(
    readonly orbits: StringOrbits,
    private readonly group: GroupTable,
  ) {}

  /** The member that Û(g) takes member i to. Sets `phase`. */
  image(type: number, g: number, i: number): number {
    const { order, products, cocycles } = this.group;
    const { operations, members, memberPhases, electrons } = this.orbits;
    const pair = g * order + operations[type * order + i];
    const at = type * order + products[pair];
    this.phase = electrons * cocycles[pair] + memberPhases[at];
    return members[at];
  }

  /** The k-th of the order / length operations that take member i to the representative. */
  toRepresentative(type: number, i: number, k = 0): number {
    const { order, products, inverses } = this.group;
    const { operations, lengths } = this.orbits;
    const keeping = k === 0 ? 0 : operations[type * order + lengths[type] + k - 1];
    return products[keeping * order + inverses[operations[type * order + i]]];
  }
}
