// S² on packed words. It exchanges the spins of two singly occupied sites, in every way.
import type { Basis } from "../bases/basis.ts";
import type { PackedBasis } from "../bases/packed/packed-basis.ts";
import type { Packing } from "../bases/packed/packing.ts";

export const hasWords = (basis: Basis): basis is PackedBasis => "orbits" in basis && "packing" in basis.space;

/** An open shell: the bits that turning its spin changes, the sign of that, and its site. */
interface Shell {
  high: number;
  low: number;
  sign: number;
  site: number;
}

export class WordShells {
  private readonly shells: Shell[];
  private readonly open: Record<"up" | "down", Shell[]> = { up: [], down: [] };
  private high = 0;
  private low = 0;

  constructor(private readonly packing: Packing) {
    const { kind, occupancies } = packing;
    this.shells = occupancies.map((_, site) => {
      const bits = kind === "electrons" ? [site, site + occupancies.length] : [site];
      const [low, high] = [0, 1].map((half) =>
        bits.reduce((word, bit) => (bit >> 5 === half ? word | (1 << bit) : word), 0),
      );
      return { high, low, sign: 1, site };
    });
  }

  load(high: number, low: number): this {
    const [{ kind, occupancies }, { up, down }] = [this.packing, this.open];
    const has = (bit: number): boolean => ((bit < 32 ? low >>> bit : high >>> (bit - 32)) & 1) === 1;
    [this.high, this.low, up.length, down.length] = [high, low, 0, 0];
    let sign = 1;
    for (const shell of this.shells) {
      const isUp = has(kind === "electrons" ? occupancies.length + shell.site : shell.site);
      const isDown = kind === "electrons" ? has(shell.site) : kind === "spins" && !isUp;
      if (isUp === isDown) continue;
      (isUp ? up : down).push(shell);
      // With the up string first, an exchange passes each electron between its sites. Spins come in the order of the sites.
      shell.sign = sign;
      if (kind === "electrons") sign = -sign;
    }
    return this;
  }

  /** The open shells of the rarer spin, which is ⟨word|S² - M(M + 1)|word⟩ with M = |Sz|. */
  get minority(): number {
    return Math.min(this.open.up.length, this.open.down.length);
  }

  /** ⟨word|S²|word⟩. */
  get diagonal(): number {
    const sz = Math.abs(this.open.up.length - this.open.down.length) / 2;
    return sz * (sz + 1) + this.minority;
  }

  /** Visits the words with one open shell of this spin turned. Their signs are those of S⁺ or S⁻, but for one of the filling. */
  forEachTurn(spin: "up" | "down", visit: (high: number, low: number, sign: number) => void): void {
    for (const { high, low, sign } of this.open[spin])
      visit((this.high ^ high) >>> 0, (this.low ^ low) >>> 0, sign);
  }

  /** Visits the other words that S² leads to, each with its entry, which is ±1. */
  forEachExchange(visit: (high: number, low: number, sign: number) => void): void {
    for (const a of this.open.up)
      for (const b of this.open.down)
        visit((this.high ^ a.high ^ b.high) >>> 0, (this.low ^ a.low ^ b.low) >>> 0, a.sign * b.sign);
  }
}
