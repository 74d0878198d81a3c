import { sharedCopy } from "../../solvers/runtime/shared.ts";
import type { Coordinates } from "../bases/labelled/coordinates.ts";

/** Bytes of an amplitude. */
export type Precision = 4 | 8;

/**
 * A row is the amplitudes of one up string, and a column those of one down string. A panel is a few rows
 * that are worked on together, laid out as [column][row], so that each column fills one cache line.
 */
export const LINE_BYTES = 64;

/** The up strings of orbit representatives, a panel of one symmetry label at a time; -1 fills a short panel. */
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
