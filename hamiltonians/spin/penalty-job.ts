// The matrix of S² - |Sz|(|Sz| + 1) in a sector of whole strings. On the diagonal it counts the open shells of the
// minority spin, and off it, it exchanges the spins of two open shells.
import { Entries } from "../../solvers/matrices/operator.ts";
import { builtFile } from "../../solvers/runtime/built-file.ts";
import type { Job } from "../../solvers/runtime/job.ts";
import { Coordinates } from "../bases/labelled/coordinates.ts";
import type { Layout } from "../bases/labelled/layout.ts";
import { SiteCoordinates } from "../bases/site/site-coordinates.ts";
import type { SiteLayout } from "../bases/site/site-layout.ts";
import { ExcitedRanks, Ranking } from "../determinants/ranking.ts";
import type { StringList } from "../determinants/strings.ts";
import type { Spin } from "../operators/terms.ts";
import { minorityOf, OpenShells } from "./open-shells.ts";

export const COORDINATES_PER_TASK = 2048;

export interface RankedStrings extends StringList {
  indexOfRank: Int32Array;
}

export interface PenaltySetup extends Record<Spin, RankedStrings> {
  orbitals: number;
  layout: Layout | SiteLayout;
  penalty: number;
}

/** One spin of the determinant in hand. */
class Side {
  readonly occupied: Int32Array;
  readonly ranks: ExcitedRanks;
  private readonly indexOfRank: Int32Array;

  constructor(orbitals: number, { electrons, indexOfRank }: RankedStrings) {
    this.occupied = new Int32Array(electrons);
    this.ranks = new ExcitedRanks(new Ranking(orbitals, electrons));
    this.indexOfRank = indexOfRank;
  }

  /** The string that p→q leads to. */
  after(p: number, q: number): number {
    const rises = +(q > p);
    return this.indexOfRank[(this.ranks.from[2 * p + rises] + this.ranks.to[2 * q + rises]) | 0];
  }
}

/** One column at a time, times the penalty. */
export class PenaltyColumn extends Entries {
  private readonly basis: Coordinates | SiteCoordinates;
  private readonly shells: OpenShells;
  private readonly ups: Side;
  private readonly downs: Side;
  private readonly minority: Spin;
  /** The penalty over ⟨representative|coordinate⟩, in the sense of the sector's columns. */
  private real = 0.5;
  private imaginary = 0.5;

  constructor(private readonly setup: PenaltySetup) {
    const { orbitals, layout, up, down } = setup;
    const room = 2 * (1 + up.electrons * down.electrons);
    super(new Int32Array(room), new Float64Array(room));
    this.basis = "components" in layout ? new SiteCoordinates(layout) : new Coordinates(layout);
    this.shells = new OpenShells(orbitals, up, down);
    this.ups = new Side(orbitals, up);
    this.downs = new Side(orbitals, down);
    this.minority = minorityOf({ up: up.electrons, down: down.electrons });
  }

  load(j: number): this {
    const { basis } = this;
    const { up, down } = basis.representative(j);
    if (basis instanceof Coordinates) return this.loadOrbit(up, down, 1 / basis.norm, 0);
    const { orbitLength, weights } = basis;
    const own = 2 * (j - basis.locate(up, down));
    return this.loadOrbit(up, down, orbitLength * weights[own], orbitLength * weights[own + 1]);
  }

  /** The matrix is symmetric, so a column is also a row. */
  addProduct(x: Float64Array, y: Float64Array, from: number): void {
    const { basis } = this;
    const to = Math.min(basis.dimension, from + COORDINATES_PER_TASK);
    if (basis instanceof Coordinates)
      basis.forEach(
        (j, up, down, norm) => {
          y[j] += this.loadOrbit(up, down, 1 / norm, 0).dot(x);
        },
        from,
        to,
      );
    else for (let j = from; j < to; j++) y[j] += this.load(j).dot(x);
  }

  /** Adds the diagonal entries of the coordinates' representatives. */
  addDiagonal(out: Float64Array): void {
    this.basis.forEach((j: number, up: number, down: number) => {
      this.shells.load(up, down);
      out[j] += this.setup.penalty * this.shells.count[this.minority];
    });
  }

  private loadOrbit(up: number, down: number, real: number, imaginary: number): this {
    const { shells, ups, downs } = this;
    const { only, count, signs } = shells;
    this.count = 0;
    this.real = this.setup.penalty * real;
    this.imaginary = this.setup.penalty * imaginary;
    shells.load(up, down);
    if (count[this.minority] === 0) return this;
    ups.ranks.load(shells.list("up", ups.occupied));
    downs.ranks.load(shells.list("down", downs.occupied));
    this.add(up, down, count[this.minority]);
    for (let i = 0; i < count.up; i++) {
      for (let k = 0; k < count.down; k++) {
        const p = only.up[i];
        const q = only.down[k];
        this.add(ups.after(p, q), downs.after(q, p), signs[p] * signs[q]);
      }
    }
    return this;
  }

  private add(up: number, down: number, value: number): void {
    const { basis, real, imaginary } = this;
    const first = basis.locate(up, down);
    if (first < 0) return;
    if (basis instanceof Coordinates) this.append(first, value * basis.norm * real);
    else
      for (let k = 0; k < basis.found; k++)
        this.append(first + k, value * (basis.weights[2 * k] * real + basis.weights[2 * k + 1] * imaginary));
  }
}

export const job: Job<PenaltySetup, { x: Float64Array; y: Float64Array }> = {
  url: builtFile("hamiltonians/spin/penalty-job.js"),
  prepare(setup) {
    const column = new PenaltyColumn(setup);
    return ({ x, y }, task) => column.addProduct(x, y, task * COORDINATES_PER_TASK);
  },
};
