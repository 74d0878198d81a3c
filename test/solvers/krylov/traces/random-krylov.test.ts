import { expect, test } from "vitest";
import { matrixOfOperator } from "../../../../solvers/krylov/sector-matrix.ts";
import { lockLowLevels } from "../../../../solvers/krylov/traces/low-levels.ts";
import { LEAST_SLOTS, RandomKrylov } from "../../../../solvers/krylov/traces/random-krylov.ts";
import { fromEigenvectors, tridiagonalSpectrum } from "../../../../solvers/krylov/tridiagonal.ts";
import { ThreadedSpace } from "../../../../solvers/krylov/vectors/threaded-space.ts";
import { Random } from "../../../../solvers/runtime/random.ts";
import { Team } from "../../../../solvers/runtime/team.ts";
import {
  eigenvalues,
  largestDifference,
  operatorOf,
  randomSymmetric,
  uniformNumbers,
} from "../../../support/dense.ts";

function krylovOn(matrix, slots) {
  const team = new Team(1);
  const space = new ThreadedSpace(team, slots, matrix.length);
  space.resize(matrix.length, 1);
  return [
    new RandomKrylov(space, slots, new Random(1)),
    matrixOfOperator(() => operatorOf(matrix), team)(space, false),
  ];
}

test.each([1, 2, 7, 400])(
  "fromEigenvectors gives the eigenvectors of a tridiagonal matrix of size %i",
  (n) => {
    const next = uniformNumbers(n);
    const [diagonal, off] = [0, 1].map(() => Array.from({ length: n }, next));
    const { values, first } = tridiagonalSpectrum(diagonal, off);
    const k = n >> 1;
    const [x, start] = fromEigenvectors(diagonal, off, [values.map((_, i) => +(i === k)), first]);
    const image = x.map(
      (own, i) => diagonal[i] * own + (off[i - 1] ?? 0) * (x[i - 1] ?? 0) + off[i] * (x[i + 1] ?? 0),
    );
    expect(
      largestDifference(
        image,
        x.map((own) => values[k] * own),
      ),
    ).toBeLessThan(1e-12);
    expect(
      largestDifference(
        start,
        x.map((_, i) => +(i === 0)),
      ),
    ).toBeLessThan(1e-12);
  },
);

test("every copy of a degenerate level is locked, with the same digits however few vectors are kept", async () => {
  const block = randomSymmetric(20, 3);
  const matrix = Array.from({ length: 60 }, (_, i) =>
    Array.from({ length: 60 }, (_, j) => (i % 3 === j % 3 ? block[Math.floor(i / 3)][Math.floor(j / 3)] : 0)),
  );
  const levels = eigenvalues(matrix);
  const found = [];
  for (const slots of [LEAST_SLOTS, LEAST_SLOTS + 7, 300]) {
    const [krylov, product] = krylovOn(matrix, slots);
    await lockLowLevels(krylov, product, (levels[5] + levels[6]) / 2, { bottom: levels[0], top: levels[59] });
    found.push(krylov.locked.map(({ slot, energy }) => ({ energy, vector: [...krylov.space.local(slot)] })));
  }
  const energies = found[0].map(({ energy }) => energy).sort((a, b) => a - b);
  expect(largestDifference(energies, levels.slice(0, 6))).toBeLessThan(1e-10);
  expect(found.slice(1)).toEqual([found[0], found[0]]);
});
