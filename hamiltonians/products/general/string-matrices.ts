// H = H↑ + H↓ + Σ (qp↑|sr↓) E↑(p→q) E↓(r→s), with E(p→q) = c†_q c_p. A product needs, for each spin,
// the matrices of the E(p→q) and of H_spin between its strings. They are counted first, and then filled.

import { builtFile } from "../../../solvers/runtime/built-file.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import type { Allocator } from "../../determinants/allocator.ts";
import {
  countsToStarts,
  type ExcitationTable,
  emptyTable,
  TableBuilder,
  withRoom,
} from "../../determinants/excitation-table.ts";
import { NO_EXCITATION } from "../../determinants/excitations.ts";
import type { StringData } from "../../determinants/string-table.ts";
import type { Spin, Terms } from "../../operators/terms.ts";
import { SlaterCondon } from "./slater-condon.ts";

export interface StringMatrices {
  /** The E(p→q) of the opposite-spin terms. Unless those all have one value, it has `pairs`, and p→p too. */
  singles: ExcitationTable<"label">;
  /** H_spin without its diagonal: string s has the targets `same` and the signed `sameValues` from sameStart[s] on. */
  sameStart: Int32Array;
  same: Int32Array;
  sameValues: Float64Array;
}

export const STRINGS_PER_TASK = 256;

export interface MatrixSetup {
  terms: Terms;
  spin: Spin;
  strings: StringData;
  /** 2 * image + parity, by operation of a group that keeps the terms and the strings. One string then serves its orbit. */
  images?: Int32Array[];
  matrices: StringMatrices;
  isCounting: boolean;
}

const tableLabels = ({ cross, groupSize }: Terms): number => (cross ? groupSize : 0);

/** Only the starts, to count into. */
export function emptyStarts(terms: Terms, { size }: StringData, allocator: Allocator): StringMatrices {
  return {
    singles: emptyTable("label", size * tableLabels(terms), allocator),
    sameStart: allocator.allocate(Int32Array, size + 1),
    same: new Int32Array(0),
    sameValues: new Float64Array(0),
  };
}

/** Turns counts into starts, and gives the bytes that the entries will take: infinite if they cannot be indexed. */
export const closeCounts = (terms: Terms, { singles, sameStart }: StringMatrices): number =>
  countsToStarts(singles.start) * (terms.cross?.channelOf ? 8 : 4) + 12 * countsToStarts(sameStart);

/** What one string's rows of the matrices take, on average over all strings. */
export function meanMatrixBytes(terms: Terms, spin: Spin): number {
  const { orbitals: n, cross, labels } = terms;
  const { electrons, oneBody, pairs } = terms[spin];
  const single = (electrons * (n - electrons)) / (n * (n - 1)) || 0;
  const double = n > 3 ? (single * (electrons - 1) * (n - electrons - 1)) / ((n - 2) * (n - 3)) : 0;
  const singles = oneBody.reduce(
    (count, value, pair) =>
      count + +(value !== 0 || (pairs !== null && labels[pair % n] === labels[Math.floor(pair / n)])),
    0,
  );
  const tabulated = cross
    ? single * cross.largestUp.reduce((count, value) => count + +(value > 0), 0) + electrons
    : 0;
  return (
    4 * (tableLabels(terms) + 1) +
    8 * tabulated +
    12 * (single * singles + double * (pairs?.doubleValues.length ?? 0))
  );
}

/** The same starts, with room for what they count. */
export function emptyMatrices(
  terms: Terms,
  { singles, sameStart }: StringMatrices,
  allocator: Allocator,
): StringMatrices {
  const [entries, same] = [singles.start, sameStart].map((start) => start[start.length - 1]);
  return {
    singles: withRoom(singles, entries, Boolean(terms.cross?.channelOf), allocator),
    sameStart,
    same: allocator.allocate(Int32Array, same),
    sameValues: allocator.allocate(Float64Array, same),
  };
}

class MatrixWriter {
  private readonly rules: SlaterCondon;
  private readonly builder: TableBuilder;
  private readonly images: Int32Array[];
  /** The entries of the string whose images are being written. */
  private readonly original: Int32Array;

  constructor(private readonly setup: MatrixSetup) {
    const { terms, spin, strings, matrices, isCounting, images = [] } = setup;
    this.rules = new SlaterCondon(terms, spin, strings);
    this.builder = new TableBuilder(matrices.singles, strings, terms.orbitals, isCounting);
    // Values and pairs of orbitals would have to be mapped too.
    this.images = terms[spin].mixes || !terms.cross || terms.cross.channelOf ? [] : images;
    this.original = new Int32Array(this.builder.entries.length);
  }

  /** Writes the rows of a string and of its images, unless one of those comes before it. */
  writeOrbit(s: number): void {
    const { images, builder, original } = this;
    const { entries } = builder;
    for (let g = 1; g < images.length; g++) if (images[g][s] >> 1 < s) return;
    const count = this.writeString(s);
    if (images.length > 1) original.set(entries);
    for (let g = 1; g < images.length; g++) {
      const image = images[g];
      const own = image[s];
      let earlier = 0;
      while (images[earlier][s] >> 1 !== own >> 1) earlier++;
      if (earlier < g) continue;
      for (let m = 0; m < count; m++) entries[m] = image[original[m] >> 1] ^ ((original[m] ^ own) & 1);
      builder.write(own >> 1, count);
    }
  }

  /** Gives the number of single excitations, which stay in the builder. */
  private writeString(s: number): number {
    const { terms, strings, matrices, isCounting } = this.setup;
    const { excitations, values, largestCross } = this.rules;
    const { first, second } = excitations;
    const { entries, pairs } = this.builder;
    this.rules.list(s, 0);
    const offDiagonal = excitations.count;
    if (terms.cross?.channelOf) excitations.addOccupations();
    let count = 0;
    let same = isCounting ? 0 : matrices.sameStart[s];
    for (let m = 0; m < excitations.count; m++) {
      const target = m < offDiagonal ? excitations.target(first[m], second[m], strings) : s;
      if (target < 0) continue;
      const pair = (first[m] >> 16) * terms.orbitals + (first[m] & 0xffff);
      if (largestCross && second[m] === NO_EXCITATION && largestCross[pair] > 0) {
        entries[count] = 2 * target + excitations.parity(first[m]);
        pairs[count++] = pair;
      }
      if (m >= offDiagonal || values[m] === 0) continue;
      if (!isCounting) {
        matrices.same[same] = target;
        matrices.sameValues[same] = values[m];
      }
      same++;
    }
    if (isCounting) matrices.sameStart[s + 1] = same;
    if (largestCross) this.builder.write(s, count);
    return count;
  }
}

export const job: Job<MatrixSetup, null> = {
  url: builtFile("hamiltonians/products/general/string-matrices.js"),
  prepare(setup) {
    const writer = new MatrixWriter(setup);
    return (_, task) => {
      const end = Math.min(setup.strings.size, (task + 1) * STRINGS_PER_TASK);
      for (let s = task * STRINGS_PER_TASK; s < end; s++) writer.writeOrbit(s);
    };
  },
};

/** On this thread alone. */
export function stringMatrices(
  terms: Terms,
  spin: Spin,
  strings: StringData,
  allocator: Allocator,
): StringMatrices {
  const pass = (matrices: StringMatrices, isCounting: boolean): StringMatrices => {
    const writer = new MatrixWriter({ terms, spin, strings, matrices, isCounting });
    for (let s = 0; s < strings.size; s++) writer.writeOrbit(s);
    return matrices;
  };
  const starts = pass(emptyStarts(terms, strings, allocator), true);
  closeCounts(terms, starts);
  return pass(emptyMatrices(terms, starts, allocator), false);
}
