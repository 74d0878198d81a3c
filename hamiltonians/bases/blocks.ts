import { sharedCopy } from "../../solvers/runtime/shared.ts";
import type { LabelGroup } from "../determinants/label-group.ts";
import type { StringList } from "../determinants/strings.ts";

/**
 * The determinants of one total label, as dense blocks: the up strings of label g are the rows of a
 * block, and the down strings of label partner[g] its columns. Plain data, so that workers can have it.
 */
export interface Blocks {
  /** The `blockStart` of the up and of the down strings. */
  upStart: Int32Array;
  downStart: Int32Array;
  upLabel: Int16Array;
  downLabel: Int16Array;
  /** total - g, which leads from either spin's label to the other's. */
  partner: Int32Array;
}

export function blocksOf(up: StringList, down: StringList, group: LabelGroup, total: number): Blocks {
  const partner = sharedCopy(
    Int32Array,
    Array.from({ length: group.size }, (_, label) => group.subtract(total, label)),
  );
  return {
    upStart: up.blockStart,
    downStart: down.blockStart,
    upLabel: up.labelOf,
    downLabel: down.labelOf,
    partner,
  };
}

export const firstColumn = ({ downStart, partner, upLabel }: Blocks, up: number): number =>
  downStart[partner[upLabel[up]]];

export function columnCount({ downStart, partner, upLabel }: Blocks, up: number): number {
  const label = partner[upLabel[up]];
  return downStart[label + 1] - downStart[label];
}

/** The last row that starts at or before `index`. */
export function rowOf(rowStart: Int32Array, index: number): number {
  let [low, high] = [0, rowStart.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (rowStart[middle] <= index) low = middle;
    else high = middle;
  }
  return low;
}
