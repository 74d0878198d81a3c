// H within each eigenspace of S², by plain diagonalisation. It shares no code with the product.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { bitCount, ladder } from "./fock.ts";

const diagonalised = (matrix) =>
  new EigenvalueDecomposition(matrix.clone().add(matrix.transpose()).div(2), { assumeSymmetric: true });

/** S⁻S⁺ + Sz(Sz + 1), on determinants that hold their up bits below their down bits. */
export function spinSquared(determinants, sites) {
  const matrix = Matrix.zeros(determinants.length, determinants.length);
  for (const [j, bits] of determinants.entries()) {
    const sz = (bitCount(bits % 2 ** sites) - bitCount(bits >> sites)) / 2;
    matrix.set(j, j, sz * (sz + 1));
    for (let pair = 0; pair < sites ** 2; pair++) {
      const [p, q] = [pair % sites, Math.floor(pair / sites)];
      let [state, sign] = [bits, 1];
      for (const [k, mode] of [sites + q, q, p, sites + p].entries()) {
        const [next, factor] = ladder(state, mode, k % 2 === 1) ?? [0, 0];
        [state, sign] = [next, sign * factor];
      }
      const i = determinants.indexOf(state);
      if (sign !== 0) matrix.set(i, j, matrix.get(i, j) + sign);
    }
  }
  return matrix;
}

/** Every level, rising, with its `spin` and its `doubles`, the number of doubly occupied sites. */
export function spinSpectrum({ real, imaginary = [], determinants, sites }) {
  const { realEigenvalues, eigenvectorMatrix } = diagonalised(spinSquared(determinants, sites));
  const spins = realEigenvalues.map((value) => Math.round(Math.sqrt(1 + 4 * value) - 1) / 2);
  const isComplex = imaginary.some((row) => row.some((value) => Math.abs(value) > 1e-13));
  const doubles = determinants.map((bits) => bitCount(bits & (bits >> sites)));
  const levels = [...new Set(spins)].flatMap((spin) => {
    const space = eigenvectorMatrix.subMatrixColumn([...spins.keys()].filter((k) => spins[k] === spin));
    const within = (rows) => space.transpose().mmul(new Matrix(rows)).mmul(space);
    // A + iB has the levels of [[A, -B], [B, A]], which has each twice.
    const embedded = (a, b) =>
      isComplex
        ? Matrix.eye(2)
            .kroneckerProduct(a)
            .add(
              new Matrix([
                [0, -1],
                [1, 0],
              ]).kroneckerProduct(b),
            )
        : a;
    const found = diagonalised(embedded(within(real), isComplex && within(imaginary)));
    const states = (isComplex ? Matrix.eye(2).kroneckerProduct(space) : space).mmul(found.eigenvectorMatrix);
    const own = found.realEigenvalues.map((energy, k) => ({
      energy,
      spin,
      doubles: states
        .getColumn(k)
        .reduce((sum, value, j) => sum + value ** 2 * doubles[j % doubles.length], 0),
    }));
    if (!isComplex) return own;
    return own.flatMap((level, k) =>
      k % 2 ? [] : { ...level, doubles: (level.doubles + own[k + 1].doubles) / 2 },
    );
  });
  return levels.sort((a, b) => a.energy - b.energy);
}
