/** The paper's coordinate-pick. */
export interface Pick {
  /** Fills `picked` with different coordinates and returns their number, which is 0 only if none can move. */
  choose(picked: Int32Array): number;
  /** The state has moved along the first `count` of the columns that it loaded. */
  moved(picked: Int32Array, count: number): void;
  /** Every score has changed. */
  forget?(): void;
}

/** Whether j is among the first `count` picked. */
export function isPicked(picked: Int32Array, count: number, j: number): boolean {
  for (let place = 0; place < count; place++) if (picked[place] === j) return true;
  return false;
}
