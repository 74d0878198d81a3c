// Exact levels by plain diagonalisation, in any units. It shares no code with the product.

/** The spectrum of a tridiagonal matrix, by bisection on Sturm counts. `off[i]` joins i - 1 and i. */
export function chainSpectrum(diagonal, off) {
  const norm = diagonal.reduce(
    (most, d, i) => Math.max(most, Math.abs(d) + Math.abs(off[i]) + Math.abs(off[i + 1] ?? 0)),
    0,
  );
  const countBelow = (x) => {
    let found = 0;
    for (let i = 0, pivot = Number.POSITIVE_INFINITY; i < diagonal.length; i++) {
      pivot = diagonal[i] - x - (off[i] * off[i]) / pivot || -1e-100;
      if (pivot < 0) found++;
    }
    return found;
  };
  /** The k-th level from 0, where each counts as often as it occurs. */
  const level = (k) => {
    let [low, high] = [-norm, norm];
    for (let step = 0; step < 60; step++) {
      if (countBelow((low + high) / 2) > k) high = (low + high) / 2;
      else low = (low + high) / 2;
    }
    return low;
  };
  return { level, countBelow, norm, rounding: 64 * Number.EPSILON * norm };
}

/** The spectrum of a symmetric matrix, by Householder's reduction of its lower triangle. */
export function spectrumOf(matrix) {
  const a = matrix.map((row, i) => Float64Array.from(row.slice(0, i + 1)));
  const off = new Float64Array(a.length);
  for (let k = a.length - 1; k > 0; k--) {
    const v = a[k].slice(0, k);
    off[k] = Math.sqrt(v.reduce((sum, x) => sum + x * x, 0)) * (v[k - 1] < 0 ? -1 : 1);
    if (Math.abs(off[k]) < 1e-100) continue;
    v[k - 1] += off[k];
    reflect(a, v, off[k] * v[k - 1]);
  }
  return chainSpectrum(
    Float64Array.from(a, (row, i) => row[i]),
    off,
  );
}

/** A ← PAP in the leading block, for P = I - vvᵀ / half. */
function reflect(a, v, half) {
  const p = new Float64Array(v.length);
  for (let i = 0; i < v.length; i++) {
    const row = a[i];
    const vi = v[i];
    let sum = row[i] * vi;
    for (let j = 0; j < i; j++) {
      sum += row[j] * v[j];
      p[j] += row[j] * vi;
    }
    p[i] += sum;
  }
  let along = 0;
  for (let i = 0; i < v.length; i++) along += ((p[i] / half) * v[i]) / (2 * half);
  for (let i = 0; i < v.length; i++) p[i] = p[i] / half - along * v[i];
  for (let i = 0; i < v.length; i++) {
    const row = a[i];
    const vi = v[i];
    const pi = p[i];
    for (let j = 0; j <= i; j++) row[j] -= vi * p[j] + pi * v[j];
  }
}

/** A + iB has the levels of [[A, -B], [B, A]], which has each twice. */
export function hermitianSpectrum({ real, imaginary }) {
  if (imaginary.every((row) => row.every((value) => Math.abs(value) < 1e-14))) return spectrumOf(real);
  const doubled = spectrumOf([...real, ...real.map((row, i) => [...imaginary[i], ...row])]);
  return {
    ...doubled,
    level: (k) => doubled.level(2 * k),
    countBelow: (x) => Math.round(doubled.countBelow(x) / 2),
  };
}
