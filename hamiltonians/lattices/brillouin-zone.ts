// The wavevectors of a cluster, in Cartesian coordinates and in the first Brillouin zone.
import { adjugate, apply, determinant, type Matrix, transpose } from "./integer-matrix.ts";
import type { Lattice } from "./lattice.ts";

/** Squared lengths this close, as a share, are equal. It allows for vectors that are typed with six digits. */
const TIE = 1e-5;

const dot = (a: number[], b: number[]): number => a.reduce((sum, value, axis) => sum + value * b[axis], 0);
const plus = (a: number[], b: number[], times = 1): number[] =>
  a.map((value, axis) => value + times * b[axis]);

/** All sums of the vectors with the factors -1, 0 and 1. */
const shortSums = (vectors: Matrix, dimensions: number): Matrix =>
  vectors.reduce(
    (sums, vector) => sums.flatMap((sum) => [-1, 0, 1].map((times) => plus(sum, vector, times))),
    [new Array<number>(dimensions).fill(0)],
  );

/** Minkowski's shortest basis of the same lattice. In up to three dimensions its `shortSums` bound the zone. */
function reduced(basis: Matrix): Matrix {
  for (const [i, vector] of basis.entries()) {
    const others = basis.toSpliced(i, 1);
    const steps = [
      ...others.map((other) =>
        other.map((value) => value * Math.round(-dot(vector, other) / dot(other, other))),
      ),
      ...shortSums(others, basis.length),
    ];
    const shorter = steps
      .map((step) => plus(vector, step))
      .find((other) => dot(other, other) < (1 - 1e-9) * dot(vector, vector));
    if (shorter) return reduced(basis.with(i, shorter));
  }
  return basis;
}

/** The shortest of its images. On the zone's edge, that with the largest x, then y, then z. */
function folded(k: number[], steps: Matrix): number[] {
  const own = dot(k, k);
  const images = steps.map((step) => plus(k, step));
  const nearest = images.reduce((best, image) => (dot(image, image) < dot(best, best) ? image : best));
  if (dot(nearest, nearest) < (1 - TIE) * own) return folded(nearest, steps);
  const lead = (a: number[], b: number[]): number =>
    plus(a, b, -1).find((excess) => excess ** 2 > TIE * own) ?? 0;
  return images
    .filter((image) => dot(image, image) <= (1 + TIE) * own)
    .reduce((best, image) => (lead(image, best) > 0 ? image : best));
}

/** For each momentum of the lattice, shifted by so many times the twist. `vectors` are the primitive ones. */
export function wavevectorsOf(lattice: Lattice, vectors: Matrix, twists: number): number[][] {
  const inverse = adjugate(vectors).map((row) => row.map((value) => value / determinant(vectors)));
  const [shift, steps] = [lattice.turns(0), shortSums(reduced(transpose(inverse)), vectors.length)];
  return lattice.momenta.map((_, orbital) => {
    const turns = plus(lattice.turns(orbital), shift, twists - 1).map(
      (own) => own - Math.ceil(own - 0.5 - 1e-12),
    );
    // The cubic zone is that box already.
    const k = lattice.isCubic ? turns : folded(apply(inverse, turns), steps);
    return k.map((value) => 2 * Math.PI * value);
  });
}
