// The hops of one spin between the members of its orbits, as the kernels read them.

import { builtFile } from "../../../solvers/runtime/built-file.ts";
import { InputError } from "../../../solvers/runtime/input-error.ts";
import type { Job } from "../../../solvers/runtime/job.ts";
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import type { OrbitStrings } from "../../bases/site/string-orbits.ts";
import { binomial } from "../../determinants/ranking.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { Spin } from "../../operators/terms.ts";
import { cosine, isWhole, sine } from "../../symmetry/turns.ts";
import { LINE_BYTES } from "../panels.ts";
import { COUNT_BITS, LONGEST_RUN } from "./kernel-constants.ts";
import { fieldsByLine, type LineOrder } from "./line-order.ts";
import type { StringFields } from "./string-fields.ts";
import { StringHops } from "./string-hops.ts";

/** Plain data, for workers. Its tables, the fields too, are by line. */
export interface HopTables extends StringFields, LineOrder {
  /**
   * Line l gets its hops from starts[l] on, in runs of one value, so that a run costs one multiplication. A run is a
   * head, (the place of its value) << COUNT_BITS | (its hops), and then the byte at which each source's line begins.
   */
  starts: Int32Array;
  hops: Uint32Array;
  /** Real numbers or, if `isComplex`, pairs. */
  values: Float64Array | Float32Array;
  isComplex: boolean;
}

/** The strings of a task. */
const TASK_STRINGS = 1024;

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
      if (value === 0 && !imaginary) return -1;
      const key = `${value} ${imaginary?.[pair]}`;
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

interface HopSetup extends Pick<HopTables, "starts" | "hops">, LineOrder {
  terms: SiteTerms;
  spin: Spin;
  strings: Pick<OrbitStrings, "orbits" | "indexOfRank">;
  /** Each task has so many entries of `hops` to itself. */
  room: number;
}

/** Writes the runs of the lines `from` up to `to`, from `at` on, and where each ends. */
function writeStrings(
  hopper: StringHops,
  known: HopValues,
  { starts, hops, lineOf, stringAt }: Pick<HopSetup, "starts" | "hops" | "lineOf" | "stringAt">,
  from: number,
  to: number,
  at: number,
): void {
  const { occupied, neighbours } = hopper;
  const { phases } = hopper.strings.orbits;
  const n = neighbours.length;
  const [places, sources] = [new Int32Array(occupied.length * n), new Int32Array(occupied.length * n)];
  for (let line = from; line < to; line++) {
    const s = stringAt[line];
    let count = 0;
    hopper.load(s);
    for (let i = 0; i < occupied.length; i++) {
      const p = occupied[i];
      for (let k = 0, others = neighbours[p]; k < others.length; k++) {
        const entry = hopper.hop(p, others[k]);
        if (entry < 0) continue;
        // The string that p→q leads to is the source of q→p.
        const turns = phases[entry >> 1] - phases[s] + (entry & 1) / 2;
        places[count] = known.placeOf(others[k] * n + p, turns);
        sources[count++] = lineOf[entry >> 1];
      }
    }
    at = writeRuns(places, sources, count, hops, at);
    starts[line + 1] = at;
  }
}

/** For real values, whose places are the same on every thread. */
export const job: Job<HopSetup, null> = {
  url: builtFile("hamiltonians/products/site/hop-tables.js"),
  prepare(setup) {
    const { terms, spin, strings, room } = setup;
    const [hopper, known] = [new StringHops(terms, spin, strings), new HopValues(terms.hopping[spin], null)];
    return (_, task) => {
      const from = task * TASK_STRINGS;
      writeStrings(
        hopper,
        known,
        setup,
        from,
        Math.min(from + TASK_STRINGS, strings.orbits.size),
        task * room,
      );
    };
  },
};

/** The runs of all tasks, one after another. It moves the `starts` to match. */
function withoutGaps({ starts, hops, room }: HopSetup, tasks: number): Uint32Array {
  const endOf = (task: number): number => Math.min((task + 1) * TASK_STRINGS, starts.length - 1);
  const parts = Array.from({ length: tasks }, (_, task) => hops.subarray(task * room, starts[endOf(task)]));
  const joined = sharedArray(
    Uint32Array,
    parts.reduce((sum, { length }) => sum + length, 0),
  );
  for (const [task, part] of parts.entries()) {
    const [from, to] = [task * TASK_STRINGS, endOf(task)];
    joined.set(part, starts[from]);
    for (let s = from + 1, gap = task * room - starts[from]; s <= to; s++) starts[s] -= gap;
  }
  return joined;
}

export async function hopTablesOf(
  terms: SiteTerms,
  spin: Spin,
  { orbits, indexOfRank }: OrbitStrings,
  fields: StringFields,
  order: LineOrder,
  team: Team,
): Promise<HopTables> {
  const [{ sites: n }, { size, electrons }, strings] = [terms, orbits, { orbits, indexOfRank }];
  // A real H may have complex symmetry operations, where the imaginary parts of a twist cancel.
  const imaginary =
    terms.imaginary?.[spin] ??
    (orbits.phases.every((phase) => isWhole(2 * phase)) ? null : new Float64Array(n * n));
  const [hopper, known] = [
    new StringHops(terms, spin, strings),
    new HopValues(terms.hopping[spin], imaginary),
  ];
  const mostNeighbours = Math.max(...hopper.neighbours.map(({ length }) => length));
  // Pages that are never written cost nothing.
  const room = 2 * Math.min(size, TASK_STRINGS) * Math.min(electrons, n - electrons) * mostNeighbours;
  const [starts, tasks] = [sharedArray(Int32Array, size + 1), Math.ceil(size / TASK_STRINGS)];
  // On one thread, or where the values are found on the way, the runs are written in their final place.
  const isShared = !imaginary && team.threads > 1 && tasks > 1 && tasks * room < 2 ** 31;
  let hops: Uint32Array = sharedArray(
    Uint32Array,
    isShared ? tasks * room : 2 * hopCount(terms, spin, electrons),
  );
  if (isShared) {
    const setup = { ...order, terms, spin, strings, starts, hops, room };
    const loaded = team.load(job, setup);
    await loaded.run(null, tasks);
    loaded.release();
    hops = withoutGaps(setup, tasks);
  } else writeStrings(hopper, known, { ...order, starts, hops }, 0, size, 0);
  const mostValues = 2 ** (32 - COUNT_BITS);
  if (known.list.length > mostValues * (imaginary ? 2 : 1))
    throw new InputError(`model: the site basis has room for ${mostValues} different hoppings; use fewer.`);
  const values = sharedCopy(Float64Array, known.list);
  return {
    ...fieldsByLine(fields, order),
    ...order,
    starts,
    hops: hops.subarray(0, starts[size]),
    values,
    isComplex: imaginary !== null,
  };
}
