/** The eigenvalues of a symmetric tridiagonal matrix, rising, with the first and the last entry of each eigenvector. */
export interface TridiagonalSpectrum {
  values: number[];
  first: number[];
  last: number[];
}

/**
 * By QL steps with Wilkinson's shift. A library would give whole eigenvectors, in a time that goes as the cube of the
 * size and not as its square. offDiagonal[i] joins i and i + 1.
 */
export function tridiagonalSpectrum(
  diagonal: readonly number[],
  offDiagonal: readonly number[],
): TridiagonalSpectrum {
  const n = diagonal.length;
  // In units of the norm, so that no square underflows.
  const norm =
    diagonal.reduce(
      (most, value, i) => Math.max(most, Math.abs(value), Math.abs(offDiagonal[i - 1] ?? 0)),
      0,
    ) || 1;
  const d = Float64Array.from(diagonal, (value) => value / norm);
  const e = d.map((_, i) => (i < n - 1 ? offDiagonal[i] / norm : 0));
  const [first, last] = [0, n - 1].map((row) => d.map((_, i) => +(i === row)));
  for (let low = 0; low < n - 1; ) {
    let high = low;
    while (high < n - 1 && Math.abs(e[high]) > Number.EPSILON) high++;
    if (high === low) low++;
    else chaseBulge(d, e, low, high, first, last);
  }
  const order = [...d.keys()].sort((a, b) => d[a] - d[b]);
  return {
    values: order.map((k) => norm * d[k]),
    first: order.map((k) => first[k]),
    last: order.map((k) => last[k]),
  };
}

/** One implicit step on the block from `low` to `high`: a rotation that holds the shift, and those that undo its fill-in. */
function chaseBulge(
  d: Float64Array,
  e: Float64Array,
  low: number,
  high: number,
  first: Float64Array,
  last: Float64Array,
): void {
  const half = (d[low + 1] - d[low]) / 2;
  const shift = d[low] - (e[low] * e[low]) / (half + (half < 0 ? -1 : 1) * Math.hypot(half, e[low]));
  let pivot = d[high] - shift;
  let bulge = e[high - 1];
  for (let i = high - 1; i >= low; i--) {
    const length = Math.sqrt(pivot * pivot + bulge * bulge);
    const cos = length === 0 ? 1 : pivot / length;
    const sin = length === 0 ? 0 : bulge / length;
    if (i + 1 < high) e[i + 1] = length;
    const moved = sin * (sin * (d[i + 1] - d[i]) - 2 * cos * e[i]);
    pivot = cos * sin * (d[i] - d[i + 1]) + (cos * cos - sin * sin) * e[i];
    e[i] = pivot;
    d[i] += moved;
    d[i + 1] -= moved;
    if (i > low) {
      bulge = sin * e[i - 1];
      e[i - 1] *= cos;
    }
    const top = first[i];
    const bottom = last[i];
    first[i] = cos * top - sin * first[i + 1];
    first[i + 1] = sin * top + cos * first[i + 1];
    last[i] = cos * bottom - sin * last[i + 1];
    last[i + 1] = sin * bottom + cos * last[i + 1];
  }
}
