// A cluster in real space.
import { adjugate, apply, determinant, type Matrix, transpose } from "./integer-matrix.ts";

export class Sites {
  /** Within the cell, with the first coordinate running fastest. A site's index is its place here. */
  readonly positions: number[][];
  private readonly inverse: Matrix;
  private readonly volume: number;
  private readonly indexOfKey: Map<string, number>;

  constructor(private readonly cell: Matrix) {
    this.volume = determinant(cell);
    this.inverse = transpose(adjugate(cell));
    const origin = cell.map(() => 0);
    const found = new Map([[origin.join(), origin]]);
    for (const position of found.values()) {
      for (const axis of position.keys()) {
        const { home } = this.wrap(position.with(axis, position[axis] + 1));
        found.set(home.join(), home);
      }
    }
    this.positions = [...found.values()].sort((a, b) =>
      a.reduce((order, value, i) => value - b[i] || order, 0),
    );
    this.indexOfKey = new Map(this.positions.map((position, site) => [position.join(), site]));
  }

  /** The site that a step leads to, and how often it winds along each cell vector. */
  step(site: number, step: number[]): { to: number; windings: number[] } {
    const { home, windings } = this.wrap(this.positions[site].map((value, axis) => value + step[axis]));
    return { to: this.indexOfKey.get(home.join()) as number, windings };
  }

  private wrap(position: number[]): { home: number[]; windings: number[] } {
    const windings = apply(this.inverse, position).map((value) => Math.floor(value / this.volume) + 0);
    const shift = apply(transpose(this.cell), windings);
    return { home: position.map((value, axis) => value - shift[axis] + 0), windings };
  }
}

/** The steps to the nearest and to the next-nearest neighbours, along the axes that carry bonds. */
export function neighbourSteps(
  dimensions: number,
  axes: number[],
): { nearest: number[][]; next: number[][] } {
  const nearest = axes.flatMap((axis) =>
    [1, -1].map((sign) => new Array<number>(dimensions).fill(0).with(axis, sign)),
  );
  const sum = (a: number[], b: number[]): number[] => a.map((value, axis) => value + b[axis]);
  if (axes.length === 1) return { nearest, next: nearest.map((step) => sum(step, step)) };
  return { nearest, next: nearest.flatMap((a, i) => nearest.slice(i - (i % 2) + 2).map((b) => sum(a, b))) };
}
