/** The indices of the points of a curve that keep it within `tolerance`, by Douglas and Peucker's halving. x rises. */
export function thinned(x: number[], y: number[], tolerance: number): number[] {
  const kept = new Set([0, x.length - 1]);
  const open = [[0, x.length - 1]];
  for (const [first, last] of open) {
    const slope = (y[last] - y[first]) / (x[last] - x[first] || 1);
    let [farthest, most] = [-1, tolerance];
    for (let i = first + 1; i < last; i++) {
      const distance = Math.abs(y[i] - y[first] - slope * (x[i] - x[first]));
      if (distance > most) [farthest, most] = [i, distance];
    }
    if (farthest < 0) continue;
    kept.add(farthest);
    open.push([first, farthest], [farthest, last]);
  }
  return [...kept].sort((a, b) => a - b);
}

/** A stretch of x is about a pixel of a figure. */
const STRETCHES = 500;
const PEAKS_PER_STRETCH = 3;
/** Of the range of a curve: a peak that stands out less cannot be seen. */
const UNSEEN = 1e-3;
export const MAX_DRAWN = STRETCHES * (PEAKS_PER_STRETCH + 2);

/**
 * The indices, at most `MAX_DRAWN`, at which to draw curves that share their rising x. Of each stretch of x they are
 * the two ends, and the peaks and dips that stand out most from those. All points are kept if there are no more.
 */
export function drawnPoints(x: number[], curves: ((i: number) => number)[]): number[] {
  if (x.length <= MAX_DRAWN) return [...x.keys()];
  const extremesOf = (curve: (i: number) => number, first: number, last: number): number[] => {
    let [low, high] = [first, first];
    for (let i = first; i <= last; i++) {
      if (curve(i) < curve(low)) low = i;
      if (curve(i) > curve(high)) high = i;
    }
    return [low, high];
  };
  const spans = curves.map((curve) => {
    const [low, high] = extremesOf(curve, 0, x.length - 1).map(curve);
    return high - low;
  });
  const stretchOf = (i: number): number =>
    Math.min(STRETCHES - 1, Math.floor((STRETCHES * (x[i] - x[0])) / (x[x.length - 1] - x[0] || 1)));
  const kept: number[] = [];
  for (let first = 0, last = 0; first < x.length; first = ++last) {
    while (last + 1 < x.length && stretchOf(last + 1) === stretchOf(first)) last++;
    const peaks = curves.flatMap((curve, k) => {
      const [[low, high], ends] = [extremesOf(curve, first, last), [curve(first), curve(last)]];
      return [
        { at: low, height: (Math.min(...ends) - curve(low)) / spans[k] },
        { at: high, height: (curve(high) - Math.max(...ends)) / spans[k] },
      ].filter(({ height }) => height > UNSEEN);
    });
    const highest = new Set(peaks.sort((a, b) => b.height - a.height).map(({ at }) => at));
    kept.push(...new Set([first, last, ...[...highest].slice(0, PEAKS_PER_STRETCH)]));
  }
  return kept.sort((a, b) => a - b);
}

/** At most `count` items, evenly spaced, with the first and the last. */
export const spreadOver = <Item>(items: Item[], count: number): Item[] =>
  items.length <= count
    ? items
    : Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1 || 1))]);
