// Matrices whose lowest eigenvalue is easy to miss. An entry is [row, column, value], in the lower triangle.
import { range } from "./draws.ts";
import { spectrumOf } from "./spectrum.ts";

const sizeOf = (entries) => 1 + entries.reduce((last, [row]) => Math.max(last, row), 0);

export function matrixMarketOf(entries) {
  const n = sizeOf(entries);
  const lines = entries.map(([row, column, value]) => `${row + 1} ${column + 1} ${value}\n`);
  return `%%MatrixMarket matrix coordinate real symmetric\n${n} ${n} ${entries.length}\n${lines.join("")}`;
}

/** `unit` is the scale of its energies. */
export function matrixCase(entries, unit = 1) {
  const scaled = entries.map(([row, column, value]) => [row, column, value * unit]);
  const spectrum = () => {
    const matrix = range(sizeOf(scaled)).map((row) => new Float64Array(row + 1));
    for (const [row, column, value] of scaled) matrix[row][column] = value;
    return spectrumOf(matrix);
  };
  return { file: { key: "matrix", text: matrixMarketOf(scaled) }, unit, spectrum };
}

/** `off[i]` joins i - 1 and i. */
export const chainEntries = (diagonal, off) =>
  diagonal.flatMap((value, i) => [...(i > 0 && off[i] !== 0 ? [[i, i - 1, off[i]]] : []), [i, i, value]]);

export const laplacian = (n) => chainEntries(new Array(n).fill(2), new Array(n).fill(-1));

/** Connected, with about four random couplings in a row and a diagonal that rises from 0 to `rise`. */
export const randomBlock = (draw, n, rise) =>
  range(n).flatMap((i) => [
    ...[...new Set(i === 0 ? [] : [i - 1, draw.integer(0, i - 1)])].map((j) => [i, j, draw.real(-1, 1)]),
    [i, i, (rise * i) / n],
  ]);

export const raised = (entries, by) => entries.map(([i, j, value]) => [i, j, i === j ? value + by : value]);

/** The blocks along the diagonal, each joined to the last by `link`. */
export function joined(blocks, link = 0) {
  let end = 0;
  return blocks.flatMap((block) => {
    const start = end;
    end += sizeOf(block);
    const moved = block.map(([i, j, value]) => [start + i, start + j, value]);
    return link === 0 || start === 0 ? moved : [[start, start - 1, link], ...moved];
  });
}

/** Its diagonal is `height`, and yet its lowest eigenvalue is `lowest`. */
export const hiddenBlock = (n, height, lowest) =>
  range(n).flatMap((i) => range(i + 1).map((j) => [i, j, i === j ? height : (lowest - height) / (n - 1)]));

/** Eigenvalues from 1 to `condition` in geometric steps, behind random reflections. */
export function illConditioned(draw, n, condition) {
  let matrix = range(n).map((i) => range(n).map((j) => (i === j ? condition ** (i / (n - 1)) : 0)));
  for (let turn = 0; turn < Math.min(n, 40); turn++) {
    const raw = range(n).map(() => draw.real(-1, 1));
    const norm = Math.hypot(...raw);
    const v = raw.map((x) => x / norm);
    const dot = (row) => row.reduce((sum, x, j) => sum + x * v[j], 0);
    const p = matrix.map(dot);
    const along = dot(p);
    matrix = matrix.map((row, i) =>
      row.map((x, j) => x - 2 * (v[i] * p[j] + p[i] * v[j] - 2 * along * v[i] * v[j])),
    );
  }
  return matrix.flatMap((row, i) => range(i + 1).map((j) => [i, j, row[j]]));
}

const weak = (draw) => draw.logarithmic(1e-6, 1e-2);

function unequalBlocks(draw, n, link) {
  const count = draw.integer(2, 5);
  const block = () => raised(randomBlock(draw, Math.floor(n / count), draw.pick(0, 3, 10)), draw.real(0, 1));
  return joined(range(count).map(block), link);
}

function repeatedBlocks(draw, n) {
  const count = draw.integer(2, 4);
  const block = randomBlock(draw, Math.floor(n / count), draw.pick(0, 10));
  const copies = range(count).map(() => raised(block, draw.pick(0, draw.logarithmic(1e-7, 1e-3))));
  return joined(copies, draw.pick(0, 0, weak(draw)));
}

function hidden(draw, n) {
  const size = draw.integer(2, 5);
  const visible = randomBlock(draw, n - size, draw.pick(10, 30));
  const lowest = matrixCase(visible).spectrum().level(0) - draw.logarithmic(1e-5, 1);
  return joined([visible, hiddenBlock(size, draw.logarithmic(20, 1e4), lowest)], draw.pick(0, weak(draw)));
}

function andersonChain(draw, n) {
  const disorder = draw.logarithmic(0.5, 10);
  return chainEntries(
    range(n).map(() => draw.real(-disorder, disorder)),
    new Array(n).fill(-1),
  );
}

/** Of a chain with fixed ends, or of a graph, whose lowest eigenvalue is 0. */
function anyLaplacian(draw, n) {
  if (draw.chance(0.5)) return laplacian(n);
  const edges = unequalBlocks(draw, n, weak(draw)).filter(([i, j]) => i !== j);
  const degrees = new Array(sizeOf(edges)).fill(0);
  for (const [i, j, weight] of edges) for (const end of [i, j]) degrees[end] += Math.abs(weight);
  return [...edges.map(([i, j, weight]) => [i, j, -Math.abs(weight)]), ...degrees.map((d, i) => [i, i, d])];
}

const dominantDiagonal = (draw, n) => randomBlock(draw, n, draw.logarithmic(0.05, 1) * n);

const kindOf =
  (build, drawUnit = (_) => 1) =>
  (draw, sizes) =>
    matrixCase(build(draw, draw.integer(...sizes)), drawUnit(draw));

export const HARD_MATRICES = {
  blocks: kindOf((draw, n) => unequalBlocks(draw, n, 0)),
  "linked blocks": kindOf((draw, n) => unequalBlocks(draw, n, weak(draw))),
  "repeated blocks": kindOf(repeatedBlocks),
  "hidden block": kindOf(hidden),
  "Anderson chain": kindOf(andersonChain),
  Laplacian: kindOf(anyLaplacian),
  "ill-conditioned": kindOf((draw, n) => illConditioned(draw, Math.min(n, 200), draw.logarithmic(1e3, 1e7))),
  "odd units": kindOf(
    (draw, n) => draw.pick(anyLaplacian, andersonChain, dominantDiagonal)(draw, n),
    (draw) => 10 ** (draw.pick(1, -1) * draw.integer(5, 12)),
  ),
};
