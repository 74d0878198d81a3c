// The singly occupied orbitals of a determinant, whose spins S⁺, S⁻ and S² rearrange.
import type { Filling } from "../determinants/determinant.ts";
import type { StringList, Strings } from "../determinants/strings.ts";
import type { Spin } from "../operators/terms.ts";

const [UP, DOWN] = [1, 2];

export const minorityOf = ({ up, down }: Filling): Spin => (up < down ? "up" : "down");

export class OpenShells {
  /** The orbitals that hold only this spin, rising, and how many they are. */
  readonly only: Record<Spin, Int32Array>;
  readonly count = { up: 0, down: 0 };
  /** By open orbital: turning its spin over costs this sign, which alternates along the open shells. */
  readonly signs: Int8Array;
  private readonly holds: Uint8Array;

  constructor(
    orbitals: number,
    private readonly upStrings: StringList,
    private readonly downStrings: StringList,
  ) {
    this.only = { up: new Int32Array(orbitals), down: new Int32Array(orbitals) };
    this.signs = new Int8Array(orbitals);
    this.holds = new Uint8Array(orbitals);
  }

  /** From the indices of its strings. */
  load(up: number, down: number): void {
    const { upStrings, downStrings, holds, signs, only, count } = this;
    const { words } = upStrings;
    count.up = 0;
    count.down = 0;
    for (let p = 0, sign = 1; p < holds.length; p++) {
      const held =
        UP * ((upStrings.bits[up * words + (p >> 5)] >>> p) & 1) +
        DOWN * ((downStrings.bits[down * words + (p >> 5)] >>> p) & 1);
      holds[p] = held;
      if (held === UP) only.up[count.up++] = p;
      else if (held === DOWN) only.down[count.down++] = p;
      else continue;
      signs[p] = sign;
      sign = -sign;
    }
  }

  /** Turns the spin in an open orbital over, for `list` and `indexIn`. */
  turn(p: number): void {
    this.holds[p] ^= UP | DOWN;
  }

  /** Writes the orbitals of one spin into `occupied`, which has just their number. */
  list(spin: Spin, occupied: Int32Array): Int32Array {
    const { holds } = this;
    const mask = spin === "up" ? UP : DOWN;
    for (let p = 0, i = 0; i < occupied.length; p++) if (holds[p] & mask) occupied[i++] = p;
    return occupied;
  }

  indexIn(strings: Strings, spin: Spin, occupied: Int32Array): number {
    return strings.indexOf(this.list(spin, occupied));
  }

  /** Visits each way to turn `turns` of the open shells of one spin over, with its sign. */
  forEachTurn(spin: Spin, turns: number, visit: (sign: number) => void, first = 0, sign = 1): void {
    if (turns === 0) visit(sign);
    for (let i = first; turns > 0 && i + turns <= this.count[spin]; i++) {
      const p = this.only[spin][i];
      this.turn(p);
      this.forEachTurn(spin, turns - 1, visit, i + 1, sign * this.signs[p]);
      this.turn(p);
    }
  }
}
