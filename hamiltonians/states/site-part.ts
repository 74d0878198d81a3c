import { sharedArray } from "../../solvers/runtime/shared.ts";
import type { SiteBasis } from "../bases/site/site-basis.ts";

/** One rank's rows of a vector that is small enough to be held whole. */
export function ownRowsOf(whole: SiteBasis, part: SiteBasis, vector: Float64Array): Float64Array {
  const [from, to, own] = [
    whole.layout.rowStart,
    part.layout.rowStart,
    sharedArray(Float64Array, part.dimension),
  ];
  for (let a = 0; a + 1 < to.length; a++)
    own.set(vector.subarray(from[a], from[a] + to[a + 1] - to[a]), to[a]);
  return own;
}
