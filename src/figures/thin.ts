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
