// The diagonal of H in the site basis: what each string has of its own terms, and what it feels of the other spin.

import { sharedArray } from "../../../solvers/runtime/shared.ts";
import { binomial } from "../../determinants/ranking.ts";
import { listOrbitals, type StringList } from "../../determinants/strings.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { Spin } from "../../operators/terms.ts";

/** Plain data, for workers. */
export interface StringFields {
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

/** Sets the field on each site that the `occupied` ones of the other spin give. `opposite` is as in `SiteTerms`. */
export function fillField(opposite: Float64Array, occupied: Int32Array, field: Float64Array): void {
  field.fill(0);
  for (let i = 0, sites = field.length; i < occupied.length; i++)
    for (let r = 0, at = occupied[i] * sites; r < sites; r++, at++) field[r] += opposite[at];
}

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

/** The diagonal of one spin's own terms, with half of the constant. */
function ownEnergy(terms: SiteTerms, spin: Spin, occupied: Int32Array): number {
  const { sites: n, constant } = terms;
  const own = terms.hopping[spin];
  const pairs = terms.same[spin];
  let energy = constant / 2;
  for (let i = 0; i < occupied.length; i++) {
    energy += own[occupied[i] * (n + 1)];
    for (let k = 0; k < i; k++) energy += pairs[occupied[i] * n + occupied[k]];
  }
  return energy;
}

export const noFields = ({ size }: StringList): StringFields => ({
  energies: sharedArray(Float64Array, size),
  width: 1,
  groups: 0,
  places: sharedArray(Uint16Array, 0),
});

/** The members of an orbit have one energy, since the group keeps H. */
export function stringFieldsOf(
  terms: SiteTerms,
  spin: Spin,
  strings: StringList & { orbitOf: Int32Array },
): StringFields {
  const { size, electrons, orbitOf } = strings;
  const { width, groups } = groupingOf(terms.sites, electrons);
  const [energies, places] = [sharedArray(Float64Array, size), sharedArray(Uint16Array, size * groups)];
  const occupied = new Int32Array(electrons);
  for (let s = 0; s < size; s++) {
    listOrbitals(strings, s, occupied);
    energies[s] = s > 0 && orbitOf[s] === orbitOf[s - 1] ? energies[s - 1] : ownEnergy(terms, spin, occupied);
    for (let group = 0; width > 1 && group < groups; group++) places[s * groups + group] = group << width;
    for (let i = 0; i < electrons; i++) {
      const p = occupied[i];
      if (width === 1) places[s * groups + i] = 2 * p + 1;
      else places[s * groups + ((p / width) | 0)] |= 1 << (p % width);
    }
  }
  return { energies, width, groups, places };
}
