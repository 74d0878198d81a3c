import { sharedCopy } from "../../solvers/runtime/shared.ts";
import type { Coordinates } from "../bases/coordinates.ts";

/** Bytes of an amplitude. */
export type Precision = 4 | 8;

/** Rows are worked on together. A panel or tile holds, column after column, one cache line with an amplitude of each. */
export const LINE_BYTES = 64;

/** The rows that name coordinates, a panel of one label at a time; -1 fills a short panel. */
export function planPanels({ rows, blocks: { upLabel }, layout }: Coordinates, bytes: Precision): Int32Array {
  const panels: number[] = [];
  const closePanel = (): void => {
    while (panels.length % (LINE_BYTES / bytes) !== 0) panels.push(-1);
  };
  for (const up of rows) {
    if (layout.columnsUsed[up] === 0) continue;
    if (upLabel[up] !== upLabel[panels[panels.length - 1]]) closePanel();
    panels.push(up);
  }
  closePanel();
  return sharedCopy(Int32Array, panels);
}
