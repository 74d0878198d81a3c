// Between a vector's blocks and the lanes of a panel. site-layout.ts explains blocks, their two lines and their maps.
// A panel has a few orbits of one spin, each in a lane or two, and a cache line for every string of the other spin.
import { blockStartOf, mapOf, type SiteLayout } from "../../bases/site/site-layout.ts";
import { LANES } from "./panel-kernels.ts";

/** Orbits of one type that lie next to each other in a panel, against a range of the other spin's orbits. */
export interface Stretch {
  /** Whether the panel's orbits are the rows of these blocks, so that it holds their own lines. */
  isOwn: boolean;
  orbit: number;
  count: number;
  lane: number;
  from: number;
  to: number;
}

export class LineTransfer {
  /** By orbit of the stretch: how far its block lies from that of the first. */
  private readonly offsets = new Int32Array(LANES);

  constructor(private readonly layout: SiteLayout) {}

  /** tile = the amplitudes of x on the lines. */
  unpack(stretch: Stretch, x: Float64Array, tile: Float64Array): void {
    const { layout } = this;
    const { isOwn, orbit, count, lane, from, to } = stretch;
    const { orbitStart, typeOf } = isOwn ? layout.down : layout.up;
    for (let other = from, end = from; other < to; other = end) {
      while (end < to && typeOf[end] === typeOf[other]) end++;
      const map = this.prepare(stretch, other);
      const first = (isOwn ? layout.ownAt : layout.otherAt)[map];
      const last = first + orbitStart[other + 1] - orbitStart[other];
      if (layout.counts[map] === 0) {
        for (let s = orbitStart[other]; s < orbitStart[end]; s++)
          for (let i = 0; i < count * layout.components; i++) tile[LANES * s + lane + i] = 0;
      } else if (layout.components === 2) this.unpackComplex(stretch, other, end, first, last, x, tile);
      else if (count === LANES) this.unpackWhole(isOwn, orbit, other, end, first, last, x, tile);
      else this.unpackSome(stretch, other, end, first, last, x, tile);
    }
  }

  /** Sets y on the own lines, and adds to it on the others. A block (a, a) has both in its own line. */
  pack(stretch: Stretch, panel: Float64Array, y: Float64Array, line = stretch.isOwn ? 0 : 1): void {
    const { layout } = this;
    const { isOwn, orbit, count, from, to } = stretch;
    const { typeOf } = isOwn ? layout.down : layout.up;
    for (let other = from, end = from; other < to; other = end) {
      while (end < to && typeOf[end] === typeOf[other]) end++;
      const map = this.prepare(stretch, other);
      const first = 2 * layout.coordinatesAt[map] + line;
      const last = first + 2 * layout.counts[map];
      if (layout.components === 2) this.packComplex(stretch, other, end, first, last, panel, y);
      else if (count === LANES) this.packWhole(isOwn, orbit, other, end, first, last, panel, y);
      else this.packSome(stretch, other, end, first, last, panel, y);
    }
  }

  /** Sets the offsets, and gives the map, which hold for all of the other spin's orbits of this type. */
  private prepare({ isOwn, orbit, count }: Stretch, other: number): number {
    const { layout, offsets } = this;
    const map = isOwn ? mapOf(layout, orbit, other) : mapOf(layout, other, orbit);
    for (let i = 0; i < count; i++)
      offsets[i] = isOwn ? layout.rowStart[orbit + i] - layout.rowStart[orbit] : i * layout.counts[map];
    return map;
  }

  private blockOf(isOwn: boolean, orbit: number, other: number): number {
    return isOwn ? blockStartOf(this.layout, orbit, other) : blockStartOf(this.layout, other, orbit);
  }

  private firstLine(isOwn: boolean, other: number): number {
    return LANES * (isOwn ? this.layout.down : this.layout.up).orbitStart[other];
  }

  private unpackWhole(
    isOwn: boolean,
    orbit: number,
    from: number,
    to: number,
    first: number,
    last: number,
    x: Float64Array,
    tile: Float64Array,
  ): void {
    const { sources, weights } = this.layout;
    const { 1: o1, 2: o2, 3: o3, 4: o4, 5: o5, 6: o6, 7: o7 } = this.offsets;
    for (let other = from, at = this.firstLine(isOwn, from); other < to; other++) {
      const block = this.blockOf(isOwn, orbit, other);
      for (let entry = first; entry < last; entry++, at += LANES) {
        const j = (block + sources[entry]) | 0;
        const weight = weights[entry];
        tile[at] = weight * x[j];
        tile[at | 1] = weight * x[(j + o1) | 0];
        tile[at | 2] = weight * x[(j + o2) | 0];
        tile[at | 3] = weight * x[(j + o3) | 0];
        tile[at | 4] = weight * x[(j + o4) | 0];
        tile[at | 5] = weight * x[(j + o5) | 0];
        tile[at | 6] = weight * x[(j + o6) | 0];
        tile[at | 7] = weight * x[(j + o7) | 0];
      }
    }
  }

  private unpackSome(
    { isOwn, orbit, count, lane }: Stretch,
    from: number,
    to: number,
    first: number,
    last: number,
    x: Float64Array,
    tile: Float64Array,
  ): void {
    const { sources, weights } = this.layout;
    for (let other = from; other < to; other++) {
      for (let i = 0; i < count; i++) {
        const block = this.blockOf(isOwn, orbit, other) + this.offsets[i];
        for (
          let entry = first, at = this.firstLine(isOwn, other) + lane + i;
          entry < last;
          entry++, at += LANES
        )
          tile[at] = weights[entry] * x[(block + sources[entry]) | 0];
      }
    }
  }

  private unpackComplex(
    { isOwn, orbit, count, lane }: Stretch,
    from: number,
    to: number,
    first: number,
    last: number,
    x: Float64Array,
    tile: Float64Array,
  ): void {
    const { offsets } = this;
    const { sources, weights } = this.layout;
    for (let other = from, at = this.firstLine(isOwn, from) + lane; other < to; other++) {
      const block = this.blockOf(isOwn, orbit, other);
      for (let entry = first; entry < last; entry++, at += LANES) {
        const j = (block + sources[2 * entry]) | 0;
        const k = (block + sources[2 * entry + 1]) | 0;
        const firstReal = weights[4 * entry];
        const firstImaginary = weights[4 * entry + 1];
        const secondReal = weights[4 * entry + 2];
        const secondImaginary = weights[4 * entry + 3];
        for (let i = 0; i < count; i++) {
          const u = x[(j + offsets[i]) | 0];
          const v = x[(k + offsets[i]) | 0];
          tile[at + 2 * i] = firstReal * u + secondReal * v;
          tile[at + 2 * i + 1] = firstImaginary * u + secondImaginary * v;
        }
      }
    }
  }

  private packWhole(
    isOwn: boolean,
    orbit: number,
    from: number,
    to: number,
    first: number,
    last: number,
    panel: Float64Array,
    y: Float64Array,
  ): void {
    const { entries, shares } = this.layout;
    const { 1: o1, 2: o2, 3: o3, 4: o4, 5: o5, 6: o6, 7: o7 } = this.offsets;
    for (let other = from; other < to; other++) {
      const line = this.firstLine(isOwn, other);
      for (let k = first, j = this.blockOf(isOwn, orbit, other); k < last; k += 2, j++) {
        const at = (line + LANES * entries[k]) | 0;
        const share = shares[k];
        if (isOwn) {
          y[j] = share * panel[at];
          y[(j + o1) | 0] = share * panel[at | 1];
          y[(j + o2) | 0] = share * panel[at | 2];
          y[(j + o3) | 0] = share * panel[at | 3];
          y[(j + o4) | 0] = share * panel[at | 4];
          y[(j + o5) | 0] = share * panel[at | 5];
          y[(j + o6) | 0] = share * panel[at | 6];
          y[(j + o7) | 0] = share * panel[at | 7];
        } else {
          y[j] += share * panel[at];
          y[(j + o1) | 0] += share * panel[at | 1];
          y[(j + o2) | 0] += share * panel[at | 2];
          y[(j + o3) | 0] += share * panel[at | 3];
          y[(j + o4) | 0] += share * panel[at | 4];
          y[(j + o5) | 0] += share * panel[at | 5];
          y[(j + o6) | 0] += share * panel[at | 6];
          y[(j + o7) | 0] += share * panel[at | 7];
        }
      }
    }
  }

  private packSome(
    { isOwn, orbit, count, lane }: Stretch,
    from: number,
    to: number,
    first: number,
    last: number,
    panel: Float64Array,
    y: Float64Array,
  ): void {
    const { entries, shares } = this.layout;
    const adds = first % 2 === 1;
    for (let other = from; other < to; other++) {
      for (let i = 0; i < count; i++) {
        const line = this.firstLine(isOwn, other) + lane + i;
        for (let k = first, j = this.blockOf(isOwn, orbit, other) + this.offsets[i]; k < last; k += 2, j++)
          y[j] = (adds ? y[j] : 0) + shares[k] * panel[(line + LANES * entries[k]) | 0];
      }
    }
  }

  private packComplex(
    { isOwn, orbit, count, lane }: Stretch,
    from: number,
    to: number,
    first: number,
    last: number,
    panel: Float64Array,
    y: Float64Array,
  ): void {
    const { offsets } = this;
    const { entries, shares } = this.layout;
    const adds = first % 2 === 1;
    for (let other = from; other < to; other++) {
      const line = this.firstLine(isOwn, other) + lane;
      for (let k = first, j = this.blockOf(isOwn, orbit, other); k < last; k += 2, j++) {
        const at = (line + LANES * entries[k]) | 0;
        const real = shares[2 * k];
        const imaginary = shares[2 * k + 1];
        for (let i = 0; i < count; i++) {
          const target = (j + offsets[i]) | 0;
          y[target] = (adds ? y[target] : 0) + real * panel[at + 2 * i] + imaginary * panel[at + 2 * i + 1];
        }
      }
    }
  }
}
