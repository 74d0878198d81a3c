// A sector's coordinates without its layout: the representative of a determinant's orbit, and a number for each that is met.
import { imagesOf } from "../../determinants/strings.ts";
import type { Symmetry } from "../../symmetry/symmetry.ts";
import type { MomentumTables } from "./tables.ts";

/** The determinant with the least up string, and then the least down string, stands for its orbit. */
export class OrbitFinder {
  /** Of the last determinant: its representative, the sign that leads there, and the operations that keep it; 0 if the orbit vanishes. */
  up = 0;
  down = 0;
  sign = 1;
  stabiliser = 0;
  private readonly upImages: Int32Array[];
  private readonly downImages: Int32Array[];
  private readonly characters: Int32Array;
  private readonly spinFlip: number;

  constructor({ upStrings, downStrings }: MomentumTables, { permutations, characters, spinFlip }: Symmetry) {
    this.upImages = Array.from(permutations, (permutation) => imagesOf(upStrings, permutation));
    this.downImages = Array.from(permutations, (permutation) => imagesOf(downStrings, permutation));
    this.characters = Int32Array.from(characters);
    this.spinFlip = spinFlip | 0;
  }

  /** Whether an up string is the least of its images, as that of every representative is. */
  isFirst(up: number): boolean {
    const { upImages } = this;
    for (let g = 0; g < upImages.length; g++) if (upImages[g][up] >> 1 < up) return false;
    return true;
  }

  find(up: number, down: number): void {
    this.up = up + 1;
    this.visitImages(up, down, 1);
    if (this.spinFlip !== 0) this.visitImages(down, up, this.spinFlip);
  }

  private visitImages(up: number, down: number, factor: number): void {
    const { upImages, downImages, characters } = this;
    for (let g = 0; g < upImages.length; g++) {
      const row = upImages[g][up];
      if (row >> 1 > this.up) continue;
      const column = downImages[g][down];
      const order = (row >> 1) - this.up || (column >> 1) - this.down;
      if (order > 0) continue;
      const sign = (1 - 2 * ((row ^ column) & 1)) * characters[g] * factor;
      if (order < 0) {
        this.up = row >> 1;
        this.down = column >> 1;
        this.sign = sign;
        this.stabiliser = 0;
      }
      this.stabiliser += sign * this.sign;
    }
  }
}

/** A slot holds the up string, the down string, one more than the number, and a note of the caller's. */
const SLOT = 4;

/** Numbers determinants from 0 as they come. A `Map` would take several times as long. */
export class DeterminantNumbers {
  slots = new Int32Array(SLOT * 2 ** 12);
  private size = 0;

  /** Slots move only here, so those of so many more determinants stay where they are. */
  reserve(count: number): void {
    const old = this.slots;
    let { length } = old;
    while (length < 2 * SLOT * (this.size + count)) length *= 2;
    if (length === old.length) return;
    this.slots = new Int32Array(length);
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 2] === 0) continue;
      const to = this.search(old[from], old[from + 1]);
      for (let i = 0; i < SLOT; i++) this.slots[to + i] = old[from + i];
    }
  }

  clear(): void {
    if (this.size > 0) this.slots.fill(0);
    this.size = 0;
  }

  /** Where its slot begins. The note of a new one is 0. */
  slotOf(up: number, down: number): number {
    const { slots } = this;
    const at = this.search(up, down);
    if (slots[at + 2] === 0) {
      slots[at] = up;
      slots[at + 1] = down;
      slots[at + 2] = ++this.size;
    }
    return at;
  }

  private search(up: number, down: number): number {
    const { slots } = this;
    const mask = slots.length - SLOT;
    const hash = Math.imul(Math.imul(up, 0x2c1b3c6d) + down, 0x297a2d39);
    let at = (hash ^ (hash >>> 15)) & mask;
    while (slots[at + 2] !== 0 && (slots[at] !== up || slots[at + 1] !== down)) at = (at + SLOT) & mask;
    return at;
  }
}
