import type { Reals } from "../../../solvers/runtime/shared.ts";
import { cosine, sine } from "../../symmetry/turns.ts";
import { rowOf } from "../blocks.ts";
import { blockStartOf, isEmptyRow, mapOf, type SiteLayout } from "./site-layout.ts";
import { OrbitAction } from "./string-orbits.ts";

/** A phase is held as its cosine and sine, side by side. */
interface RowTables {
  /** By down string. */
  stringPhases: Float64Array;
  /** By member of the orbits of one type: where the row's operation takes it, and with what phase. */
  images: Int32Array;
  imagePhases: Float64Array;
}

function rowTablesOf({ down: { phases }, group: { order } }: SiteLayout): RowTables {
  return {
    stringPhases: new Float64Array(2 * phases.length).map((_, at) =>
      (at & 1 ? sine : cosine)(phases[at >> 1]),
    ),
    images: new Int32Array(order),
    imagePhases: new Float64Array(2 * order),
  };
}

/**
 * Goes between the real coordinates of a sector in the site basis and its determinants, which are pairs of indices of
 * plain strings. An amplitude may be complex even where the coordinates span a real space. Over ranks, an amplitude
 * that another rank holds reads as zero, so that the sum over the ranks is the true one.
 */
export class SiteCoordinates {
  readonly dimension: number;
  /** 1 if all amplitudes are real. */
  readonly components: 1 | 2;
  /** What `locate` found last: ⟨determinant|coordinate⟩ for each of its coordinates, as real and imaginary part. */
  readonly weights = new Float64Array(4);
  /** Of the last `amplitude`. */
  imaginary = 0.5;
  /** What `representative` found last: a determinant of the coordinate's orbit, and that orbit's length. */
  up = 0;
  down = 0;
  orbitLength = 0.5;
  /** The coordinates that `locate` found last: 0, 1 or 2. */
  found = 0;
  private readonly ups: OrbitAction;
  private readonly downs: OrbitAction;
  /** For `readRow`, which makes them when it is first called. */
  private rowTables: RowTables | null = null;
  private orbitLengths: Int32Array | null = null;

  constructor(readonly layout: SiteLayout) {
    this.dimension = layout.rowStart[layout.rowStart.length - 1];
    this.components = layout.components;
    this.ups = new OrbitAction(layout.up, layout.group);
    this.downs = new OrbitAction(layout.down, layout.group);
  }

  /** The first of the coordinates that hold a determinant, or -1. Sets `found` and `weights`. */
  locate(up: number, down: number): number {
    const { layout, ups, downs, weights } = this;
    const isFlipped = layout.spinFlip !== 0 && layout.up.orbitOf[up] < layout.up.orbitOf[down];
    const row = isFlipped ? down : up;
    const column = isFlipped ? up : down;
    const a = layout.up.orbitOf[row];
    const b = layout.down.orbitOf[column];
    const member = row - layout.up.orbitStart[a];
    const g = ups.toRepresentative(layout.up.typeOf[a], member);
    ups.image(layout.up.typeOf[a], g, member);
    const map = mapOf(layout, a, b);
    const entry =
      layout.ownAt[map] + downs.image(layout.down.typeOf[b], g, column - layout.down.orbitStart[b]);
    // ψ(g D) = exp(2πi θ) ψ(D) is solved for ψ(D). With conjugation the relation is its own inverse.
    const theta = ups.phase + downs.phase - layout.characters[g];
    const conjugation = layout.conjugates[g] ? -1 : 1;
    const phase =
      layout.up.phases[row] +
      layout.down.phases[column] -
      conjugation * theta +
      (isFlipped && layout.spinFlip < 0 ? 0.5 : 0);
    const cos = cosine(phase);
    const m = this.components;
    if (m === 1) {
      weights[0] = cos * layout.weights[entry];
      this.found = +(weights[0] !== 0);
    } else {
      const sin = sine(phase);
      for (let k = 0; k < 4; k += 2) {
        const real = layout.weights[4 * entry + k];
        const imaginary = conjugation * layout.weights[4 * entry + k + 1];
        weights[k] = cos * real - sin * imaginary;
        weights[k + 1] = sin * real + cos * imaginary;
      }
      this.found = +(weights[0] !== 0 || weights[1] !== 0) + +(weights[2] !== 0 || weights[3] !== 0);
    }
    if (isEmptyRow(layout, a)) this.found = 0;
    return this.found === 0 ? -1 : blockStartOf(layout, a, b) + layout.sources[m * entry];
  }

  /** The real part of ⟨determinant|x⟩. Sets `imaginary`. */
  amplitude(up: number, down: number, x: Reals): number {
    const { weights } = this;
    const j = this.locate(up, down);
    let real = 0;
    let imaginary = 0;
    for (let k = 0; k < this.found; k++) {
      real += weights[2 * k] * x[j + k];
      imaginary += weights[2 * k + 1] * x[j + k];
    }
    this.imaginary = imaginary;
    return real;
  }

  /** Sets `up`, `down` and `orbitLength` for coordinate j. */
  representative(j: number): this {
    const { layout } = this;
    const a = rowOf(layout.rowStart, j);
    let b = 0;
    for (let high = layout.spinFlip ? a + 1 : layout.down.typeOf.length; high - b > 1;) {
      const middle = (b + high) >>> 1;
      if (blockStartOf(layout, a, middle) <= j) b = middle;
      else high = middle;
    }
    const at = 2 * (layout.coordinatesAt[mapOf(layout, a, b)] + j - blockStartOf(layout, a, b));
    this.up = layout.up.orbitStart[a];
    this.down = layout.down.orbitStart[b] + layout.entries[at];
    this.orbitLength = this.lengthAt(at);
    return this;
  }

  /** Visits coordinates, each with a determinant of its orbit and that orbit's length. Two that share an orbit follow each other. */
  forEach(
    visit: (j: number, up: number, down: number, orbitLength: number) => void,
    from = 0,
    to = this.dimension,
  ): void {
    const { layout } = this;
    const { up, down, counts, coordinatesAt, entries } = layout;
    this.orbitLengths ??= Int32Array.from({ length: entries.length / 2 }, (_, i) => this.lengthAt(2 * i));
    const { orbitLengths } = this;
    for (let a = rowOf(layout.rowStart, from), j = layout.rowStart[a]; j < to; a++) {
      if (isEmptyRow(layout, a)) continue;
      for (let b = 0, end = layout.spinFlip ? a + 1 : down.typeOf.length; b < end; b++) {
        const map = mapOf(layout, a, b);
        for (let at = 2 * coordinatesAt[map], last = at + 2 * counts[map]; at < last; at += 2, j++)
          if (j >= from && j < to)
            visit(j, up.orbitStart[a], down.orbitStart[b] + entries[at], orbitLengths[at >> 1]);
      }
    }
  }

  /**
   * Writes ⟨up, d|x⟩ for every down string d. Where the amplitudes are real, `imaginary` is left alone. With `crossAt`,
   * x holds from there on just the blocks that this row lies in, by down orbit, whichever ranks they came from.
   */
  readRow(up: number, x: Reals, real: Float64Array, imaginary: Float64Array | null, crossAt = -1): void {
    const { layout, ups, downs, components: m } = this;
    const { down, sources, weights, spinFlip, group } = layout;
    this.rowTables ??= rowTablesOf(layout);
    const { stringPhases, images, imagePhases } = this.rowTables;
    const a = layout.up.orbitOf[up];
    const upType = layout.up.typeOf[a];
    // The row is the image of its representative's under g.
    const g = layout.up.operations[upType * group.order + up - layout.up.orbitStart[a]];
    ups.image(upType, g, 0);
    const own = ups.phase - layout.characters[g] + layout.up.phases[up];
    const conjugation = layout.conjugates[g] ? -1 : 1;
    for (let b = 0, next = crossAt; b < down.typeOf.length; b++) {
      const isOwn = spinFlip === 0 || b <= a;
      const map = isOwn ? mapOf(layout, a, b) : mapOf(layout, b, a);
      const block = crossAt >= 0 ? next : isOwn ? blockStartOf(layout, a, b) : blockStartOf(layout, b, a);
      const first = layout.counts[map] === 0 ? 0 : block;
      next += layout.counts[map];
      const type = down.typeOf[b];
      const length = down.lengths[type];
      // Orbits come by type, and g acts in the same way on all of one type.
      for (let i = b > 0 && type === down.typeOf[b - 1] ? length : 0; i < length; i++) {
        images[i] = downs.image(type, g, i);
        imagePhases[2 * i] = cosine(own + downs.phase);
        imagePhases[2 * i + 1] = sine(own + downs.phase);
      }
      const start = down.orbitStart[b];
      if (layout.part && crossAt < 0 && isEmptyRow(layout, isOwn ? a : b)) {
        real.fill(0, start, start + length);
        if (m === 2) imaginary?.fill(0, start, start + length);
        continue;
      }
      let entry = (isOwn ? layout.ownAt : layout.otherAt)[map];
      if (m === 1) {
        for (let i = 0; i < length; i++, entry++) {
          const d = start + images[i];
          real[d] = imagePhases[2 * i] * stringPhases[2 * d] * weights[entry] * x[first + sources[entry]];
        }
        continue;
      }
      for (let i = 0; i < length; i++, entry++) {
        const d = start + images[i];
        const cos =
          imagePhases[2 * i] * stringPhases[2 * d] - imagePhases[2 * i + 1] * stringPhases[2 * d + 1];
        const sin =
          imagePhases[2 * i] * stringPhases[2 * d + 1] + imagePhases[2 * i + 1] * stringPhases[2 * d];
        const u = x[first + sources[2 * entry]];
        const v = x[first + sources[2 * entry + 1]];
        const re = weights[4 * entry] * u + weights[4 * entry + 2] * v;
        const im = conjugation * (weights[4 * entry + 1] * u + weights[4 * entry + 3] * v);
        real[d] = cos * re - sin * im;
        if (imaginary) imaginary[d] = sin * re + cos * im;
      }
    }
  }

  /** A share has the size √length. */
  private lengthAt(at: number): number {
    const { shares } = this.layout;
    return Math.round(
      this.components === 1 ? shares[at] ** 2 : shares[2 * at] ** 2 + shares[2 * at + 1] ** 2,
    );
  }
}
