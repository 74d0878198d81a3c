// The terms of one spin between the members of its orbits, as the kernels read them.

import { InputError } from "../../../solvers/runtime/input-error.ts";
import { sharedArray } from "../../../solvers/runtime/shared.ts";
import type { OrbitStrings } from "../../bases/site/string-orbits.ts";
import { binomial } from "../../determinants/ranking.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { Spin } from "../../operators/terms.ts";
import { cosine, isWhole, sine } from "../../symmetry/turns.ts";
import { LINE_BYTES } from "../panels.ts";
import { COUNT_BITS, LONGEST_RUN } from "./kernel-constants.ts";
import { StringHops } from "./string-hops.ts";

/** Plain data, for workers. */
export interface HopTables {
  /**
   * String s gets its hops from starts[s] on, in runs of one value, so that a run costs one multiplication. A run is a
   * head, (the place of its value) << COUNT_BITS | (its hops), and then the byte at which each source's line begins.
   */
  starts: Int32Array;
  hops: Uint32Array;
  /** Real numbers or, if `isComplex`, pairs. */
  values: Float64Array | Float32Array;
  isComplex: boolean;
  /** By string: the diagonal of its own terms. */
  energies: Float64Array;
  /**
   * What a string feels of the other spin is a sum over groups of `width` sites. It has `groups` places in a table of
   * the field's sums, each its group << width | the occupations there. With a width of 1 only the occupied are listed.
   */
  width: number;
  groups: number;
  places: Uint16Array;
}

/** So that the table of sums stays in the first-level cache; and the strings from which filling it pays. */
const [GROUP_WIDTH, GROUPED_FROM] = [6, 500];

function groupingOf(sites: number, electrons: number): { width: number; groups: number } {
  const groups = Math.ceil(sites / GROUP_WIDTH);
  const pays = groups < electrons && binomial(sites, electrons) > GROUPED_FROM;
  return pays ? { width: GROUP_WIDTH, groups } : { width: 1, groups: electrons };
}

export const sumTableLength = (sites: number): number => Math.ceil(sites / GROUP_WIDTH) << GROUP_WIDTH;

/** Sets the table of sums for a field by site. Its entry i lies at `at` + i · `stride`. */
export function fillSums(
  field: Float64Array,
  width: number,
  sums: Float64Array | Float32Array,
  at: number,
  stride: number,
): void {
  for (let site = 0; site < field.length; site++) {
    const first = at + stride * (Math.floor(site / width) << width);
    const half = stride << (site % width);
    const felt = field[site];
    if (half === stride) sums[first] = 0;
    for (let i = first; i < first + half; i += stride) sums[i + half] = sums[i] + felt;
  }
}

/** Over all strings. */
function hopCount({ sites: n, hopping, imaginary }: SiteTerms, spin: Spin, electrons: number): number {
  const bonds = hopping[spin].reduce(
    (count, value, pair) =>
      count + +(pair % (n + 1) !== 0 && (value !== 0 || Boolean(imaginary?.[spin][pair]))),
    0,
  );
  return bonds === 0 ? 0 : bonds * binomial(n - 2, electrons - 1);
}

/** About the length of `hops`. A real hopping gives a string at most a run of each sign. */
export function hopTableLength(terms: SiteTerms, spin: Spin, electrons: number): number {
  const { sites: n, hopping, imaginary } = terms;
  const hops = hopCount(terms, spin, electrons);
  const values = new Set(hopping[spin].filter((value, pair) => value !== 0 && pair % (n + 1) !== 0));
  return hops + Math.min(hops, imaginary ? hops : 2 * values.size * binomial(n, electrons));
}

/**
 * Writes the first `count` hops as runs, from `at` on, and gives where they end. Runs come in the order of their values,
 * so that the members of an orbit have the same loops, which the processor then foresees.
 */
function writeRuns(
  places: Int32Array,
  sources: Int32Array,
  count: number,
  hops: Uint32Array,
  at: number,
): number {
  for (let place = -1; ;) {
    let next = -1;
    for (let i = 0; i < count; i++) if (places[i] > place && (next < 0 || places[i] < next)) next = places[i];
    if (next < 0) return at;
    place = next;
    for (let i = 0, head = -1; i < count; i++) {
      if (places[i] !== place) continue;
      if (head < 0 || at - head > LONGEST_RUN) head = at++;
      hops[head] = (place << COUNT_BITS) | (at - head);
      hops[at++] = LINE_BYTES * sources[i];
    }
  }
}

/** The different values of the hops, which differ from those of the bonds by the phases of the members. */
class HopValues {
  readonly list: number[] = [];
  private readonly idOfPair: Int32Array;
  private readonly places: Map<number, number>[] = [];

  constructor(
    private readonly real: Float64Array,
    private readonly imaginary: Float64Array | null,
  ) {
    const ids = new Map<string, number>();
    this.idOfPair = Int32Array.from(real, (value, pair) => {
      const key = value === 0 && !imaginary ? "" : `${value} ${imaginary?.[pair]}`;
      if (!ids.has(key)) {
        ids.set(key, this.places.push(new Map()) - 1);
        if (!imaginary) this.list.push(value, -value);
      }
      return ids.get(key) as number;
    });
  }

  /** Of the amplitude of p→q times a phase. */
  placeOf(pair: number, turns: number): number {
    const id = this.idOfPair[pair];
    if (!this.imaginary) return 2 * id + (Math.round(2 * turns) & 1);
    const key = Math.round((turns - Math.floor(turns)) * 2 ** 42);
    const known = this.places[id].get(key);
    if (known !== undefined) return known;
    const [re, im, cos, sin] = [this.real[pair], this.imaginary[pair], cosine(turns), sine(turns)];
    const place = this.list.push(cos * re - sin * im, sin * re + cos * im) / 2 - 1;
    this.places[id].set(key, place);
    return place;
  }
}

export function hopTablesOf(terms: SiteTerms, spin: Spin, strings: OrbitStrings): HopTables {
  const [{ sites: n }, { size, electrons, orbits }] = [terms, strings];
  // A real H may have complex symmetry operations, where the imaginary parts of a twist cancel.
  const imaginary =
    terms.imaginary?.[spin] ??
    (orbits.phases.every((phase) => isWhole(2 * phase)) ? null : new Float64Array(n * n));
  const [hopper, known] = [
    new StringHops(terms, spin, strings),
    new HopValues(terms.hopping[spin], imaginary),
  ];
  const { width, groups } = groupingOf(n, electrons);
  const starts = sharedArray(Int32Array, size + 1);
  // Pages that are never written cost nothing.
  const hops = sharedArray(Uint32Array, 2 * hopCount(terms, spin, electrons));
  const [valuePlaces, sources] = [new Int32Array(electrons * n), new Int32Array(electrons * n)];
  const [energies, places] = [sharedArray(Float64Array, size), sharedArray(Uint16Array, size * groups)];
  const { occupied, neighbours } = hopper;
  const { phases } = orbits;
  for (let s = 0; s < size; s++) {
    let count = 0;
    energies[s] = hopper.load(s).energy();
    for (let group = 0; width > 1 && group < groups; group++) places[s * groups + group] = group << width;
    for (let i = 0; i < electrons; i++) {
      const p = occupied[i];
      if (width === 1) places[s * groups + i] = 2 * p + 1;
      else places[s * groups + ((p / width) | 0)] |= 1 << (p % width);
      for (let k = 0, others = neighbours[p]; k < others.length; k++) {
        const entry = hopper.hop(p, others[k]);
        if (entry < 0) continue;
        // The string that p→q leads to is the source of q→p.
        const turns = phases[entry >> 1] - phases[s] + (entry & 1) / 2;
        valuePlaces[count] = known.placeOf(others[k] * n + p, turns);
        sources[count++] = entry >> 1;
      }
    }
    starts[s + 1] = writeRuns(valuePlaces, sources, count, hops, starts[s]);
  }
  const mostValues = 2 ** (32 - COUNT_BITS);
  if (known.list.length > mostValues * (imaginary ? 2 : 1))
    throw new InputError(`model: the site basis has room for ${mostValues} different hoppings; use fewer.`);
  const values = sharedArray(Float64Array, known.list.length);
  values.set(known.list);
  return {
    starts,
    hops: hops.subarray(0, starts[size]),
    values,
    isComplex: imaginary !== null,
    energies,
    width,
    groups,
    places,
  };
}
