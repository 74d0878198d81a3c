/** The nonzero entries in a column of H between determinants, the diagonal one included. */
export interface EntriesPerColumn {
  min: number;
  median: number;
  max: number;
  /** From random columns, because there are too many to count all. */
  sampled: boolean;
}

/** `visitColumns` calls its argument with the number of entries of each column that it looks at. */
export function summariseColumns(
  sampled: boolean,
  visitColumns: (record: (entries: number) => void) => void,
): EntriesPerColumn {
  const histogram = new Map<number, number>();
  visitColumns((count) => histogram.set(count, (histogram.get(count) ?? 0) + 1));
  const counts = [...histogram.keys()].sort((a, b) => a - b);
  let rest = [...histogram.values()].reduce((sum, columns) => sum + columns) / 2;
  const median = counts.findIndex((count) => {
    rest -= histogram.get(count) as number;
    return rest <= 0;
  });
  return { min: counts[0], median: counts[median], max: counts[counts.length - 1], sampled };
}
