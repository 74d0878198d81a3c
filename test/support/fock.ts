// States of a few fermions as maps from bits to [re, im]. It shares no code with the product.
// `FockSpace` below is the dense answer for any terms on any local space, and fock-models.ts has random models for it.
import { EigenvalueDecomposition } from "ml-matrix";

export const bitCount = (bits) => bits.toString(2).replaceAll("0", "").length;

/** c or c† of one mode on one determinant: [bits, sign], or null. */
export function ladder(bits, mode, creates) {
  if (((bits >> mode) & 1) === +creates) return null;
  return [bits ^ (1 << mode), (-1) ** bitCount(bits & ((1 << mode) - 1))];
}

export function annihilate(state, mode) {
  const moved = [...state]
    .map(([bits, value]) => [ladder(bits, mode, false), value])
    .filter(([found]) => found);
  return new Map(moved.map(([[bits, sign], [re, im]]) => [bits, [sign * re, sign * im]]));
}

/** Σ size · e^(i angle) · state. */
export function combine(terms) {
  const sum = new Map();
  for (const [size, angle, state] of terms) {
    const [c, s] = [size * Math.cos(angle), size * Math.sin(angle)];
    for (const [bits, [re, im]] of state) {
      const [a, b] = sum.get(bits) ?? [0, 0];
      sum.set(bits, [a + c * re - s * im, b + c * im + s * re]);
    }
  }
  return sum;
}

/** Re ⟨left|right⟩. */
export const overlap = (left, right) =>
  [...left].reduce(
    (sum, [bits, [re, im]]) => sum + re * (right.get(bits)?.[0] ?? 0) + im * (right.get(bits)?.[1] ?? 0),
    0,
  );

/** The states of the lowest level of real + i · imaginary. A complex matrix gives each twice. */
export function lowestStates(determinants, real, imaginary = []) {
  const isReal = imaginary.every((row) => row.every((value) => Math.abs(value) < 1e-14));
  const matrix = isReal
    ? real
    : [
        ...real.map((row, i) => [...row, ...imaginary[i].map((value) => -value)]),
        ...real.map((row, i) => [...imaginary[i], ...row]),
      ];
  const { realEigenvalues: levels, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  const count = levels.filter((level) => level < levels[0] + 1e-8).length;
  const states = Array.from({ length: count }, (_, k) => eigenvectorMatrix.getColumn(k)).map(
    (vector) =>
      new Map(determinants.map((bits, j) => [bits, [vector[j], vector[j + determinants.length] ?? 0]])),
  );
  return { states, gap: (levels[count] ?? Infinity) - levels[0] };
}

function* subsets(sites, count, from = 0) {
  if (count === 0) yield 0n;
  else
    for (let site = from; site <= sites - count; site++)
      for (const rest of subsets(sites, count - 1, site + 1)) yield rest | (1n << BigInt(site));
}

/** The eigenpairs of a Hermitian matrix. Its real embedding has each twice, and the copies are projected out. */
function hermitianPairs(re, im) {
  const n = re.length;
  const isReal = im.every((row) => row.every((value) => value === 0));
  const matrix = isReal
    ? re
    : [...re.map((row, i) => [...row, ...im[i].map((x) => -x)]), ...re.map((row, i) => [...im[i], ...row])];
  const found = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  const all = found.realEigenvalues.map((energy, k) => ({ energy, x: found.eigenvectorMatrix.getColumn(k) }));
  if (isReal) return all.map(({ energy, x }) => ({ energy, re: x, im: x.map(() => 0) }));
  const [pairs, dot] = [[], (x, y) => x.reduce((sum, value, j) => sum + value * y[j], 0)];
  for (let [first, end] = [0, 2]; first < 2 * n; [first, end] = [end, end + 2]) {
    while (end < 2 * n && all[end].energy - all[end - 1].energy < 1e-10) end += 2;
    const level = all.slice(first, end).map(({ x }) => x);
    for (let k = first; k < end; k += 2) {
      const longest = level.reduce((best, x) => (dot(x, x) > dot(best, best) ? x : best));
      const norm = Math.sqrt(dot(longest, longest));
      const unit = longest.map((value) => value / norm);
      for (const y of [unit, unit.map((_, j) => (j < n ? -unit[j + n] : unit[j - n]))])
        for (const x of level) {
          const along = dot(x, y);
          for (let j = 0; j < 2 * n; j++) x[j] -= along * y[j];
        }
      pairs.push({ energy: all[k].energy, re: unit.slice(0, n), im: unit.slice(n) });
    }
  }
  return pairs;
}

/**
 * The determinants that the sites allow, each as a bigint with the up electrons in the low bits and the c† in rising order.
 * Terms are monomials, `{ coefficient, imaginary, ladders: [{ orbital, spin, creates }] }`, whose last ladder acts first.
 * What they take out of the space is dropped, so an operator X stands for P X P. A vector is `{ re, im }`.
 */
export class FockSpace {
  /** Each site holds "any" electrons, a "single" one at most, or a "spin". `fillings` lists `{ up, down }`, and is all by default. */
  constructor(occupancies, fillings = undefined) {
    const sites = occupancies.length;
    const counts = Array.from({ length: sites + 1 }, (_, count) => count);
    const maskOf = (isOne) =>
      occupancies.reduce((mask, own, i) => mask | (BigInt(isOne(own)) << BigInt(i)), 0n);
    const [single, spins] = [maskOf((own) => own !== "any"), maskOf((own) => own === "spin")];
    const all = (1n << BigInt(sites)) - 1n;
    const downsBeside = (ups, down) => {
      if (spins !== all) return [...subsets(sites, down)];
      return bitCount(all ^ ups) === down ? [all ^ ups] : [];
    };
    this.sites = sites;
    this.states = (fillings ?? counts.flatMap((up) => counts.map((down) => ({ up, down })))).flatMap(
      ({ up, down }) =>
        [...subsets(sites, up)].flatMap((ups) =>
          downsBeside(ups, down)
            .filter((downs) => (ups & downs & single) === 0n && ((ups | downs) & spins) === spins)
            .map((downs) => ups | (downs << BigInt(sites))),
        ),
    );
    this.dimension = this.states.length;
    this.places = new Map(this.states.map((bits, j) => [bits, j]));
  }

  fillingOf(j) {
    const down = bitCount(this.states[j] >> BigInt(this.sites));
    return { up: bitCount(this.states[j]) - down, down };
  }

  /** Each is [row in `target`, column, re, im]. Those of one place add up. */
  entries(terms, target = this) {
    const found = [];
    for (const { coefficient, imaginary = 0, ladders } of terms) {
      const steps = ladders
        .toReversed()
        .map(({ orbital, spin, creates }) => [
          1n << BigInt(orbital + (spin === "up" ? 0 : this.sites)),
          creates,
        ]);
      for (const [column, start] of this.states.entries()) {
        let [bits, sign] = [start, 1];
        for (const [bit, creates] of steps) {
          if (((bits & bit) !== 0n) === creates) sign = 0;
          if (sign === 0) break;
          sign *= (-1) ** bitCount(bits & (bit - 1n));
          bits ^= bit;
        }
        const row = sign === 0 ? undefined : target.places.get(bits);
        if (row !== undefined) found.push([row, column, sign * coefficient, sign * imaginary]);
      }
    }
    return found;
  }

  /** `{ re, im }`, each by rows. */
  matrix(terms, target = this) {
    const [re, im] = [0, 1].map(() => target.states.map(() => new Array(this.dimension).fill(0)));
    for (const [row, column, a, b] of this.entries(terms, target)) {
      re[row][column] += a;
      im[row][column] += b;
    }
    return { re, im };
  }

  apply(terms, vector, target = this) {
    return appliedTo(this.entries(terms, target), vector, target.dimension);
  }

  /** All `{ energy, re, im }` of Hermitian terms, rising and orthonormal. Parts that H does not join are solved apart. */
  eigenpairs(terms) {
    const { re, im } = this.matrix(terms);
    const left = new Set(this.states.keys());
    const pairs = [];
    for (const first of left) {
      const part = [first];
      left.delete(first);
      for (const i of part)
        for (const j of left) if (Math.hypot(re[i][j], im[i][j]) > 1e-14 && left.delete(j)) part.push(j);
      const cut = (matrix) => part.map((i) => part.map((j) => matrix[i][j]));
      const spread = (values) => {
        const whole = new Array(this.dimension).fill(0);
        for (const [k, j] of part.entries()) whole[j] = values[k];
        return whole;
      };
      for (const own of hermitianPairs(cut(re), cut(im)))
        pairs.push({ energy: own.energy, re: spread(own.re), im: spread(own.im) });
    }
    return pairs.sort((a, b) => a.energy - b.energy);
  }

  /** Each `{ energy, degeneracy, vectors }`, rising. */
  levels(terms, window = 1e-8) {
    const levels = [];
    for (const pair of this.eigenpairs(terms)) {
      if (!(pair.energy - levels.at(-1)?.energy < window))
        levels.push({ energy: pair.energy, degeneracy: 0, vectors: [] });
      levels.at(-1).degeneracy = levels.at(-1).vectors.push(pair);
    }
    return levels;
  }

  /** [re, im] of the mean over the vectors, or with `weights` of their weighted sum. */
  mean(terms, vectors, weights = vectors.map(() => 1 / vectors.length)) {
    const entries = this.entries(terms);
    const means = vectors.map((vector) => innerProduct(vector, appliedTo(entries, vector, this.dimension)));
    return [0, 1].map((part) => means.reduce((sum, own, k) => sum + weights[k] * own[part], 0));
  }
}

function appliedTo(entries, vector, length) {
  const [re, im] = [new Array(length).fill(0), new Array(length).fill(0)];
  for (const [row, column, a, b] of entries) {
    re[row] += a * vector.re[column] - b * vector.im[column];
    im[row] += a * vector.im[column] + b * vector.re[column];
  }
  return { re, im };
}

/** [re, im] of ⟨left|right⟩. */
export const innerProduct = (left, right) => [
  left.re.reduce((sum, a, j) => sum + a * right.re[j] + left.im[j] * right.im[j], 0),
  left.re.reduce((sum, a, j) => sum + a * right.im[j] - left.im[j] * right.re[j], 0),
];
