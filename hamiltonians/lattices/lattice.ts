import { LabelGroup } from "../determinants/label-group.ts";
import { adjugate, apply, determinant, diagonalMatrix, type Matrix } from "./integer-matrix.ts";

export const MAX_SITES = 1024;

export const cellOf = (shape: number[] | number[][]): Matrix =>
  Array.isArray(shape[0]) ? (shape as Matrix) : diagonalMatrix(shape as number[]);

export const isUnit = (vector: number[]): boolean => Math.hypot(...vector) === 1;

/** A list with an entry for each cell vector, where that of a dropped side may be left out. Null if it has another length. */
export function perCellVector<T>(cell: Matrix, given: T[], filler: T): T[] | null {
  if (given.length === cell.length) return given;
  const rest = [...given];
  const kept = cell.filter((vector) => !isUnit(vector)).length;
  return given.length === kept ? cell.map((vector) => (isUnit(vector) ? filler : (rest.shift() as T))) : null;
}

/** The axes that carry bonds in the cubic geometry, where a side of length 1 is dropped. */
export const cubicAxes = (cell: Matrix): number[] =>
  [...cell.keys()].filter((axis) => !cell.some((vector) => isUnit(vector) && vector[axis] !== 0));

/** A periodic cluster of unit cells, and its momenta. */
export class Lattice {
  /** Its rows are the cell vectors aᵢ. */
  readonly cell: Matrix;
  readonly sites: number;
  /** The axes that carry bonds. */
  readonly axes: number[];
  readonly twist: number[];
  /** The integers n with k·aᵢ = 2π nᵢ, the first running fastest. An orbital's index is its place here. */
  readonly momenta: number[][];
  readonly group: LabelGroup;
  private readonly inverse: Matrix;
  private readonly indexOfKey = new Map<number, number>();

  constructor(
    shape: number[] | number[][],
    twist: number[] = [],
    readonly isCubic = true,
  ) {
    this.cell = cellOf(shape);
    const volume = determinant(this.cell);
    this.sites = Math.abs(volume);
    this.inverse = adjugate(this.cell).map((row) => row.map((value) => value * Math.sign(volume)));
    this.axes = isCubic ? cubicAxes(this.cell) : [...this.cell.keys()];
    this.twist = this.cell.map((vector, i) => (isCubic && isUnit(vector) ? 0 : (twist[i] ?? 0)));
    this.momenta = this.listMomenta();
    for (const [index, n] of this.momenta.entries()) this.indexOfKey.set(this.keyOf(n), index);
    this.group = new LabelGroup(this.sites, this.additionTable());
  }

  /** Any integers name a momentum: they wrap around. */
  indexOf(n: readonly number[]): number {
    return this.indexOfKey.get(this.keyOf(n.map((value) => value % this.sites))) as number;
  }

  /** k / 2π of an orbital along each primitive vector, with the twist. */
  turns(orbital: number): number[] {
    const shifted = this.momenta[orbital].map((n, i) => n + this.twist[i]);
    return apply(this.inverse, shifted).map((value) => value / this.sites);
  }

  /** ε(k) of the cubic geometry, by orbital. */
  dispersion(t: number, tPrime: number): Float64Array {
    return Float64Array.from(this.momenta, (_, orbital) => {
      const turns = this.turns(orbital);
      const cosines = this.axes.map((axis) => cosineOfTurns(turns[axis]));
      const nearest = cosines.reduce((sum, value) => sum + value, 0);
      let next = this.axes.length === 1 ? cosineOfTurns(2 * turns[this.axes[0]]) : 0;
      for (let i = 0; i < cosines.length; i++)
        for (let j = 0; j < i; j++) next += 2 * cosines[i] * cosines[j];
      return -2 * t * nearest - 2 * tPrime * next;
    });
  }

  /** Equal for integers that differ by a reciprocal lattice vector. */
  private keyOf(n: readonly number[]): number {
    const { sites } = this;
    return apply(this.inverse, n).reduce(
      (key, value) => key * sites + (((value % sites) + sites) % sites),
      0,
    );
  }

  /** Names each momentum by the non-negative integers of least sum, which for sides L gives 0 ≤ n < L. */
  private listMomenta(): number[][] {
    const found = [this.cell.map(() => 0)];
    const seen = new Set([0]);
    for (const n of found) {
      for (const axis of n.keys()) {
        const next = n.with(axis, n[axis] + 1);
        if (seen.size < seen.add(this.keyOf(next)).size) found.push(next);
      }
    }
    return found.sort((a, b) => a.reduce((order, value, i) => value - b[i] || order, 0));
  }

  private additionTable(): Int16Array {
    const { sites, momenta } = this;
    const steps = this.cell.map((_, axis) =>
      Int16Array.from(momenta, (n) => this.indexOf(n.with(axis, n[axis] + 1))),
    );
    const sums = new Int16Array(sites * sites);
    for (let b = 0; b < sites; b++) sums[b] = b;
    const done = new Set([0]);
    for (const a of done) {
      for (const step of steps.filter((candidate) => !done.has(candidate[a]))) {
        for (let b = 0; b < sites; b++) sums[step[a] * sites + b] = step[sums[a * sites + b]];
        done.add(step[a]);
      }
    }
    return sums;
  }
}

/** cos(2π · turns), exact at quarter turns and equal for mirrored angles, so that shells stay degenerate. */
function cosineOfTurns(turns: number): number {
  const folded = Math.abs(turns - Math.round(turns));
  return Math.sin(2 * Math.PI * (0.25 - folded));
}

/** (re + i im) · exp(-2πi turns). Half turns keep a real number exactly real. */
export function turnedBack([re, im]: [number, number], turns: number): [re: number, im: number] {
  const [cosine, sine] = [cosineOfTurns(turns), cosineOfTurns(turns - 0.25)];
  return [re * cosine + im * sine, im * cosine - re * sine];
}
