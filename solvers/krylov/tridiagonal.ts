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
  const { norm, d, e } = scaled(diagonal, offDiagonal);
  const [first, last] = [0, d.length - 1].map((row) => d.map((_, i) => +(i === row)));
  for (let block = nextBlock(e, 0); block; block = nextBlock(e, block.low))
    chaseBulge(d, e, block.low, block.high, first, last, null);
  const order = [...d.keys()].sort((a, b) => d[a] - d[b]);
  return {
    values: order.map((k) => norm * d[k]),
    first: order.map((k) => first[k]),
    last: order.map((k) => last[k]),
  };
}

/** The rotations of so many QL steps are held at a time. */
const HELD_STEPS = 256;

/**
 * Σ amplitudes[i] · (eigenvector i of `tridiagonalSpectrum`), for each list of amplitudes. It undoes the rotations that
 * diagonalise the matrix, a stretch at a time, so that neither they nor the eigenvectors are ever all stored.
 */
export function fromEigenvectors(
  diagonal: readonly number[],
  offDiagonal: readonly number[],
  lists: readonly number[][],
): Float64Array[] {
  const { d, e } = scaled(diagonal, offDiagonal);
  const unused = new Float64Array(d.length);
  const rotations = new Float64Array(2 * d.length * Math.min(HELD_STEPS, 4 * d.length));
  const stretchFrom = (own: { d: Float64Array; e: Float64Array }): Block[] => {
    const blocks: Block[] = [];
    for (let block = nextBlock(own.e, 0); block; block = nextBlock(own.e, block.low)) {
      const record = rotations.subarray(2 * d.length * blocks.length);
      if (record.length === 0) break;
      chaseBulge(own.d, own.e, block.low, block.high, unused, unused, record);
      blocks.push(block);
    }
    return blocks;
  };
  const starts = [];
  let blocks: Block[] = [];
  while (nextBlock(e, 0)) {
    starts.push({ d: d.slice(), e: e.slice() });
    blocks = stretchFrom({ d, e });
  }
  const order = [...d.keys()].sort((a, b) => d[a] - d[b]);
  const vectors = lists.map((amplitudes) => {
    const vector = new Float64Array(d.length);
    for (const [i, place] of order.entries()) vector[place] = amplitudes[i];
    return vector;
  });
  for (const [back, start] of starts.reverse().entries()) {
    if (back > 0) blocks = stretchFrom(start);
    for (let step = blocks.length - 1; step >= 0; step--)
      for (const vector of vectors) rotateBack(vector, blocks[step], rotations, 2 * d.length * step);
  }
  return vectors;
}

function rotateBack(vector: Float64Array, { low, high }: Block, rotations: Float64Array, at: number): void {
  for (let i = low; i < high; i++) {
    const cos = rotations[at + 2 * i];
    const sin = rotations[at + 2 * i + 1];
    const top = vector[i];
    vector[i] = cos * top + sin * vector[i + 1];
    vector[i + 1] = cos * vector[i + 1] - sin * top;
  }
}

/** In units of the norm, so that no square underflows. */
function scaled(
  diagonal: readonly number[],
  offDiagonal: readonly number[],
): { norm: number; d: Float64Array; e: Float64Array } {
  const norm =
    diagonal.reduce(
      (most, value, i) => Math.max(most, Math.abs(value), Math.abs(offDiagonal[i - 1] ?? 0)),
      0,
    ) || 1;
  const d = Float64Array.from(diagonal, (value) => value / norm);
  return { norm, d, e: d.map((_, i) => (i < d.length - 1 ? offDiagonal[i] / norm : 0)) };
}

interface Block {
  low: number;
  high: number;
}

/** The first block at or after `from` that is not yet diagonal. */
function nextBlock(e: Float64Array, from: number): Block | null {
  for (let low = from; low < e.length - 1; low++) {
    let high = low;
    while (high < e.length - 1 && Math.abs(e[high]) > Number.EPSILON) high++;
    if (high > low) return { low, high };
  }
  return null;
}

/** One implicit step on the block from `low` to `high`: a rotation that holds the shift, and those that undo its fill-in. */
function chaseBulge(
  d: Float64Array,
  e: Float64Array,
  low: number,
  high: number,
  first: Float64Array,
  last: Float64Array,
  rotations: Float64Array | null,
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
    if (rotations) {
      rotations[2 * i] = cos;
      rotations[2 * i + 1] = sin;
    }
    const top = first[i];
    const bottom = last[i];
    first[i] = cos * top - sin * first[i + 1];
    first[i + 1] = sin * top + cos * first[i + 1];
    last[i] = cos * bottom - sin * last[i + 1];
    last[i + 1] = sin * bottom + cos * last[i + 1];
  }
}
