// The up strings of sites, each as the image of one of a few. Only the rows of those few are ever read.
import { sharedArray, sharedCopy } from "../../../solvers/runtime/shared.ts";
import type { SiteBasis } from "../../bases/site/site-basis.ts";
import type { Ranking } from "../../determinants/ranking.ts";
import { cosine, sine } from "../../symmetry/turns.ts";
import { moveString } from "./operations.ts";

/** Plain data, for workers. */
export interface UpOrbits {
  /** By orbit: its first string, as the basis numbers it, and its length. */
  rows: Int32Array;
  lengths: Int32Array;
  /** By rank: the string's orbit, an operation that takes the first string to it, and the cosine and sine of that image's phase. */
  orbitOf: Int32Array;
  operationOf: Int32Array;
  phases: Float64Array;
}

export function upOrbitsOf({ symmetry: { operations }, upStrings }: SiteBasis, ranking: Ranking): UpOrbits {
  const { size, electrons } = ranking;
  const [orbitOf, operationOf] = [sharedArray(Int32Array, size).fill(-1), sharedArray(Int32Array, size)];
  const [phases, moved] = [sharedArray(Float64Array, 2 * size), new Int32Array(electrons)];
  const [rows, lengths]: number[][] = [[], []];
  ranking.forEach((occupied, rank) => {
    if (orbitOf[rank] >= 0) return;
    let length = 0;
    for (let g = 0; g < operations.length; g++) {
      const turns = moveString(operations[g], occupied, moved);
      const image = ranking.rank(moved);
      if (orbitOf[image] >= 0) continue;
      orbitOf[image] = rows.length;
      operationOf[image] = g;
      phases[2 * image] = cosine(turns);
      phases[2 * image + 1] = sine(turns);
      length++;
    }
    rows.push(upStrings.indexOf(occupied));
    lengths.push(length);
  });
  return {
    rows: sharedCopy(Int32Array, rows),
    lengths: sharedCopy(Int32Array, lengths),
    orbitOf,
    operationOf,
    phases,
  };
}
