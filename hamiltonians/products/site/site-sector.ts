// H in one sector of the site basis, as a real symmetric matrix. Its columns are the plain twin of the product.

import type { Halvable, Halves } from "../../../solvers/matrices/halves.ts";
import { Column, type Product } from "../../../solvers/matrices/operator.ts";
import type { OperatorPart, Part, Splittable } from "../../../solvers/matrices/split.ts";
import type { Ranks } from "../../../solvers/runtime/ranks.ts";
import { sumOver } from "../../../solvers/runtime/ranks.ts";
import type { Team } from "../../../solvers/runtime/team.ts";
import { SiteBasis } from "../../bases/site/site-basis.ts";
import type { Determinant } from "../../determinants/determinant.ts";
import { SIGNS } from "../../determinants/excitation-signs.ts";
import { SPINS } from "../../operators/operator-sum.ts";
import type { SiteTerms } from "../../operators/site-terms.ts";
import type { Spin } from "../../operators/terms.ts";
import type { OrbitalSpace } from "../../symmetry/orbital-space.ts";
import type { SectorPlan } from "../../symmetry/sectors.ts";
import type { SiteSymmetry } from "../../symmetry/site-symmetry.ts";
import type { OpenedSector } from "../opened-sector.ts";
import { job as diagonalJob, fillDiagonalOn, restEnergy } from "./diagonal-job.ts";
import { siteHalves } from "./site-halves.ts";
import type { GroupTables, SiteTables } from "./site-tables.ts";
import { StringHops } from "./string-hops.ts";

export class SiteSector implements OpenedSector, Splittable, Halvable {
  readonly basis: SiteBasis;
  readonly hamiltonian = this;
  readonly dimension: number;
  readonly maxColumnEntries: number;
  readonly isComplex: boolean;
  readonly start?: number;
  /** Null for the whole sector. */
  readonly part: Part | null;
  private ownPart: SiteSector | null = null;
  private ownColumn: Column | null = null;
  private readonly terms: SiteTerms;
  private readonly group: GroupTables;
  private readonly hoppers: Record<Spin, StringHops>;

  constructor(
    private readonly tables: SiteTables,
    space: OrbitalSpace,
    plan: SectorPlan,
    readonly isDiagonal: boolean,
    private readonly reference?: Determinant,
    ranks?: Pick<Ranks, "rank" | "size">,
  ) {
    const { terms } = tables;
    this.terms = terms;
    this.group = tables.of(plan.siteSymmetry as SiteSymmetry);
    this.basis = new SiteBasis(space, plan, this.group, ranks);
    this.part = this.basis.layout.part;
    this.dimension = this.basis.dimension;
    this.isComplex = this.basis.symmetry.isComplex;
    const [up, down] = SPINS.map((spin) => new StringHops(terms, spin, this.basis[`${spin}Strings`]));
    this.hoppers = { up, down };
    const hops = [up, down].map(
      ({ neighbours, occupied }) => occupied.length * Math.max(...neighbours.map(({ length }) => length)),
    );
    this.maxColumnEntries = this.basis.components * (1 + hops[0] + hops[1] + terms.rest.length);
    const start = reference ? this.basis.coordinateOf(reference) : -1;
    if (start >= 0) this.start = start;
  }

  /** A process is one rank for all its life. */
  partOn(ranks: Pick<Ranks, "rank" | "size">): SiteSector & OperatorPart {
    const { tables, basis, isDiagonal, reference } = this;
    this.ownPart ??= new SiteSector(tables, basis.space, basis.sector, isDiagonal, reference, ranks);
    return this.ownPart as SiteSector & OperatorPart;
  }

  /** ⟨determinant|H|determinant⟩, by the indices of its strings. */
  energy(up: number, down: number): number {
    return this.tunedEnergy(up, down) + restEnergy(this.group.diagonalRest, up, down);
  }

  private tunedEnergy(up: number, down: number): number {
    const { sites, opposite } = this.terms;
    const [ups, downs] = [this.hoppers.up.load(up), this.hoppers.down.load(down)];
    let energy = this.group.fields.up.energies[up] + this.group.fields.down.energies[down];
    for (const p of ups.occupied) for (const r of downs.occupied) energy += opposite[p * sites + r];
    return energy;
  }

  diagonal(j: number): number {
    this.ownColumn ??= new Column(this);
    return this.ownColumn.load(j).entry(j);
  }

  normOf(j: number): number {
    return 1 / Math.sqrt(this.basis.representative(j).orbitLength);
  }

  /** H keeps the symmetry, so one determinant of the orbit stands for all. */
  column(j: number, rows: Int32Array, values: Float64Array): number {
    const { basis } = this;
    const { up, down, orbitLength } = basis.representative(j);
    const { weights } = basis;
    const own = 2 * (j - basis.locate(up, down));
    const [ownReal, ownImaginary] = [orbitLength * weights[own], orbitLength * weights[own + 1]];
    let count = 0;
    this.forEachEntry(up, down, (upTarget, downTarget, re, im) => {
      const first = basis.locate(upTarget, downTarget);
      for (let k = 0; k < basis.found; k++) {
        rows[count] = first + k;
        values[count++] =
          weights[2 * k] * (re * ownReal - im * ownImaginary) +
          weights[2 * k + 1] * (re * ownImaginary + im * ownReal);
      }
    });
    return count;
  }

  /** ⟨target|H|determinant⟩ for each determinant that H leads to, whichever rank holds it. */
  forEachEntry(
    up: number,
    down: number,
    add: (up: number, down: number, re: number, im: number) => void,
  ): void {
    const { hoppers } = this;
    const { sites: n, hopping, imaginary } = this.terms;
    add(up, down, this.tunedEnergy(up, down), 0);
    for (const spin of SPINS) {
      for (const p of hoppers[spin].occupied) {
        for (const q of hoppers[spin].neighbours[p]) {
          const entry = hoppers[spin].hop(p, q);
          if (entry < 0) continue;
          const sign = SIGNS[entry & 1];
          add(
            spin === "up" ? entry >> 1 : up,
            spin === "up" ? down : entry >> 1,
            sign * hopping[spin][p * n + q],
            sign * (imaginary?.[spin][p * n + q] ?? 0),
          );
        }
      }
    }
    const { rest } = this.group;
    // The matrices lead back from a determinant, and H is Hermitian.
    for (let term = 0; rest && term < rest.coefficients.length; term++) {
      const ofUp = rest.matrices[rest.upMatrix[term]][up];
      const ofDown = rest.matrices[rest.downMatrix[term]][down];
      if (ofUp < 0 || ofDown < 0) continue;
      const sign = SIGNS[(ofUp ^ ofDown) & 1];
      add(ofUp >> 1, ofDown >> 1, sign * rest.coefficients[term], -sign * rest.imaginaryParts[term]);
    }
  }

  projectedEnergy(x: Float64Array, reference: Determinant, least: number, ranks: Ranks): number | null {
    const { basis } = this;
    const [up, down] = [basis.upStrings.indexOf(reference.up), basis.downStrings.indexOf(reference.down)];
    const image = [0, 0];
    this.forEachEntry(up, down, (upTarget, downTarget, re, im) => {
      const real = basis.amplitude(upTarget, downTarget, x);
      image[0] += re * real + im * basis.imaginary;
      image[1] += re * basis.imaginary - im * real;
    });
    const first = basis.locate(up, down);
    const weight = first < 0 ? 0 : Math.hypot(...x.subarray(first, first + basis.found)) ** 2;
    const own = [...image, basis.amplitude(up, down, x), basis.imaginary, weight];
    const [imageRe, imageIm, re, im, orbitWeight] = sumOver(ranks, own);
    return orbitWeight > least ** 2 ? (imageRe * re + imageIm * im) / (re * re + im * im) : null;
  }

  estimateDiagonal(out: Float64Array): void {
    const fillRow = diagonalJob.prepare(this.tables.diagonalSetup(this.basis.layout, this.group), 0);
    for (const a of this.basis.layout.up.typeOf.keys()) fillRow(out, a);
  }

  estimateDiagonalOn(team: Team, out: Float64Array): Promise<void> {
    return fillDiagonalOn(team, this.tables.diagonalSetup(this.basis.layout, this.group), out);
  }

  createProduct(team: Team, rough?: boolean): Product {
    return this.tables.product([this.basis.layout], this.group, team, rough);
  }

  createHalves(team: Team): Halves | null {
    const { tables, basis } = this;
    const group = tables.ofHalves(basis.symmetry);
    return group && siteHalves(tables, group, basis, team);
  }
}
